"""Sets lanes to a trial's first state. In NumPy that would cost as much as many steps."""

import functools
from typing import Any

from numba import types

from nengo_gaze import noise
from nengo_gaze.backends.fast.kernel import KEY, OTHER_KEY, STEP
from nengo_gaze.process import Array
from nengo_gaze.steps.compiler import compiled

_PLACES, _MATRIX = types.int64[::1], types.float64[:, :]
_SIGNATURE = types.none(
    *(types.float64[:, :, ::1], types.float32[:, :, ::1], types.float64[::1], types.float32[::1]),
    *(_PLACES, _PLACES, types.int64, types.int64, _MATRIX, _MATRIX),
)


def _start(
    all_rows: Array,
    all_states: Array,
    initial_rows: Array,
    initial_states: Array,
    held_places: Array,
    voltage_places: Array,
    first: int,
    steps_taken: int,
    keys: Array,
    held: Array,
) -> None:
    for trial in range(len(keys)):
        block, lane = divmod(first + trial, all_rows.shape[2])
        rows, states, key = all_rows[block, :, lane], all_states[block, :, lane], keys[trial]
        for i in range(len(rows)):
            rows[i] = initial_rows[i]
        for i in range(len(held_places)):
            rows[held_places[i]] = held[trial, i]
        rows[KEY] = int(key[0]) | (int(key[1]) & 0x7FF) << 21
        rows[OTHER_KEY] = int(key[1]) >> 11 | int(key[2]) << 10
        rows[STEP] = steps_taken
        for i in range(len(states)):
            states[i] = initial_states[i]
        for i in range(len(voltage_places)):
            place, voltage = voltage_places[i], noise.uniform_at(key, 0, i, noise.VOLTAGE_STREAM)
            if place >= len(states):
                rows[place - len(states)] = voltage
            elif place >= 0:  # the kernel holds a voltage minus its threshold
                states[place] = voltage - 1


@functools.cache
def starter() -> Any:
    """The compiled function."""
    return compiled(_start, _SIGNATURE, "start")
