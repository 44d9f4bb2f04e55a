"""Routines for matrices that each trial changes, and for the products that the changes need.

Every rule of Nengo's changes a matrix by ``outer(post, pre) + decay[:, None] * matrix``. Only
those three vectors are kept, and one pass over the matrix both changes it and applies it.

A trial's matrix lies in its own memory, in double precision, since a step's change is often too
small for single. It is stored `LANES` outputs at a time, with each input's weights together.
"""

from typing import Any

import numpy as np

from nengo_gaze.backends.fast.kernel import LARGEST_STATE, blame
from nengo_gaze.backends.fast.simd import (
    LANES,
    absolute,
    double,
    fma,
    inlined,
    item,
    load,
    put,
    store,
)
from nengo_gaze.process import Array


def packed(matrix: Array) -> Array:
    """The slots of an (outputs, inputs) matrix, and after them the room that a pass needs."""
    panels = np.pad(matrix, [(0, -len(matrix) % LANES), (0, 0)]).reshape(-1, LANES, matrix.shape[1])
    room = np.zeros(3 * LANES * len(panels) + 2 * matrix.shape[1])
    return np.concatenate([panels.transpose(0, 2, 1).ravel(), room])


def unpacked(slots: Array, shape: tuple[int, ...]) -> Array:
    """A new (trials, outputs, inputs) array from (trials, slots)."""
    n_outputs, n_inputs = shape
    length = (n_outputs + -n_outputs % LANES) * n_inputs
    panels = slots[:, :length].reshape(len(slots), -1, n_inputs, LANES).transpose(0, 1, 3, 2)
    return panels.reshape(len(slots), -1, n_inputs)[:, :n_outputs].copy()


@inlined
def _gather(
    own: Array, slot: int, count: int, index: Array, at: int, rows: Array, lane: int
) -> None:
    for i in range(count):
        put(own, slot + i, item(rows, item(index, at + i) * LANES + lane))


def change_and_apply(
    op: Any, index: Array, weights: Array, numbers: Array, rows: Array, buffer: Array, memory: Array
) -> None:
    """The index lists the inputs, any decay, each change's post and pre, and the outputs."""
    n_outputs, n_inputs, first, n_changes, has_decay = op[1], op[6], op[7] // LANES, op[8], op[9]
    n_panels = (n_outputs + LANES - 1) // LANES
    posts = first + n_panels * n_inputs
    decays, outputs = posts + n_panels, posts + 2 * n_panels
    inputs = (outputs + n_panels) * LANES
    pres, changes_at = inputs + n_inputs, op[2] + n_inputs + has_decay * n_outputs
    outputs_at = changes_at + n_changes * (n_outputs + n_inputs)
    for lane in range(len(memory)):
        own = memory[lane]
        _gather(own, inputs, n_inputs, index, op[2], rows, lane)
        _gather(own, decays * LANES, has_decay * n_outputs, index, op[2] + n_inputs, rows, lane)
        for change in range(n_changes):
            at = changes_at + change * (n_outputs + n_inputs)
            _gather(own, posts * LANES, n_outputs, index, at, rows, lane)
            _gather(own, pres, n_inputs, index, at + n_outputs, rows, lane)
            for panel in range(n_panels):
                post, total = load(own, posts + panel), double(0)
                kept = double(1) if change else load(own, decays + panel) + 1.0
                row = first + panel * n_inputs
                for i in range(n_inputs):
                    weight = fma(load(own, row + i), kept, post * item(own, pres + i))
                    store(own, row + i, weight)
                    total = fma(weight, item(own, inputs + i), total)
                store(own, outputs + panel, total)
        for i in range(n_outputs):
            put(rows, item(index, outputs_at + i) * LANES + lane, item(own, outputs * LANES + i))
    total = double(0)
    for i in range(n_outputs):
        total = total + absolute(load(rows, item(index, outputs_at + i)))
    blame(rows, total < LARGEST_STATE, op[2])


def multiply(
    op: Any, index: Array, weights: Array, numbers: Array, rows: Array, buffer: Array, _: Array
) -> None:
    """``weights * a * b``. The index lists ``a``, ``b`` and the results."""
    size, at, weight_at = op[1], op[2], op[3]
    for i in range(size):
        product = load(rows, item(index, at + i)) * load(rows, item(index, at + size + i))
        store(rows, item(index, at + 2 * size + i), product * item(weights, weight_at + i))


def reciprocal(
    op: Any, index: Array, weights: Array, numbers: Array, rows: Array, buffer: Array, _: Array
) -> None:
    """Of one row, into another."""
    store(rows, item(index, op[2] + 1), 1.0 / load(rows, item(index, op[2])))
