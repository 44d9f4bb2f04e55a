"""Walks a network, number by number, for ways round its neurons."""

from collections import defaultdict

import nengo
import numpy as np

LONGEST_SYNAPSE = 0.2
"""Seconds, twice that of NMDA. A longer filter is a memory that no neuron holds."""


def _ends(end):
    """A vertex for each number at one end of a connection. An ensemble is one vertex."""
    owner = getattr(end, "obj", end)
    if isinstance(owner, nengo.Node):
        return owner
    owner = getattr(owner, "connection", owner)  # a learning rule acts on its connection's target
    return getattr(owner, "ensemble", owner)


def _vertices(end, size):
    owner = _ends(end)
    if isinstance(owner, nengo.Node) and owner.output is None:
        numbers = np.arange(owner.size_in)[getattr(end, "slice", slice(None))]
        return [(owner, int(number)) for number in numbers]
    return [(owner, None)] * size


def _is_spiking(part):
    return isinstance(part, nengo.Ensemble)


class Circuit:
    def __init__(self, network):
        self.network, self.sources = network, defaultdict(set)
        for link in network.all_connections:
            before, after = _vertices(link.pre, link.size_in), _vertices(link.post, link.size_out)
            weights = getattr(link.transform, "init", 1.0)
            if link.function is not None or not isinstance(weights, np.ndarray | float):
                weights = np.ones((len(after), len(before)))
            elif np.ndim(weights) < 2:
                weights = np.eye(len(after)) * weights
            for row, column in zip(*np.nonzero(weights), strict=True):
                self.sources[after[row]].add(before[column])

    def behind(self, vertices, stop=()):
        """All that reaches these vertices through nodes alone, and not through those of `stop`."""
        seen, waiting = set(vertices), list(vertices)
        while waiting:
            vertex = waiting.pop()
            if not _is_spiking(vertex[0]) and vertex[0].label not in stop:
                waiting += self.sources[vertex] - seen
                seen |= self.sources[vertex]
        return {part for part, _ in seen}

    def faults(self, allowed=()):
        """Each way round the neurons, in words. `allowed` has the labels of excepted nodes."""
        network, found = self.network, set()
        if network.input in self.behind(_vertices(network.output, 1), allowed):
            found.add("the input reaches behaviour through no neuron")
        for name, unit in self._units().items():
            own = set(unit.all_objects)
            exits = {
                vertex
                for target, sources in self.sources.items()
                for vertex in sources
                if vertex[0] in own and target[0] not in own
            }
            exits |= set(_vertices(unit.output, 1))
            for part in self.behind(exits):
                if part is network.input or (_is_spiking(part) and part not in own):
                    found.add(f"a signal passes through {name} without its spikes")
        for node in network.all_nodes:
            if node.output is not None and node.size_in and node.label not in allowed:
                found.add(f"the node {node.label} computes")
        for link in network.all_connections:
            if getattr(link.synapse, "tau", 0) > LONGEST_SYNAPSE:
                found.add(f"a filter of {link.synapse.tau:g} s does the remembering")
        return sorted(found)

    def _units(self):
        """The named units, and each of the library's that is not a part of another."""
        units = {name: unit for name, unit in self.network.units.items() if _has_neurons(unit)}
        waiting = list(self.network.networks)
        while waiting:
            part = waiting.pop()
            if not type(part).__module__.startswith("nengo_gaze.units"):
                waiting += part.networks
            elif part not in units.values():
                units[f"{part.label} (unit {len(units)})"] = part
        return units


def _has_neurons(unit):
    return isinstance(unit, nengo.Network) and unit.n_neurons > 0
