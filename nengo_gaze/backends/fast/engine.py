"""The memory of a batch of trials, and the loop that steps it. One thread runs one engine."""

import os
from collections.abc import Container, Mapping
from typing import Any

import numpy as np
from nengo.builder import Signal

from nengo_gaze.backends.fast import host, kernel
from nengo_gaze.backends.fast.program import Program
from nengo_gaze.backends.fast.simd import LANES
from nengo_gaze.process import Array

_CACHE_LINE = 64


def usable_threads(program: Program, wanted: int | None = None) -> int:
    """How many engines to run at once. ``NUMBA_NUM_THREADS`` limits the default."""
    if not program.is_batched:
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return wanted or max(1, int(os.environ.get("NUMBA_NUM_THREADS") or cores or 1))


class LaneOverflow(Exception):
    """The numbers of one lane's trial have overflowed."""

    def __init__(self, lane: int, culprit: str) -> None:
        self.lane, self.culprit = lane, culprit


class Engine:
    """Up to ``n_lanes`` trials. Those that are running fill the first lanes.

    Attributes
    ----------
    trials : list
        Each lane's `host.OwnSignals`, if the program needs any.
    """

    def __init__(self, program: Program, n_lanes: int) -> None:
        self.program = program
        n_blocks = -(-n_lanes // LANES)
        self._rows = _aligned((n_blocks, len(program.initial_rows), LANES), np.float64)
        self._states = _aligned((n_blocks, len(program.initial_states), LANES), np.float32)
        self._ports = np.zeros((n_lanes, len(program.initial_ports)))
        buffer = _aligned((program.largest_population, LANES), np.float32)
        self._memory = (
            *(program.index, program.weights, program.numbers),
            *(self._rows, self._states, buffer, self._ports[:, None]),
        )
        self.trials: list[Any] = [None] * n_lanes
        self._own_ops = [call.op for call in program.calls if host.needs_own_signals(call.op)]
        self._stages = [
            host.make_step(stage, self._ports, program.dt, self.trials)
            if isinstance(stage, host.Call)
            else stage
            for stage in program.stages
        ]
        self._steps = [stage for stage in self._stages if isinstance(stage, host.Step)]

    def start(
        self,
        first: int,
        keys: Array,
        initial: Mapping[Signal, Array] | None = None,
        steps_taken: int = 0,
    ) -> None:
        """Start a trial for each noise key, from lane ``first`` on.

        ``initial`` gives (trials, neurons) values for any of the neurons' states.
        With ``steps_taken``, the clock and the processes without input go on.
        """
        program, lanes = self.program, np.arange(first, first + len(keys))
        blocks, places = np.divmod(lanes, LANES)
        low, middle, high = keys.astype(np.uint64).T
        words = np.column_stack([low | (middle & 0x7FF) << 21, middle >> 11 | high << 10])
        self._rows[blocks, :, places] = program.initial_rows
        self._rows[blocks, kernel.KEY : kernel.OTHER_KEY + 1, places] = words
        self._rows[blocks, kernel.STEP, places] = steps_taken
        self._ports[lanes] = program.initial_ports
        for step in self._steps:
            for name, values in step.state.items():
                values[lanes] = step.initial_state[name]
        if self._own_ops:
            for lane, seed in zip(lanes, words.astype(np.uint32), strict=True):
                if steps_taken:
                    self.trials[lane].restart()
                else:
                    self.trials[lane] = host.OwnSignals(self._own_ops, program.dt, seed)

        states = np.tile(program.initial_states, (len(lanes), 1))
        for signal, values in (initial or {}).items():
            if signal in program.state_places:
                where, offset = program.state_places[signal]
                states[:, where] = values - offset
            else:
                self._set_in_python(lanes, signal, values)
        self._states[blocks, :, places] = states

    def move(self, source: int, target: int) -> None:
        """Carry on the trial of one lane in another."""
        (block, place), (new_block, new_place) = divmod(source, LANES), divmod(target, LANES)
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
            self._run_kernel(self._stages[0], feeds, feed_slots, records, n_trials)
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

    def _run_kernel(
        self, code: Any, feeds: Array, feed_slots: Array, records: Array, n_trials: int
    ) -> None:
        if kernel.run(code, *self._memory, feeds, feed_slots, records, n_trials, records.shape[1]):
            faults = self._rows[:, kernel.FAULT].ravel()
            lane = int(faults.nonzero()[0][0])
            raise LaneOverflow(lane, self.program.culprits[int(faults[lane])])

    def arrays(self) -> list[Array]:
        """Everything that the trials have changed, in a fixed order."""
        arrays = [self._rows, self._states, self._ports]
        arrays += [values for step in self._steps for values in step.state.values()]
        for trial in filter(None, self.trials):
            arrays += trial.changing_arrays()
        return arrays

    def _set_in_python(self, lanes: Array, signal: Signal, values: Array) -> None:
        for step in self._steps:
            if signal in step.outputs:
                step.outputs[signal][lanes] = values
        for lane, own in zip(lanes, values, strict=True):
            if self.trials[lane] and signal in self.trials[lane].signals:
                self.trials[lane].signals[signal] = own


def _aligned(shape: tuple[int, ...], dtype: type) -> Array:
    """Zeros whose rows each start on a cache line."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, dtype=np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)
