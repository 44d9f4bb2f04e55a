"""What a planned study would collect, and the people whom it would collect it from."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import stats
from scipy.special import ndtr

from nengo_gaze.errors import InputError, check_count, check_number, option, unknown_name
from nengo_gaze.fitting.posterior.space import ONLY
from nengo_gaze.fitting.reading import LEAST_TRIALS
from nengo_gaze.models import Model
from nengo_gaze.parameters import Description

LEVELS = ("A", "B")
_UNBOUNDED = 1e6
"""A parameter's limit that is this far out only keeps the arithmetic finite."""

Truth = dict[str, dict[str, float]]
"""For each condition, the parameters that are not at their given values."""


@dataclass(frozen=True)
class Design:
    """The arguments of `nengo_gaze.plan` that describe the study."""

    trials: tuple[int, ...]
    people: tuple[int, ...]
    effect: dict[str, tuple[float, float]]
    between: bool
    spread: dict[str, float]
    correlation: float

    @classmethod
    def parse(
        cls,
        model: Model,
        trials: Any,
        people: Any,
        effect: Any,
        between: bool,
        spread: Any,
        correlation: float,
    ) -> Self:
        """From any of the forms that `nengo_gaze.plan` takes. It refuses what cannot be run."""
        check_number(option("correlation"), correlation, 0, 1)
        design = cls(
            _sizes("trials", trials, LEAST_TRIALS),
            _sizes("people", people, 1),
            {n: _two_values(n, v, a) for n, v, a in _amounts("effect", effect, model)},
            bool(between),
            {n: _deviation(n, v) for n, v, _ in _amounts("spread", spread, model)},
            float(correlation),
        )
        if 2 in design.people:
            raise InputError(
                f"{option('people', 2)}: two people are too few to estimate a population from. "
                "Give 1, or 3 or more."
            )
        if between and not design.effect:
            raise InputError(f"{option('between', True)} needs an {option('effect')}.")
        design.draw(model, np.random.default_rng(0))  # a spread may be too wide for its mean
        return design

    @property
    def conditions(self) -> dict[str, dict[str, str]]:
        """As for `Space`."""
        return {c: dict.fromkeys(self.effect, c) for c in (LEVELS if self.effect else [ONLY])}

    @property
    def n_trials(self) -> int:
        """Of the largest study. The smaller ones are its first people and their first trials."""
        return self.trials[-1] * self.people[-1] * len(self.conditions)

    def means(self, model: Model, names: Iterable[str]) -> Truth:
        """The population's true values of these parameters."""
        return {
            condition: {
                name: self.effect[name][level]
                if name in self.effect
                else getattr(model.params, name)
                for name in names
            }
            for level, condition in enumerate(self.conditions)
        }

    def draw(self, model: Model, rng: np.random.Generator) -> Truth:
        """One person or, ``between`` people, one from each group."""
        about, drawn = (
            model.params.descriptions(),
            self.means(model, {**self.effect, **self.spread}),
        )
        for name, deviation in self.spread.items():
            shared = 0 if self.between else self.correlation if name in self.effect else 1
            own = rng.standard_normal()
            for values in drawn.values():
                score = math.sqrt(shared) * own + math.sqrt(1 - shared) * rng.standard_normal()
                family = _distribution(name, values[name], deviation, about[name])
                values[name] = float(
                    np.clip(family.ppf(ndtr(score)), about[name].low, about[name].high)
                )
        return drawn


def _sizes(keyword: str, given: Any, least: int) -> tuple[int, ...]:
    sizes = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for size in sizes or [given]:
        check_count(option(keyword), size, least)
    return tuple(sorted(set(map(int, sizes))))


def _amounts(keyword: str, given: Any, model: Model) -> Iterable[tuple[str, Any, Description]]:
    if not isinstance(given := given or {}, Mapping):
        raise InputError(
            f"{keyword} must be a mapping whose keys are parameters' names, not {given!r}."
        )
    for name, value in given.items():
        if name not in (known := model.params.descriptions()):
            raise InputError(f"{option(keyword)}: {unknown_name('parameter', name, known)}")
        if not isinstance(getattr(model.params, name), float):
            raise InputError(
                f"{option(keyword)}: {name} is not a continuous quantity. Choose a parameter that "
                "is."
            )
        yield name, value, known[name]


def _two_values(name: str, values: Any, about: Description) -> tuple[float, float]:
    if np.shape(values) != (2,):
        raise InputError(
            f"{option('effect')} needs two values of {name}, one for each condition, as in "
            f"{option('effect', {name: (0.3, 0.5)})}."
        )
    for value in values:
        check_number(f"{option('effect')}: {name}", value, about.low, about.high)
    return float(values[0]), float(values[1])


def _deviation(name: str, value: Any) -> float:
    check_number(f"{option('spread')}: {name}", value, 0, math.inf)
    return float(value)


def _distribution(name: str, mean: float, deviation: float, about: Description) -> Any:
    """One with this mean and s.d. on the parameter's valid values: a beta, a gamma or a normal."""
    above, below = mean - about.low, about.high - mean
    if not deviation:
        return stats.uniform(mean, 1e-300)
    if about.low < -_UNBOUNDED:
        return stats.norm(mean, deviation)
    if deviation >= (most := min(above, math.sqrt(above * min(below, _UNBOUNDED) / 2))):
        raise InputError(
            f"{option('spread', {name: deviation})} is too wide for a mean of {mean:g}, since "
            f"{name} cannot pass its limits. Give less than {most:.3g}."
        )
    if about.high > _UNBOUNDED:
        return stats.gamma((above / deviation) ** 2, about.low, deviation**2 / above)
    size, width = above * below / deviation**2 - 1, above + below
    return stats.beta(size * above / width, size * below / width, about.low, width)
