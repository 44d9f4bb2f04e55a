"""Linear synapses as rows that keep their value from one step to the next."""

import functools
from collections.abc import Sequence
from typing import Any

import nengo
import numpy as np
import scipy.sparse
from nengo.builder import Signal

from nengo_gaze.backends.fast.builder.algebra import Algebra, expand, independent_rows
from nengo_gaze.backends.fast.builder.instructions import Form, combine, forms_of
from nengo_gaze.process import Array


def is_linear(process: Any) -> bool:
    """Whether a process is a `nengo.LinearFilter` with Nengo's own step."""
    kind, base = type(process), nengo.LinearFilter
    return kind.make_step is base.make_step and kind.make_state is base.make_state


@functools.lru_cache(maxsize=256)
def _state_space(synapse: nengo.LinearFilter, dt: float) -> tuple[Array, Array, Array, float]:
    a, b, c, d = synapse._get_ss(dt)
    return a, b.ravel(), c.ravel(), d.item()


def share_kept(process: Any, dt: float) -> float:
    """What a step leaves of the output of a first-order synapse. It is 0 for any other process."""
    if is_linear(process) and len(a := _state_space(process, dt)[0]) == 1:
        return float(a.item())
    return 0.0


class Filter:
    """One synapse on a vector.

    If the vector is ``transform`` times a shorter one, as when a value inhibits many
    neurons, only a few elements are filtered, and the others follow from those.
    """

    def __init__(
        self,
        algebra: Algebra,
        synapse: Any,
        dt: float,
        output: Signal,
        transform: Array | None = None,
    ) -> None:
        self._algebra, self._name, size = algebra, output.name, output.size
        self._system = _state_space(synapse, dt)
        self._kept, self._mix = np.arange(size), scipy.sparse.eye_array(size)
        if transform is not None:
            self._kept, self._mix = independent_rows(transform)
        self._outputs = self._new_state(len(self._kept))

    def last_output(self) -> list[Form]:
        """The output as the step before left it."""
        return expand(self._mix, forms_of(self._outputs))

    def step(self, inputs: Sequence[Form]) -> list[Form]:
        """The new output."""
        algebra = self._algebra
        outputs = [
            self._step_element(inputs[element], {row: 1.0})
            for element, row in zip(self._kept.tolist(), self._outputs, strict=True)
        ]
        computed = forms_of(algebra.compute(outputs))
        algebra.next_values.update(zip(self._outputs, computed, strict=True))
        return expand(self._mix, computed)

    def _new_state(self, count: int) -> range:
        rows = self._algebra.new_rows(count)
        self._algebra.names.update(dict.fromkeys(rows, self._name))
        return rows

    def _step_element(self, value: Form, last_output: Form) -> Form:
        """The cases are those of `nengo.LinearFilter`, which differ in their delay."""
        a, b, c, d = self._system
        if len(a) == 1 and d == 0:
            return combine([(a.item(), last_output), (c.item() * b.item(), value)])
        rows = self._new_state(len(a))
        state = forms_of(rows)
        new_state = [
            combine([*zip(weights, state, strict=True), (gain, value)])
            for weights, gain in zip(a, b, strict=True)
        ]
        self._algebra.next_values.update(zip(rows, new_state, strict=True))
        return combine([*zip(c, state if d else new_state, strict=True), (d, value)])
