"""Many decoders of one population, as when its neurons reach other neurons directly.

When few neurons are active, each trial adds up only their weights. Otherwise all trials go through
the whole matrix together. Both ways add the same terms in the same order, so the choice, which
depends on the other trials, never changes a result.
"""

from typing import Any

import numpy as np

from nengo_gaze.backends.fast.routines.line import Line, entry, write
from nengo_gaze.process import Array
from nengo_gaze.steps.simd import (
    LANES,
    absolute,
    bits,
    double,
    fma,
    inlined,
    item,
    load,
    lowest_bit,
    prefetch,
    put,
    single,
    store,
)

FEWEST_DECODERS = 24
"""With fewer, `population.decode` and `lone_decode` are as fast."""

_SUMS = 8
"""So many sums at once keep the processor's multipliers busy."""

PANEL = _SUMS * LANES
"""The matrix is stored so many decoders at a time, with each neuron's weights together."""

_CHUNK = 2048 // PANEL
"""So many neurons' weights stay in the nearest cache while the next ones arrive."""

_MOST_ACTIVE = 0.3 * LANES
"""With more lanes active for each neuron, the whole matrix is faster."""

_WORD = 48
"""So many neurons are searched at once, as the bits of a number that stays positive."""


def panels(matrix: Array, width: int) -> Array:
    """A (decoders, neurons) matrix, so many decoders at a time, with each neuron's together."""
    padded = np.pad(matrix, [(0, -len(matrix) % width), (0, 0)])
    return padded.reshape(-1, width, matrix.shape[1]).transpose(0, 2, 1).ravel()


@inlined
def _zeros() -> tuple[Any, ...]:
    zero = single(0)
    return zero, zero, zero, zero, zero, zero, zero, zero


@inlined
def _add_rows(y: tuple[Any, ...], x: Any, numbers: Array, row: int) -> tuple[Any, ...]:
    """A decoder in each lane."""
    return (
        fma(x, load(numbers, row), y[0]),
        fma(x, load(numbers, row + 1), y[1]),
        fma(x, load(numbers, row + 2), y[2]),
        fma(x, load(numbers, row + 3), y[3]),
        fma(x, load(numbers, row + 4), y[4]),
        fma(x, load(numbers, row + 5), y[5]),
        fma(x, load(numbers, row + 6), y[6]),
        fma(x, load(numbers, row + 7), y[7]),
    )


@inlined
def _add_items(y: tuple[Any, ...], x: Any, numbers: Array, at: int) -> tuple[Any, ...]:
    """A trial in each lane."""
    return (
        fma(x, item(numbers, at), y[0]),
        fma(x, item(numbers, at + 1), y[1]),
        fma(x, item(numbers, at + 2), y[2]),
        fma(x, item(numbers, at + 3), y[3]),
        fma(x, item(numbers, at + 4), y[4]),
        fma(x, item(numbers, at + 5), y[5]),
        fma(x, item(numbers, at + 6), y[6]),
        fma(x, item(numbers, at + 7), y[7]),
    )


@inlined
def _keep(buffer: Array, first: int, y: tuple[Any, ...]) -> None:
    for k in range(_SUMS):
        store(buffer, first + k, y[k])


@inlined
def _kept(buffer: Array, at: int) -> tuple[Any, ...]:
    first = load(buffer, at), load(buffer, at + 1), load(buffer, at + 2), load(buffer, at + 3)
    at += 4
    last = load(buffer, at), load(buffer, at + 1), load(buffer, at + 2), load(buffer, at + 3)
    return first + last


@inlined
def _list_active(size: int, n_trials: int, buffer: Array) -> int:
    """Put each lane's count in row ``size`` and its active neurons after it; return the total."""
    total = 0
    for lane in range(n_trials):
        count = 0
        for i in range(size):
            put(buffer, (size + 1 + count) * LANES + lane, i)
            count += item(buffer, i * LANES + lane) != 0
        put(buffer, size * LANES + lane, count)
        total += count
        if total > _MOST_ACTIVE * size:
            break
    return total


@inlined
def _trial_by_trial(
    size: int, panel: int, lane: int, numbers: Array, buffer: Array, sums: int
) -> None:
    y = _zeros()
    for k in range(int(item(buffer, size * LANES + lane))):
        i = int(item(buffer, (size + 1 + k) * LANES + lane))
        y = _add_rows(y, item(buffer, i * LANES + lane), numbers, panel // LANES + i * _SUMS)
    _keep(buffer, sums, y)


@inlined
def _all_trials(
    size: int, panel: int, width: int, numbers: Array, buffer: Array, sums: int
) -> None:
    for first in range(0, size, _CHUNK):
        for group in range(0, width, _SUMS):
            y = _kept(buffer, sums + group) if first else _zeros()
            ahead = panel + (first + _CHUNK) * PANEL + group * _CHUNK - first * _SUMS
            for i in range(first, min(first + _CHUNK, size)):
                prefetch(numbers, ahead + i * _SUMS)
                y = _add_items(y, load(buffer, i), numbers, panel + i * PANEL + group)
            _keep(buffer, sums + group, y)


def block_product(line: Line) -> None:
    """Decode the buffer for a block of trials. The argument counts the decoders."""
    size, count, n_trials = line.size, line.arguments[0], len(line.memory)
    numbers, buffer, sums = line.numbers, line.buffer, 2 * size + 2
    is_sparse = _list_active(size, n_trials, buffer) <= _MOST_ACTIVE * size
    for at in range(0, count, PANEL):
        panel, width = at * size, min(PANEL, count - at)
        if is_sparse:
            for lane in range(n_trials):
                _trial_by_trial(size, panel, lane, numbers, buffer, sums)
                for k in range(width):
                    line.rows[entry(line, at + k), lane] = item(buffer, sums * LANES + k)
        else:
            _all_trials(size, panel, width, numbers, buffer, sums)
            for k in range(width):
                write(line, at + k, double(load(buffer, sums + k)))


@inlined
def _list_lone(size: int, buffer: Array) -> int:
    """Put a lone trial's active neurons after its ``size`` vectors; return where they end."""
    end = size * LANES
    for first in range(0, size, _WORD // LANES):
        word = 0
        for i in range(min(_WORD // LANES, size - first)):
            word |= bits(absolute(load(buffer, first + i)) > 0.0) << i * LANES
        while word:
            put(buffer, end, first * LANES + lowest_bit(word))
            word, end = word & (word - 1), end + 1
    return end


def lone_product(line: Line) -> None:
    """Like `block_product`, for a lone trial. The argument counts bundles of decoders."""
    size, buffer = line.size, line.buffer
    end, sums = _list_lone(size, buffer), 2 * size
    for at in range(0, line.arguments[0], _SUMS):
        y = _zeros()
        for k in range(size * LANES, end):
            i = int(item(buffer, k))
            y = _add_rows(y, item(buffer, i), line.numbers, at * size * LANES + i * _SUMS)
        _keep(buffer, sums, y)
        for k in range(min(_SUMS, line.arguments[0] - at)):
            write(line, at + k, double(load(buffer, sums + k)))


def lone_decode(line: Line) -> None:
    """Like `lone_product`, for a few decoders: a panel is one vector wide."""
    size, buffer = line.size, line.buffer
    end = _list_lone(size, buffer)
    for at in range(line.arguments[0]):
        y = single(0)
        for k in range(size * LANES, end):
            i = int(item(buffer, k))
            y = fma(item(buffer, i), load(line.numbers, at * size * LANES + i), y)
        write(line, at, double(y))
