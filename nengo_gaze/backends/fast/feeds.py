"""The values that a simulator gives to nodes without input, from outside its engines."""

from collections.abc import Mapping
from typing import Any

import nengo
import numpy as np
from nengo.builder import Model, Operator
from nengo.builder.operator import SimPyFunc
from nengo.builder.processes import SimProcess
from nengo.exceptions import SimulationError, ValidationError

from nengo_gaze.backends.fast.runtime.host import OwnSignals, bad_value, take_value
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

    def run_ahead(self, steps_run: int, steps_ever: int, n_steps: int) -> None:
        """Step the shared nodes. `take` gives what they made, even while this is running."""
        self._ahead = np.empty((n_steps, self.width))
        self._steps_run, self._n_made, self._n_taken = steps_run, 0, 0
        signals, dt = self.own.signals, self._model.dt
        columns = [(op, self._ahead[:, self._places[op.output]]) for op in self._stepped]
        for step in range(n_steps if columns else 0):
            time = (steps_ever + step + 1) * dt
            for op, values in columns:
                if type(op) is SimPyFunc:  # Nengo's own step would take longer than the network's
                    take_value(op.fn, op.fn() if op.t is None else op.fn(time), values, step)
                else:
                    signals[self._model.time] = time
                    self.own.steps[op]()
                    values[step] = signals[op.output]
            self._n_made = step + 1
        self._n_made = n_steps

    def take(self, n_trials: int) -> tuple[Array, SimulationError | None]:
        """The (trials, steps, slots) values not yet taken, up to any step that has an error."""
        made, error = self._ahead[self._n_taken : self._n_made], None
        first, self._n_taken = self._steps_run + self._n_taken, self._n_made
        for op in self._stepped:
            is_finite = np.isfinite(made[:, self._places[op.output]])
            if type(op) is SimPyFunc and not is_finite.all():
                made, error = made[: is_finite.all(axis=1).argmin()], bad_value(op.fn)
        tape = np.repeat(made[None], n_trials, axis=0)
        for signal, values in self._given.items():
            tape[:, :, self._places[signal]] = values[:, first : first + len(made)]
        return tape, error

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
