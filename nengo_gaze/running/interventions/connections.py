"""The connections from unit to unit: finding them, and scaling one.

A connection runs from one unit's neurons to another's. On its way it may pass through nodes
that only add and filter, and that it shares with others.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import nengo
import numpy as np
from nengo.builder.network import seed_network

from nengo_gaze.errors import InputError, option, unknown_name
from nengo_gaze.process import Array

_COPIED = ("synapse", "transform", "solver", "eval_points", "function", "scale_eval_points")


def connections(network: nengo.Network) -> dict[str, str]:
    """Each ``"PRE:POST"``, and whether it reaches what POST represents or its cells themselves.

    A unit that is a part of another counts under its own name too.
    """
    units = _ensembles_of(network)
    members = {
        ensemble: np.array([ensemble in own for own in units.values()])
        for ensemble in network.all_ensembles
    }
    leaving = defaultdict(list)
    for link in network.all_connections:
        leaving[_owner(link.pre_obj)].append(link)
    # For each number of each relay, the units whose spikes are in it.
    carried = {
        node: np.zeros((node.size_in, len(units)), bool)
        for node in network.all_nodes
        if _is_relay(node)
    }
    found = np.zeros((2, len(units), len(units)), bool)
    waiting = dict.fromkeys(members)
    while waiting:
        source = next(iter(waiting))
        del waiting[source]
        for link in leaving[source]:
            target = _owner(link.post_obj)
            held = carried[source][link.pre_slice] if source in carried else members[source][None]
            arriving = _through(link, np.atleast_2d(held), source in carried)
            if target in members:
                is_direct = isinstance(link.post_obj, nengo.ensemble.Neurons)
                found[int(is_direct)] |= np.outer(arriving.any(axis=0), members[target])
            elif target in carried:
                before = carried[target].sum()
                np.logical_or.at(
                    carried[target], np.arange(target.size_in)[link.post_slice], arriving
                )
                if carried[target].sum() > before:
                    waiting[target] = None
    names, ways = list(units), ("to the value", "to the cells")
    return {
        f"{names[pre]}:{names[post]}": " and ".join(np.compress(found[:, pre, post], ways))
        for pre, post in zip(*np.nonzero(found.any(axis=0)), strict=True)
    }


def spelled(factors: Mapping[str, float], known: Iterable[str]) -> dict[str, float]:
    """The factors under the connections' own names, which may be given in any case."""
    by_lower, found = {name.lower(): name for name in known}, {}
    for name, factor in factors.items():
        if (own := by_lower.get(":".join(map(str.strip, name.lower().split(":"))))) is None:
            error = unknown_name("connection", name, by_lower.values())
            raise InputError(f"{option('scale_connection')}: {error}")
        if own in found:
            raise InputError(f"{option('scale_connection')}: {own} is given twice.")
        found[own] = float(factor)
    return found


def scale(network: nengo.Network, name: str, factor: float) -> None:
    """Multiply all that one unit's neurons send to another's.

    The way between them is linear, so a copy of it with a gain of ``factor - 1`` is added. That
    leaves alone whatever else shares the way.
    """
    units = _ensembles_of(network)
    pre, post = (units[unit] for unit in name.split(":"))
    links = network.all_connections
    ahead = _relays_from(pre, [(_owner(each.pre_obj), _owner(each.post_obj)) for each in links])
    behind = _relays_from(post, [(_owner(each.post_obj), _owner(each.pre_obj)) for each in links])
    relays = ahead & behind
    way = [
        link
        for link in links
        if _owner(link.pre_obj) in pre | relays and _owner(link.post_obj) in post | relays
    ]
    if any(
        link.learning_rule_type or (link.function is not None and link.pre_obj in relays)
        for link in way
    ):
        raise InputError(
            f"{option('scale_connection')}: {name} cannot be scaled, because it learns or is not "
            "linear."
        )
    seeds: dict[Any, int] = {}
    seed_network(network, seeds, {})
    # As the last subnetwork, it leaves the seeds of all existing neurons as they were.
    with network, nengo.Network(label=f"{name} times {factor:g}"):
        twins = {
            node: nengo.Node(size_in=node.size_in) for node in network.all_nodes if node in relays
        }
        for link in way:
            source = twins[link.pre_obj][link.pre_slice] if link.pre_obj in twins else link.pre
            target = twins[link.post_obj][link.post_slice] if link.post_obj in twins else link.post
            if link.pre_obj not in twins:
                # A node carries the gain, so that the copy can keep its transform, of any kind.
                between = nengo.Node(size_in=link.size_out)
                nengo.Connection(between, target, transform=factor - 1, synapse=None, label=name)
                target = between
            same = {key: getattr(link, key) for key in _COPIED}
            nengo.Connection(source, target, seed=seeds[link], label=name, **same)


def _ensembles_of(network: nengo.Network) -> dict[str, set[nengo.Ensemble]]:
    units = {name: set(getattr(unit, "all_ensembles", ())) for name, unit in network.units.items()}
    return {name: own for name, own in units.items() if own}


def _owner(end: Any) -> Any:
    return getattr(end, "ensemble", end)


def _is_relay(part: Any) -> bool:
    return isinstance(part, nengo.Node) and part.output is None


def _relays_from(starts: set[Any], steps: list[tuple[Any, Any]]) -> set[nengo.Node]:
    onward = defaultdict(set)
    for source, target in steps:
        if _is_relay(target):
            onward[source].add(target)
    reached: set[nengo.Node] = set()
    waiting = list(starts)
    while waiting:
        new = onward[waiting.pop()] - reached
        reached |= new
        waiting += new
    return reached


def _through(link: nengo.Connection, held: Array, is_linear: bool) -> Array:
    """From the units in each number at a connection's start, to those in each at its end."""
    weights = getattr(link.transform, "init", 1.0)
    if not is_linear or link.function is not None:
        held = np.broadcast_to(held.any(axis=0), (link.size_mid, held.shape[1]))
    if not isinstance(weights, np.ndarray | float | int):
        return np.broadcast_to(held.any(axis=0), (link.size_out, held.shape[1]))
    if np.ndim(weights) < 2:
        return held & (np.reshape(weights, (-1, 1)) != 0)
    return np.not_equal(weights, 0).astype(np.float32) @ held.astype(np.float32) > 0
