"""A learned likelihood: how probable each cell is, for any parameters."""

from collections.abc import Mapping

import numpy as np

from nengo_gaze.fitting.cells import Cells
from nengo_gaze.fitting.evidence import Evidence, Witness
from nengo_gaze.fitting.imitation import Behaviour
from nengo_gaze.fitting.priors import Prior
from nengo_gaze.fitting.regression import Networks, probabilities
from nengo_gaze.process import Array

FEW_PARAMETERS = 5
"""With more, the training cannot cover the prior, and has to follow the people."""

_LAPSE = 0.002
"""The share of trials that fall in any cell of their block, so that none costs too much."""

_STEP, _DOUBT_ALLOWED = 0.01, 2.0


def network_inputs(priors: Mapping[str, Prior], scores: Array) -> Array:
    """Each parameter, or its log if it spans a wide ratio, scaled to about -2 to 2."""
    inputs = np.empty(scores.shape)
    for axis, prior in enumerate(priors.values()):
        values = prior.value(np.concatenate([[-5, -2.5, 2.5], scores[:, axis]]))
        if values[0] > 1e-3 * values[2]:
            values = np.log(values)
        inputs[:, axis] = 4 * (values[3:] - values[1]) / (values[2] - values[1]) - 2
    return inputs


class Emulator(Witness):
    """The mean of several networks. How they differ measures its own error."""

    trusted: Array

    def __init__(
        self, cells: Cells, priors: Mapping[str, Prior], weights: Array, trusted: Array
    ) -> None:
        self.cells, self.weights, self.trusted, self._priors = cells, weights, trusted, priors
        self._networks = Networks(weights, len(priors))
        self._floor = _LAPSE / np.repeat(cells.sizes, cells.sizes)

    def log_probabilities(self, scores: Array, apart: bool = False) -> Array:
        """A (draws, cells) array or, ``apart``, one for each network."""
        logits = self._networks.logits(network_inputs(self._priors, scores))
        shares = probabilities(logits if apart else logits.mean(axis=0), self.cells)
        return np.log((1 - _LAPSE) * shares + self._floor)

    def evidence(self, trials: Behaviour) -> Evidence:
        kind = _Counted if len(self._priors) <= FEW_PARAMETERS else _Wary
        return kind(self, self.cells.of(trials))


class _Counted(Evidence):
    def __init__(self, emulator: Emulator, placed: Array) -> None:
        self._emulator, self._placed = emulator, placed
        self._counts = emulator.cells.counts(placed)

    def log_likelihood(self, scores: Array) -> Array:
        return self._emulator.log_probabilities(scores) @ self._counts

    def slack(self, score: Array) -> tuple[Array, Array]:
        emulator, steps = self._emulator, _STEP * np.eye(len(score))

        def slopes(apart: bool) -> Array:
            up, down = (emulator.log_probabilities(score + k * steps, apart) for k in (1, -1))
            return (up - down) / (2 * _STEP)

        of_cells, shares = slopes(False), np.exp(emulator.log_probabilities(score[None])[0])
        curvature = of_cells * (emulator.cells.block_totals(self._counts) * shares) @ of_cells.T
        # The added column is the one that an uncounted trial's index picks.
        of_trials = np.pad(of_cells, [(0, 0), (0, 1)])[:, self._placed].sum(axis=-1)
        return curvature, of_trials @ of_trials.T + np.cov((slopes(True) @ self._counts).T)


class _Wary(_Counted):
    """It is discounted where the networks disagree far more than they do on their training."""

    def __init__(self, emulator: Emulator, placed: Array) -> None:
        super().__init__(emulator, placed)
        self._allowed = _DOUBT_ALLOWED * np.median(self._doubt(emulator.trusted[::4]))

    def _doubt(self, scores: Array) -> Array:
        return self._emulator.log_probabilities(scores, apart=True).var(axis=0) @ self._counts

    def log_likelihood(self, scores: Array) -> Array:
        return super().log_likelihood(scores) - np.maximum(self._doubt(scores) - self._allowed, 0)
