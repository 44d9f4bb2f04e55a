"""Lets a task use more of a network than its ``input`` and ``output`` carry for its users."""

from collections.abc import Sequence

import nengo

from nengo_gaze.units.parts import label_connections, link

TASK_PORTS = _INPUT, _OUTPUT = "task input", "task output"
"""The labels of the nodes that `widen` adds."""


def widen(
    network: nengo.Network, inputs: Sequence[nengo.Node] = (), outputs: Sequence[nengo.Node] = ()
) -> None:
    """Put these nodes after the numbers of the network's ``input`` and ``output``."""
    with network:
        if inputs:
            network.input, parts = _joined([network.input, *inputs], _INPUT)
            for node, part in parts:
                link(part, node)
        if outputs:
            network.output, parts = _joined([network.output, *outputs], _OUTPUT)
            for node, part in parts:
                link(node, part)
    label_connections(network)


def _joined(nodes: Sequence[nengo.Node], label: str) -> tuple[nengo.Node, list[tuple]]:
    whole = nengo.Node(size_in=sum(node.size_in for node in nodes), label=label)
    parts, start = [], 0
    for node in nodes:
        parts.append((node, whole[start : start + node.size_in]))
        start += node.size_in
    return whole, parts
