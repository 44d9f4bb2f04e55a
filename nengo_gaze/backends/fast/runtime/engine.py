"""The memory of a batch of trials, and the loop that steps it. One thread runs one engine."""

import functools
from collections.abc import Container, Sequence
from typing import Any

import numpy as np
from nengo.builder import Signal
from numba import types

from nengo_gaze import noise
from nengo_gaze.backends.fast.builder.instructions import Listing
from nengo_gaze.backends.fast.builder.program import Program
from nengo_gaze.backends.fast.routines.line import FAULT, KEY, OTHER_KEY, STEP
from nengo_gaze.backends.fast.routines.plastic import unpacked
from nengo_gaze.backends.fast.runtime import host, kernel
from nengo_gaze.backends.threads import thread_count
from nengo_gaze.process import Array
from nengo_gaze.steps.compiler import compiled
from nengo_gaze.steps.simd import LANES, aligned

_UNFED = np.zeros((0, 0, 0)), np.zeros(0, dtype=np.int64)

_MOST_ALONE = LANES // 4
"""A block takes about as long as so many lone trials."""

_MOST_LEARNED = 2**15
"""With more learned weights in each trial, those of a block would not stay in the cache."""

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
    """Set lanes to a trial's first state. In NumPy that would cost as much as many steps."""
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
def _compiled_start() -> Any:
    return compiled(_start, _SIGNATURE, "start")


def usable_threads(listing: Listing, wanted: int | None = None) -> int:
    """How many engines to run at once. ``NUMBA_NUM_THREADS`` limits the default."""
    return thread_count(wanted) if listing.is_batched else 1


def runs_alone(listing: Listing, n_trials: int, n_threads: int) -> bool:
    """Whether trials are faster one by one than in blocks. Their results are the same."""
    return n_trials <= _MOST_ALONE * n_threads or listing.n_learned > _MOST_LEARNED


class LaneOverflow(Exception):
    """The numbers of one lane's trial have overflowed."""

    def __init__(self, lane: int, culprit: str) -> None:
        self.lane, self.culprit = lane, culprit


class Engine:
    """Up to ``n_lanes`` trials. Those that are running fill the first lanes.

    Those of the ``voltages`` that are compiled start as `Rig.start_voltages` gives them.

    Attributes
    ----------
    trials : list
        Each lane's `host.OwnSignals`, if the program needs any.
    """

    def __init__(self, program: Program, n_lanes: int, voltages: Sequence[Signal] = ()) -> None:
        self.program = program
        self._voltage_places = np.concatenate(
            [np.zeros(0, np.int64), *map(program.places_of, voltages)]
        )
        listing, width = program.listing, program.width
        n_blocks = -(-n_lanes // width)
        self._rows = aligned((n_blocks, len(program.initial_rows), width), np.float64)
        self._states = aligned((n_blocks, len(program.initial_states), width), np.float32)
        self._ports = aligned((n_lanes, len(program.initial_ports)), np.float64)
        buffer = aligned((program.buffer_rows, LANES), np.float32)
        own = self._rows, self._states, buffer, self._ports
        self._memory = (*program.constants, float(listing.dt), *own)
        self.trials: list[Any] = [None] * n_lanes
        self._own_ops = [call.op for call in listing.calls if host.needs_own_signals(call.op)]
        self._stages = [
            host.make_step(stage, self._ports, listing.dt, self.trials)
            if isinstance(stage, host.Call)
            else stage
            for stage in program.stages
        ]
        self._steps = [stage for stage in self._stages if isinstance(stage, host.Step)]
        # Whatever must be compiled is compiled now, while a progress bar says so.
        _compiled_start()
        kernel.run(self._stages[0], *self._memory, *_UNFED, _UNFED[0], 0, 0, False)

    def start(
        self, first: int, keys: Array, held: Array | None = None, steps_taken: int = 0
    ) -> None:
        """Start a trial for each noise key, from lane ``first`` on.

        ``held`` has a row for each trial, with the values of the program's held signals.
        With ``steps_taken``, the clock and the processes without input go on.
        """
        program, lanes = self.program, slice(first, first + len(keys))
        _compiled_start()(
            *(self._rows, self._states, program.initial_rows, program.initial_states),
            *(program.held_places, self._voltage_places, first, steps_taken),
            *(keys, keys[:, :0] if held is None else held),
        )
        self._ports[lanes] = program.initial_ports
        for step in self._steps:
            for name, values in step.state.items():
                values[lanes] = step.initial_state[name]
        for lane in range(lanes.start, lanes.stop) if self._own_ops else ():
            if steps_taken:
                self.trials[lane].restart()
            else:
                block, place = divmod(lane, program.width)
                seed = self._rows[block, KEY : OTHER_KEY + 1, place].astype("u4")
                self.trials[lane] = host.OwnSignals(self._own_ops, program.listing.dt, seed)

    def move(self, source: int, target: int) -> None:
        """Carry on the trial of one lane in another."""
        width = self.program.width
        (block, place), (new_block, new_place) = divmod(source, width), divmod(target, width)
        for memory in (self._rows, self._states):
            memory[new_block, :, new_place] = memory[block, :, place]
        lists: list[Any] = [
            self._ports,
            self.trials,
            *(v for step in self._steps for v in step.state.values()),
        ]
        for by_lane in lists:
            by_lane[target] = by_lane[source]

    def run(
        self,
        n_trials: int,
        feeds: Array,
        feed_slots: Array,
        records: Array,
        skipped: Container[object] = (),
    ) -> None:
        """Take as many steps as ``records`` has, leaving out the ``skipped`` operators.

        The arrays are as for `kernel.run`. Raises `LaneOverflow`.
        """
        n_steps = records.shape[1]
        if not self._steps:
            self._run_kernel(self._stages[0], feeds, feed_slots, records, n_trials, n_steps)
            return
        for step in range(n_steps):
            fed, recorded = feeds, records
            if n_steps > 1:
                fed, recorded = feeds[:, step, None].copy(), records[:, step, None].copy()
            for stage in self._stages:
                if isinstance(stage, np.ndarray):
                    self._run_kernel(stage, fed, feed_slots, recorded, n_trials)
                elif stage.op not in skipped:
                    stage(n_trials)
            if n_steps > 1:
                records[:, step] = recorded[:, 0]

    def run_block(self, n_trials: int, records: Array, n_steps: int, until_over: bool) -> int:
        """Step one compiled block, perhaps only until a trial is over. Returns the steps taken."""
        return self._run_kernel(self._stages[0], *_UNFED, records, n_trials, n_steps, until_over)

    def _run_kernel(
        self,
        code: Any,
        feeds: Array,
        feed_slots: Array,
        records: Array,
        n_trials: int,
        n_steps: int = 1,
        until_over: bool = False,
    ) -> int:
        arguments = (feeds, feed_slots, records, n_trials, n_steps, until_over)
        if not (taken := kernel.run(code, *self._memory, *arguments)):
            faults = self._rows[:, FAULT].ravel()
            lane = int(faults.nonzero()[0][0])
            raise LaneOverflow(lane, self.program.culprit(int(faults[lane])))
        return int(taken)

    def matrices(self, signal: Signal) -> Array:
        """A copy of a matrix for each lane."""
        if signal in self.program.matrix_slots:
            by_lane = self._ports[:, self.program.matrix_slots[signal]]
            return np.array([unpacked(slots, signal.shape) for slots in by_lane])
        return np.array([trial.signals[signal] for trial in self.trials])

    def arrays(self) -> list[Array]:
        """Everything that the trials have changed, in a fixed order."""
        arrays = [self._rows, self._states, self._ports]
        arrays += [values for step in self._steps for values in step.state.values()]
        for trial in filter(None, self.trials):
            arrays += trial.changing_arrays()
        return arrays

    def set_in_python(self, lanes: Array, signal: Signal, values: Array) -> None:
        """Give (trials, neurons) values to a state of neurons that are not compiled."""
        for step in self._steps:
            if signal in step.outputs:
                step.outputs[signal][lanes] = values
        for lane, own in zip(lanes, values, strict=True):
            if self.trials[lane] and signal in self.trials[lane].signals:
                self.trials[lane].signals[signal] = own
