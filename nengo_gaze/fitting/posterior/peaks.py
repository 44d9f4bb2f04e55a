"""Finds a posterior's peaks, and the normal distribution that fits at each."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from nengo_gaze.fitting.posterior.density import Posterior
from nengo_gaze.process import Array

_STEP, _FIRST_STEP = 0.02, 0.3
_APART = 3.0
"""Standard deviations within which two climbs have found the same peak."""


@dataclass(frozen=True)
class Peak:
    """A point that is higher than all near it, its log density, and the precision there."""

    point: Array
    height: float
    precision: Array

    def scattered(self, rng: np.random.Generator) -> Array:
        """A start for a chain, twice as far out as a draw would be."""
        covariance = 4 * np.linalg.inv(self.precision)
        return rng.multivariate_normal(self.point, covariance, method="cholesky")

    def is_near(self, point: Array) -> bool:
        """Whether the point is on this peak."""
        return bool((point - self.point) @ self.precision @ (point - self.point) < _APART**2)


def peak(posterior: Posterior, start: Array | None = None) -> Peak:
    """Climb from ``start``, or from the best of the posterior's own."""
    if start is None:
        starts = posterior.starts()
        start = starts[np.argmax(posterior(starts))]
    return _measured(posterior, _climb(posterior, start))


def tempered_peak(posterior: Posterior, start: Array | None = None) -> Peak:
    """The peak after `Posterior.temper`."""
    found = peak(posterior, start)
    posterior.temper(found.point, found.precision)
    return found if posterior.weight == 1 else peak(posterior, found.point)


def peaks_from_afar(posterior: Posterior, count: int, rng: np.random.Generator) -> list[Peak]:
    """Where ``count`` climbs end: `tempered_peak`, and others from across the prior.

    Climbs that end on the same peak give the same object.
    """
    found, starts = [tempered_peak(posterior)], posterior.starts()
    for start in rng.choice(starts, count - 1):
        point = _climb(posterior, start, tolerance=1e-5)
        known = next((each for each in found if each.is_near(point)), None)
        found.append(known or _measured(posterior, point))
    return found


def _climb(posterior: Posterior, point: Array, tolerance: float = 1e-7) -> Array:
    size = len(point)
    around = np.vstack([np.zeros(size), np.eye(size), -np.eye(size)]) * _STEP / 2

    def descent(point: Array, scale: float) -> tuple[float, Array]:
        heights = posterior(point + around)
        return -heights[0] / scale, (heights[size + 1 :] - heights[1 : size + 1]) / _STEP / scale

    # The scale and the bounds keep the first steps from where a likelihood is slow and flat.
    scale = max(float(np.linalg.norm(descent(point, 1)[1])) / _FIRST_STEP, 1)
    limits = {"ftol": tolerance, "gtol": 1e-3 / scale}
    for _ in range(8):
        box, before = np.column_stack([point - 1, point + 1]), point
        point = minimize(descent, point, (scale,), jac=True, bounds=box, options=limits).x
        if np.abs(point - before).max() < 0.99:
            break
    return point


def _measured(posterior: Posterior, point: Array) -> Peak:
    size = len(point)
    steps, upper = _STEP * np.eye(size), np.triu_indices(size)
    corners = [(point + a * steps[:, None] + b * steps)[upper] for a in (1, -1) for b in (1, -1)]
    heights = posterior(np.vstack([point, *corners]))
    both, first, second, neither = heights[1:].reshape(4, -1)
    curvature = np.zeros((size, size))
    curvature[upper] = (first + second - both - neither) / (4 * _STEP**2)
    sizes, directions = np.linalg.eigh(curvature, UPLO="U")
    return Peak(point, float(heights[0]), directions * np.maximum(sizes, 1) @ directions.T)
