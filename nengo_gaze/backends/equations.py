"""The ``equations`` backend: a paper's mathematics with no neurons, where a stage is in NumPy."""

from collections.abc import Sequence

import numpy as np

from nengo_gaze.backends.base import Batch, Progress, Trials, blank_trace
from nengo_gaze.process import DT, Array, BatchProcess

_BLOCK = 4096
"""Trials stepped together: enough to hide NumPy's overhead, few enough to stay in cache."""

_PRUNE_BELOW = 0.8
"""Finished trials are dropped from a block once less than this share is still running."""


class EquationsBackend:
    """Steps world, equations and observer in turn. ``record`` names entries of the state.

    A ``stride`` takes that many time steps as one. It is for runs that record nothing.
    """

    def __init__(
        self,
        world: BatchProcess,
        equations: BatchProcess,
        observer: BatchProcess,
        record: Sequence[str] = (),
        stride: int = 1,
    ) -> None:
        self._stages = (world, equations, observer)
        self._record, self._stride = record, stride

    def run(self, trials: Trials, progress: Progress) -> Batch:
        _, equations, observer = self._stages
        n_trials, limits = len(trials), trials.limits
        example = equations.batch_state(1)
        batch = Batch(
            np.zeros((n_trials, observer.default_size_out)),
            np.zeros(n_trials, dtype=int),
            {
                unit: blank_trace(n_trials, limits.max(), example[unit].size)
                for unit in self._record
            },
        )
        for start in range(0, n_trials, _BLOCK):
            block = np.arange(start, min(start + _BLOCK, n_trials))
            self._run_block(block, trials.settings[block], limits[block], batch, progress)
        return batch

    def close(self) -> None:
        pass

    def _run_block(
        self, trials: Array, settings: Array, limits: Array, batch: Batch, progress: Progress
    ) -> None:
        world, equations, observer = self._stages
        states = [stage.batch_state(len(trials)) for stage in self._stages]
        running = np.ones(len(trials), dtype=bool)
        step, dt = 0, self._stride * DT
        while len(trials):
            step += self._stride
            t = np.full(len(trials), step * DT)
            stimulus = world.advance(t, settings, states[0], dt)
            response = equations.advance(t, stimulus[:, : equations.default_size_in], states[1], dt)
            report = observer.advance(t, np.hstack([stimulus, response]), states[2], dt)
            for unit, trace in batch.traces.items():
                values = states[1][unit].reshape(len(trials), -1)
                trace[trials[running], step - 1] = values[running]

            over = running & ((report[:, 0] > 0.5) | (step >= limits))
            if over.any():
                batch.reports[trials[over]], batch.steps[trials[over]] = report[over], step
                progress(int(over.sum()))
                running &= ~over
                if running.mean() < _PRUNE_BELOW:
                    states = [{k: v[running] for k, v in state.items()} for state in states]
                    trials, settings, limits = trials[running], settings[running], limits[running]
                    running = running[running]
