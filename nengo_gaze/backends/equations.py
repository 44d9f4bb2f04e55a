"""The ``equations`` backend: a paper's mathematics with no neurons, where a stage is in NumPy."""

from collections.abc import Mapping, Sequence

import numpy as np

from nengo_gaze.backends.base import Batch, Progress, Trials
from nengo_gaze.process import DT, Array, BatchProcess, watched
from nengo_gaze.recording.tape import Tape

_BLOCK = 4096
"""Trials stepped together: enough to hide NumPy's overhead, few enough to stay in cache."""

RECORDED_NUMBERS = 2**24
"""The most that the trials of one block may record, if all run to their limits."""

_PRUNE_BELOW = 0.8
"""Finished trials are dropped from a block once less than this share is still running."""


class EquationsBackend:
    """Steps world, equations and observer in turn. ``record`` names entries of the state.

    A ``stride`` takes that many time steps as one. It is for runs that record nothing.
    A recorded value is kept every ``record_step`` steps. ``reported`` names parts of the
    observer's report, which are kept at every step.
    """

    def __init__(
        self,
        world: BatchProcess,
        equations: BatchProcess,
        observer: BatchProcess,
        record: Sequence[str] = (),
        stride: int = 1,
        record_step: int = 1,
        reported: Mapping[str, slice] = {},
    ) -> None:
        self._stages = (world, equations, observer)
        self._record, self._stride, self._record_step = record, stride, record_step
        self._reported = reported

    def run(self, trials: Trials, progress: Progress) -> Batch:
        _, equations, observer = self._stages
        n_trials, limits = len(trials), trials.limits
        example = equations.batch_state(1)
        batch = Batch(
            np.zeros((n_trials, observer.default_size_out)),
            np.zeros(n_trials, dtype=int),
            {
                unit: Tape(n_trials, example[unit].size, stride=self._record_step)
                for unit in self._record
            }
            | {name: Tape(n_trials, at.stop - at.start) for name, at in self._reported.items()},
        )
        recorded = int(limits.max()) * sum(tape.size for tape in batch.traces.values())
        size = int(np.clip(RECORDED_NUMBERS // max(recorded, 1), 16, _BLOCK))
        for start in range(0, n_trials, size):
            block = np.arange(start, min(start + size, n_trials))
            traces = self._run_block(block, trials[block], batch, progress)
            for unit, tape in batch.traces.items():
                for trial, trace in zip(block, traces[unit], strict=True):
                    tape.put(int(trial), trace[: batch.steps[trial]])
        return batch

    def close(self) -> None:
        pass

    def _run_block(
        self, trials: Array, planned: Trials, batch: Batch, progress: Progress
    ) -> dict[str, Array]:
        settings, limits, first = planned.settings.copy(), planned.limits, trials[0]
        traces = {
            unit: np.zeros((len(trials), limits.max(), tape.size), np.float32)
            for unit, tape in batch.traces.items()
        }
        world, equations, observer = self._stages
        states = [stage.batch_state(len(trials)) for stage in self._stages]
        running = np.ones(len(trials), dtype=bool)
        inlets, outlets = watched(world, equations).T
        step, dt = 0, self._stride * DT
        while len(trials):
            step += self._stride
            t = np.full(len(trials), step * DT)
            stimulus = world.advance(t, settings, states[0], dt)
            response = equations.advance(t, stimulus[:, : equations.default_size_in], states[1], dt)
            report = observer.advance(t, np.hstack([stimulus, response]), states[2], dt)
            settings[:, inlets] = response[:, outlets]
            kept = states[1] | {name: report[:, at] for name, at in self._reported.items()}
            for unit, trace in traces.items():
                values = kept[unit].reshape(len(trials), -1)
                trace[trials[running] - first, step - 1] = values[running]

            over = running & ((report[:, 0] > planned.over_above) | (step >= limits))
            if over.any():
                batch.reports[trials[over]], batch.steps[trials[over]] = report[over], step
                progress(int(over.sum()))
                running &= ~over
                if running.mean() < _PRUNE_BELOW:
                    states = [{k: v[running] for k, v in state.items()} for state in states]
                    trials, settings, limits = trials[running], settings[running], limits[running]
                    running = running[running]
        return traces
