"""A circuit's diagram: which part feeds which, and where each part is drawn."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import nengo
import numpy as np
from nengo.builder import Builder

from nengo_gaze.process import Array

EXPERIMENT = "experiment"
"""The label of the box that stands for the circuit's input."""

_RESET = "clear"
"""The label of the input that empties a circuit's memories between trials. It is not drawn."""

_N_HEIGHTS, _N_TRIES = 25, 12


class Arrow(nengo.Connection):
    """A connection that Nengo GUI draws, and that no simulator builds."""

    def __init__(self, pre: Any, post: Any, is_dashed: bool = False) -> None:
        super().__init__(pre[0], post[0], synapse=None)
        # Nengo GUI reads this attribute, and Nengo warns of one that is set in the usual way.
        object.__setattr__(self, "kind", "modulatory" if is_dashed else "normal")


@Builder.register(Arrow)
def _leave_out(model: Any, arrow: Arrow) -> None:
    pass


def arrows(circuit: nengo.Network, shown: Collection[Any]) -> dict[tuple[Any, Any], Any]:
    """Each pair of ``shown`` parts in which the first feeds the second, with the objects that
    its signal leaves and reaches. The signal may pass through parts that are not shown.
    """
    owners = {inner: part for part in circuit.networks for inner in part.all_objects}
    outgoing = defaultdict(list)
    for link in circuit.connections:
        source = _whole(link.pre_obj)
        outgoing[owners.get(source, source)].append(link)

    def reached(link: nengo.Connection, live: Array, passed: frozenset) -> Iterator[Any]:
        end, carried = _whole(link.post_obj), _carried(link, live)
        part = owners.get(end, end)
        if not carried.any():
            return
        if part in shown:
            yield part, end
        elif part not in passed and part.label != _RESET:
            for further in outgoing[part]:
                # A node that only passes signals on keeps its channels apart.
                is_relay = isinstance(part, nengo.Node) and part.output is None
                own = carried[further.pre_slice] if is_relay else np.ones(further.size_in, bool)
                yield from reached(further, own, passed | {part})

    found: dict[tuple[Any, Any], Any] = {}
    for part in shown:
        for link in outgoing[part]:
            for target, end in reached(link, np.ones(link.size_in, bool), frozenset()):
                if target is not part:
                    found.setdefault((part, target), (_whole(link.pre_obj), end))
    return found


def _whole(end: Any) -> Any:
    return getattr(end, "ensemble", end)


def _carried(link: nengo.Connection, live: Array) -> Array:
    """Which channels of a connection's target hear the ``live`` channels of its source."""
    carried, weights = np.zeros(link.post_obj.size_in, bool), getattr(link.transform, "init", 1.0)
    if link.function is not None or not isinstance(weights, np.ndarray | float):
        carried[link.post_slice] = live.any()
    else:
        is_matrix = np.ndim(weights) == 2
        carried[link.post_slice] = (np.abs(weights) @ live if is_matrix else weights * live) != 0
    return carried


def arrange(
    columns: Sequence[Sequence[Any]],
    pairs: Collection[tuple[Any, Any]],
    sizes: Mapping[Any, Any],
    symbol: Array | None = None,
) -> dict[Any, Array]:
    """Each part's centre, in a square of side 1. A part that is None leaves a gap in its column.

    Parts are moved up or down from their places in ``columns``, so that no part covers another
    or lies on a straight arrow between two others. ``sizes`` has each one's width and height.
    If that includes a label, ``symbol`` is the size of the part itself, which matters more.
    """
    n_rows = max(map(len, columns))
    wanted = {
        part: ((index + 0.5) / len(columns), (row + (n_rows - len(column) + 1) / 2) / n_rows)
        for index, column in enumerate(columns)
        for row, part in enumerate(column)
        if part is not None
    }
    parts, start = list(wanted), np.array(list(wanted.values()))
    halves = np.array([sizes[part] for part in parts]) / 2
    ends = np.array([[parts.index(part) for part in pair] for pair in pairs], int).reshape(-1, 2)

    def cost(centres: Array) -> float:
        worse = 0 if symbol is None else clashes(centres, np.full_like(halves, symbol / 2), ends)
        return clashes(centres, halves, ends) + 5 * worse + float(np.abs(centres - start).sum())

    rng, best = np.random.default_rng(0), start
    for _ in range(_N_TRIES):  # each from the start, moving the parts in another order
        centres, least = start.copy(), np.inf
        while cost(centres) < least:
            least = cost(centres)
            for index in rng.permutation(len(parts)):
                edge = halves[index, 1]
                tried = np.repeat(centres[None], _N_HEIGHTS + 1, axis=0)
                tried[1:, index, 1] = np.linspace(edge, 1 - edge, _N_HEIGHTS)
                centres = min(tried, key=cost)
        best = min(best, centres, key=cost)
        if not clashes(best, halves, ends):
            break
    return dict(zip(parts, best, strict=True))


def clashes(centres: Array, halves: Array, ends: Array) -> float:
    """How many arrows cross a third part, plus a large number for parts that overlap."""
    apart = np.abs(centres[:, None] - centres) >= halves[:, None] + halves
    n_overlaps = (~apart.any(axis=2)).sum() - len(centres)
    first, step = centres[ends[:, 0], None], (centres[ends[:, 1]] - centres[ends[:, 0]])[:, None]
    # The share of each arrow's length at which it enters and leaves each part's box.
    sides = [(centres + sign * halves - first) / np.where(step, step, 1e-9) for sign in (-1, 1)]
    enters, leaves = np.minimum(*sides).max(axis=2), np.maximum(*sides).min(axis=2)
    crosses = np.maximum(enters, 0) < np.minimum(leaves, 1)
    crosses[np.arange(len(ends))[:, None], ends] = False
    return float(crosses.sum() + 10 * n_overlaps)
