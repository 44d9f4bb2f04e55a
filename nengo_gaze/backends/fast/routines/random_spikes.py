"""Routines that replace the rates in the buffer with random counts of spikes.

A count depends only on the trial's key, its step and the neuron's position in the noise. The
entries number the neurons, and the arguments are the first positions of two draws for each.
"""

from typing import Any

from nengo_gaze.backends.fast.routines.exponential import exp
from nengo_gaze.backends.fast.routines.line import Line, entries, is_lone
from nengo_gaze.backends.fast.routines.random_numbers import counter, normal_pair, uniform_pair
from nengo_gaze.steps.simd import (
    absolute,
    anywhere,
    everywhere,
    floor,
    fma,
    inlined,
    load,
    single,
    sqrt,
    store,
    where,
    whole,
)

_LARGEST_EXACT_MEAN = 64.0
"""In spikes a step. Beyond it, a Poisson count comes from a normal number, corrected for skew."""


@inlined
def _draw(line: Line) -> None:
    """Put a uniform number for each neuron after the rates. Two neighbours share a draw."""
    size, start, first = line.size, counter(line), line.arguments[0]
    if is_lone(line):
        for i in range(size):
            cell = entries(line, i)
            even, odd = uniform_pair(start, (cell & 0xFFFFFFFE) + first)
            store(line.buffer, size + i, where(single(cell & 1) > 0.0, odd, even))
        return
    for i in range(0, size, 2):
        even, odd = uniform_pair(start, whole(first + i))
        store(line.buffer, size + i, even)
        store(line.buffer, size + i + 1, odd)


def stochastic(line: Line) -> None:
    """`nengo.StochasticSpiking`."""
    size, buffer, dt = line.size, line.buffer, single(line.weights[0])
    _draw(line)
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


def poisson(line: Line) -> None:
    """`nengo.PoissonSpiking`, by inverting the cumulative distribution."""
    size, buffer, dt = line.size, line.buffer, single(line.weights[0])
    _draw(line)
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
            z = normal_pair(counter(line), entries(line, i) + line.arguments[1])[0]
            many = floor(fma(sqrt(mean), z, mean) + fma(z * z, 1 / 6, 1 / 3))
            count = where(mean < _LARGEST_EXACT_MEAN, count, many)
        store(buffer, i, where(rate < 0.0, 0.0 - count, count))
