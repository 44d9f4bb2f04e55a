"""The values that a simulator gives to nodes without input, from outside its engines."""

from collections.abc import Mapping
from typing import Any

import nengo
import numpy as np
from nengo.builder import Model, Operator
from nengo.builder.operator import SimPyFunc
from nengo.builder.processes import SimProcess
from nengo.exceptions import ValidationError

from nengo_gaze.backends.fast.runtime.host import OwnSignals
from nengo_gaze.process import Array

_SCHEDULES = (nengo.processes.Piecewise, nengo.processes.PresentInput)


class Feeds:
    """A user's ``data``, and the nodes that are the same in every trial, which run only once.

    Attributes
    ----------
    signals : list
        The output of each node that has no input.
    shared_ops : list
        The operators that are stepped here.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._outputs = {
            node: signals["out"]
            for node, signals in model.sig.items()
            if isinstance(node, nengo.Node) and node.size_in == 0 and node.size_out > 0
        }
        self.signals = list(self._outputs.values())
        self._numbers = {signal: number for number, signal in enumerate(self.signals)}
        self._source_ops = {
            op.output: op
            for op in model.operators
            if type(op) in (SimPyFunc, SimProcess) and op.output in self._numbers
        }
        self.shared_ops = [op for op in self._source_ops.values() if _is_shared(op)]

    def reset(self, seed: int) -> None:
        """Restart the shared nodes."""
        self.own = OwnSignals(self.shared_ops, self._model.dt, seed)

    def choose(self, data: Mapping[Any, Any] | None, n_trials: int, n_steps: int) -> None:
        """Check the ``data`` of a run, and lay out the slots."""
        self._given = {
            self._outputs[node]: values
            for node, values in self._checked(data or {}, n_trials, n_steps).items()
        }
        self.replaced_ops = {self._source_ops.get(signal) for signal in self._given}
        self._stepped = [op for op in self.shared_ops if op not in self.replaced_ops]
        self.slots = np.full(len(self.signals), -1, dtype=np.int64)
        self._places, self.width = {}, 0
        for signal in [*self._given, *(op.output for op in self._stepped)]:
            self.slots[self._numbers[signal]] = self.width
            self._places[signal] = slice(self.width, self.width + signal.size)
            self.width += signal.size

    def tape(self, n_trials: int, steps_run: int, steps_ever: int, n_steps: int) -> Array:
        """The (trials, steps, slots) values for the next steps."""
        tape = np.empty((n_trials, n_steps, self.width))
        for signal, values in self._given.items():
            tape[:, :, self._places[signal]] = values[:, steps_run : steps_run + n_steps]
        signals = self.own.signals
        for step in range(n_steps if self._stepped else 0):
            signals[self._model.time] = (steps_ever + step + 1) * self._model.dt
            for op in self._stepped:
                self.own.steps[op]()
                tape[:, step, self._places[op.output]] = signals[op.output]
        return tape

    def _checked(self, data: Mapping[Any, Any], n_trials: int, n_steps: int) -> dict[Any, Array]:
        checked = {}
        for node, given in data.items():
            if node not in self._outputs:
                raise ValidationError(f"{node} is not a node of this network without input", "data")
            values, shape = np.asarray(given), (n_trials, n_steps, node.size_out)
            if values.shape != shape:
                raise ValidationError(
                    f"The array for {node} has shape {values.shape}, but (trials, steps, "
                    f"dimensions) is {shape}",
                    "data",
                )
            if values.dtype.kind not in "biuf" or not np.isfinite(values).all():
                raise ValidationError(f"The array for {node} must hold finite numbers", "data")
            checked[node] = values
        return checked


def _is_shared(op: Operator) -> bool:
    if isinstance(op, SimPyFunc):
        return True
    return op.process.seed is not None or type(op.process) in _SCHEDULES
