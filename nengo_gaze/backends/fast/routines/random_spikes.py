"""Routines that replace the rates in the buffer with random counts of spikes.

A count depends on the trial's key, its step and the neuron's position, ``op[6] + i``, alone.
"""

from typing import Any

from nengo_gaze.backends.fast.routines.exponential import exp
from nengo_gaze.backends.fast.runtime.kernel import KEY, OTHER_KEY, STEP
from nengo_gaze.backends.fast.runtime.random_numbers import normal_pair, uniform_pair
from nengo_gaze.process import Array
from nengo_gaze.steps.simd import (
    absolute,
    anywhere,
    everywhere,
    floor,
    fma,
    inlined,
    item,
    load,
    single,
    sqrt,
    store,
    where,
    whole,
)

_LARGEST_EXACT_MEAN = 64.0
"""In spikes a step. Beyond it, a Poisson count comes from a normal number, corrected for skew."""


def buffer_rows(size: int) -> int:
    """The rates, and after them a uniform number for each."""
    return 2 * size + 1


@inlined
def _counter(rows: Array) -> tuple[Any, Any, Any]:
    return whole(load(rows, KEY)), whole(load(rows, OTHER_KEY)), whole(load(rows, STEP))


@inlined
def _draw(size: int, position: int, rows: Array, buffer: Array) -> None:
    key, other_key, step = _counter(rows)
    for i in range(0, size, 2):
        first, second = uniform_pair(key, other_key, step, position + i)
        store(buffer, size + i, first)
        store(buffer, size + i + 1, second)


def stochastic(
    op: Any, index: Array, weights: Array, numbers: Array, rows: Array, buffer: Array, _: Array
) -> None:
    """`nengo.StochasticSpiking`."""
    size, dt = op[1], single(item(weights, op[3]))
    _draw(size, op[6], rows, buffer)
    for i in range(size):
        rate = load(buffer, i)
        mean = absolute(rate) * dt
        count = floor(mean)
        count = where(load(buffer, size + i) < mean - count, count + 1.0, count)
        store(buffer, i, where(rate < 0.0, 0.0 - count, count))


@inlined
def _next_count(count: Any, chance: Any, left: Any, ratio: Any) -> tuple[Any, Any, Any]:
    """One step up the distribution, for the lanes whose uniform number is not used up."""
    chance = chance * ratio
    return where(left > 0.0, count + 1.0, count), chance, left - chance


def poisson(
    op: Any, index: Array, weights: Array, numbers: Array, rows: Array, buffer: Array, _: Array
) -> None:
    """`nengo.PoissonSpiking`, by inverting the cumulative distribution."""
    size, dt = op[1], single(item(weights, op[3]))
    _draw(size, op[6], rows, buffer)
    for i in range(size):
        rate = load(buffer, i)
        mean = absolute(rate) * dt
        chance = exp(0.0 - mean)
        left = where(mean < _LARGEST_EXACT_MEAN, load(buffer, size + i) - chance, -1.0)
        count, chance, left = _next_count(single(0), chance, left, mean)
        count, chance, left = _next_count(count, chance, left, mean * 0.5)
        count, chance, left = _next_count(count, chance, left, mean * (1 / 3))
        k = 4
        while anywhere(left > 0.0):
            count, chance, left = _next_count(count, chance, left, mean * (1 / k))
            # Rounding can leave the chances' sum short of the number.
            left = where(where(mean < k, chance, 1.0) < 1e-8, -1.0, left)
            k += 1
        if not everywhere(mean < _LARGEST_EXACT_MEAN):
            key, other_key, step = _counter(rows)
            z = normal_pair(key, other_key, step, op[6] + size + i)[0]
            many = floor(fma(sqrt(mean), z, mean) + fma(z * z, 1 / 6, 1 / 3))
            count = where(mean < _LARGEST_EXACT_MEAN, count, many)
        store(buffer, i, where(rate < 0.0, 0.0 - count, count))
