"""A learned likelihood: how probable each bin is, for any parameters."""

import copy
from collections.abc import Mapping
from typing import Self

import numpy as np
from scipy.special import xlogy

from nengo_gaze.fitting.bins import Bins
from nengo_gaze.fitting.emulation.regression import Networks, probabilities
from nengo_gaze.fitting.posterior.density import LogLikelihood
from nengo_gaze.fitting.posterior.priors import Prior
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.process import Array

FEW_PARAMETERS = 5
"""With more, the training cannot cover the prior, and has to follow the people."""

_LAPSE = 0.002
"""The share of trials that fall in any bin of their block, so that none costs too much."""

_PATIENCE = np.array([40.0, 10.0])
"""The deviance beyond chance at which medians, and the bins within a half, count half as much."""

_STEP, _DISAGREEMENT_ALLOWED = 0.01, 2.0


def network_inputs(priors: Mapping[str, Prior], scores: Array) -> Array:
    """Each parameter, or its log if it spans a wide ratio, scaled to about -2 to 2."""
    inputs = np.empty(scores.shape)
    for axis, prior in enumerate(priors.values()):
        values = prior.value(np.concatenate([[-5, -2.5, 2.5], scores[:, axis]]))
        if values[0] > 1e-3 * values[2]:
            values = np.log(values)
        inputs[:, axis] = 4 * (values[3:] - values[1]) / (values[2] - values[1]) - 2
    return inputs


class Emulator:
    """The mean of several networks. How they differ measures its own error."""

    def __init__(
        self, bins: Bins, priors: Mapping[str, Prior], weights: Array, training_points: Array
    ) -> None:
        self.bins, self.weights, self.training_points = bins, weights, training_points
        self._priors = priors
        self._networks = Networks(weights, len(priors))
        self._floor = _LAPSE / np.repeat(bins.sizes, bins.sizes)
        self._offsets = np.zeros(bins.size)

    def matched_to(self, trials: TrialData, score: Array) -> Self:
        """A copy that, at ``score``, gives each bin its share of these trials."""
        counts, matched = self.bins.counts(self.bins.of(trials)), copy.copy(self)
        expected = self.bins.block_totals(counts) * np.exp(self.log_probabilities(score[None])[0])
        matched._offsets = self._offsets + np.log((counts + 1) / (expected + 1))
        return matched

    def log_probabilities(self, scores: Array, apart: bool = False) -> Array:
        """A (draws, bins) array or, ``apart``, one for each network."""
        logits = self._networks.logits(network_inputs(self._priors, scores)) + self._offsets
        shares = probabilities(logits if apart else logits.mean(axis=0), self.bins)
        return np.log((1 - _LAPSE) * shares + self._floor)

    def log_likelihood(self, trials: TrialData) -> LogLikelihood:
        """That of any trials."""
        kind = _Multinomial if len(self._priors) <= FEW_PARAMETERS else _Penalised
        return kind(self, self.bins.of(trials))


class _Multinomial(LogLikelihood):
    """A sum of three terms: the response, the side of the median, and the bin within that side.

    If the model cannot match one of the last two, the deviance beyond chance counts by its
    logarithm, as in a quasi-likelihood that allows for overdispersion. Otherwise a fit would give
    up an error rate to improve a tail. A model that fits has the plain likelihood.
    """

    def __init__(self, emulator: Emulator, placed: Array) -> None:
        self._emulator, self._placed = emulator, placed
        self.training_points = emulator.training_points
        self._counts = counts = emulator.bins.counts(placed)
        firsts = *emulator.bins.coarser(counts), np.arange(len(counts))
        self._runs = [(each, np.diff(each, append=len(counts))) for each in firsts[:2]]
        totals = [np.add.reduceat(counts, each) for each in firsts]
        self._best = np.diff([xlogy(each, each).sum() for each in totals])
        freedom = np.diff([np.count_nonzero(each) for each in totals]).clip(1)
        self._by_chance = freedom + 3 * np.sqrt(2 * freedom)

    def _terms(self, logs: Array) -> Array:
        """The three parts of each bin's log probability, along a new first axis."""
        shares = np.exp(logs)
        response, side = (
            np.repeat(np.log(np.add.reduceat(shares, firsts, axis=-1)), sizes, axis=-1)
            for firsts, sizes in self._runs
        )
        return np.array([response, side - response, logs - side])

    def _excess(self, terms: Array) -> Array:
        """For each of the last two terms, its deviance beyond the most that chance gives."""
        return np.maximum(2 * (self._best - (terms[1:] @ self._counts).T) - self._by_chance, 0)

    def __call__(self, scores: Array) -> Array:
        terms = self._terms(self._emulator.log_probabilities(scores))
        excess = self._excess(terms)
        forgiven = excess - _PATIENCE * np.log1p(excess / _PATIENCE)
        return terms.sum(axis=0) @ self._counts + forgiven.sum(axis=1) / 2

    def of_trials(self, scores: Array) -> Array:
        return self._by_trial(self._emulator.log_probabilities(scores))

    def _by_trial(self, of_bins: Array) -> Array:
        # The added column is the one that an uncounted trial's index picks.
        return np.pad(of_bins, [(0, 0), (0, 1)])[:, self._placed].sum(axis=-1)

    def sandwich_terms(self, score: Array) -> tuple[Array, Array]:
        emulator, steps = self._emulator, _STEP * np.eye(len(score))
        logs = emulator.log_probabilities(score[None])[0]
        weights = np.append(1, 1 / (1 + self._excess(self._terms(logs)) / _PATIENCE))

        def slopes(weights: Array, apart: bool = False) -> Array:
            up, down = (emulator.log_probabilities(score + k * steps, apart) for k in (1, -1))
            return np.tensordot(weights, self._terms(up) - self._terms(down), 1) / (2 * _STEP)

        of_bins, expected = slopes(weights), emulator.bins.block_totals(self._counts) * np.exp(logs)
        curvature, of_trials = of_bins * expected @ slopes(np.ones(3)).T, self._by_trial(of_bins)
        own_error = np.cov((slopes(weights, apart=True) @ self._counts).T)
        return curvature, of_trials @ of_trials.T + own_error


class _Penalised(_Multinomial):
    """It is lowered where the networks disagree far more than they do on their training."""

    def __init__(self, emulator: Emulator, placed: Array) -> None:
        super().__init__(emulator, placed)
        self._allowed = _DISAGREEMENT_ALLOWED * np.median(
            self._disagreement(emulator.training_points[::4])
        )

    def _disagreement(self, scores: Array) -> Array:
        return self._emulator.log_probabilities(scores, apart=True).var(axis=0) @ self._counts

    def __call__(self, scores: Array) -> Array:
        return super().__call__(scores) - np.maximum(self._disagreement(scores) - self._allowed, 0)
