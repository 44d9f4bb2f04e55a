"""A learned likelihood: how probable each bin is, for any parameters."""

from collections.abc import Mapping

import numpy as np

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

    def log_probabilities(self, scores: Array, apart: bool = False) -> Array:
        """A (draws, bins) array or, ``apart``, one for each network."""
        logits = self._networks.logits(network_inputs(self._priors, scores))
        shares = probabilities(logits if apart else logits.mean(axis=0), self.bins)
        return np.log((1 - _LAPSE) * shares + self._floor)

    def log_likelihood(self, trials: TrialData) -> LogLikelihood:
        """That of any trials."""
        kind = _Multinomial if len(self._priors) <= FEW_PARAMETERS else _Penalised
        return kind(self, self.bins.of(trials))


class _Multinomial(LogLikelihood):
    def __init__(self, emulator: Emulator, placed: Array) -> None:
        self._emulator, self._placed = emulator, placed
        self.training_points = emulator.training_points
        self._counts = emulator.bins.counts(placed)

    def __call__(self, scores: Array) -> Array:
        return self._emulator.log_probabilities(scores) @ self._counts

    def sandwich_terms(self, score: Array) -> tuple[Array, Array]:
        emulator, steps = self._emulator, _STEP * np.eye(len(score))

        def slopes(apart: bool) -> Array:
            up, down = (emulator.log_probabilities(score + k * steps, apart) for k in (1, -1))
            return (up - down) / (2 * _STEP)

        of_bins, shares = slopes(False), np.exp(emulator.log_probabilities(score[None])[0])
        curvature = of_bins * (emulator.bins.block_totals(self._counts) * shares) @ of_bins.T
        # The added column is the one that an uncounted trial's index picks.
        of_trials = np.pad(of_bins, [(0, 0), (0, 1)])[:, self._placed].sum(axis=-1)
        return curvature, of_trials @ of_trials.T + np.cov((slopes(True) @ self._counts).T)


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
