"""Fits one group's trials, scores the fit, and says what to distrust."""

import dataclasses
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.special import ndtr

from nengo_gaze.fitting import cautions, scoring
from nengo_gaze.fitting.adequacy import misfits
from nengo_gaze.fitting.evidence import Exact, Target, Witness
from nengo_gaze.fitting.imitation import (
    Behaviour,
    imitate_conditions,
    joined,
    on_equations,
    trial_count,
)
from nengo_gaze.fitting.sampling import Draws, sample
from nengo_gaze.fitting.search import Search, free_ranges
from nengo_gaze.fitting.space import ONLY, Space, label, rounded
from nengo_gaze.fitting.tuning import for_spikes
from nengo_gaze.models import Model
from nengo_gaze.models.parts.fit_plan import FitPlan
from nengo_gaze.models.parts.table_plan import plan_for
from nengo_gaze.process import Array
from nengo_gaze.running.options import Options

_Z95 = 1.96
_SIMULATED_PER_RECORDED, _LEAST_SIMULATED = 25, 2000

ByCondition = Mapping[str, Mapping[str, float]]


@dataclass(frozen=True)
class Outcome:
    """A group's entry in ``params.json``, and its draws and its scored trials' scores."""

    entry: dict[str, Any]
    arrays: dict[str, Array]


@dataclass(frozen=True)
class _Estimate:
    for_equations: ByCondition
    for_backend: ByCondition
    entry: dict[str, Any]
    warnings: list[str]
    arrays: dict[str, Array] = field(default_factory=dict)


@dataclass(frozen=True)
class Job:
    """All that decides one group's fit.

    Attributes
    ----------
    space : Space or None
        None for a fit to counts, which takes its parameters from ``free``.
    emulator : Witness or None
        None for the exact likelihood.
    draws : Draws or None
        The posterior, if it was sampled with the population's.
    spreads : array or None
        For the population itself, the draws of its spread.
    """

    model: Model
    options: Options
    free: Sequence[str] | None
    fitted: Behaviour
    scored: Behaviour
    space: Space | None = None
    emulator: Witness | None = None
    draws: Draws | None = None
    spreads: Array | None = None

    def alone(self) -> "Job":
        """The same job without a cluster, as a worker runs it."""
        options = dataclasses.replace(self.options, scheduler=None, progress=False)
        return dataclasses.replace(self, options=options)

    @property
    def plan(self) -> FitPlan:
        """That of the fitted trials."""
        return plan_for(self.model, self.fitted.rows, self.fitted.outputs)

    @property
    def witness(self) -> Witness:
        """The emulator or the exact likelihood."""
        assert self.space is not None
        return self.emulator or Exact(self.plan, self.space.priors)

    def run(self) -> Outcome:
        """Estimate, and then simulate the estimate beside people."""
        plan, is_held_out = self.plan, self.scored is not self.fitted
        found = self._by_counts(plan) if self.space is None else self._by_posterior(self.space)
        seed = (self.options.seed + 1) % 2**31  # the search may have fitted its own noise a little
        fresh = dataclasses.replace(self.options, seed=seed)
        everyone = joined([self.scored, self.fitted]) if is_held_out else self.scored
        count = min(
            plan.n_simulated, max(_SIMULATED_PER_RECORDED * len(everyone), _LEAST_SIMULATED)
        )
        whole, origin = imitate_conditions(
            plan, on_equations(fresh), everyone, found.for_equations, count
        )
        sources = {"people": self.scored, "equations": whole[origin < len(self.scored)]}
        if fresh.spiking:
            count = trial_count(plan, len(self.scored), spiking=True)
            made = imitate_conditions(plan, fresh, self.scored, found.for_backend, count)
            sources["spikes"] = made[0]

        entry = self._parameters(found.for_backend) | found.entry
        warnings, arrays = found.warnings, found.arrays
        if self.spreads is None:  # an average person is not meant to resemble the whole pool
            # A fit to counts in spikes gives parameters for those alone.
            model = sources.get("spikes", whole) if self.space is None else whole
            people = everyone if model is whole else self.scored
            entry["misfits"] = misfits(plan, people, model)
            warnings = [*cautions.of_deadline(people, model), *warnings]
            warnings += cautions.of_misfits(entry["misfits"])
            arrays["cell_scores"], entry["factors"] = scoring.cell_scores(plan, self.scored, model)
        entry |= {"n_fitted": len(self.fitted), "n_scored": len(self.scored), "warnings": warnings}
        entry["halves"] = scoring.halves(plan, everyone)
        return Outcome(entry | {"curves": scoring.curve_points(plan, sources)}, arrays)

    def _parameters(self, free: ByCondition) -> dict[str, Any]:
        every = {c: dataclasses.asdict(self.model.params.updated(own)) for c, own in free.items()}
        is_varied = self.space is not None and any(self.space.conditions.values())
        return {"conditions": every} if is_varied else {"parameters": every[ONLY]}

    def _by_counts(self, plan: FitPlan) -> _Estimate:
        found = Search(plan, free_ranges(plan, self.free, self.options.params), self.options).run()
        values, low, high = found.values(), found.values(-_Z95), found.values(_Z95)
        entry = {"estimates": values, "intervals": {n: [low[n], high[n]] for n in values}}
        warnings = cautions.of_estimate(values, found.shares, found.covariance, len(self.fitted))
        return _Estimate({ONLY: values}, {ONLY: values}, entry, list(warnings))

    def _by_posterior(self, space: Space) -> _Estimate:
        witness, draws, options = self.witness, self.draws, self.options
        draws = draws or sample(Target(space, witness, self.fitted), options.seed)
        middle = tuned = np.median(draws.flat, axis=0)
        if options.spiking:
            tuned = for_spikes(self.plan, options, space, witness, self.fitted, draws)

        values = space.values(draws.points)
        entry = _summary(space, values, self.spreads)
        entry["priors"] = {name: prior.text for name, prior in space.priors.items()}
        entry["convergence"] = {"r_hat": round(draws.r_hat, 4), "ess": round(draws.n_effective)}
        if options.spiking:
            entry["tuned"] = dict(zip(space.labels, map(rounded, space.values(tuned)), strict=True))

        is_pooled, shares = self.draws is not None, ndtr(draws.flat)
        medians = {each: entry["estimates"][each] for each in space.labels}
        covariance, n_trials = np.atleast_2d(np.cov(shares.T)), len(self.fitted)
        warnings = list(
            cautions.of_estimate(medians, ndtr(middle), covariance, None if is_pooled else n_trials)
        )
        if not is_pooled or self.spreads is not None:
            warnings += cautions.of_sampler(draws)
        arrays = {"draws": values} | ({} if self.spreads is None else {"spreads": self.spreads})
        if isinstance(witness, Exact) and self.spreads is None:
            arrays["exact_scores"] = scoring.exact_scores(witness, space, draws, self.scored)
        return _Estimate(space.parameters(middle), space.parameters(tuned), entry, warnings, arrays)


def _summary(space: Space, values: Array, spreads: Array | None) -> dict[str, Any]:
    """The median and 95% interval of each label, each spread, and each difference of levels."""
    columns = dict(zip(space.labels, np.moveaxis(values, -1, 0), strict=True))
    differences = {
        f"{later} - {first}": _quantiles(columns[later] - columns[first])
        for first, later in itertools.combinations(space.labels, 2)
        if space.labels[first][0] == space.labels[later][0]
    }
    if spreads is not None:
        for axis, (name, level) in enumerate(space.labels.values()):
            columns[label(f"{name}_sd", level)] = spreads[..., axis]
    found = {each: _quantiles(column) for each, column in columns.items()}
    return {
        "estimates": {each: quantiles[0] for each, quantiles in found.items()},
        "intervals": {each: quantiles[1:] for each, quantiles in found.items()},
        "differences": differences,
    }


def _quantiles(draws: Array) -> list[float]:
    return [rounded(each) for each in np.quantile(draws, [0.5, 0.025, 0.975])]
