"""Routines for the values between neurons: weighted sums, synapses' memory, and noise."""

from nengo_gaze.backends.fast.routines.line import (
    LARGEST_STATE,
    NEGLIGIBLE,
    Line,
    blame,
    entries,
    entry,
    gather,
    own,
    weights,
    write,
)
from nengo_gaze.backends.fast.routines.random_numbers import counter, normal_pair
from nengo_gaze.steps.simd import absolute, double, everywhere, fma, maximum, where


def add_up(line: Line) -> None:
    """The entries list, for each sum, its number of terms, its row and their rows."""
    at = weight_at = 0
    for _ in range(line.size):
        n_terms, target = entry(line, at), at + 1
        at += 2
        total, other = double(0), double(0)  # two chains hide the latency of addition
        for k in range(0, n_terms - 1, 2):
            total = fma(gather(line, at + k), weights(line, weight_at + k), total)
            other = fma(gather(line, at + k + 1), weights(line, weight_at + k + 1), other)
        at, weight_at = at + n_terms, weight_at + n_terms
        if n_terms & 1:
            total = fma(gather(line, at - 1), weights(line, weight_at - 1), total)
        write(line, target, total + other)


def copy(line: Line) -> None:
    """Bring rows together, as a compiled step needs its inputs."""
    for i in range(line.size):
        write(line, line.size + i, gather(line, i))


def delay(line: Line) -> None:
    """Give the rows that hold state their next values."""
    size, largest = line.size, double(0)
    for i in range(size):
        value = gather(line, i)
        largest = maximum(absolute(value), largest)
        write(line, size + i, where(absolute(value) < NEGLIGIBLE, 0.0, value))
    if not everywhere(largest < LARGEST_STATE):
        for i in range(size):
            known = maximum(absolute(own(line, size + i)), 0.0)  # a node may pass NaN
            blame(line, known < LARGEST_STATE, i)


def normal_noise(line: Line) -> None:
    """The entries list each pair's position in the trial's noise, and then two runs of rows."""
    size, start = line.size, counter(line)
    for i in range(size):
        first, second = normal_pair(start, entries(line, i))
        write(line, size + i, double(first))
        write(line, 2 * size + i, double(second))
