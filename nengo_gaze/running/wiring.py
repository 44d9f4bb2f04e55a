"""Places a model's network between its world and its observer, with lesions and probes."""

import nengo
import numpy as np

from nengo_gaze.backends.base import Rig
from nengo_gaze.models.base import Model
from nengo_gaze.running import surgery
from nengo_gaze.running.options import Options, unit_named

RECORDING_SYNAPSE = 0.01
"""Seconds of low-pass filtering on a recorded decoded value."""


def neuron_counts(network: nengo.Network) -> dict[str, int]:
    """The size of each of a model network's units that has neurons."""
    counts = {name: getattr(unit, "n_neurons", 0) for name, unit in network.units.items()}
    return {name: count for name, count in counts.items() if count}


def spike_probe_name(unit: str, ensemble_index: int) -> str:
    """The key in `Rig.probes` of one ensemble's spikes."""
    return f"{unit}.spikes.{ensemble_index}"


def operated_network(model: Model, options: Options) -> tuple[nengo.Network, dict[str, int]]:
    """A model's network, resized and lesioned, and the neuron count of each unit."""
    network = model.network(seed=options.network_seed)
    surgery.scale_neurons(network, options.neurons)
    counts = neuron_counts(network)
    for name, fraction in options.lesion.items():
        unit = network.units[unit_named(name, counts, "--lesion")]
        surgery.lesion(unit, fraction, seed=options.network_seed)
    return network, counts


def wire(model: Model, options: Options) -> tuple[Rig, dict[str, int]]:
    """The rig for a model, and the neuron count of each unit."""
    with nengo.Network(label=f"{model.name} trial", seed=options.network_seed) as top:
        network, counts = operated_network(model, options)
        world = nengo.Node(model.world(), label="world")
        settings = nengo.Node(np.zeros(world.size_in), label="settings")
        observer = nengo.Node(model.observer(), label="observer")
        nengo.Connection(settings, world, synapse=None)
        nengo.Connection(world[: network.input.size_in], network.input, synapse=None)
        nengo.Connection(world, observer[: world.size_out], synapse=None)
        nengo.Connection(network.output, observer[world.size_out :], synapse=None)

        probes = {}
        for name in options.record:
            unit = network.units[name]
            if isinstance(unit, nengo.Node):
                probes[name] = nengo.Probe(unit)
                continue
            probes[name] = nengo.Probe(unit.output, synapse=RECORDING_SYNAPSE)
            for index, ensemble in enumerate(unit.all_ensembles):
                probes[spike_probe_name(name, index)] = nengo.Probe(ensemble.neurons)
    return Rig(top, settings, observer, probes), counts
