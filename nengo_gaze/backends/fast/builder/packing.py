"""Packs recorded spikes into bits before they leave the kernel."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nengo_gaze.backends.fast.builder.algebra import Algebra
from nengo_gaze.backends.fast.builder.instructions import Form
from nengo_gaze.backends.fast.routines.base import Routine
from nengo_gaze.process import Array
from nengo_gaze.steps.simd import absolute, double, item, load, store, where

WORD = 32
"""Cells in one recorded number."""


def packed_rows(algebra: Algebra, outputs: Sequence[Form]) -> Sequence[int]:
    """Rows whose bits say which of the neurons' outputs are not zero."""
    unscaled = [dict.fromkeys(form, 1.0) if len(form) == 1 else form for form in outputs]
    reads, words = algebra.compute(unscaled), algebra.new_rows(-(-len(outputs) // WORD))
    algebra.listing.append(Routine(_pack, len(outputs), reads, words))
    return words


def as_bytes(words: Array) -> Array:
    """(steps, words) recorded numbers as (steps, bytes)."""
    return words.astype("<u4", order="C").view(np.uint8)


def _pack(
    op: Any, index: Array, weights: Array, numbers: Array, rows: Array, buffer: Array, _: Array
) -> None:
    size, at = op[1], op[2]
    for first in range(0, size, WORD):
        word, bit = double(0), double(1)
        for i in range(first, min(first + WORD, size)):
            word = word + where(absolute(load(rows, item(index, at + i))) > 0.0, bit, 0.0)
            bit = bit + bit
        store(rows, item(index, at + size + first // WORD), word)
