"""A lone trial has its neurons in the lanes, and a block has its trials. Both give one result."""

import nengo
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from nengo_gaze import Simulator
from nengo_gaze.backends.fast.builder import populations
from nengo_gaze.units import NoisyLIF

CELLS = [
    nengo.LIF(),
    NoisyLIF(),
    nengo.AdaptiveLIF(),
    nengo.SpikingRectifiedLinear(),
    nengo.Izhikevich(),
    nengo.PoissonSpiking(nengo.LIFRate()),
]


def run(network, n_trials, steps=30, data=None):
    with Simulator(network, minibatch_size=n_trials, threads=1, progress_bar=False) as simulator:
        simulator.run_steps(steps, data=data)
        assert (simulator._program.width == 1) == (n_trials == 1)
    return [simulator.data[probe] for probe in network.probes]


@settings(max_examples=12)
@given(
    st.lists(st.integers(1, 40) | st.just(200), min_size=1, max_size=18),
    st.sampled_from(CELLS),
    st.sampled_from([1, 2, 5]),
    st.integers(0, 99),
)
def test_a_trial_is_the_same_alone_and_in_a_block(sizes, cells, dimensions, seed):
    rng = np.random.default_rng(seed)
    with nengo.Network(seed=seed) as network:
        noise = nengo.Node(nengo.processes.WhiteNoise(scale=False), size_out=dimensions)
        shared = nengo.Node(size_in=dimensions)
        nengo.Connection(noise, shared, synapse=None)
        for size in sizes:
            solver = nengo.solvers.NoSolver(rng.normal(0, 1e-3 / size, (size, dimensions)))
            tuning = {"gain": rng.uniform(1, 9, size), "bias": rng.uniform(2, 12, size)}
            ensemble = nengo.Ensemble(size, dimensions, neuron_type=cells, **tuning)
            nengo.Connection(shared, ensemble)
            nengo.Connection(ensemble, shared, solver=solver, synapse=0.01)
            nengo.Probe(ensemble.neurons[rng.integers(size) :])
        nengo.Probe(shared)
    for alone, block in zip(run(network, 1), run(network, 9), strict=True):
        np.testing.assert_array_equal(alone[0], block[0])
    assert not np.array_equal(block[0], block[1])


def sheet():
    """Each site is driven by its own input, and rests when that is far enough below zero."""
    with nengo.Network(seed=0) as network:
        network.input = nengo.Node(np.zeros(20))
        tuning = {"encoders": np.ones((12, 1)), "intercepts": nengo.dists.Uniform(0, 0.8)}
        sites = nengo.networks.EnsembleArray(12, 20, **tuning)
        nengo.Connection(network.input, sites.input, synapse=None)
        nengo.Probe(sites.output)
        nengo.Probe(sites.ensembles[3].neurons)
    return network


@pytest.mark.parametrize("n_trials", [1, 16])
def test_leaving_out_the_sites_that_rest_changes_nothing(n_trials, monkeypatch):
    levels = np.repeat([1, -3, 0.9, -0.05, -3, 1], 40)[:, None] * np.linspace(0.8, 1, 20)
    network = sheet()
    data = {network.input: np.broadcast_to(levels, (n_trials, *levels.shape))}
    skipping = run(network, n_trials, len(levels), data)

    def with_bound(offset):
        monkeypatch.setattr(populations, "rest_bound", lambda *_: [offset, 0, 0])
        return run(network, n_trials, len(levels), data)

    for found, wanted in zip(skipping, with_bound(1), strict=True):
        np.testing.assert_array_equal(found, wanted)
    assert skipping[0][:, -30:].any()
    assert not with_bound(-1)[0][:, -30:].any(), "a site that is thought to rest is not stepped"


NUMBERS = st.floats(-20, 20, width=32)


@given(
    arrays(float, 5, elements=NUMBERS),
    arrays(float, (5, 2), elements=NUMBERS),
    arrays(float, 2, elements=NUMBERS),
    st.sampled_from([0, 3]),
)
def test_the_bound_lets_no_ensemble_rest_that_has_a_current(bias, encoders, x, noise_width):
    offset, *ends = populations.rest_bound(bias, encoders, -1.0, noise_width)
    excess = offset + (np.reshape(ends, (2, 2)) * x[:, None]).max(axis=1).sum()
    assert excess >= 0 or (bias + encoders @ x + noise_width / 2).max() <= -1


def test_the_bound_is_tight_for_cells_that_differ_in_gain_or_are_silenced():
    gains = np.array([2.0, 30, 0])
    offset, high, low = populations.rest_bound(np.array([-1, -15, -9]), gains[:, None], -1.0, 0)
    assert (offset, high, low) == pytest.approx((0, 1, 1), abs=1e-4)


@pytest.mark.parametrize("victim", [0, 5, 19])
def test_an_overflow_names_its_own_ensemble_among_those_that_share_a_vector(victim):
    network = sheet()
    network.all_ensembles[victim].label = "victim"
    with pytest.raises(FloatingPointError, match=r"input of .*victim"):
        run(network, 1, 1, {network.input: 1e31 * np.eye(20)[None, [victim]]})
