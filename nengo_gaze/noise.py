"""Random numbers that depend on a trial's key and a counter, and on nothing else.

A generator with a state would tie a trial's noise to its neighbours in a batch.
Here each number is a hash: the output function of SplitMix64 (Steele, Lea and
Flood, 2014), applied to the key and then to the position asked for.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from nengo_gaze.process import Array

KEY_SIZE = 3
"""A key travels through a network as three 21-bit numbers, which float32 holds exactly."""

VOLTAGE_STREAM = 2**30
"""Reserved for the neurons' starting voltages."""

_SHIFTS = np.array([0, 21, 42], dtype=np.uint64)
_GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)


def _mix(state: Array, position: ArrayLike) -> Array:
    z = state + (np.atleast_1d(position).astype(np.uint64) + np.uint64(1)) * _GOLDEN_GAMMA
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


def trial_keys(seed: int, rows: Array, repeats: Array) -> Array:
    """The (trials, KEY_SIZE) keys of trials with these row positions and repeat numbers."""
    bits = _mix(_mix(_mix(np.zeros(1, dtype=np.uint64), seed), rows), repeats)
    return ((bits[:, None] >> _SHIFTS) & np.uint64(2**21 - 1)).astype(float)


def seeds(keys: Array) -> Array:
    """A 32-bit seed for each key, for compiled code that has a generator of its own."""
    return (keys[:, 0] + 2**21 * (keys[:, 1] % 2**11)).astype(np.uint32)


def uniform(keys: Array, counter: ArrayLike, size: int = 1, stream: int = 0) -> Array:
    """(trials, size) numbers between 0 and 1, both excluded.

    ``counter`` is a whole number, or one per trial, such as the step. Give each
    separate use of a key its own ``stream``.
    """
    low, middle, high = (keys.astype(np.uint64) << _SHIFTS).T
    state = _mix(low | middle | high, counter)
    bits = _mix(state[:, None], np.arange(size) + (stream << 32))
    return ((bits >> np.uint64(12)) + 0.5) * 2.0**-52


def normal(keys: Array, counter: ArrayLike, size: int = 1, stream: int = 0) -> Array:
    """Like `uniform`, from the standard normal distribution."""
    return ndtri(uniform(keys, counter, size, stream))
