"""A small noisy model of a user's own. No worker can import this file."""

from dataclasses import dataclass
from importlib.util import find_spec
from typing import ClassVar

import nengo
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import nengo_gaze
from nengo_gaze import noise
from nengo_gaze.backends.dl import import_nengo_dl
from nengo_gaze.parameters import Parameters, parameter
from nengo_gaze.process import BatchProcess
from nengo_gaze.tables import Column


@dataclass(frozen=True)
class DriftParameters(Parameters):
    hiss: bool = parameter(False, "ours", "adds Nengo's own noise, in a node and in the neurons")
    neuron_type: str = parameter(
        "LIF", "ours", "its name in Nengo", choices=("LIF", "AdaptiveLIF", "PoissonSpiking")
    )


class Evidence(BatchProcess):
    def advance(self, t, x, state, dt):
        return x[:, :1] + 3 * noise.normal(x[:, 1:], np.rint(t / dt))


class Sum(BatchProcess):
    def initial_state(self):
        return {"total": [0], "hiss": [0]}

    def advance(self, t, x, state, dt):
        state["total"] += dt * x
        return state["total"]


class Bound(BatchProcess):
    def advance(self, t, x, state, dt):
        return np.column_stack([abs(x[:, 1]) > 0.5, t, x[:, 1]])


class Drift(nengo_gaze.Model):
    name, title, citation = "drift", "noisy evidence, summed to a bound", "none"
    defaults = DriftParameters()
    inputs = (Column("rate", "per second"),)
    outputs = (Column("rt_ms", "time to the bound"), Column("level", "at the end"))
    signals: ClassVar = {"total": ["total"], "hiss": ["hiss"]}

    def design(self):
        return pd.DataFrame({"rate": [9, -6, 0.5, 14]})

    def settings(self, rows, keys):
        return np.column_stack([rows["rate"], keys])

    def time_limits(self, rows):
        return np.where(rows["rate"] > 10, 0.08, 0.13)

    def world(self):
        return Evidence(1 + noise.KEY_SIZE, 1)

    def network(self, seed):
        hiss = self.params.hiss
        kind = getattr(nengo, self.params.neuron_type)
        neurons = kind(nengo.LIFRate()) if kind is nengo.PoissonSpiking else kind()
        with nengo.Network(seed=seed) as network:
            network.input, network.output = nengo.Node(size_in=1), nengo.Node(size_in=1)
            source = nengo.Node(nengo.processes.WhiteNoise(scale=False) if hiss else 0)
            total = nengo.networks.EnsembleArray(
                60,
                1,
                neuron_type=neurons,
                noise=nengo.processes.WhiteNoise(scale=False) if hiss else None,
            )
            for pre, transform in ((network.input, 0.1), (source, 0.1), (total.output, 1)):
                nengo.Connection(pre, total.input, transform=transform, synapse=0.1)
            nengo.Connection(total.output, network.output)
        network.units = {"total": total, "hiss": source}
        return network

    def equations(self):
        return Sum(1, 1)

    def observer(self):
        return Bound(2, 3)

    def outcomes(self, rows, reports):
        rt_ms = np.where(reports[:, 0] > 0.5, np.rint(1000 * reports[:, 1]), np.nan)
        return {"rt_ms": rt_ms, "level": reports[:, 2]}

    def plot(self, trials, rows):
        return Figure()


@pytest.fixture(scope="session")
def drift():
    return Drift


@pytest.fixture(scope="session")
def nengo_dl():
    if not find_spec("nengo_dl"):
        pytest.skip("the dl extra is not installed")
    return import_nengo_dl()
