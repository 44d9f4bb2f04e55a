"""Random numbers that depend on a trial's key and a counter, and on nothing else.

A generator with a state would tie a trial's noise to its neighbours in a batch.
Here each number is a hash: the output function of SplitMix64 (Steele, Lea and
Flood, 2014), applied to the key and then to the position asked for.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from nengo_gaze.process import Array
from nengo_gaze.steps.maths import normal_quantile

KEY_SIZE = 3
"""A key travels through a network as three 21-bit numbers, which float32 holds exactly."""

VOLTAGE_STREAM = 2**30
"""Reserved for the neurons' starting voltages."""

_SHIFTS = np.array([0, 21, 42], dtype=np.uint64)
_GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)


def _mix(state: Any, position: Any) -> Any:
    """For unsigned 64-bit numbers, or arrays of them."""
    z = state + (position + np.uint64(1)) * _GOLDEN_GAMMA
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


def trial_keys(seed: int, rows: Array, repeats: Array) -> Array:
    """The (trials, KEY_SIZE) keys of trials with these row positions and repeat numbers."""
    bits = _unsigned(0)
    for part in (seed, rows, repeats):
        bits = _mix(bits, _unsigned(part))
    return ((bits[:, None] >> _SHIFTS) & np.uint64(2**21 - 1)).astype(float)


def _unsigned(numbers: ArrayLike) -> Array:
    return np.atleast_1d(numbers).astype(np.uint64)


def _fraction(bits: Any) -> Any:
    return (np.int64(bits >> np.uint64(12)) + 0.5) * 2.0**-52


def uniform(keys: Array, counter: ArrayLike, size: int = 1, stream: int = 0) -> Array:
    """(trials, size) numbers between 0 and 1, both excluded.

    ``counter`` is a whole number, or one per trial, such as the step. Give each
    separate use of a key its own ``stream``.
    """
    low, middle, high = (keys.astype(np.uint64) << _SHIFTS).T
    state = _mix(low | middle | high, _unsigned(counter))
    return _fraction(_mix(state[:, None], _unsigned(np.arange(size) + (stream << 32))))


def normal(keys: Array, counter: ArrayLike, size: int = 1, stream: int = 0) -> Array:
    """Like `uniform`, from the standard normal distribution."""
    return ndtri(uniform(keys, counter, size, stream))


def uniform_at(key: Array, counter: int, position: int = 0, stream: int = 0) -> float:
    """For a step: the number at ``position`` among those that `uniform` gives for one key."""
    whole_key = np.uint64(int(key[0]) | int(key[1]) << 21 | int(key[2]) << 42)
    state = _mix(whole_key, np.uint64(np.int64(counter)))
    return _fraction(_mix(state, np.uint64(position + (stream << 32))))


def normal_at(key: Array, counter: int, position: int = 0, stream: int = 0) -> float:
    """Like `uniform_at`, from the standard normal distribution."""
    return normal_quantile(uniform_at(key, counter, position, stream))
