"""Chooses how a table is fitted, and what moves."""

from collections.abc import Mapping, Sequence
from typing import Any

from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.fitting.imitation import Behaviour
from nengo_gaze.fitting.priors import Prior
from nengo_gaze.fitting.search import free_ranges, refuse_none_free
from nengo_gaze.models import Model
from nengo_gaze.models.lineage import has_own_dynamics
from nengo_gaze.models.parts.fit_plan import FitPlan

AUTO, LIKELIHOOD, EMULATOR, COUNTS = METHODS = ("auto", "likelihood", "emulator", "counts")

_IN_WORDS = {
    LIKELIHOOD: "the exact likelihood",
    EMULATOR: "an emulator that was trained on the table's design",
    COUNTS: "a search on counts of trials",
}


def amounts(option: str, names: Sequence[str] | str, model: Model) -> list[str]:
    """The parameters that an option names, each of which must be one that can move."""
    found = [name.strip() for name in (names.split(",") if isinstance(names, str) else names)]
    for name in found:
        if name not in (known := model.params.descriptions()):
            raise InputError(f"{option}: {unknown_name('parameter', name, known)}")
        if not isinstance(getattr(model.params, name), float):
            raise InputError(f"{option}: {name} is a choice, not an amount. Give it with --set.")
    return list(dict.fromkeys(found))


def choose_method(
    asked: str, plan: FitPlan, people: Behaviour, moving: Sequence[str]
) -> tuple[str, str]:
    """The method, and a remark that says which it is and, for ``auto``, why."""
    if asked not in METHODS:
        raise unknown_name("--method", asked, METHODS)
    method, why = asked, ""
    if asked in (AUTO, LIKELIHOOD):
        found = plan.likelihood(plan.model.params, people.rows, people.outputs, people.looks)
        if isinstance(found, str):
            why = found
        elif has_own_dynamics(plan.model):
            why = f"{type(plan.model).__name__} changes the model that the exact likelihood is of"
        elif others := [name for name in moving if name not in found.parameters]:
            why = f"the exact likelihood does not depend on {others[0]}"
        if why and asked == LIKELIHOOD:
            raise InputError(f"--method likelihood: {why}. Use --method auto.")
        method = EMULATOR if why else LIKELIHOOD
    if method == EMULATOR and not plan.is_noisy:
        method, why = COUNTS, f"{plan.model.name} has no noise, and so no probabilities"
        if asked == EMULATOR:
            raise InputError(f"--method emulator: {why}. Use --method counts.")
    return method, f"Fitted by {_IN_WORDS[method]}{f', since {why}' * bool(why)}."


def priors_for(
    plan: FitPlan,
    free: Sequence[str] | None,
    given: Mapping[str, Any],
    also_free: Sequence[str],
    priors: Mapping[str, Any],
    n_trials: int,
) -> dict[str, Prior]:
    """Each free parameter's prior, where a group has about ``n_trials``."""
    if free is None:
        free = [
            name for name in free_ranges(plan, None, given) if name not in plan.unfixed(n_trials)
        ]
    about = plan.model.params.descriptions()
    ranges = free_ranges(plan, list(dict.fromkeys([*free, *also_free])), given)
    refuse_none_free(ranges)
    return {
        name: Prior.given(name, priors[name], about[name]) if name in priors else Prior.over(span)
        for name, span in ranges.items()
    }
