"""A learned likelihood: how probable each cell is, for any parameters."""

from collections.abc import Mapping

import numpy as np

from nengo_gaze.fitting.cells import Cells
from nengo_gaze.fitting.evidence import Evidence, Witness
from nengo_gaze.fitting.imitation import Behaviour
from nengo_gaze.fitting.priors import Prior
from nengo_gaze.fitting.regression import Networks, probabilities
from nengo_gaze.process import Array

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

    def predicted(self, scores: Array) -> tuple[Array, Array]:
        """Log probabilities as (draws, cells), and the same for each network apart."""
        logits = self._networks.logits(network_inputs(self._priors, scores))
        shares = probabilities(np.concatenate([logits.mean(axis=0)[None], logits]), self.cells)
        logs = np.log((1 - _LAPSE) * shares + self._floor)
        return logs[0], logs[1:]

    def evidence(self, trials: Behaviour) -> Evidence:
        return _Counted(self, self.cells.of(trials))


class _Counted(Evidence):
    """Where the networks disagree far more than they do on their training, it is discounted."""

    def __init__(self, emulator: Emulator, placed: Array) -> None:
        self._emulator, self._placed = emulator, placed
        self._counts = emulator.cells.counts(placed)
        self._usual_doubt = _DOUBT_ALLOWED * np.median(self._scored(emulator.trusted[::4])[1])

    def _scored(self, scores: Array) -> tuple[Array, Array]:
        together, apart = self._emulator.predicted(scores)
        return together @ self._counts, np.mean((apart - together) ** 2, axis=0) @ self._counts

    def log_likelihood(self, scores: Array) -> Array:
        fit, doubt = self._scored(scores)
        return fit - np.maximum(doubt - self._usual_doubt, 0)

    def slack(self, score: Array) -> tuple[Array, Array]:
        emulator, steps = self._emulator, _STEP * np.eye(len(score))
        up, down = (emulator.predicted(score + sign * steps) for sign in (1, -1))
        of_cells, of_networks = ((a - b) / (2 * _STEP) for a, b in zip(up, down, strict=True))
        expected = emulator.cells.block_totals(self._counts) * np.exp(
            emulator.predicted(score[None])[0]
        )
        # The added column is the one that an uncounted trial's index picks.
        of_trials = np.pad(of_cells, [(0, 0), (0, 1)])[:, self._placed].sum(axis=-1)
        scatter = of_trials @ of_trials.T + np.cov((of_networks @ self._counts).T)
        return of_cells * expected @ of_cells.T, scatter
