"""Numbers that overflow stop the run, where neurons would turn them into ordinary spikes."""

import nengo
import numpy as np
import pytest

import nengo_gaze
from nengo_gaze import noise
from nengo_gaze.backends.base import Rig, Trials
from nengo_gaze.backends.fast.backend import FastBackend


def runaway(cells=None, dimensions=1):
    """Any input but 0 grows without end, and drives the cells if there are any."""
    with nengo.Network(seed=0) as network:
        network.input, loop = nengo.Node([0.0]), nengo.Node(size_in=1, label="loop")
        network.output = nengo.Node(size_in=2)
        nengo.Connection(network.input, loop, synapse=None)
        nengo.Connection(loop, loop, transform=1e4)
        if cells:
            ensemble = nengo.Ensemble(20, dimensions, neuron_type=cells, label="victim")
            nengo.Connection(loop, ensemble[0], synapse=None)
            nengo.Connection(ensemble[0], network.output[1])
    return network


@pytest.mark.parametrize(
    ("cells", "dimensions", "culprit"),
    [(nengo.LIF(), 1, "victim"), (nengo.LIFRate(), 6, "victim"), (None, 1, "loop")],
)
def test_the_simulator_names_the_trial_and_the_object(cells, dimensions, culprit):
    network, inputs = runaway(cells, dimensions), np.zeros((40, 200, 1))
    with nengo_gaze.Simulator(network, minibatch_size=40, threads=2, progress_bar=False) as sim:
        sim.run(0.2, data={network.input: inputs})
        inputs[37] = 1
        with pytest.raises(FloatingPointError, match=f"trial 37, .*{culprit}"):
            sim.run(0.2, data={network.input: inputs})


def test_the_backend_names_the_trial_and_the_object():
    network, settings = runaway(nengo.LIF()), np.eye(40)[:, [37]]
    backend = FastBackend(Rig(network, network.input, network.output, {}), lanes=8)
    keys = noise.trial_keys(0, np.arange(40), np.zeros(40))
    with pytest.raises(nengo_gaze.InputError, match=r"trial 37, .*victim"):
        backend.run(Trials(settings, np.full(40, 200), keys), int)
