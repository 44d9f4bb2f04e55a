"""The ``fast`` backend: a table's trials on one engine for each core."""

import operator
import threading
from typing import Any

import numpy as np

from nengo_gaze.backends.base import Batch, Progress, Rig, TrialOverflow, Trials
from nengo_gaze.backends.fast.builder import packing
from nengo_gaze.backends.fast.builder.program import Program
from nengo_gaze.backends.fast.built import built
from nengo_gaze.backends.fast.runtime.engine import Engine, LaneOverflow, runs_alone, usable_threads
from nengo_gaze.backends.threads import run_threads
from nengo_gaze.process import Array
from nengo_gaze.steps.simd import LANES

_NEURONS_PER_ENGINE = 16_000_000
"""Enough for the kernel to outweigh the nodes' Python, which holds up the other threads."""

_NEURONS_IN_ALL = 96_000_000
"""Keeps the engines of a machine with many cores to about 400 MB."""

_MOST_LANES, _MOST_RECORDING_LANES = 4096, 256
_PIECE_STEPS = 64

_HELD_NUMBERS = 2**18
"""A running trial's records are written to its tapes once they hold more numbers than this."""

_STRETCH_UPDATES, _TAPE_NUMBERS = 10**7, 2**17
"""The kernel returns after so much work, or records in a lane, for Ctrl-C and for the cache."""


class FastBackend:
    """Runs trials side by side. When one is over, a waiting one takes its lane.

    ``threads`` and ``lanes`` (trials for each thread at a time) change only the speed.
    """

    def __init__(self, rig: Rig, threads: int | None = None, lanes: int | None = None) -> None:
        self.rig = rig
        self.listing, voltages, self.slots = built(rig)
        self.voltages = dict(zip(rig.lif_ensembles(), voltages, strict=True))
        self._programs: dict[bool, Program] = {}
        self._threads = usable_threads(self.listing, threads)
        room = min(_NEURONS_PER_ENGINE, _NEURONS_IN_ALL // self._threads)
        fitting = room // (rig.network.n_neurons + 1)
        most = _MOST_RECORDING_LANES if rig.taps else _MOST_LANES
        self._lanes = lanes or int(np.clip(fitting, LANES, most)) // LANES * LANES

    def run(self, trials: Trials, progress: Progress) -> Batch:
        n_trials = len(trials)
        batch = self.rig.blank_batch(trials)
        queue = _Queue(trials, batch, progress, self.slots)
        program = self.program(runs_alone(self.listing, n_trials, self._threads))
        n_threads = min(self._threads, -(-n_trials // program.width))
        n_lanes = min(self._lanes, -(-n_trials // n_threads))
        worker = _WideWorker if self.listing.calls else _BlockWorker
        run_threads(lambda stopped: worker(self, program, queue, n_lanes).work(stopped), n_threads)
        return batch

    def program(self, is_lone: bool) -> Program:
        """The step, laid out for lone trials or for blocks when that is first needed."""
        if is_lone not in self._programs:
            self._programs[is_lone] = Program(self.listing, is_lone)
        return self._programs[is_lone]

    def close(self) -> None:
        pass


class _Queue:
    """The trials of one run, handed out in order to any thread that asks."""

    def __init__(
        self, trials: Trials, batch: Batch, progress: Progress, slots: dict[str, slice]
    ) -> None:
        self.trials, self.batch, self._slots = trials, batch, slots
        self._pieces: dict[int, list[Array]] = {}
        self.keys, self.settings = (
            np.array(x, dtype=float) for x in (trials.keys, trials.settings)
        )
        self._progress, self._taken, self._lock = progress, 0, threading.Lock()

    def take(self, most: int) -> range:
        with self._lock:
            first, self._taken = self._taken, min(self._taken + most, len(self.trials))
            return range(first, self._taken)

    def start(self, engine: Engine, lane: int, ids: range) -> None:
        chosen = slice(ids.start, ids.stop)
        engine.start(lane, self.keys[chosen], self.settings[chosen])

    def keep(self, trial: int, records: Array) -> None:
        """Hold some more (steps, slots) records of a running trial."""
        if sum(piece.size for piece in self._pieces.get(trial, ())) > _HELD_NUMBERS:
            self._write(trial)
        self._pieces.setdefault(trial, []).append(records[:, self.batch.reports.shape[1] :].copy())

    def _write(self, trial: int) -> None:
        records = np.concatenate(self._pieces.pop(trial))
        for name, slots in self._slots.items():
            tape, rows = self.batch.traces[name], records[:, slots]
            tape.extend(trial, packing.as_bytes(rows)[:, : tape.width] if tape.is_spikes else rows)

    def finish(self, chosen: Any, records: Array, steps: Any, count: int) -> None:
        for trial in np.atleast_1d(chosen) if self._slots else ():
            self._write(trial)
        self.batch.reports[chosen] = records[..., : self.batch.reports.shape[1]]
        self.batch.steps[chosen] = steps
        with self._lock:
            self._progress(count)

    def overflow(self, trial: int, fault: LaneOverflow) -> TrialOverflow:
        return TrialOverflow(f"trial {trial}", fault.culprit, self.keys[trial])


class _BlockWorker:
    """For a program that is all compiled: one block, which stays in the processor's cache."""

    def __init__(self, backend: FastBackend, program: Program, queue: _Queue, n_lanes: int) -> None:
        self._slots, self._queue, self._n_lanes = backend.slots, queue, min(n_lanes, program.width)
        n_recorded = backend.listing.n_recorded
        self._engine = Engine(program, self._n_lanes, list(backend.voltages.values()))
        self._stretch, n_kept = max(1, _STRETCH_UPDATES // program.work), 1
        if self._slots:
            n_kept = self._stretch = max(1, min(self._stretch, _TAPE_NUMBERS // n_recorded))
        self._records = np.zeros((self._n_lanes, n_kept, n_recorded))

    def work(self, stopped: threading.Event) -> None:
        queue, engine, records = self._queue, self._engine, self._records
        limits, first = queue.trials.limits, queue.take(self._n_lanes)
        over_above = queue.trials.over_above
        queue.start(engine, 0, first)
        ids, steps, ends = list(first), [0] * len(first), [int(limits[i]) for i in first]
        while ids and not stopped.is_set():
            most = max(1, min(self._stretch, *map(operator.sub, ends, steps)))
            try:
                taken = engine.run_block(len(ids), records, most, over_above < np.inf)
            except LaneOverflow as fault:
                raise queue.overflow(ids[fault.lane], fault) from None
            last = records[:, min(taken, records.shape[1]) - 1]
            done = last[:, 0].tolist()
            for lane in reversed(range(len(ids))):
                if self._slots:
                    queue.keep(ids[lane], records[lane, :taken])
                steps[lane] += taken
                if not (done[lane] > over_above or steps[lane] >= ends[lane]):
                    continue
                queue.finish(ids[lane], last[lane], steps[lane], 1)
                if new := queue.take(1):
                    queue.start(engine, lane, new)
                    ids[lane], steps[lane], ends[lane] = new[0], 0, int(limits[new[0]])
                    continue
                engine.move(len(ids) - 1, lane)
                for by_lane in (ids, steps, ends):
                    by_lane[lane] = by_lane[-1]
                    by_lane.pop()


class _WideWorker:
    """For a program that calls Python on each step: many lanes, which share that cost."""

    def __init__(self, backend: FastBackend, program: Program, queue: _Queue, n_lanes: int) -> None:
        self._backend, self._queue, self._n_lanes = backend, queue, n_lanes
        self._engine = Engine(program, n_lanes, list(backend.voltages.values()))
        self._ids, self._steps, self._limits = np.zeros((3, n_lanes), dtype=int)
        self._n_running = 0
        self._in_python = [
            cells
            for cells, voltage in backend.voltages.items()
            if program.places_of(voltage)[0] < 0
        ]
        width = backend.listing.n_recorded * bool(backend.slots)
        self._piece = np.zeros((n_lanes, _PIECE_STEPS, width))

    def work(self, stopped: threading.Event) -> None:
        backend, queue = self._backend, self._queue
        records = np.zeros((self._n_lanes, 1, backend.listing.n_recorded))
        values, unfed = records[:, 0], (np.zeros((0, 0, 0)), np.zeros(0, dtype=np.int64))
        self._refill()
        while (n := self._n_running) and not stopped.is_set():
            try:
                self._engine.run(n, *unfed, records)
            except LaneOverflow as fault:
                raise queue.overflow(self._ids[fault.lane], fault) from None
            ids, steps = self._ids[:n], self._steps[:n]
            is_over = (values[:n, 0] > queue.trials.over_above) | (steps + 1 >= self._limits[:n])
            if backend.slots:
                self._record(values[:n], is_over)
            steps += 1
            if len(over := np.flatnonzero(is_over)):
                queue.finish(ids[over], values[over], steps[over], len(over))
                self._close_gaps(over)
                self._refill()

    def _record(self, values: Array, is_over: Array) -> None:
        places = self._steps[: len(values)] % _PIECE_STEPS
        self._piece[np.arange(len(values)), places] = values
        for lane in np.flatnonzero(is_over | (places == _PIECE_STEPS - 1)):
            self._queue.keep(self._ids[lane], self._piece[lane, : places[lane] + 1])

    def _close_gaps(self, lanes: Array) -> None:
        self._n_running -= len(lanes)
        stranded = np.setdiff1d(self._n_running + np.arange(len(lanes)), lanes, assume_unique=True)
        for source, target in zip(stranded, lanes, strict=False):
            self._engine.move(source, target)
            for by_lane in (self._ids, self._steps, self._limits, self._piece):
                by_lane[target] = by_lane[source]

    def _refill(self) -> None:
        """Start trials a block or more at a time, since each start has a fixed cost."""
        backend, queue = self._backend, self._queue
        while (free := self._n_lanes - self._n_running) >= min(LANES, self._n_lanes):
            if not (ids := queue.take(min(free, 4 * LANES))):
                return
            queue.start(self._engine, self._n_running, ids)
            lanes = self._n_running + np.arange(len(ids))
            if self._in_python:
                voltages = backend.rig.start_voltages(queue.keys[ids])
                for cells in self._in_python:
                    self._engine.set_in_python(lanes, backend.voltages[cells], voltages[cells])
            self._ids[lanes], self._steps[lanes] = ids, 0
            self._limits[lanes] = queue.trials.limits[ids]
            self._n_running += len(ids)
