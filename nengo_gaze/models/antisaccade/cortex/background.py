"""Each cell's own Poisson input and noise current, from one random number for the population."""

import math

import numba
import numpy as np

from nengo_gaze.process import Array
from nengo_gaze.steps.cache import cached

_ROW, _CELLS = numba.float64[:], numba.float64[:, :]


@numba.njit(inline="always")
def _uniform(seed: np.uint64, position: int) -> float:
    """The hash of `nengo_gaze.noise`."""
    z = seed + np.uint64(position + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (float((z ^ (z >> np.uint64(31))) >> np.uint64(12)) + 0.5) * 2.0**-52


@cached(numba.void(_ROW, _ROW, _ROW, _CELLS, _CELLS), nogil=True)
def draw(chance: Array, mean_events: Array, spread: Array, events: Array, current: Array) -> None:
    """Fill ``events`` with Poisson counts, and add Gaussian noise to ``current``."""
    for trial in range(len(events)):
        seed, mean = np.uint64(chance[trial] * 2.0**53), mean_events[trial]
        none = math.exp(-mean)
        for cell in range(events.shape[1]):
            count, share, left = 0, none, _uniform(seed, 3 * cell)
            while left > share > 0:
                count += 1
                left, share = left - share, share * mean / count
            events[trial, cell] = count
            radius = math.sqrt(-2 * math.log(_uniform(seed, 3 * cell + 1)))
            angle = 2 * math.pi * _uniform(seed, 3 * cell + 2)
            current[trial, cell] += spread[trial] * radius * math.cos(angle)
