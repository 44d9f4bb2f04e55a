"""The form that each of Nengo's signals has at the current point of a step."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from nengo.builder import Signal

from nengo_gaze.backends.fast.builder.algebra import Algebra
from nengo_gaze.backends.fast.builder.graph import Graph
from nengo_gaze.backends.fast.builder.instructions import Form, combine
from nengo_gaze.backends.fast.routines.line import ONE
from nengo_gaze.process import Array


class Values:
    """Forms by signal. An element that is read before it is set lasts from step to step."""

    def __init__(self, graph: Graph, algebra: Algebra) -> None:
        self._graph, self._algebra = graph, algebra
        self._forms: dict[Signal, dict[int, Form]] = {}
        self._lasting: list[tuple[Signal, int, int]] = []

    def read(self, signal: Signal, part: object = None) -> list[Form]:
        """The forms of a signal's elements, or of those that ``part`` indexes."""
        base = signal.base
        forms = self._forms.setdefault(base, {})
        return [
            forms[element] if element in forms else self._first_form(base, element)
            for element in _elements(signal, part)
        ]

    def write(
        self, signal: Signal, new: Sequence[Form], part: object = None, add: bool = False
    ) -> None:
        """Set elements, or add to them. A single form goes to all of them."""
        elements = _elements(signal, part)
        forms = self._forms.setdefault(signal.base, {})
        if len(new) == 1:
            new = list(new) * len(elements)
        if not add:
            forms.update(zip(elements, new, strict=True))
            return
        self.read(signal, part)
        for element, form in zip(elements, new, strict=True):
            old = forms[element]
            forms[element] = combine([(1.0, old), (1.0, form)]) if old else form

    def carry_over(self) -> None:
        """Hand the lasting elements' final forms to the next step."""
        for base, element, row in self._lasting:
            self._algebra.next_values[row] = self._forms[base][element]

    def _first_form(self, base: Signal, element: int) -> Form:
        value = float(base.initial_value.flat[element])
        form = {ONE: value} if value else {}
        if self._graph.writers[base]:
            (row,) = self._algebra.new_rows(1)
            self._algebra.initial[row], self._algebra.names[row] = value, base.name
            self._lasting.append((base, element, row))
            form = {row: 1.0}
        self._forms[base][element] = form
        return form


def _elements(signal: Signal, part: Any) -> list[int]:
    """Where a signal's elements lie in its base."""
    places: Array = np.array(signal.elemoffset)
    for length, stride in zip(signal.shape, signal.elemstrides, strict=True):
        places = np.add.outer(places, np.arange(length) * stride)
    return (places if part is None else places[part]).ravel().tolist()
