"""The posterior density of some trials: their likelihood, times the prior."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Self

import numpy as np
from scipy.special import logsumexp, ndtri
from scipy.stats import qmc

from nengo_gaze.fitting.posterior.space import Space
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.process import Array

_WEIGHTS, _LEEWAY = 0.95 ** np.arange(46), 1.02
"""They stop at a tenth. Otherwise one poorly known parameter could make a fit ignore the trials."""


class LogLikelihood(ABC):
    """Of trials that share their parameters."""

    training_points: Array | None = None
    """For a learned likelihood, the scores near which it is known to be right."""

    @abstractmethod
    def __call__(self, scores: Array) -> Array:
        """One number for each row of (draws, parameters) scores."""

    @abstractmethod
    def of_trials(self, scores: Array) -> Array:
        """A (draws, trials) array: the log probability, or density, of each trial."""

    def sandwich_terms(self, score: Array) -> tuple[Array, Array] | None:
        """For an inexact likelihood, its curvature there, and the variance of its slope."""
        return None


class Posterior:
    """A posterior over a `Space`, up to a constant.

    ``weight`` is what the likelihood counts for. It is below 1 only after `temper`, which sets
    ``is_overconfident`` if even the least weight is too much.
    """

    def __init__(
        self, space: Space, likelihood_of: Callable[[TrialData], LogLikelihood], trials: TrialData
    ) -> None:
        self.space, self.weight, self.is_overconfident = space, 1.0, False
        self._anchor: tuple[Array, float] | None = None
        self._rows = np.concatenate(list(trials.condition_rows().values()))
        self._parts = [
            (space.axes[condition], likelihood_of(own))
            for condition, own in trials.by_condition().items()
        ]

    def log_likelihood(self, points: Array) -> Array:
        """For (draws, labels) scores."""
        parts = [part(points[:, axes]) for axes, part in self._parts]
        return self.weight * np.sum(parts, axis=0)

    def of_trials(self, points: Array) -> Array:
        """A (draws, trials) array of log likelihoods, in the trials' own order."""
        logs = np.hstack([part.of_trials(points[:, axes]) for axes, part in self._parts])
        return logs[:, np.argsort(self._rows)]

    def predictive_scores(self, points: Array) -> Array:
        """The log of each trial's likelihood, averaged over the points."""
        return logsumexp(self.of_trials(points), axis=0) - np.log(len(points))

    def __call__(self, points: Array) -> Array:
        squares = points**2
        if self._anchor:
            squares += ((points - self._anchor[0]) / self._anchor[1]) ** 2
        return self.log_likelihood(points) - 0.5 * np.sum(squares, axis=1)

    def held_near(self, point: Array, reach: float) -> Self:
        """A copy with a second prior, which is normal about ``point`` with the s.d. ``reach``."""
        held = copy.copy(self)
        held._anchor = point, reach
        return held

    def starts(self) -> Array:
        """Points to climb from. Far from its training, an emulator may have false peaks."""
        if (known := self._parts[0][1].training_points) is None:
            return ndtri(0.15 + 0.7 * qmc.Sobol(len(self.space.labels), seed=0).random(32))
        order = list(self.space.priors)
        return known[:, [order.index(name) for name, _ in self.space.labels.values()]]

    def temper(self, point: Array, precision: Array) -> None:
        """Weaken an inexact likelihood until no parameter's error is below its sandwich estimate.

        That allows for trials that are counted more than once, and for the emulator's own error.
        ``precision`` is the posterior's own at its peak, ``point``.
        """
        flat = np.eye(len(point))
        curvature, scatter = 0 * flat, 0 * flat
        for axes, part in self._parts:
            if (terms := part.sandwich_terms(point[axes])) is not None:
                curvature[np.ix_(axes, axes)] += terms[0]
                scatter[np.ix_(axes, axes)] += terms[1]
        # Where a model misfits, its likelihood may bend far more than is expected of it.
        sizes, directions = np.linalg.eigh(precision - flat - curvature)
        curvature += directions * np.maximum(sizes, 0) @ directions.T
        for weight in _WEIGHTS:
            self.weight, claimed = weight, np.linalg.inv(weight * curvature + flat)
            sandwich = claimed @ (weight**2 * scatter + flat) @ claimed
            if np.all(np.diag(sandwich) <= _LEEWAY * np.diag(claimed)):
                return
        self.is_overconfident = True
