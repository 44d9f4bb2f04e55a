"""Linear algebra on forms: what is left symbolic, and what is computed into rows."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse
from nengo.builder import Signal

from nengo_gaze.backends.fast.builder.instructions import (
    Form,
    Instruction,
    Noise,
    Population,
    Sum,
    combine,
    forms_of,
)
from nengo_gaze.backends.fast.builder.neuron_types import Dynamics
from nengo_gaze.backends.fast.routines.line import ONE, SPARE
from nengo_gaze.backends.fast.runtime.host import Call
from nengo_gaze.process import Array

_DENSE_SHARE = 0.1
"""With more of its entries in use, a matrix is faster to apply whole."""

_LARGE = 256


def independent_rows(matrix: Array) -> tuple[Array, Array]:
    """Positions ``kept`` and a matrix ``mix`` such that ``mix @ matrix[kept]`` is the matrix.

    All rows are kept unless that at least halves their number.
    """
    size = len(matrix)
    lengths = np.linalg.norm(matrix, axis=1)
    if size > 2 and lengths.any() and not _has_high_rank(matrix, lengths):
        lengths[lengths == 0] = 1
        triangle, order = scipy.linalg.qr(matrix.T / lengths, mode="r", pivoting=True)
        rank = int(np.sum(np.abs(triangle.diagonal()) > 1e-11))
        if 2 * rank <= size:
            mix = np.zeros((size, rank))
            mix[order] = scipy.linalg.solve_triangular(triangle[:rank, :rank], triangle[:rank]).T
            return order[:rank], mix * lengths[:, None] / lengths[order[:rank]]
    return np.arange(size), scipy.sparse.eye_array(size)


def _has_high_rank(matrix: Array, lengths: Array) -> bool:
    """Whether over half of a large matrix's rows are plainly independent. QR would take seconds."""
    if min(matrix.shape) < _LARGE or not (lengths := lengths[: len(matrix) // 2 + 1]).all():
        return False
    rows = matrix[: len(lengths)] / lengths[:, None]
    try:
        np.linalg.cholesky(rows @ rows.T - 1e-6 * np.eye(len(rows)))
    except np.linalg.LinAlgError:
        return False
    return True


def expand(matrix: Any, forms: Sequence[Form]) -> list[Form]:
    """``matrix @ forms``, term by term."""
    matrix = scipy.sparse.csr_array(matrix)
    terms = list(zip(matrix.data.tolist(), [forms[i] for i in matrix.indices], strict=True))
    return [combine(terms[a:b]) for a, b in zip(matrix.indptr, matrix.indptr[1:], strict=False)]


class Algebra:
    """Hands out rows, and writes the instructions that fill them into ``listing``.

    Copies, scalings and sums cost nothing until a neuron, a filter or Python needs a
    value, so nodes that only pass values on vanish. No choice here depends on who else
    reads a value, and so a probe never changes a result.
    """

    def __init__(self) -> None:
        self.listing: list[Instruction | Call] = []
        self.initial: dict[int, float] = {ONE: 1.0}
        self.next_values: dict[int, Form] = {}
        self.names: dict[int, str] = {}
        self._n_rows = SPARE + 1
        self._n_noise = 0
        self._computed: dict[tuple, int] = {}
        self._populations: list[Population] = []

    def new_rows(self, count: int) -> range:
        """Rows that start at zero."""
        self._n_rows += count
        return range(self._n_rows - count, self._n_rows)

    def compute_anew(self, forms: Sequence[Form]) -> range:
        """Compute forms into rows that nothing else refers to."""
        rows = self.new_rows(len(forms))
        self.listing += map(Sum, rows, forms)
        return rows

    def compute(self, forms: Sequence[Form]) -> list[int]:
        """A row that holds each form's value."""
        rows = []
        for form in forms:
            key = tuple(form.items())
            if len(key) == 1 and key[0][1] == 1:
                rows.append(key[0][0])
                continue
            if key not in self._computed:
                self._computed[key] = self.compute_anew([form])[0]
            rows.append(self._computed[key])
        return rows

    def noise(self, count: int) -> list[Form]:
        """Standard normal noise, new on each step."""
        rows = self.new_rows(count + count % 2)
        self.listing.append(Noise(rows, self._new_noise_positions(len(rows))))
        return forms_of(rows[:count])

    def _new_noise_positions(self, count: int) -> int:
        """The first of some positions whose random numbers nothing else draws."""
        self._n_noise += count
        return self._n_noise - count

    def multiply(self, matrix: Any, forms: Sequence[Form]) -> list[Form]:
        """``matrix @ forms``. A long form that is used many times is computed first."""
        if (decoded := self._decode(matrix, forms)) is not None:
            return decoded
        uses = np.asarray((matrix != 0).sum(axis=0)).ravel()
        factors = [
            {self.compute([form])[0]: 1.0} if n * len(form) > n + len(form) else form
            for n, form in zip(uses, forms, strict=True)
        ]
        return expand(matrix, factors)

    def add_population(
        self, name: str, dynamics: Dynamics, state: Sequence[Signal], currents: Sequence[Form]
    ) -> Population:
        """Add compiled neurons."""
        size = len(currents)
        columns: dict[int, list[tuple[int, float]]] = {}
        for neuron, form in enumerate(currents):
            for row, weight in form.items():
                columns.setdefault(row, []).append((neuron, weight))
        shared = [ONE] + [
            row for row, uses in columns.items() if row != ONE and len(uses) > _DENSE_SHARE * size
        ]
        weights = np.zeros((size, len(shared)))
        for position, row in enumerate(shared):
            if uses := columns.pop(row, None):
                weights[[neuron for neuron, _ in uses], position] = [weight for _, weight in uses]
        private = []
        if columns:
            private = self.compute(
                [{row: w for row, w in form.items() if row in columns} for form in currents]
            )
        outputs = self.new_rows(size)
        population = Population(
            name, dynamics, state, weights[:, 0], shared[1:], weights[:, 1:], private, outputs
        )
        for signal in () if dynamics.is_packed else state:
            rows = self.new_rows(size)
            self.initial.update(zip(rows, signal.initial_value.tolist(), strict=True))
            population.state_rows += rows
        if dynamics.is_random:
            population.position = self._new_noise_positions(2 * size)
        self.listing.append(population)
        self._populations.append(population)
        return population

    def _decode(self, matrix: Any, forms: Sequence[Form]) -> list[Form] | None:
        """If the forms are one population's outputs, have it apply the matrix as it steps."""
        if scipy.sparse.issparse(matrix) or any(len(form) != 1 for form in forms):
            return None
        rows, scales = zip(*(next(iter(form.items())) for form in forms), strict=True)
        after = bisect_right(self._populations, min(rows), key=lambda each: each.outputs[0])
        if not after or max(rows) > (population := self._populations[after - 1]).outputs[-1]:
            return None
        if np.count_nonzero(matrix) < _DENSE_SHARE * len(matrix) * len(population.outputs):
            return None
        kept, mix = independent_rows(matrix)
        decoders = np.zeros((len(population.outputs), len(kept)))
        np.add.at(decoders, np.subtract(rows, population.outputs[0]), (matrix[kept] * scales).T)
        decoded = self.new_rows(len(kept))
        population.decoders.update(zip(decoded, decoders.T, strict=True))
        return expand(mix, forms_of(decoded))
