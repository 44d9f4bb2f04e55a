"""What trials say about parameters, by an exact likelihood or an emulated one."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

import numpy as np

from nengo_gaze.errors import InputError
from nengo_gaze.fitting.imitation import Behaviour
from nengo_gaze.fitting.priors import Prior
from nengo_gaze.fitting.space import Space
from nengo_gaze.models.fit_plan import FitPlan
from nengo_gaze.process import Array


class Evidence(ABC):
    """Of trials that share their parameters. ``scores`` has a row for each draw of those."""

    @abstractmethod
    def log_likelihood(self, scores: Array) -> Array:
        """One for each draw."""

    def slack(self, score: Array) -> tuple[Array, Array] | None:
        """For an inexact likelihood, its curvature there, and the variance of its slope."""
        return None


class Witness(ABC):
    """Turns any trials into `Evidence`."""

    @abstractmethod
    def evidence(self, trials: Behaviour) -> Evidence:
        """What these trials say."""


@dataclasses.dataclass(frozen=True)
class Exact(Witness):
    """The model's own likelihood. The parameters that are not in ``priors`` keep their values."""

    plan: FitPlan
    priors: Mapping[str, Prior]

    def evidence(self, trials: Behaviour) -> "ExactEvidence":
        return ExactEvidence(self, trials)


class ExactEvidence(Evidence):
    """See `Exact`."""

    def __init__(self, source: Exact, trials: Behaviour) -> None:
        params = source.plan.model.params
        likelihood = source.plan.likelihood(params, trials.rows, trials.outputs, trials.looks)
        if isinstance(likelihood, str):
            raise InputError(f"{likelihood}. Use --method emulator.")
        self._likelihood, self._priors = likelihood, source.priors
        self._held = {name: getattr(params, name) for name in likelihood.parameters}

    def of_trials(self, scores: Array) -> Array:
        """The log density of each trial, for each draw."""
        values: dict[str, Any] = {k: np.full(len(scores), v) for k, v in self._held.items()}
        for axis, (name, prior) in enumerate(self._priors.items()):
            values[name] = prior.value(scores[:, axis])
        return self._likelihood.log_densities(values)

    def log_likelihood(self, scores: Array) -> Array:
        return self.of_trials(scores).sum(axis=1)


class Target:
    """A posterior over a `Space`, up to a constant.

    ``weight`` is what the likelihood counts for. It is below 1 only after `temper`.
    """

    def __init__(self, space: Space, witness: Witness, trials: Behaviour) -> None:
        self.space, self.weight = space, 1.0
        self._parts = [
            (space.axes[condition], witness.evidence(own))
            for condition, own in trials.by_condition().items()
        ]

    def log_likelihood(self, points: Array) -> Array:
        """For (draws, labels) scores."""
        return self.weight * sum(part.log_likelihood(points[:, axes]) for axes, part in self._parts)

    def __call__(self, points: Array) -> Array:
        return self.log_likelihood(points) - 0.5 * np.sum(points**2, axis=1)

    def temper(self, point: Array) -> None:
        """Weaken an inexact likelihood until no parameter's error is below its sandwich estimate.

        That allows for trials that are counted more than once, and for the emulator's own error.
        """
        curvature, scatter = np.eye(len(point)), np.eye(len(point))
        for axes, part in self._parts:
            if (slack := part.slack(point[axes])) is not None:
                curvature[np.ix_(axes, axes)] += slack[0]
                scatter[np.ix_(axes, axes)] += slack[1]
        claimed = np.linalg.inv(curvature)
        self.weight = min(1.0, *(np.diag(claimed) / np.diag(claimed @ scatter @ claimed)))
