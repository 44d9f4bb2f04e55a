"""One trace of every trial, kept in a temporary file so that memory does not grow with them."""

import tempfile
import threading
import weakref
from typing import Any, Self

import numpy as np

from nengo_gaze.errors import NoRoomError
from nengo_gaze.machine import disk, memory
from nengo_gaze.process import Array

_IN_MEMORY_BYTES = 2**21
"""A tape that stays below this never touches the disk."""


class Tape:
    """For each trial a row for every ``stride`` steps: ``size`` values, or as many spikes as bits.

    Trials may be put in any order, from any thread. The file has no name, and ends with the tape.

    Attributes
    ----------
    steps : (trials,) array
        Each trial's length.
    """

    def __init__(self, n_trials: int, size: int, is_spikes: bool = False, stride: int = 1) -> None:
        self.size, self.is_spikes, self.stride = size, is_spikes, stride
        self.dtype = np.dtype("u1" if is_spikes else "<f4")
        self.width = -(-size // 8) if is_spikes else size
        self.steps, self._starts = np.zeros((2, n_trials), dtype=np.int64)
        self._earlier: dict[int, list[tuple[int, int]]] = {}
        self._open()

    def _open(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES, buffering=0)  # noqa: SIM115
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)

    @classmethod
    def of(cls, trace: Array) -> Self:
        """From a (trials, steps, size) array. Trailing steps that are all NaN are left off."""
        tape = cls(len(trace), trace.shape[2], trace.dtype == bool)
        for trial, rows in enumerate(trace):
            filled = np.flatnonzero(~np.isnan(rows).all(axis=1))
            tape.put(trial, rows[: filled.max(initial=-1) + 1])
        return tape

    def __len__(self) -> int:
        return len(self.steps)

    @property
    def n_rows(self) -> Array:
        """How many rows each trial has."""
        return -(-self.steps // self.stride)

    def put(self, trial: int, trace: Array) -> None:
        """Keep a (steps, size) trace."""
        if self.is_spikes:
            trace = np.packbits(trace != 0, axis=1, bitorder="little")
        self.put_rows(trial, trace[:: self.stride], len(trace))

    def put_rows(self, trial: int, rows: Array, n_steps: int) -> None:
        """Keep rows as `rows` gives them."""
        self._earlier.pop(trial, None)
        self._write(trial, rows, n_steps)

    def extend(self, trial: int, rows: Array) -> None:
        """Add to a trial, so that a long one is never in memory whole. Each step has a row."""
        if n_before := int(self.steps[trial]):
            pieces = self._earlier.setdefault(trial, [])
            n_rows = -(-n_before // self.stride) - sum(count for _, count in pieces)
            pieces.append((int(self._starts[trial]), n_rows))
        self._write(trial, rows[-n_before % self.stride :: self.stride], n_before + len(rows))

    def _write(self, trial: int, rows: Array, n_steps: int) -> None:
        data = np.ascontiguousarray(rows, self.dtype).reshape(-1).view(np.uint8).data
        with self._lock:
            self._starts[trial], self.steps[trial] = self._file.seek(0, 2), n_steps
            try:
                while data:  # a disk that is nearly full takes a part
                    data = data[self._file.write(data) :]
            except OSError as error:
                if error.errno not in disk.FULL:
                    raise
                raise NoRoomError(
                    f"no space for the recording in {tempfile.gettempdir()}: {error.strerror}. "
                    "Set TMPDIR to a folder on a larger disk, or record less."
                ) from None

    def rows(self, trial: int) -> Array:
        """One trial as it is stored. Cell ``i`` is bit ``i % 8`` of byte ``i // 8``."""
        n_rows = -(-int(self.steps[trial]) // self.stride)
        pieces, rows = self._earlier.get(trial, []), np.empty((n_rows, self.width), self.dtype)
        last = self._starts[trial], n_rows - sum(count for _, count in pieces)
        first = 0
        with self._lock:
            for start, count in [*pieces, last]:
                self._file.seek(start)
                self._file.readinto(rows[first : first + count].reshape(-1).view(np.uint8).data)
                first += count
        return rows

    def __getitem__(self, trial: int) -> Array:
        """One trial's (steps, size) trace. A value is held until the next one that was kept."""
        rows = self.rows(trial)
        if self.is_spikes:
            return np.unpackbits(rows, axis=1, count=self.size, bitorder="little").view(bool)
        return rows if self.stride == 1 else rows.repeat(self.stride, axis=0)[: self.steps[trial]]

    def only(self, trial: int) -> "Tape":
        """A tape of one trial."""
        tape = Tape(1, self.size, self.is_spikes, self.stride)
        tape.put_rows(0, self.rows(trial), self.steps[trial])
        return tape

    def copy_from(self, other: "Tape", places: Array) -> None:
        """Put each trial of ``other`` at its place."""
        for trial, place in enumerate(places):
            self.put_rows(place, other.rows(trial), other.steps[trial])

    def dense(self, n_steps: int | None = None) -> Array:
        """A (trials, steps, size) array. After a trial's end it has NaN, or no spikes."""
        shape = len(self), int(self.steps.max() if n_steps is None else n_steps), self.size
        memory.check_dense(shape, 1 if self.is_spikes else self.dtype.itemsize)
        trace = np.zeros(shape, bool) if self.is_spikes else np.full(shape, np.nan, np.float32)
        for trial, steps in enumerate(self.steps):
            trace[trial, :steps] = self[trial][: shape[1]]
        return trace

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            self._file.seek(0)
            return vars(self) | {"_file": self._file.read(), "_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._open()
        self._file.write(state["_file"])
