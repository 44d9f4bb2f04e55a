"""Routines for matrices that each trial changes, and for the products that the changes need.

Every rule of Nengo's changes a matrix by ``outer(post, pre) + decay[:, None] * matrix``. Rewriting
every trial's matrix on each step would wait on memory, so a matrix is held as

    scale[:, None] * stored + the sum of outer(post, pre) over the latest few changes

and those are folded in together. Applying it reads only the weights of the active inputs. All is
in the trial's own memory, in double precision, since a change is often too small for single.
"""

import numpy as np

from nengo_gaze.backends.fast.routines.line import (
    LARGEST_STATE,
    Line,
    blame,
    gather,
    read,
    weights,
    write,
)
from nengo_gaze.process import Array
from nengo_gaze.steps.simd import (
    LANES,
    absolute,
    double,
    fma,
    inlined,
    item,
    load,
    prefetch,
    put,
    store,
)

_DEPTH = 8
"""The changes that are folded in at once."""


def _layout(height: int, n_inputs: int) -> tuple[int, ...]:
    """The slots of the scale, posts, sums, pres, active inputs, their values, and count of changes.

    ``height`` is a multiple of `LANES`. The stored matrix comes first, so many outputs at a time,
    with each input's weights together. An input's pres lie together too.
    """
    scale = height * n_inputs
    sums = scale + (1 + _DEPTH) * height
    active = sums + height + _DEPTH * n_inputs
    values = active + n_inputs
    return scale, scale + height, sums, sums + height, active, values, values + n_inputs


_compiled_layout = inlined(_layout)


def packed(matrix: Array) -> Array:
    """The first slots of an (outputs, inputs) matrix."""
    padded = np.pad(matrix, [(0, -len(matrix) % LANES), (0, 0)])
    scale, posts, *_, count = _layout(*padded.shape)
    slots = np.zeros(count + 1)
    slots[:scale] = padded.reshape(-1, LANES, matrix.shape[1]).transpose(0, 2, 1).ravel()
    slots[scale:posts] = 1
    return slots


def unpacked(slots: Array, shape: tuple[int, ...]) -> Array:
    """The matrix in one trial's slots."""
    n_outputs, n_inputs = shape
    scale, posts, sums, pres, active, _, count = _layout(n_outputs + -n_outputs % LANES, n_inputs)
    stored = slots[:scale].reshape(-1, n_inputs, LANES).transpose(0, 2, 1).reshape(-1, n_inputs)
    post = slots[posts:sums].reshape(_DEPTH, -1)[: int(slots[count])]
    pre = slots[pres:active].reshape(-1, _DEPTH).T[: len(post)]
    return (slots[scale:posts, None] * stored + np.einsum("ko,ki->oi", post, pre))[:n_outputs]


@inlined
def _fetch(line: Line, trial: int, at: int, count: int, own: Array, slot: int, stride: int) -> None:
    for i in range(count):
        put(own, slot + i * stride, line.rows[item(line.entries, at + i), trial])


@inlined
def _decay(own: Array, n_panels: int, slots: tuple[int, ...], n_waiting: int) -> None:
    """Apply the decay that lies in the sums' slots to the scale and the posts after it."""
    for vector in range(1 + n_waiting):
        first = slots[0] // LANES + vector * n_panels
        for panel in range(n_panels):
            old = load(own, first + panel)
            store(own, first + panel, fma(old, load(own, slots[2] // LANES + panel), old))


@inlined
def _fold(own: Array, n_panels: int, n_inputs: int, slots: tuple[int, ...], has_decay: int) -> None:
    """The weights of a silent input are left alone, unless they decay or are too few to matter."""
    active, n_active, takes_all = slots[4], 0, has_decay != 0 or n_panels < 4
    for i in range(n_inputs):
        is_changed = takes_all
        for k in range(0 if takes_all else _DEPTH):
            is_changed |= item(own, slots[3] + i * _DEPTH + k) != 0
        put(own, active + n_active, i)
        n_active += is_changed
    for panel in range(n_panels):
        scale, n = load(own, slots[0] // LANES + panel), n_panels
        at = slots[1] // LANES + panel
        first = load(own, at), load(own, at + n), load(own, at + 2 * n), load(own, at + 3 * n)
        at += 4 * n
        last = load(own, at), load(own, at + n), load(own, at + 2 * n), load(own, at + 3 * n)
        for j in range(n_active):
            i = int(item(own, active + j))
            prefetch(own, ((panel + 1) * n_inputs + i) * LANES)
            weight, other = load(own, panel * n_inputs + i) * scale, double(0)
            for k in range(4):
                weight = fma(first[k], item(own, slots[3] + i * _DEPTH + k), weight)
                other = fma(last[k], item(own, slots[3] + i * _DEPTH + 4 + k), other)
            store(own, panel * n_inputs + i, weight + other)
        store(own, slots[0] // LANES + panel, double(1))


@inlined
def _apply(
    own: Array, n_panels: int, n_inputs: int, slots: tuple[int, ...], n_waiting: int
) -> None:
    """Multiply the inputs in the values' slots into the sums' slots."""
    scale, posts, sums = slots[0] // LANES, slots[1] // LANES, slots[2] // LANES
    pres, active, values = slots[3], slots[4], slots[5]
    n_active = 0
    for i in range(n_inputs):
        value = item(own, values + i)
        put(own, active + n_active, i)
        put(own, values + n_active, value)
        n_active += value != 0
    for a in range(0, n_panels, 4):  # four sums at once, so that none waits for the one before
        b, c, d = min(a + 1, n_panels - 1), min(a + 2, n_panels - 1), min(a + 3, n_panels - 1)
        y0 = y1 = y2 = y3 = double(0)
        for j in range(n_active):
            i, x = int(item(own, active + j)), item(own, values + j)
            y0 = fma(load(own, a * n_inputs + i), x, y0)
            y1 = fma(load(own, b * n_inputs + i), x, y1)
            y2 = fma(load(own, c * n_inputs + i), x, y2)
            y3 = fma(load(own, d * n_inputs + i), x, y3)
        for panel, total in ((a, y0), (b, y1), (c, y2), (d, y3)):
            store(own, sums + panel, total * load(own, scale + panel))
    for k in range(n_waiting):
        overlap = 0.0
        for j in range(n_active):
            pre = item(own, pres + int(item(own, active + j)) * _DEPTH + k)
            overlap += pre * item(own, values + j)
        for panel in range(n_panels):
            post = load(own, posts + k * n_panels + panel)
            store(own, sums + panel, fma(post, overlap, load(own, sums + panel)))


def change_and_apply(line: Line) -> None:
    """The entries list the inputs, any decay, each change's post and pre, and the outputs."""
    n_outputs, given = line.size, line.arguments
    n_inputs, first_slot, n_changes, has_decay = given[0], given[1], given[2], given[3]
    n_panels = (n_outputs + LANES - 1) // LANES
    slots = _compiled_layout(n_panels * LANES, n_inputs)
    _, posts, sums, pres, _, values, count = slots
    changes_at = n_inputs + has_decay * n_outputs
    outputs_at = changes_at + n_changes * (n_outputs + n_inputs)
    for trial in range(len(line.memory)):
        own = line.memory[trial, first_slot:]
        n_waiting = int(item(own, count))
        if has_decay:
            _fetch(line, trial, n_inputs, n_outputs, own, sums, 1)
            _decay(own, n_panels, slots, n_waiting)
        for at in range(changes_at, outputs_at, n_outputs + n_inputs):
            _fetch(line, trial, at, n_outputs, own, posts + n_waiting * n_panels * LANES, 1)
            _fetch(line, trial, at + n_outputs, n_inputs, own, pres + n_waiting, _DEPTH)
            n_waiting = (n_waiting + 1) % _DEPTH
            if not n_waiting:
                _fold(own, n_panels, n_inputs, slots, has_decay)
        put(own, count, n_waiting)
        _fetch(line, trial, 0, n_inputs, own, values, 1)
        _apply(own, n_panels, n_inputs, slots, n_waiting)
        for i in range(n_outputs):
            line.rows[item(line.entries, outputs_at + i), trial] = item(own, sums + i)
    total = double(0)
    for i in range(n_outputs):
        total = total + absolute(read(line, item(line.entries, outputs_at + i)))
    blame(line, total < LARGEST_STATE, 0)


def multiply(line: Line) -> None:
    """``weights * a * b``. The entries list ``a``, ``b`` and the results."""
    size = line.size
    for i in range(size):
        write(line, 2 * size + i, gather(line, i) * gather(line, size + i) * weights(line, i))


def reciprocal(line: Line) -> None:
    """Of one row, into another."""
    write(line, 1, 1.0 / gather(line, 0))
