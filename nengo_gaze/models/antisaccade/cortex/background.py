"""Each cell's own Poisson input and noise current, from one random number for the population."""

import math
from typing import Any

import numpy as np

from nengo_gaze.steps.simd import absolute, fma, inlined, log, maximum, sqrt


@inlined
def uniform(seed: np.uint64, position: int) -> float:
    """The hash of `nengo_gaze.noise`."""
    z = seed + np.uint64(position + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def poisson(draw: float, mean: float, chance_of_none: float) -> int:
    """The count at this quantile."""
    count, share = 0, chance_of_none
    while draw > share > 0:
        count += 1
        draw, share = draw - share, share * mean / count
    return count


@inlined
def normal(first: Any, second: Any) -> Any:
    """A standard normal vector from two uniform ones, by the method of Box and Muller."""
    angle = (absolute(second - 0.5) - 0.25) * (2 * math.pi)  # its sine is the usual cosine
    x = angle * angle
    series = fma(x, fma(x, fma(x, -1 / 39916800, 1 / 362880), -1 / 5040), 1 / 120)
    return sqrt(maximum(log(first) * -2.0, 0.0)) * angle * fma(x, fma(x, series, -1 / 6), 1.0)
