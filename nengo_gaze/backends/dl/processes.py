"""Operators that step a process for a whole minibatch in one call from TensorFlow.

They are new types of operator, so nengo-dl treats every other network as it always did.
Import this module only after `import_nengo_dl`.
"""

from typing import Any

import numpy as np
import tensorflow as tf
from nengo.builder import Model, Operator, Signal
from nengo.builder.processes import SimProcess
from nengo_dl.builder import Builder, OpBuilder

from nengo_gaze.backends.seeding import may_draw_noise, trial_seed
from nengo_gaze.process import DT, Array, BatchProcess


class HostedProcess(Operator):
    """Replaces a `SimProcess`, and keeps its state and time in NumPy's float64."""

    def __init__(self, original: SimProcess, step: Signal) -> None:
        super().__init__(tag=original.tag)
        self.process, self.mode = original.process, original.mode
        self.size_in = 0 if original.input is None else original.input.size
        self.size_out = original.output.size
        self.reads = [step, original.input] if self.size_in else [step]
        self.sets, self.incs, self.updates = (
            [original.output] if self.mode == mode else [] for mode in ("set", "inc", "update")
        )
        self.error: Exception | None = None

    def start(self, keys: Array) -> None:
        """Begin a minibatch of trials."""
        raise NotImplementedError

    def advance(self, t: float, x: Array) -> Array:
        """Step all trials."""
        raise NotImplementedError

    def call(self, step: Array, x: Array) -> Array:
        """`advance` for TensorFlow, which would bury an error in one of its own."""
        output = np.zeros((len(x), self.size_out), dtype=x.dtype)
        if self.error is None:
            try:
                output[...] = self.advance(step.item() * DT, x.astype(float))
            except Exception as error:
                self.error = error
        return output


class _Batched(HostedProcess):
    def start(self, keys: Array) -> None:
        self._state = self.process.batch_state(len(keys))

    def advance(self, t: float, x: Array) -> Array:
        return self.process.advance(np.full(len(x), t), x, self._state, DT)


class _Noisy(HostedProcess):
    def __init__(self, original: SimProcess, step: Signal, source: int) -> None:
        super().__init__(original, step)
        self._source = source

    def start(self, keys: Array) -> None:
        form = (self.size_in,), (self.size_out,), DT
        self._steps = [
            self.process.make_step(
                *form,
                np.random.RandomState(trial_seed(key, self._source)),
                {name: np.array(value) for name, value in self.process.make_state(*form).items()},
            )
            for key in keys
        ]

    def advance(self, t: float, x: Array) -> Array:
        pairs = zip(self._steps, x, strict=True)
        outputs = [step(t, row) if self.size_in else step(t) for step, row in pairs]
        return np.reshape(outputs, (len(x), -1))


def host_processes(model: Model) -> list[HostedProcess]:
    """Replace the operators of a built model's batch processes and unseeded processes."""
    n_sources = 0
    for index, operator in enumerate(model.operators):
        if may_draw_noise(operator):
            model.operators[index] = _Noisy(operator, model.step, n_sources)
            n_sources += 1
        elif isinstance(operator, SimProcess) and isinstance(operator.process, BatchProcess):
            model.operators[index] = _Batched(operator, model.step)
    return [operator for operator in model.operators if isinstance(operator, HostedProcess)]


@Builder.register(_Batched)
@Builder.register(_Noisy)
class _HostedBuilder(OpBuilder):
    def build_step(self, signals: Any) -> Any:
        (operator,) = self.ops
        step, *inputs = (signals.gather(signals[signal]) for signal in operator.reads)
        x = inputs[0] if inputs else tf.zeros((signals.minibatch_size, 0), signals.dtype)
        (target,) = operator.sets + operator.incs + operator.updates
        output = tf.numpy_function(operator.call, [step, x], signals.dtype)
        output.set_shape(signals[target].full_shape)
        signals.scatter(signals[target], output, mode="inc" if operator.incs else "update")
        return output
