"""World, equations and observer compiled into one loop, which runs a trial from start to end."""

import math
import threading
import time
from collections.abc import Mapping, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
from numba import types

from nengo_gaze.backends.base import Batch, Progress, Trials
from nengo_gaze.backends.equations import RECORDED_NUMBERS
from nengo_gaze.backends.threads import run_threads, thread_count
from nengo_gaze.process import DT, Array, watched
from nengo_gaze.recording.tape import Tape
from nengo_gaze.steps import TrialProcess, compiler, layout
from nengo_gaze.steps.constants import freeze
from nengo_gaze.steps.layout import View

_SHARE_SECONDS = 0.02
"""A thread takes trials for about this long at a time, so that progress shows and Ctrl-C works."""

_VECTOR, _MATRIX, _COUNTS = types.float64[::1], types.float64[:, ::1], types.int64[::1]
_SIGNATURE = types.none(
    *(_VECTOR, _VECTOR, _VECTOR, _MATRIX, _COUNTS, types.int64, types.float64),
    *(_COUNTS, _MATRIX, _COUNTS, types.float32[:, :, ::1]),
)


class WholeTrials:
    """The ``equations`` backend for stages that are all written for one trial."""

    def __init__(
        self,
        stages: Sequence[TrialProcess],
        record: Sequence[str],
        stride: int,
        threads: int | None,
        record_step: int = 1,
        reported: Mapping[str, slice] = {},
    ) -> None:
        world, equations, observer = stages
        self._stride, self._threads = stride, thread_count(threads)
        self._strides = dict.fromkeys(record, record_step) | dict.fromkeys(reported, 1)
        self._n_settings, self._n_reported = world.default_size_in, observer.default_size_out
        memory = layout.record(
            {
                "settings": world.input_layout,
                "shown": world.output_layout,
                "response": equations.output_layout,
                "report": observer.output_layout,
                "world": layout.of_state(world.state),
                "equations": layout.of_state(equations.state),
                "observer": layout.of_state(observer.state),
            }
        )
        starts = {name: at for name, at, _ in memory.fields}
        states = [stage.first_state() for stage in stages]
        self._start = np.concatenate([np.zeros(starts["world"]), *states])
        self._sizes = {}
        picks: list[int] = []
        for unit in record:
            at, part = _entry(equations, unit)
            self._sizes[unit] = part.size
            picks += range(starts["equations"] + at, starts["equations"] + at + part.size)
        for name, place in reported.items():
            self._sizes[name] = place.stop - place.start
            picks += range(starts["report"] + place.start, starts["report"] + place.stop)
        self._picks = np.array(picks, dtype=np.int64)
        self._function, self._constants = _compile(stages, memory)

    def run(self, trials: Trials, progress: Progress) -> Batch:
        n_trials = len(trials)
        settings = np.ascontiguousarray(trials.settings, dtype=float)
        if settings.shape[1] != self._n_settings:
            raise ValueError(
                f"the world takes {self._n_settings} settings, not {settings.shape[1]}"
            )
        limits = np.ascontiguousarray(trials.limits, dtype=np.int64)
        reports, steps = np.zeros((n_trials, self._n_reported)), np.zeros(n_trials, dtype=np.int64)
        tapes = {u: Tape(n_trials, n, stride=self._strides[u]) for u, n in self._sizes.items()}
        shape = max(int(limits.max()), 1), len(self._picks)
        most = max(1, RECORDED_NUMBERS // self._threads // math.prod(shape)) if tapes else n_trials
        n_threads, lock, taken = min(self._threads, n_trials), threading.Lock(), 0

        def work(stopped: threading.Event) -> None:
            nonlocal taken
            share, memory = 1, self._start.copy()
            while not stopped.is_set():
                with lock:
                    share = min(share, most, -(-(n_trials - taken) // n_threads))
                    own, taken = slice(taken, taken + share), taken + share
                if not share:
                    return
                started, traces = time.perf_counter(), np.zeros((share, *shape), np.float32)
                with np.errstate(all="ignore"):  # as in machine code, if this is not
                    self._function(
                        *(self._constants, self._start, memory, settings[own], limits[own]),
                        *(self._stride, trials.over_above, self._picks),
                        *(reports[own], steps[own], traces),
                    )
                _keep(tapes, traces, range(own.start, own.stop), steps)
                with lock:
                    progress(share)
                share *= 1 + (time.perf_counter() - started < _SHARE_SECONDS)

        run_threads(work, n_threads)
        return Batch(reports, steps, tapes)

    def close(self) -> None:
        pass


def _keep(tapes: dict[str, Tape], traces: Array, trials: range, steps: Array) -> None:
    first = 0
    for tape in tapes.values():
        for trial, trace in zip(trials, traces, strict=True):
            tape.put(trial, trace[: steps[trial], first : first + tape.size])
        first += tape.size


def _entry(equations: TrialProcess, unit: str) -> tuple[int, layout.Layout]:
    if found := layout.of_state(equations.state).field(unit):
        return found
    raise KeyError(f"the state of {equations} has no entry for the signal {unit!r}")


def _compile(stages: Sequence[TrialProcess], whole: layout.Layout) -> tuple[Any, Array]:
    world, equations, observer = stages
    owner = SimpleNamespace(
        world=world, equations=equations, observer=observer, fed_back=watched(world, equations)
    )
    own, constants = freeze(owner, [*vars(owner), "step"])
    model_of: Any = View(own, "constant") if compiler.IS_ON else lambda _: owner
    trial_of = View(whole)
    shown_at, response_at, report_at = (at for _, at, _ in whole.fields[1:4])
    given = (
        ("settings", 0, world.input_layout),
        ("stimulus", shown_at, equations.input_layout),
        ("seen", shown_at, observer.input_layout),
    )
    inputs_of = View(whole._replace(fields=given), "read")

    def run(
        constants: Array,
        start: Array,
        memory: Array,
        settings: Array,
        limits: Array,
        stride: int,
        over_above: float,
        picks: Array,
        reports: Array,
        steps: Array,
        traces: Array,
    ) -> None:
        model, trial, x = model_of(constants), trial_of(memory), inputs_of(memory)
        for k in range(len(limits)):
            for i in range(len(start)):
                memory[i] = settings[k, i] if i < shown_at else start[i]
            step, dt, limit = 0, stride * DT, limits[k]
            while True:
                step += stride
                t = step * DT
                model.world.step(t, x.settings, trial.world, trial.shown, dt)
                model.equations.step(t, x.stimulus, trial.equations, trial.response, dt)
                model.observer.step(t, x.seen, trial.observer, trial.report, dt)
                for i in range(len(model.fed_back)):
                    memory[model.fed_back[i, 0]] = memory[response_at + model.fed_back[i, 1]]
                for i in range(len(picks)):
                    traces[k, step - 1, i] = memory[picks[i]]
                if memory[report_at] > over_above or step >= limit:
                    break
            steps[k] = step
            for i in range(reports.shape[1]):
                reports[k, i] = memory[report_at + i]

    name = (
        ", ".join(type(stage).__name__ for stage in stages[:2]) + f" or {type(observer).__name__}"
    )
    return compiler.compiled(run, _SIGNATURE, name), constants
