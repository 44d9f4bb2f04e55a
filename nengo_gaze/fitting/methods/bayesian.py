"""What the methods with a posterior share: priors, sampling, and the step to spikes."""

import dataclasses
import itertools
from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.special import ndtr

from nengo_gaze.fitting.checks import cautions
from nengo_gaze.fitting.checks.assessment import Estimate
from nengo_gaze.fitting.methods.base import Method
from nengo_gaze.fitting.options import free_ranges, refuse_none_free
from nengo_gaze.fitting.posterior.density import LogLikelihood, Posterior
from nengo_gaze.fitting.posterior.priors import Prior
from nengo_gaze.fitting.posterior.sampling import Draws, peak, sample
from nengo_gaze.fitting.posterior.space import Space, rounded
from nengo_gaze.fitting.study import Group, Study
from nengo_gaze.fitting.trials import TrialData, on_equations, simulate_conditions, trial_count
from nengo_gaze.process import Array
from nengo_gaze.running.options import Options

_ROUNDS, _LONGEST_STEP = 2, 1.0
_CLOSE_ENOUGH = 1.0
"""In squared standard errors of the people's estimate."""


class BayesianMethod(Method):
    """A subclass gives the likelihood."""

    @abstractmethod
    def likelihood_of(self, group: Group) -> Callable[[TrialData], LogLikelihood]:
        """For the group's own trials, or any that are simulated for it."""

    def held_out_scores(self, group: Group, draws: Draws) -> dict[str, Array]:
        """Any scores of its own for each scored trial."""
        return {}

    def posterior(self, group: Group, trials: TrialData) -> Posterior:
        """Over the group's space."""
        assert group.space is not None
        return Posterior(group.space, self.likelihood_of(group), trials)

    def estimate(self, group: Group) -> Estimate:
        draws = sample(self.posterior(group, group.fitted), group.options.seed)
        found = self.summarise(group, draws, len(group.fitted))
        found.warnings += cautions.of_sampler(draws)
        found.arrays |= self.held_out_scores(group, draws)
        return found

    def summarise(self, group: Group, draws: Draws, n_trials: int | None) -> Estimate:
        """The estimate from draws. ``n_trials`` is None if other groups informed them too."""
        space, spiking = group.space, group.options.spiking
        assert space is not None
        middle = np.median(draws.flat, axis=0)
        tuned = self._for_spikes(group, space, draws) if spiking else middle

        values = space.values(draws.points)
        columns = dict(zip(space.labels, np.moveaxis(values, -1, 0), strict=True))
        entry = medians_and_intervals(columns)
        entry["differences"] = {
            f"{later} - {first}": _quantiles(columns[later] - columns[first])
            for first, later in itertools.combinations(space.labels, 2)
            if space.labels[first][0] == space.labels[later][0]
        }
        entry["priors"] = {name: prior.text for name, prior in space.priors.items()}
        entry["convergence"] = {"r_hat": round(draws.r_hat, 4), "ess": round(draws.n_effective)}
        if spiking:
            entry["tuned"] = dict(zip(space.labels, map(rounded, space.values(tuned)), strict=True))

        covariance = np.atleast_2d(np.cov(ndtr(draws.flat).T))
        warnings = cautions.of_estimate(entry["estimates"], ndtr(middle), covariance, n_trials)
        for_backend, for_equations = space.parameters(tuned), space.parameters(middle)
        return Estimate(for_backend, for_equations, entry, list(warnings), {"draws": values})

    def _for_spikes(self, group: Group, space: Space, draws: Draws) -> Array:
        """The point at which the spikes behave as the equations do at the posterior's median.

        Synapses delay a network and its spikes add noise. This finds the parameters with which
        the spikes, if they were fitted as the people were, would give the people's estimate.
        """
        plan, people = group.plan, group.fitted
        point, count = np.median(draws.flat, axis=0), trial_count(plan, len(people), spiking=True)
        precision = np.linalg.inv(np.atleast_2d(np.cov(draws.flat.T)))

        def refitted(point: Array, options: Options) -> Array:
            made, _ = simulate_conditions(plan, options, people, space.parameters(point), count)
            return peak(self.posterior(group, made), point).point

        # Both get the same noise, which then all but cancels.
        options = dataclasses.replace(group.options, progress=False)
        goal = refitted(point, on_equations(options))
        gap = goal - refitted(point, options)
        for _ in range(_ROUNDS):
            if gap @ precision @ gap < _CLOSE_ENOUGH:
                break
            tried = point + gap / max(1, np.abs(gap).max() / _LONGEST_STEP)
            left = goal - refitted(tried, options)
            if left @ precision @ left >= gap @ precision @ gap:
                break
            point, gap = tried, left
        return point


def with_space(study: Study, group: Group, space: Space | None = None) -> Group:
    """The group with its part of ``space`` or, by default, with priors for its own design."""
    space = space or _space(study, group, len(group.fitted))
    return dataclasses.replace(group, space=space.within(group.fitted.by_condition()))


def common_space(study: Study) -> Space:
    """Priors for all the groups alike."""
    n_trials = int(np.median([len(group.fitted) for group in study.groups.values()]))
    return _space(study, study.whole, n_trials)


def _space(study: Study, group: Group, n_trials: int) -> Space:
    plan, asked, given = group.plan, study.asked, study.options.params
    if (free := asked.free) is None:
        free = [n for n in free_ranges(plan, None, given) if n not in plan.unfixed(n_trials)]
    ranges = free_ranges(plan, list(dict.fromkeys([*free, *asked.vary, *asked.prior])), given)
    refuse_none_free(ranges)
    about, stated = plan.model.params.descriptions(), asked.prior
    priors = {
        name: Prior.given(name, stated[name], about[name]) if name in stated else Prior.over(span)
        for name, span in ranges.items()
    }
    return Space(priors, study.conditions)


def medians_and_intervals(draws: Mapping[str, Array]) -> dict[str, Any]:
    """The ``estimates`` and the 95% ``intervals`` of an entry in ``params.json``."""
    found = {name: _quantiles(each) for name, each in draws.items()}
    return {
        "estimates": {name: quantiles[0] for name, quantiles in found.items()},
        "intervals": {name: quantiles[1:] for name, quantiles in found.items()},
    }


def _quantiles(draws: Array) -> list[float]:
    return [rounded(each) for each in np.quantile(draws, [0.5, 0.025, 0.975])]
