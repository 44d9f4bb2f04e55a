"""Many decoders of one population, as when its neurons reach other neurons directly.

When few neurons are active, each trial adds up only their weights. Otherwise all trials go through
the whole matrix together. Both ways add the same terms in the same order, so the choice, which
depends on the other trials, never changes a result.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nengo_gaze.backends.fast.routines.base import Routine
from nengo_gaze.process import Array
from nengo_gaze.steps.simd import (
    LANES,
    double,
    fma,
    inlined,
    item,
    load,
    prefetch,
    put,
    single,
    store,
)

FEWEST_DECODERS = 24
"""With fewer, the kernel's own decoding is as fast."""

_SUMS = 8
"""So many sums at once keep the processor's multipliers busy."""

_PANEL = _SUMS * LANES
"""The matrix is stored so many decoders at a time, with each neuron's weights together."""

_CHUNK = 2048 // _PANEL
"""So many neurons' weights stay in the nearest cache while the next ones arrive."""

_MOST_ACTIVE = 0.3 * LANES
"""With more lanes active for each neuron, the whole matrix is faster."""


def dense_product(decoders: Mapping[int, Array]) -> Routine:
    """The call that decodes the buffer into the decoders' rows."""
    matrix = np.array(list(decoders.values()), dtype=np.float32)
    count, size = matrix.shape
    panels = np.pad(matrix, [(0, -count % _PANEL), (0, 0)]).reshape(-1, _PANEL, size)
    numbers, room = panels.transpose(0, 2, 1).ravel(), 2 * size + 2 + _PANEL
    return Routine(_product, size, (), list(decoders), (), numbers, [count], buffer_rows=room)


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
            ahead = panel + (first + _CHUNK) * _PANEL + group * _CHUNK - first * _SUMS
            for i in range(first, min(first + _CHUNK, size)):
                prefetch(numbers, ahead + i * _SUMS)
                y = _add_items(y, load(buffer, i), numbers, panel + i * _PANEL + group)
            _keep(buffer, sums + group, y)


def _product(
    op: Any, index: Array, weights: Array, numbers: Array, rows: Array, buffer: Array, memory: Array
) -> None:
    size, count, n_trials = op[1], op[6], len(memory)
    sums = 2 * size + 2
    is_sparse = _list_active(size, n_trials, buffer) <= _MOST_ACTIVE * size
    for first in range(0, count, _PANEL):
        at, panel, width = op[2] + first, op[4] + first * size, min(_PANEL, count - first)
        if is_sparse:
            for lane in range(n_trials):
                _trial_by_trial(size, panel, lane, numbers, buffer, sums)
                for k in range(width):
                    put(rows, item(index, at + k) * LANES + lane, item(buffer, sums * LANES + k))
        else:
            _all_trials(size, panel, width, numbers, buffer, sums)
            for k in range(width):
                store(rows, item(index, at + k), double(load(buffer, sums + k)))
