"""Builds a rig's network, or takes what an earlier run built from the user's cache."""

import io
import pickle
from typing import Any, NamedTuple

import nengo
import numpy as np
from nengo.builder import Signal
from nengo.exceptions import BuildError

from nengo_gaze.backends.base import Rig
from nengo_gaze.backends.fast.builder import packing
from nengo_gaze.backends.fast.builder.digest import network_digest
from nengo_gaze.backends.fast.builder.instructions import Listing
from nengo_gaze.backends.fast.builder.lowering import empty_model, lower
from nengo_gaze.errors import InputError
from nengo_gaze.machine import caches
from nengo_gaze.process import DT
from nengo_gaze.steps.process import TrialProcess

_FEWEST_ENSEMBLES = 30
"""A smaller network is built in a moment."""

_MOST_KEPT = 40


class Built(NamedTuple):
    """A rig's step, the voltage of each of its `Rig.lif_ensembles`, and each tap's slots."""

    listing: Listing
    voltages: list[Signal]
    slots: dict[str, slice]


def built(rig: Rig) -> Built:
    """The rig's build, from the cache if it is there. Nengo's ``decoder_cache`` settings apply."""
    settings, network = nengo.rc["decoder_cache"], rig.network
    is_kept = settings.getboolean("enabled") and len(network.all_ensembles) >= _FEWEST_ENSEMBLES
    if not (is_kept and (digest := network_digest(network, rig.settings, rig.report, rig.taps))):
        return _build(rig)
    path = caches.own_cache() / "networks" / f"{digest}.built"
    # The nodes' steps are left out, and those of the network at hand take their places.
    steps = [node.output for node in network.all_nodes]
    if stored := caches.fetch(path):
        unpickler: Any = pickle.Unpickler(io.BytesIO(stored))
        unpickler.persistent_load = steps.__getitem__
        return unpickler.load()
    result = _build(rig)
    if not (result.listing.calls or settings.getboolean("readonly")):
        numbers = {id(step): n for n, step in enumerate(steps) if isinstance(step, TrialProcess)}
        pickler: Any = pickle.Pickler(file := io.BytesIO())
        pickler.persistent_id = lambda value: numbers.get(id(value))
        pickler.dump(result)
        caches.keep(path, file.getvalue(), "*.built", _MOST_KEPT)
    return result


def _build(rig: Rig) -> Built:
    model = empty_model(rig.network, DT)
    model.build(rig.network)
    signals = {
        name: [(model.sig[probe]["in"], columns) for probe, columns in tap.parts]
        for name, tap in sorted(rig.taps.items(), key=lambda pair: pair[1].is_spikes)
    }
    spikes = [cells for name, cells in signals.items() if rig.taps[name].is_spikes]
    values = [cells[0][0] for name, cells in signals.items() if not rig.taps[name].is_spikes]
    report, settings = model.sig[rig.report]["out"], model.sig[rig.settings]["out"]
    try:
        listing = lower(model.operators, DT, [], [report, *values], [settings], spikes)
    except BuildError as error:
        raise InputError(str(error)) from None
    words = [-(-sum(len(own) for _, own in cells) // packing.WORD) for cells in spikes]
    ends = np.cumsum([0, *(signal.size for signal in values), *words])
    slots = {name: slice(*ends[i : i + 2]) for i, name in enumerate(signals)}
    voltages = [model.sig[ensemble.neurons]["voltage"] for ensemble in rig.lif_ensembles()]
    return Built(listing, voltages, slots)
