"""Writes lines of the kernel's code with their constants, and gives each row its place."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze.backends.fast.routines.base import routine_address
from nengo_gaze.backends.fast.routines.line import SPARE
from nengo_gaze.backends.fast.runtime import kernel
from nengo_gaze.process import Array
from nengo_gaze.steps.simd import LANES, aligned


class Assembler:
    """Begin a line, and then add its entries, weights and numbers in the order it reads them.

    Attributes
    ----------
    bundle : int
        The items that share a vector: `LANES` for a lone trial, and 1 for a block.
    places : dict
        Where each row lies. The line that writes a row decides that.
    culprits : dict
        What is blamed for a fault, by the first position among the entries that stands for it.
    routines : dict
        The name of each routine that is called, by its address.
    """

    def __init__(self, is_lone: bool) -> None:
        self.is_lone, self.bundle = is_lone, LANES if is_lone else 1
        self.places = {row: row for row in range(SPARE)}
        self.culprits: dict[int, str] = {}
        self.routines: dict[int, str] = {}
        self.n_places, self.n_states, self.n_buffered = SPARE, 0, 0
        self._code: list[list[int]] = []
        self._entries: list[int] = []
        self._weights: list[float] = []
        self._numbers: list[Array] = []
        self._n_numbers = 0
        self._shared: dict[bytes, int] = {}

    def begin(self, kind: int, size: int, address: int = 0, arguments: Sequence[int] = ()) -> None:
        """Start a line of the kernel's own."""
        # Vectors are read fastest from where a vector starts, and a fault may name any lane.
        self._entries += [0] * (-len(self._entries) % LANES or LANES)
        self._weights += [0.0] * (-len(self._weights) % LANES)
        self.add_numbers(np.zeros(-self._n_numbers % LANES))
        self.n_places += -self.n_places % self.bundle
        starts = len(self._entries), len(self._weights), self._n_numbers
        line = [kind, size, *starts, address, *arguments]
        self._code.append(line + [0] * (kernel.CODE_WIDTH - len(line)))

    def call(self, routine: Any, size: int, *arguments: int) -> None:
        """Start a line that calls a routine."""
        address = routine_address(routine, self.is_lone)
        self.routines[address] = routine.__name__
        self.begin(kernel.ROUTINE, size, address, arguments)

    def blame(self, names: Iterable[str]) -> None:
        """Name the entries that come next. The last name also stands for any that follow."""
        self.culprits.update(enumerate(names, len(self._entries)))

    def count(self, *counts: int) -> None:
        """Add whole numbers, each for all of a bundle."""
        self._entries += [count for count in counts for _ in range(self.bundle)]

    def add_entries(self, values: Iterable[int]) -> None:
        """Add whole numbers as they are."""
        self._entries += values

    def read(self, rows: Iterable[int]) -> None:
        """Add entries that name rows. Their places may not be known yet."""
        self._entries += [~row for row in rows]

    def write(self, rows: Sequence[int]) -> None:
        """Give rows adjacent places, and add entries that name them."""
        first = self.place(rows)
        self._entries += range(first, first + len(rows))

    def place(self, rows: Sequence[int]) -> int:
        """Give rows adjacent places, and return the first."""
        first, self.n_places = self.n_places, self.n_places + len(rows)
        self.places.update(zip(rows, range(first, self.n_places), strict=True))
        return first

    def add_weights(self, weights: Iterable[float]) -> None:
        """Add constants in double precision."""
        self._weights += weights

    def share_weights(self, weights: Array) -> None:
        """Give a line all of its weights. Lines with equal weights share one copy of them."""
        start = self._shared.setdefault(weights.tobytes(), len(self._weights))
        if start == len(self._weights):
            self._weights += weights.tolist()
        self._code[-1][3] = start

    def add_numbers(self, numbers: ArrayLike) -> None:
        """Add constants in single precision."""
        self._numbers.append(np.ravel(numbers))
        self._n_numbers += len(self._numbers[-1])

    def new_states(self, n_bundles: int) -> int:
        """The first of some bundles of neurons' states."""
        self.n_states += n_bundles
        return self.n_states - n_bundles

    def need_buffer(self, n_vectors: int) -> None:
        """Make sure of room in the buffer."""
        self.n_buffered = max(self.n_buffered, n_vectors)

    def n_bundles(self, n_items: int) -> int:
        """How many bundles so many items take."""
        return -(-n_items // self.bundle)

    def padded(self, items: Sequence[Any], filler: Any) -> list[Any]:
        """Items that fill their last bundle."""
        return [*items, *[filler] * (-len(items) % self.bundle)]

    def take_code(self) -> Array:
        """The lines since this was last called."""
        code, self._code = self._code, []
        return np.array(code, dtype=np.int64).reshape(-1, kernel.CODE_WIDTH)

    def constants(self) -> tuple[Array, Array, Array]:
        """The entries, weights and numbers of all lines."""
        listed = np.array(self._entries, dtype=np.int64)
        rows, which = np.unique(~listed[listed < 0], return_inverse=True)
        self.place([row for row in rows.tolist() if row not in self.places])
        listed[listed < 0] = np.array([self.places[row] for row in rows.tolist()], int)[which]
        numbers = np.concatenate(self._numbers)
        return (
            _copy(listed, np.uint32),
            _copy(self._weights, np.float64),
            _copy(numbers, np.float32),
        )


def _copy(values: Any, dtype: type) -> Array:
    array: Array = aligned((len(values),), dtype)
    array[:] = values
    return array
