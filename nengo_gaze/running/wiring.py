"""Places a model's network between its world and its observer, with lesions and electrodes."""

from typing import NamedTuple

import nengo
import numpy as np
import pandas as pd

from nengo_gaze.backends.base import Rig, Tap
from nengo_gaze.errors import option
from nengo_gaze.models.base import Model
from nengo_gaze.process import watched
from nengo_gaze.running.interventions import connections, electrodes, firing, surgery
from nengo_gaze.running.interventions.anatomy import Anatomy
from nengo_gaze.running.options import LIFELIKE, Options
from nengo_gaze.running.stages import check_network, observer_of, trace_of

RECORDING_SYNAPSE = 0.01
"""Seconds of low-pass filtering on a recorded decoded value."""


class Wiring(NamedTuple):
    """A rig, the neuron count of each unit, and the recorded cells of each."""

    rig: Rig
    counts: dict[str, int]
    cells: dict[str, pd.DataFrame]


def spikes_of(unit: str) -> str:
    """The key in `Rig.taps` of a unit's spikes."""
    return f"{unit}.spikes"


def operated_network(model: Model, options: Options) -> tuple[nengo.Network, Anatomy]:
    """A model's network, resized, rewired and lesioned, and its cells."""
    network = model.network(seed=options.network_seed)
    if options.firing == LIFELIKE:
        firing.make_lifelike(model, network)
    surgery.scale_neurons(network, options.neurons)
    anatomy = Anatomy(model, network)
    for name, factor in model.connection_factors.items():
        connections.scale(network, name, factor)
    aims = [anatomy.dose(target, option("lesion")) for target in options.lesion]
    for (unit, dose), fraction in zip(aims, options.lesion.values(), strict=True):
        cells = anatomy.by_ensemble(unit, dose)
        surgery.lesion(network.units[unit], fraction, options.network_seed, cells)
    return network, anatomy


def wire(model: Model, options: Options) -> Wiring:
    """A model, ready for a backend."""
    with nengo.Network(label=f"{model.name} trial", seed=options.network_seed) as top:
        network, anatomy = operated_network(model, options)
        world = nengo.Node(model.world(), label="world")
        n_settings = world.size_in + electrodes.PULSE.size * len(options.electrode)
        settings = nengo.Node(np.zeros(n_settings), label="settings")
        observer = nengo.Node(observer_of(model, options.tracks_gaze), label="observer")
        nengo.Connection(settings[: world.size_in], world, synapse=None)
        join_stages(model, world, network, observer)
        electrodes.implant(settings, anatomy, options.electrode, model.lead_in)

        taps, cells, stride = {}, {}, options.record_step
        for name in options.record:
            unit = network.units[name]
            if isinstance(unit, nengo.Node):
                taps[name] = Tap.whole(nengo.Probe(unit), stride)
                continue
            taps[name] = Tap.whole(nengo.Probe(unit.output, synapse=RECORDING_SYNAPSE), stride)
            if name in anatomy.counts:
                mask = _sample(anatomy.counts[name], options)
                cells[name] = anatomy.cells(name)[mask].drop(columns="gain").reset_index(drop=True)
                taps[spikes_of(name)] = _spike_tap(anatomy.by_ensemble(name, mask))
        for name, place in trace_of(observer.output, options).items():
            with nengo.Network(label=name):  # which leaves every seed as it was
                gaze = nengo.Node(size_in=place.stop - place.start)
                nengo.Connection(observer[place], gaze, synapse=None)
                taps[name] = Tap.whole(nengo.Probe(gaze))
    return Wiring(Rig(top, settings, observer, taps), anatomy.counts, cells)


def join_stages(
    model: Model, world: nengo.Node, network: nengo.Network, observer: nengo.Node
) -> None:
    """Connect a model's network to the nodes of its world and its observer."""
    shown = model.world()
    equations = check_network(model, shown, network, model.observer())
    nengo.Connection(world[: network.input.size_in], network.input, synapse=None)
    nengo.Connection(world, observer[: world.size_out], synapse=None)
    nengo.Connection(network.output, observer[world.size_out :], synapse=None)
    for inlet, outlet in watched(shown, equations).tolist():
        with nengo.Network(label="display"):  # which leaves every seed as it was
            nengo.Connection(network.output[outlet], world[inlet], synapse=0)


def _sample(n_cells: int, options: Options) -> np.ndarray:
    """A mask of the recorded cells. A larger sample includes a smaller one."""
    ranks = np.random.default_rng(options.network_seed).permutation(n_cells)
    return ranks < (options.record_cells or n_cells)


def _spike_tap(masks: dict[nengo.Ensemble, np.ndarray]) -> Tap:
    picks = {ensemble: np.flatnonzero(mask) for ensemble, mask in masks.items() if mask.any()}
    return Tap([(nengo.Probe(ensemble.neurons), own) for ensemble, own in picks.items()])
