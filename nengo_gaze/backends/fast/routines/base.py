"""How a routine is described, compiled and called.

A routine takes the kernel's line ``op``, its arrays, and the (trials, slots) ``memory`` of the
block's running trials. ``op[1:5]`` are the routine's size and where its rows, weights and numbers
start; its own arguments start at ``op[6]``.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from nengo.builder import Signal
from numba import types

from nengo_gaze.process import Array
from nengo_gaze.steps import simd
from nengo_gaze.steps.cache import cached
from nengo_gaze.steps.calling import caller
from nengo_gaze.steps.compiler import address

_SIGNATURE = types.none(
    *(types.int64[::1], types.int64[::1], types.float64[::1], types.float32[::1]),
    *(types.float64[:, ::1], types.float32[:, ::1], types.float64[:, ::1]),
)
call_routine = caller(_SIGNATURE)


@dataclass
class Routine:
    """A call of ``function``. The index lists its ``reads`` and then its ``writes``.

    ``name`` is blamed for an overflow, and ``buffer_rows`` is the room that it needs there.
    ``matrix`` is a signal that it keeps in each trial's memory, its first slot and initial slots.
    """

    function: Any
    size: int
    reads: Sequence[int] = ()
    writes: Sequence[int] = ()
    weights: Sequence[float] = ()
    numbers: Array = field(default_factory=lambda: np.zeros(0))
    arguments: Sequence[int] = ()
    name: str = ""
    buffer_rows: int = 0
    matrix: tuple[Signal, int, Array] | None = None


@functools.cache
def routine_address(function: Any) -> int:
    """Compile a routine, or load it from the cache."""
    return address(_compiled(function))


@functools.cache
def _compiled(function: Any) -> Any:
    options = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    return cached(_SIGNATURE, also=simd.SOURCE, **options)(function)
