"""The ``fast`` backend: a table's trials on one engine for each core."""

import threading
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

import numpy as np
from nengo.exceptions import BuildError

from nengo_gaze.backends.base import Batch, Progress, Rig, TrialOverflow, Trials
from nengo_gaze.backends.fast.engine import Engine, LaneOverflow, usable_threads
from nengo_gaze.backends.fast.lowering import empty_model, lower
from nengo_gaze.backends.fast.simd import LANES
from nengo_gaze.errors import InputError
from nengo_gaze.process import DT, Array

_NEURONS_PER_ENGINE = 16_000_000
"""Enough for the kernel to outweigh the nodes' Python, which holds up the other threads."""

_NEURONS_IN_ALL = 96_000_000
"""Keeps the engines of a machine with many cores to about 400 MB."""

_MOST_LANES = 4096


class FastBackend:
    """Runs trials side by side. When one is over, a waiting one takes its lane.

    ``threads`` and ``lanes`` (trials for each thread at a time) change only the speed.
    """

    def __init__(self, rig: Rig, threads: int | None = None, lanes: int | None = None) -> None:
        self.rig = rig
        model = empty_model(rig.network, DT)
        model.build(rig.network)
        recorded = [
            model.sig[rig.report]["out"],
            *(model.sig[p]["in"] for p in rig.probes.values()),
        ]
        try:
            self.program = lower(model.operators, DT, [model.sig[rig.settings]["out"]], recorded)
        except BuildError as error:
            raise InputError(str(error)) from None
        ends = np.cumsum([signal.size for signal in recorded])
        self.slots = {name: slice(*ends[i : i + 2]) for i, name in enumerate(rig.probes)}
        self.voltages = {
            ensemble: model.sig[ensemble.neurons].get("voltage")
            for ensemble in rig.network.all_ensembles
        }
        self._threads = usable_threads(self.program, threads)
        room = min(_NEURONS_PER_ENGINE, _NEURONS_IN_ALL // self._threads)
        fitting = room // (rig.network.n_neurons + 1)
        self._lanes = lanes or int(np.clip(fitting, LANES, _MOST_LANES)) // LANES * LANES

    def run(self, trials: Trials, progress: Progress) -> Batch:
        n_trials = len(trials)
        batch = self.rig.blank_batch(trials)
        queue = _Queue(trials, batch, progress)
        n_threads = min(self._threads, -(-n_trials // LANES))
        n_lanes = min(self._lanes, -(-n_trials // n_threads))
        if n_threads == 1:
            _Worker(self, queue, n_lanes).work()
            return batch
        with ThreadPoolExecutor(n_threads) as pool:
            try:
                workers = [
                    pool.submit(_Worker(self, queue, n_lanes).work) for _ in range(n_threads)
                ]
                for finished in wait(workers, return_when=FIRST_EXCEPTION).done:
                    finished.result()
            finally:
                queue.stopped = True
        return batch

    def close(self) -> None:
        pass


class _Queue:
    """The trials of one run, handed out in order to any thread that asks."""

    def __init__(self, trials: Trials, batch: Batch, progress: Progress) -> None:
        self.trials, self.batch, self.stopped = trials, batch, False
        self._progress, self._taken, self._lock = progress, 0, threading.Lock()

    def take(self, most: int) -> Array:
        with self._lock:
            first, self._taken = self._taken, min(self._taken + most, len(self.trials))
            return np.arange(first, self._taken)

    def finish(self, chosen: Array, reports: Array, steps: Array) -> None:
        self.batch.reports[chosen], self.batch.steps[chosen] = reports, steps
        with self._lock:
            self._progress(len(chosen))


class _Worker:
    """Keeps one engine full until the queue is empty."""

    def __init__(self, backend: FastBackend, queue: _Queue, n_lanes: int) -> None:
        self._backend, self._queue, self._n_lanes = backend, queue, n_lanes
        self._engine = Engine(backend.program, n_lanes)
        self._settings = np.zeros((n_lanes, 1, queue.trials.settings.shape[1]))
        self._ids, self._steps, self._limits = np.zeros((3, n_lanes), dtype=int)
        self._n_running = 0

    def work(self) -> None:
        backend, queue = self._backend, self._queue
        records = np.zeros((self._n_lanes, 1, backend.program.n_recorded))
        values, feed_slots = records[:, 0], np.zeros(1, dtype=np.int64)
        self._refill()
        while (n := self._n_running) and not queue.stopped:
            try:
                self._engine.run(n, self._settings, feed_slots, records)
            except LaneOverflow as fault:
                trial = self._ids[fault.lane]
                key = queue.trials.keys[trial]
                raise TrialOverflow(f"trial {trial}", fault.culprit, key) from None
            ids, steps = self._ids[:n], self._steps[:n]
            for name, slots in backend.slots.items():
                queue.batch.traces[name][ids, steps] = values[:n, slots]
            steps += 1
            over = np.flatnonzero((values[:n, 0] > 0.5) | (steps >= self._limits[:n]))
            if len(over):
                queue.finish(ids[over], values[over, : backend.rig.report.size_out], steps[over])
                self._close_gaps(over)
                self._refill()

    def _close_gaps(self, lanes: Array) -> None:
        self._n_running -= len(lanes)
        stranded = np.setdiff1d(self._n_running + np.arange(len(lanes)), lanes, assume_unique=True)
        for source, target in zip(stranded, lanes, strict=False):
            self._engine.move(source, target)
            for by_lane in (self._settings, self._ids, self._steps, self._limits):
                by_lane[target] = by_lane[source]

    def _refill(self) -> None:
        """Start trials a block or more at a time, since each start has a fixed cost."""
        backend = self._backend
        while (free := self._n_lanes - self._n_running) >= min(LANES, self._n_lanes):
            ids = self._queue.take(min(free, 4 * LANES))
            if not len(ids):
                return
            new = self._queue.trials[ids]
            voltages = backend.rig.start_voltages(new.keys)
            initial = {backend.voltages[ensemble]: each for ensemble, each in voltages.items()}
            self._engine.start(self._n_running, new.keys, initial)
            lanes = slice(self._n_running, self._n_running + len(ids))
            self._settings[lanes, 0], self._limits[lanes] = new.settings, new.limits
            self._ids[lanes], self._steps[lanes] = ids, 0
            self._n_running = lanes.stop
