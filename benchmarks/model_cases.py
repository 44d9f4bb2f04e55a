"""The networks and trials on which ``speed.py`` and ``routines.py`` time the backends."""

from collections.abc import Callable

import nengo
import numpy as np

from nengo_gaze import noise
from nengo_gaze.backends.base import Rig, Trials
from nengo_gaze.models import find_model, model_names
from nengo_gaze.running.options import Options
from nengo_gaze.running.simulation import plan_trials
from nengo_gaze.running.wiring import wire
from nengo_gaze.tables import Table

Case = tuple[Rig, Callable[[int], Trials]]

VARIANTS: dict[str, tuple[str, dict[str, str]]] = {
    "antisaccade-cortex": ("antisaccade", {"drive": "cortex"}),
}
"""Models whose parameters change their network, beside the defaults."""

COLUMNS = {"colliculus": {"duration_ms": 600}}
"""Changes to a model's design."""


def plain(source: nengo.Node) -> nengo.Ensemble:
    """A chain of ten recurrent ensembles of 200 neurons."""
    for _ in range(10):
        ensemble = nengo.Ensemble(200, 2)
        nengo.Connection(source, ensemble, transform=0.5)
        nengo.Connection(ensemble, ensemble, transform=0.5, synapse=0.05)
        source = ensemble
    return ensemble


def mixed(source: nengo.Node) -> nengo.Node:
    """Nengo's own networks and a 6-D ensemble: another shape, on which nothing was tuned."""
    wide = nengo.Ensemble(400, 6)
    binding = nengo.networks.CircularConvolution(40, 6)
    ganglia, thalamus = nengo.networks.BasalGanglia(6, 30), nengo.networks.Thalamus(6)
    nengo.Connection(source, wide, transform=nengo.dists.Gaussian(0, 0.4))
    nengo.Connection(wide, binding.input_a)
    nengo.Connection(wide, binding.input_b, function=np.square)
    nengo.Connection(binding.output, ganglia.input)
    nengo.Connection(ganglia.output, thalamus.input)
    return thalamus.output


NETWORKS = {"plain": plain, "mixed": mixed}
NAMES = [*NETWORKS, *model_names(), *VARIANTS]


def network_case(name: str) -> Case:
    """Trials of one second, each with its own constant input."""
    with nengo.Network(seed=0) as network:
        settings, report = nengo.Node([0.0, 0.0]), nengo.Node(size_in=2)
        nengo.Connection(NETWORKS[name](settings)[0], report[1])

    def trials(count: int) -> Trials:
        keys = noise.trial_keys(0, np.arange(count), np.zeros(count, dtype=int))
        return Trials(noise.uniform(keys, 0, 2) - 0.5, np.full(count, 1000), keys)

    return Rig(network, settings, report, {}), trials


def model_case(name: str) -> Case:
    """Trials drawn from the paper's design."""
    name, params = VARIANTS.get(name, (name, {}))
    kind = find_model(name)
    model = kind(kind.defaults.updated(params))
    design = Table(model.design().assign(**COLUMNS.get(name, {})), model.inputs, model.outputs).rows

    def trials(count: int) -> Trials:
        rows = design.sample(count, replace=True, random_state=0).reset_index(drop=True)
        return plan_trials(model, rows, noise.trial_keys(0, np.arange(count), np.zeros(count)))

    return wire(model, Options())[0], trials


def case(name: str) -> Case:
    """A rig, and a function that makes so many trials for it."""
    return network_case(name) if name in NETWORKS else model_case(name)
