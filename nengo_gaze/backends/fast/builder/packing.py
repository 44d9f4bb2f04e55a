"""Packs recorded spikes into bits before they leave the kernel."""

from collections.abc import Sequence

import numpy as np

from nengo_gaze.backends.fast.builder.algebra import Algebra
from nengo_gaze.backends.fast.builder.instructions import Form
from nengo_gaze.backends.fast.routines.base import Routine
from nengo_gaze.backends.fast.routines.line import Line, gather, write
from nengo_gaze.process import Array
from nengo_gaze.steps.simd import absolute, double, where

WORD = 32
"""Cells in one recorded number."""


def packed_rows(algebra: Algebra, outputs: Sequence[Form]) -> Sequence[int]:
    """Rows whose bits say which of the neurons' outputs are not zero."""
    unscaled = [dict.fromkeys(form, 1.0) if len(form) == 1 else form for form in outputs]
    rows = algebra.compute(unscaled + [{}] * (-len(outputs) % WORD))
    words = algebra.new_rows(len(rows) // WORD)
    by_bit = [row for bit in range(WORD) for row in rows[bit::WORD]]
    algebra.listing.append(Routine(_pack, len(words), by_bit, words))
    return words


def as_bytes(words: Array) -> Array:
    """(steps, words) recorded numbers as (steps, bytes)."""
    return words.astype("<u4", order="C").view(np.uint8)


def _pack(line: Line) -> None:
    size = line.size
    for i in range(size):
        word, bit = double(0), double(1)
        for k in range(WORD):
            word = word + where(absolute(gather(line, k * size + i)) > 0.0, bit, 0.0)
            bit = bit + bit
        write(line, WORD * size + i, word)
