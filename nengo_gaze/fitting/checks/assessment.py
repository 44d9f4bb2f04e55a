"""Simulates one group's estimate beside its people, and makes its entry in the result."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nengo_gaze.fitting.checks import cautions, predictive, scoring
from nengo_gaze.fitting.checks.adequacy import misfits
from nengo_gaze.fitting.posterior.space import ONLY
from nengo_gaze.fitting.study import Group
from nengo_gaze.fitting.trials import (
    TrialData,
    joined,
    on_equations,
    simulate_conditions,
    trial_count,
)
from nengo_gaze.process import Array

BIN_SCORES = "cell_scores"  # as stored files have it

_SIMULATED_PER_RECORDED, _LEAST_SIMULATED = 25, 2000

ByCondition = Mapping[str, Mapping[str, float]]


@dataclass
class Estimate:
    """What a method found for one group.

    Attributes
    ----------
    for_backend : mapping
        Each condition's free parameters.
    for_equations : mapping or None
        Those with which the equations behave alike, if the method finds such.
    entry, arrays : dict
        What the method adds to the `Outcome`.
    is_average : bool
        It is of a population's mean, who is not meant to resemble the whole pool.
    log_ratios : callable
        For simulated trials, how much likelier each is at each of some posterior draws than at
        the estimate. Without a posterior it is one row of zeros.
    """

    for_backend: ByCondition
    for_equations: ByCondition | None
    entry: dict[str, Any]
    warnings: list[str]
    arrays: dict[str, Array] = field(default_factory=dict)
    is_average: bool = False
    log_ratios: Callable[[TrialData], Array] = lambda trials: np.zeros((1, len(trials)))


@dataclass(frozen=True)
class Outcome:
    """A group's entry in ``params.json``, and its draws and its scored trials' scores."""

    entry: dict[str, Any]
    arrays: dict[str, Array]


def assess(group: Group, found: Estimate) -> Outcome:
    """Add the curves, the scores and the warnings that every method has."""
    plan, scored = group.plan, group.scored
    seed = (group.options.seed + 1) % 2**31  # the search may have fitted its own noise a little
    fresh = dataclasses.replace(group.options, seed=seed)
    everyone = scored if scored is group.fitted else joined([scored, group.fitted])
    count = min(plan.n_simulated, max(_SIMULATED_PER_RECORDED * len(everyone), _LEAST_SIMULATED))
    model, origin = simulate_conditions(
        plan, on_equations(fresh), everyone, found.for_equations or found.for_backend, count
    )
    people, sources = everyone, {"people": scored, "equations": model[origin < len(scored)]}
    equations = model
    if fresh.spiking:
        count = trial_count(plan, len(scored), spiking=True)
        sources["spikes"], _ = simulate_conditions(plan, fresh, scored, found.for_backend, count)
        if found.for_equations is None:
            people, model = scored, sources["spikes"]

    entry = _parameters(group, found.for_backend) | found.entry
    warnings, arrays = found.warnings, found.arrays
    if not found.is_average:
        free, spikes = list(next(iter(found.for_backend.values()))), sources.get("spikes")
        missed = misfits(plan, people, model, free)
        entry["misfits"] = list(map(str, missed))
        entry["misfit_details"] = list(map(dataclasses.asdict, missed))
        warnings = [*cautions.of_deadline(people, model, bool(group.model.user_task)), *warnings]
        if spikes and spikes is not model:
            warnings += cautions.of_spikes(misfits(plan, scored, spikes, free), missed)
        warnings += cautions.of_misfits(missed)
        drawn = {"people": everyone, "model": equations} | ({"spikes": spikes} if spikes else {})
        scattered = {each.measure for each in missed if each.is_scatter}
        bands = predictive.panels(plan, drawn, found.log_ratios(equations), scattered)
        entry["predictive"] = list(bands)
        arrays[BIN_SCORES], entry["factors"] = scoring.bin_scores(plan, scored, model)
    entry |= {"n_fitted": len(group.fitted), "n_scored": len(scored), "warnings": warnings}
    entry["halves"] = scoring.halves(plan, everyone)
    return Outcome(entry | {"curves": scoring.curve_points(plan, sources)}, arrays)


def _parameters(group: Group, free: ByCondition) -> dict[str, Any]:
    every = {c: dataclasses.asdict(group.model.params.updated(own)) for c, own in free.items()}
    return {"parameters": every[ONLY]} if ONLY in every else {"conditions": every}
