"""What a fit is asked to do, and so which parameters move."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from nengo_gaze.errors import InputError, option, unknown_name
from nengo_gaze.models import Model
from nengo_gaze.models.parts.fit_plan import FitPlan, Range


@dataclass(frozen=True)
class FitOptions:
    """The arguments of `nengo_gaze.fit` that are about the fit, and not about its simulations."""

    method: str
    free: list[str] | None
    by: Sequence[str] | str | None
    vary: dict[str, str]
    prior: dict[str, Any]
    pool: bool
    hold_out: bool
    progress: bool
    starts: frozenset[str] = frozenset()
    """Parameters whose values came from a preset. The fit starts there, and may change them."""

    @classmethod
    def parse(
        cls,
        *,
        method: str,
        free: Sequence[str] | str | None,
        vary: Mapping[str, str] | None,
        prior: Mapping[str, Any] | None,
        progress: bool,
        by: Sequence[str] | str | None = None,
        pool: bool = False,
        hold_out: bool = False,
        starts: frozenset[str] = frozenset(),
    ) -> Self:
        """From any of the forms that `nengo_gaze.fit` takes."""
        vary, prior = _by_parameter("vary", vary), _by_parameter("prior", prior)
        return cls(method, names_in(free), by, vary, prior, bool(pool), hold_out, progress, starts)

    def check(self, model: Model) -> None:
        """Refuse a parameter that the model lacks, or that cannot move."""
        if model.user_task and model.user_task.pictures:
            raise InputError(
                "a task with a picture cannot be fitted. Score a run against people's fixations "
                "instead, as the look command does."
            )
        if model.fit_plan is None and not self.free:
            raise InputError(
                f"{model.name} has no default list of parameters to estimate. Name them in "
                f"{option('free')}."
            )
        for keyword in ("free", "vary", "prior"):
            for name in getattr(self, keyword) or ():
                if name not in (known := model.params.descriptions()):
                    raise InputError(f"{option(keyword)}: {unknown_name('parameter', name, known)}")
                if not isinstance(getattr(model.params, name), float):
                    raise InputError(
                        f"{option(keyword)}: {name} is not a continuous quantity, so it cannot be "
                        f"estimated. Set its value with {option('params', {name: 'VALUE'})}."
                    )


def names_in(given: Sequence[str] | str | None) -> list[str] | None:
    """From a list, or from text with commas."""
    names = given.split(",") if isinstance(given, str) else given
    return None if names is None else list(dict.fromkeys(name.strip() for name in names))


def _by_parameter(keyword: str, given: Mapping[str, Any] | None) -> dict[str, Any]:
    if not isinstance(given := given or {}, Mapping):
        raise InputError(
            f"{keyword} must be a mapping whose keys are parameters' names, not {given!r}."
        )
    return {name.strip(): value for name, value in given.items()}


def free_ranges(
    plan: FitPlan, free: Sequence[str] | None, given: Mapping[str, Any]
) -> dict[str, Range]:
    """By default, a parameter that the user gave stays. If it is named as free, it starts there."""
    usual, params = plan.ranges(), plan.model.params
    if free is None:
        return {name: each for name, each in usual.items() if name not in given}
    usual = plan.optional_ranges() | usual
    ranges = {}
    for name in free:
        value, about = getattr(params, name), params.descriptions()[name]
        if name in usual and (name not in given or usual[name].low <= value <= usual[name].high):
            ranges[name] = (
                dataclasses.replace(usual[name], start=value) if name in given else usual[name]
            )
        elif value and about.low >= 0:
            ranges[name] = Range(value, max(value / 5, about.low), min(value * 5, about.high))
        else:
            width = 4 * abs(value) or min(about.high - about.low, 10)
            ranges[name] = Range(
                value, max(value - width, about.low), min(value + width, about.high)
            )
    return ranges


def refuse_none_free(ranges: Mapping[str, Range]) -> None:
    """Raise unless something can move."""
    if not ranges:
        raise InputError(
            "there is no parameter to estimate. Each one that is usually estimated has been given "
            "a value, or needs conditions that the table lacks. Name the parameters to estimate "
            f"in {option('free')}."
        )
