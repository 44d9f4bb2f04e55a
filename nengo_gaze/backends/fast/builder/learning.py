"""Lowers Nengo's learning rules, and the matrices that they change.

Nengo adds a step's change to the matrix as the next step begins. Here the change waits as three
vectors in rows that last, and is added when the matrix is next applied.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from nengo.builder import Operator, Signal
from nengo.builder.learning_rules import SimBCM, SimOja, SimPES, SimRLS, SimVoja
from nengo.builder.operator import Copy, DotInc
from nengo.builder.probe import SimProbe
from nengo.builder.processes import SimProcess

from nengo_gaze.backends.fast.builder.algebra import Algebra
from nengo_gaze.backends.fast.builder.filters import share_kept
from nengo_gaze.backends.fast.builder.graph import Graph
from nengo_gaze.backends.fast.builder.instructions import Form, combine, forms_of
from nengo_gaze.backends.fast.builder.values import Values
from nengo_gaze.backends.fast.routines import plastic
from nengo_gaze.backends.fast.routines.base import Routine
from nengo_gaze.backends.fast.routines.line import ONE
from nengo_gaze.steps.simd import LANES

_RULES = (SimBCM, SimOja, SimPES, SimRLS, SimVoja)
_DECAYING = (SimOja, SimVoja)


@dataclass
class _Change:
    """The rows in which a rule's change waits."""

    post: Sequence[int]
    pre: Sequence[int]
    decay: Sequence[int]


class Learning:
    """The learned matrices that can be compiled: those that only their rules and product use.

    Attributes
    ----------
    ops : set
        The operators that `lower` takes.
    """

    def __init__(
        self,
        graph: Graph,
        algebra: Algebra,
        values: Values,
        dt: float,
        new_slots: Callable[[int], slice],
    ) -> None:
        self._algebra, self._values, self._dt, self._new_slots = algebra, values, dt, new_slots
        self._graph = graph
        self.ops: set[Operator] = set()
        self._changes: dict[Operator, _Change] = {}
        self._by_matrix: dict[Signal, list[_Change]] = {}
        for matrix in [signal for signal in graph.writers if graph.is_changing_matrix(signal)]:
            if rules := _rules_of(matrix, graph):
                self.ops.update(rules, graph.writers[matrix], graph.readers[matrix])
                for rule in rules:
                    self._changes[rule] = self._new_change(matrix, type(rule) in _DECAYING)
                self._by_matrix[matrix] = [self._changes[rule] for rule in rules]

    def lower(self, op: Any) -> None:
        """Write the instructions for one of ``ops``."""
        if type(op) is DotInc:
            outputs = self._apply(op.A, self._by_matrix[op.A], self._values.read(op.X))
            self._values.write(op.Y, outputs, add=True)
        elif type(op) in _RULES:
            lowerings = {
                SimBCM: self._bcm,
                SimOja: self._oja,
                SimPES: self._pes,
                SimRLS: self._rls,
                SimVoja: self._voja,
            }
            self._leave(self._changes[op], *lowerings[type(op)](op))

    def _pes(self, op: SimPES) -> tuple[list[Form], ...]:
        rate = -op.learning_rate * self._dt / op.pre_filtered.size
        return _scaled(rate, self._values.read(op.error)), self._values.read(op.pre_filtered)

    def _bcm(self, op: SimBCM) -> tuple[list[Form], ...]:
        post, theta, pre = map(self._values.read, (op.post_filtered, op.theta, op.pre_filtered))
        excess = [combine([(1.0, a), (-1.0, b)]) for a, b in zip(post, theta, strict=True)]
        return self._multiply(op.learning_rate * self._dt, post, excess), pre

    def _oja(self, op: SimOja) -> tuple[list[Form], ...]:
        post, pre = map(self._values.read, (op.post_filtered, op.pre_filtered))
        rate = op.learning_rate * self._dt
        return _scaled(rate, post), pre, self._multiply(-op.beta * rate, post, post)

    def _voja(self, op: SimVoja) -> tuple[list[Form], ...]:
        post, pre = map(self._values.read, (op.post_filtered, op.pre_decoded))
        rate, gate = op.learning_rate * self._dt, self._values.read(op.learning_signal) * len(post)
        return self._multiply(rate * op.scale, gate, post), pre, self._multiply(-rate, gate, post)

    def _rls(self, op: SimRLS) -> tuple[list[Form], ...]:
        algebra, rates = self._algebra, self._values.read(op.pre_filtered)
        change = self._new_change(op.inv_gamma, decays=False)
        gain = self._rls_gain(op, change, rates)
        terms = [{ONE: 1.0}, *self._multiply(1.0, rates, gain)]
        total, share = algebra.compute([combine((1.0, t) for t in terms)]), algebra.new_rows(1)
        algebra.listing.append(Routine(plastic.reciprocal, 1, total, share))
        step = self._multiply(-1.0, gain, forms_of(share) * len(gain))
        self._leave(change, gain, step)
        return self._values.read(op.error), step

    def _rls_gain(self, op: SimRLS, change: _Change, rates: list[Form]) -> list[Form]:
        """``inv_gamma @ rates``, from only the weights of the neurons that have just spiked.

        The synapse makes ``rates = share * last + new``, where ``new`` is zero for a neuron that
        has not just spiked. By the rule's own update, ``inv_gamma @ last`` equals ``-change.pre``.
        So only ``inv_gamma @ new`` has to be computed.
        """
        algebra, writers = self._algebra, self._graph.writers[op.pre_filtered.base]
        synapses = [each.process for each in writers if type(each) is SimProcess]
        share = share_kept(synapses[0], self._dt) if synapses else 0.0
        last = algebra.new_rows(len(rates))
        algebra.names.update(dict.fromkeys(last, op.pre_filtered.name))
        algebra.next_values.update(zip(last, rates, strict=True))

        def less(forms: list[Form], rows: Sequence[int]) -> list[Form]:
            pairs = zip(forms, forms_of(rows), strict=True)
            return [combine([(1.0, form), (-share, earlier)]) for form, earlier in pairs]

        return less(self._apply(op.inv_gamma, [change], less(rates, last)), change.pre)

    def _new_change(self, matrix: Signal, decays: bool) -> _Change:
        n_outputs, n_inputs = matrix.shape
        vectors = [self._algebra.new_rows(n) for n in (n_outputs, n_inputs, n_outputs * decays)]
        name = f"the change of {matrix.name}"
        self._algebra.names.update((row, name) for rows in vectors for row in rows)
        return _Change(*vectors)

    def _leave(
        self, change: _Change, post: Sequence[Form], pre: Sequence[Form], decay: Sequence[Form] = ()
    ) -> None:
        rows = [*change.post, *change.pre, *change.decay]
        self._algebra.next_values.update(zip(rows, [*post, *pre, *decay], strict=True))

    def _apply(self, matrix: Signal, changes: list[_Change], inputs: list[Form]) -> list[Form]:
        algebra, (n_outputs, n_inputs) = self._algebra, matrix.shape
        decays = zip(*(change.decay for change in changes if change.decay), strict=True)
        decay = [dict.fromkeys(rows, 1.0) for rows in decays]
        reads = algebra.compute([*inputs, *decay])
        reads += [row for change in changes for row in (*change.post, *change.pre)]
        initial, outputs = plastic.packed(matrix.initial_value), algebra.new_rows(n_outputs)
        self._new_slots(-self._new_slots(0).stop % LANES)
        slots = self._new_slots(len(initial) + -len(initial) % LANES)
        call = Routine(plastic.change_and_apply, n_outputs, reads, outputs, name=matrix.name)
        call.is_elementwise = False
        call.arguments = [n_inputs, slots.start, len(changes), bool(decay)]
        call.matrix = (matrix, slots.start, initial)
        algebra.listing.append(call)
        return forms_of(outputs)

    def _multiply(self, factor: Any, a: list[Form], b: list[Form]) -> list[Form]:
        algebra, size = self._algebra, len(a)
        reads, results = algebra.compute([*a, *b]), algebra.new_rows(size)
        factors = np.broadcast_to(factor, size).tolist()
        algebra.listing.append(Routine(plastic.multiply, size, reads, results, factors))
        return forms_of(results)


def _scaled(factor: float, forms: Sequence[Form]) -> list[Form]:
    return [combine([(factor, form)]) for form in forms]


def _rules_of(matrix: Signal, graph: Graph) -> list[Operator]:
    """The rules that change a matrix, or none if anything else needs it or their changes whole."""
    rules = []
    for op in graph.writers[matrix]:
        if not (type(op) is Copy and op.inc and op.dst is matrix):
            return []
        sources = graph.writers[op.src]
        if [type(each) in _RULES for each in sources] != [True] or graph.readers[op.src] != [op]:
            return []
        (rule,) = sources
        if type(rule) is SimRLS and graph.readers[rule.inv_gamma]:
            return []
        rules.append(rule)
    others = [op for op in graph.readers[matrix] if op not in rules and type(op) is not SimProbe]
    is_whole = all(
        signal is matrix for op in graph.readers[matrix] for signal in op.reads if signal.ndim > 1
    )
    is_applied = len(others) == 1 and type(others[0]) is DotInc and others[0].A is matrix
    return rules if is_whole and is_applied else []
