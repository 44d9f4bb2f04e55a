"""What trials say about parameters, by an exact likelihood or an emulated one."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from nengo_gaze.errors import InputError
from nengo_gaze.fitting.imitation import Behaviour
from nengo_gaze.fitting.priors import Prior
from nengo_gaze.fitting.space import Space
from nengo_gaze.models.parts.fit_plan import FitPlan
from nengo_gaze.process import Array

_WEIGHTS, _LEEWAY = 0.95 ** np.arange(150), 1.02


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

    trusted: Array | None = None
    """Scores at which it is known to be right, if it is not right everywhere."""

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
        self.space, self.weight, self._trusted = space, 1.0, witness.trusted
        self._parts = [
            (space.axes[condition], witness.evidence(own))
            for condition, own in trials.by_condition().items()
        ]

    def log_likelihood(self, points: Array) -> Array:
        """For (draws, labels) scores."""
        parts = [part.log_likelihood(points[:, axes]) for axes, part in self._parts]
        return self.weight * np.sum(parts, axis=0)

    def __call__(self, points: Array) -> Array:
        return self.log_likelihood(points) - 0.5 * np.sum(points**2, axis=1)

    def starts(self) -> Array:
        """Points to climb from. Far from its training, an emulator may have false peaks."""
        if self._trusted is None:
            return ndtri(0.15 + 0.7 * qmc.Sobol(len(self.space.labels), seed=0).random(32))
        order = list(self.space.priors)
        return self._trusted[:, [order.index(name) for name, _ in self.space.labels.values()]]

    def temper(self, point: Array) -> None:
        """Weaken an inexact likelihood until no parameter's error is below its sandwich estimate.

        That allows for trials that are counted more than once, and for the emulator's own error.
        """
        flat = np.eye(len(point))
        curvature, scatter = 0 * flat, 0 * flat
        for axes, part in self._parts:
            if (slack := part.slack(point[axes])) is not None:
                curvature[np.ix_(axes, axes)] += slack[0]
                scatter[np.ix_(axes, axes)] += slack[1]
        for weight in _WEIGHTS:
            self.weight, claimed = weight, np.linalg.inv(weight * curvature + flat)
            sandwich = claimed @ (weight**2 * scatter + flat) @ claimed
            if np.all(np.diag(sandwich) <= _LEEWAY * np.diag(claimed)):
                return
