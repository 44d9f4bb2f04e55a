"""How a routine is described, compiled and called. A routine is a function of one `Line`."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from nengo.builder import Signal
from numba import types

from nengo_gaze.backends.fast.routines.line import BLOCK, LONE
from nengo_gaze.process import Array
from nengo_gaze.steps import simd
from nengo_gaze.steps.cache import cached
from nengo_gaze.steps.calling import caller
from nengo_gaze.steps.compiler import address

call_routine = caller(types.none(BLOCK))
"""The two kinds of line look the same to the processor."""


@dataclass
class Routine:
    """A call of ``function``, whose entries are its ``reads`` and then its ``writes``.

    If it ``is_elementwise``, those are runs of ``size`` rows, and it counts them in bundles.
    ``name`` is blamed for an overflow.
    ``matrix`` is a signal that it keeps in each trial's memory, its first slot and initial slots.
    """

    function: Any
    size: int
    reads: Sequence[int] = ()
    writes: Sequence[int] = ()
    weights: Sequence[float] = ()
    arguments: Sequence[int] = ()
    name: str = ""
    is_elementwise: bool = True
    matrix: tuple[Signal, int, Array] | None = None


def routine_address(function: Any, is_lone: bool) -> int:
    """Compile a routine for one layout, or load it from the cache."""
    return address(_compiled(function, is_lone))


@functools.cache
def _compiled(function: Any, is_lone: bool) -> Any:
    signature = types.none(LONE if is_lone else BLOCK)
    return cached(signature, also=simd.SOURCE, **simd.OPTIONS)(function)
