"""The parts of a step that run in Python, between calls of the kernel.

They meet the kernel in ``ports``, a (trials, slots) array.
"""

import copy
import inspect
import warnings
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from nengo.builder import Operator, Signal
from nengo.builder.neurons import SimNeurons
from nengo.builder.operator import SimPyFunc
from nengo.builder.processes import SimProcess
from nengo.builder.signal import SignalDict
from nengo.exceptions import SimulationError
from nengo.utils.functions import function_name

from nengo_gaze.process import Array, BatchProcess, State

_DEPTH, _LAST_ITEMS = 3, 50


class SharedStateWatch:
    """Notices a node's function that remembers something, and so would mix up trials.

    It warns once if what the function can reach changes. It looks on steps 1, 2, 4, 8 and so on.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._steps = 0
        self._first: object = None
        self._warned = False

    def check(self) -> None:
        """Call before each step."""
        self._steps += 1
        if self._warned or self._steps.bit_count() > 1:
            return
        now = _snapshot(_reachable(self._function), _DEPTH)
        if self._steps == 1:
            self._first = now
        elif now != self._first:
            self._warned = True
            warnings.warn(
                f"The function '{function_name(self._function)}' seems to remember values between "
                "calls, and all the trials of a batch share that memory. Write it as a "
                "nengo.Process, so that each trial has its own state.",
                stacklevel=2,
            )


def _reachable(function: Any) -> list[Any]:
    found = [function, getattr(function, "__self__", None), getattr(function, "args", None)]
    if inspect.isfunction(function) or inspect.ismethod(function):
        names = inspect.getclosurevars(function)
        found += [*names.nonlocals.values(), *names.globals.values(), function.__defaults__]
    return found


def _snapshot(value: Any, depth: int) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return hash(value.tobytes())
    if isinstance(value, int | float | str):
        return repr(value)
    if depth < 0 or inspect.ismodule(value) or inspect.isclass(value):
        return None
    if isinstance(value, list | tuple | deque):
        return len(value), [_snapshot(each, depth - 1) for each in list(value)[-_LAST_ITEMS:]]
    parts = value if isinstance(value, dict) else getattr(value, "__dict__", {})
    return _snapshot(list(parts.values()), depth)


@dataclass(frozen=True)
class Call:
    """An operator, with the slots of the signals that it takes and gives."""

    op: Operator
    inputs: dict[Signal, slice]
    outputs: dict[Signal, slice]


def is_batched(op: Operator) -> bool:
    """Whether an operator takes one Python step for all trials."""
    if isinstance(op, SimNeurons):
        return bool(vars(type(op.neurons)).get("elementwise", False))
    return isinstance(op, SimProcess) and type(op.process).make_step is BatchProcess.make_step


def needs_own_signals(op: Operator) -> bool:
    """Whether each trial runs Nengo's own step for this operator."""
    return not (is_batched(op) or isinstance(op, SimPyFunc))


class OwnSignals:
    """One trial's signals and steps, as ``nengo.Simulator`` would make them."""

    def __init__(self, ops: Sequence[Operator], dt: float, seed: Any) -> None:
        self.signals = SignalDict()
        rng = np.random.RandomState(seed)
        self.steps = {}
        for op in ops:
            op.init_signals(self.signals)
            private = op
            if getattr(op, "state_extra", None):  # the generators of stochastic neurons
                private = copy.copy(op)
                private.state_extra = dict.fromkeys(op.state_extra, rng)
            self.steps[op] = private.make_step(self.signals, dt, rng)

    def restart(self) -> None:
        """Return to the first state, except in the processes that have no input."""
        sources = [op for op in self.steps if isinstance(op, SimProcess) and op.input is None]
        kept = {signal for op in sources for signal in op.state.values()}
        for signal in set(self.signals) - kept:
            self.signals.reset(signal)

    def changing_arrays(self) -> list[Array]:
        """The signals that steps may write."""
        bases = (signal for signal in self.signals if not (signal.is_view or signal.readonly))
        return [self.signals[signal] for signal in bases]


class Step(ABC):
    """A `Call` in one engine. ``state`` has a row for each of the engine's lanes."""

    def __init__(self, call: Call, ports: Array, dt: float, trials: Sequence[Any]) -> None:
        self.op, self.dt, self.trials = call.op, dt, trials
        self.inputs = {signal: ports[:, slots] for signal, slots in call.inputs.items()}
        self.outputs = {signal: ports[:, slots] for signal, slots in call.outputs.items()}
        self.state: State = {}
        self.initial_state: State = {}

    @abstractmethod
    def __call__(self, n_trials: int) -> None:
        """Step the first ``n_trials`` lanes."""


class _Process(Step):
    def __init__(self, call: Call, ports: Array, dt: float, trials: Sequence[Any]) -> None:
        super().__init__(call, ports, dt, trials)
        self.state = self.op.process.batch_state(len(ports))
        self.initial_state = self.op.process.batch_state(1)
        self._t = self.inputs[self.op.t][:, 0]
        self._x = self.inputs.get(self.op.input, ports[:, :0])
        self._output = self.outputs[self.op.output]

    def __call__(self, n_trials: int) -> None:
        state = {name: values[:n_trials] for name, values in self.state.items()}
        t, x = self._t[:n_trials].copy(), self._x[:n_trials].copy()
        self._output[:n_trials] = self.op.process.advance(t, x, state, self.dt)


class _Neurons(Step):
    def __call__(self, n_trials: int) -> None:
        op, outputs = self.op, self.outputs
        state = {name: outputs[signal][:n_trials] for name, signal in op.state.items()}
        current, output = self.inputs[op.J][:n_trials], outputs[op.output][:n_trials]
        op.neurons.step(self.dt, current, output, **state)


class _Function(Step):
    def __init__(self, call: Call, ports: Array, dt: float, trials: Sequence[Any]) -> None:
        super().__init__(call, ports, dt, trials)
        self._watch = SharedStateWatch(self.op.fn)

    def __call__(self, n_trials: int) -> None:
        op, arguments = self.op, []
        if op.t is not None:
            arguments.append(self.inputs[op.t][:n_trials, 0].tolist())
        if op.x is not None:
            arguments.append([x.astype(op.x.dtype) for x in self.inputs[op.x][:n_trials]])
        if n_trials > 1:
            self._watch.check()
        values = map(op.fn, *arguments) if arguments else (op.fn() for _ in range(n_trials))
        if op.output is None:
            list(values)
            return
        output = self.outputs[op.output][:n_trials]
        for trial, value in enumerate(values):
            take_value(op.fn, value, output, trial)
        if not np.isfinite(output).all():
            raise bad_value(op.fn)


def take_value(function: Callable[..., Any], value: Any, outputs: Array, row: int) -> None:
    """Put what a node's function returned in a row."""
    try:
        if isinstance(value, str):
            raise TypeError
        outputs[row] = value
    except (TypeError, ValueError) as error:
        raise bad_value(function, f"a value {value!r} of invalid type {type(value)!r}") from error


def bad_value(function: Callable[..., Any], problem: str = "non-finite value") -> SimulationError:
    """Nengo's error for what a node's function returned."""
    return SimulationError(f"Function '{function_name(function)}' returned {problem}")


class _TrialByTrial(Step):
    def __call__(self, n_trials: int) -> None:
        increments = [signal for signal in self.op.incs if signal in self.outputs]
        for lane, trial in enumerate(self.trials[:n_trials]):
            signals = trial.signals
            for signal, values in self.inputs.items():
                signals[signal].flat = values[lane]
            for signal in increments:
                signals[signal] = 0
            trial.steps[self.op]()
            for signal, values in self.outputs.items():
                values[lane] = signals[signal]


def make_step(call: Call, ports: Array, dt: float, trials: Sequence[Any]) -> Step:
    """The step for a call. ``trials`` holds each lane's `OwnSignals`."""
    kind: type[Step] = _TrialByTrial
    if isinstance(call.op, SimPyFunc):
        kind = _Function
    elif is_batched(call.op):
        kind = _Neurons if isinstance(call.op, SimNeurons) else _Process
    return kind(call, ports, dt, trials)
