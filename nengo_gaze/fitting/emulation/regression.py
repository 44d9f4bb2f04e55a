"""A small neural network from parameters to the probability of each bin.

The libraries that learn likelihoods need PyTorch or JAX, and scikit-learn's networks have no
loss for counts in blocks. This one has two hidden layers, and SciPy's L-BFGS trains it.
"""

import numpy as np
from scipy.optimize import minimize

from nengo_gaze.fitting.bins import Bins
from nengo_gaze.process import Array

_HIDDEN, _DECAY, _ITERATIONS, _MOST_LOGIT = 24, 1.0, 500, 30.0


def _layers(weights: Array, n_inputs: int) -> list[Array]:
    """Each layer's matrix, whose last row is its bias. The inputs also reach the last directly."""
    shapes = [(n_inputs + 1, _HIDDEN), (_HIDDEN + 1, _HIDDEN), (_HIDDEN + n_inputs + 1, -1)]
    parts = np.split(weights, np.cumsum([rows * _HIDDEN for rows, _ in shapes[:2]]), axis=-1)
    return [p.reshape(*weights.shape[:-1], *shape) for p, shape in zip(parts, shapes, strict=True)]


def _forward(layers: list[Array], inputs: Array) -> tuple[Array, Array, Array]:
    one, two, last = layers
    first = np.tanh(inputs @ one[..., :-1, :] + one[..., -1:, :])
    second = np.tanh(first @ two[..., :-1, :] + two[..., -1:, :])
    direct = inputs @ last[..., _HIDDEN:-1, :] + last[..., -1:, :]
    return first, second, second @ last[..., :_HIDDEN, :] + direct


class Networks:
    """Several networks, one for each row of ``weights``."""

    def __init__(self, weights: Array, n_inputs: int) -> None:
        self._layers = _layers(weights, n_inputs)

    def logits(self, inputs: Array) -> Array:
        """A (networks, draws, bins) array."""
        return _forward(self._layers, inputs)[2]


def probabilities(logits: Array, bins: Bins) -> Array:
    """Within each block."""
    odds = np.exp(np.clip(logits, -_MOST_LOGIT, _MOST_LOGIT))
    return odds / bins.block_totals(odds)


def train(inputs: Array, counts: Array, bins: Bins, seed: int) -> Array:
    """One network's weights, from (sets, parameters) inputs and (sets, bins) counts."""
    n_inputs, totals = inputs.shape[1], bins.block_totals(counts)
    size = (n_inputs + _HIDDEN + 2) * _HIDDEN + (_HIDDEN + n_inputs + 1) * bins.size
    start, usual = np.zeros(size), counts.sum(axis=0) + 0.5
    one, two, last = _layers(start, n_inputs)
    for layer in (one, two):
        layer[:] = np.random.default_rng(seed).normal(0, len(layer) ** -0.5, layer.shape)
    last[-1] = np.log(usual / bins.block_totals(usual))
    # Rare bins' weights take longer steps, or they would be the last to be learned.
    pace = np.ones(size)
    _layers(pace, n_inputs)[2][:] = np.sqrt(usual.sum() / (usual + 100) / _HIDDEN)
    resting = np.where(np.arange(size) >= size - bins.size, start, 0)

    def loss(steps: Array) -> tuple[float, Array]:
        weights = start + pace * steps
        layers = _layers(weights, n_inputs)
        first, second, logits = _forward(layers, inputs)
        shares = probabilities(logits, bins)
        errors = [totals * shares - counts]
        errors.insert(0, errors[0] @ layers[2][:_HIDDEN].T * (1 - second**2))
        errors.insert(0, errors[0] @ layers[1][:-1].T * (1 - first**2))
        sources = inputs, first, np.hstack([second, inputs])
        slopes = [np.vstack([s.T @ e, e.sum(axis=0)]) for s, e in zip(sources, errors, strict=True)]
        slope = np.concatenate([each.ravel() for each in slopes]) + _DECAY * (weights - resting)
        cost = _DECAY * np.sum((weights - resting) ** 2) / 2 - np.sum(counts * np.log(shares))
        return cost, pace * slope

    options = {"maxiter": _ITERATIONS, "ftol": 1e-10}
    found = minimize(loss, np.zeros(size), jac=True, method="L-BFGS-B", options=options)
    weights, never = start + pace * found.x, counts.sum(axis=0) == 0
    # Nothing was learned of a bin that the model never fills. If people fill it, a fit would
    # follow the slope that chance has left there.
    last = _layers(weights, n_inputs)[2]
    last[:, never], last[-1, never] = 0, -_MOST_LOGIT
    return weights
