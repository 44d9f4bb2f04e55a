"""A page's clock runs on from trial to trial, and each process must start again at zero."""

from typing import Any

from numpy.typing import ArrayLike

from nengo_gaze.process import Array, BatchProcess, State
from nengo_gaze.steps.process import TrialProcess, runs_compiled


def with_own_clock(process: BatchProcess) -> BatchProcess:
    """The process, given the time since its state was fresh."""
    if isinstance(process, TrialProcess) and runs_compiled(process):
        return _OfTrial(process)
    return _OfBatch(process)


class _OfTrial(TrialProcess):
    def __init__(self, process: TrialProcess) -> None:
        state = {**process.state, "own_steps": 0}
        super().__init__(process.default_size_in, process.default_size_out, state)
        self.input_layout, self.output_layout = process.input_layout, process.output_layout
        self.process = process

    def initial_state(self) -> dict[str, ArrayLike]:
        return self.process.initial_state() | {
            name: start
            for name, start in super().initial_state().items()
            if name not in self.process.state
        }

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        state.own_steps += 1
        self.process.step(state.own_steps * dt, x, state, out, dt)


class _OfBatch(BatchProcess):
    def __init__(self, process: BatchProcess) -> None:
        super().__init__(process.default_size_in, process.default_size_out)
        self._process = process

    def initial_state(self) -> dict[str, ArrayLike]:
        return self._process.initial_state() | {"own steps": 0}

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        state["own steps"] += 1
        return self._process.advance(state["own steps"] * dt, x, state, dt)
