"""What a fit estimates: each shared parameter once, and each of the others for every level."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nengo_gaze.fitting.posterior.priors import Prior
from nengo_gaze.process import Array

ONLY = ""
"""The one condition of a fit in which nothing varies."""


@dataclass(frozen=True)
class Space:
    """A point in it has a score for each of `labels`.

    Attributes
    ----------
    priors : mapping
        Of each free parameter.
    conditions : mapping
        For each combination of levels that the trials have, each varied parameter's level.
    """

    priors: Mapping[str, Prior]
    conditions: Mapping[str, Mapping[str, str]]

    @cached_property
    def labels(self) -> dict[str, tuple[str, str | None]]:
        """The parameter and the level that ``NAME`` or ``NAME[LEVEL]`` stands for."""
        return {
            label(name, levels.get(name)): (name, levels.get(name))
            for name in self.priors
            for levels in self.conditions.values()
        }

    @cached_property
    def axes(self) -> dict[str, list[int]]:
        """For each condition, where in a point each parameter is."""
        order = list(self.labels)
        return {
            condition: [order.index(label(name, levels.get(name))) for name in self.priors]
            for condition, levels in self.conditions.items()
        }

    def within(self, conditions: Iterable[str]) -> "Space":
        """The space of trials that have only these conditions."""
        kept = set(conditions)
        return Space(self.priors, {c: each for c, each in self.conditions.items() if c in kept})

    def values(self, points: Array) -> Array:
        """The parameters at points, whose scores are along the last axis."""
        priors = [self.priors[name] for name, _ in self.labels.values()]
        return np.stack([p.value(points[..., axis]) for axis, p in enumerate(priors)], axis=-1)

    def parameters(self, point: Array) -> dict[str, dict[str, float]]:
        """Each condition's free parameters at one point."""
        values = [rounded(value) for value in self.values(point)]
        return {
            condition: {name: values[axis] for name, axis in zip(self.priors, axes, strict=True)}
            for condition, axes in self.axes.items()
        }


def label(name: str, level: str | None) -> str:
    """As in ``scores.csv``."""
    return name if level is None else f"{name}[{level}]"


def rounded(value: float) -> float:
    """To five figures."""
    return float(f"{value:.5g}")
