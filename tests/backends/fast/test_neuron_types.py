"""Each of Nengo's neuron types, compiled: its state, its randomness and its overflow."""

import inspect

import nengo
import numpy as np
import pytest
from scipy import stats

from nengo_gaze import Simulator, noise
from nengo_gaze.backends.base import Rig, Tap, Trials
from nengo_gaze.backends.fast.backend import FastBackend

ABSTRACT = (nengo.neurons.NeuronType, nengo.neurons.RatesToSpikesNeuronType, nengo.Direct)
TYPES = [
    kind(nengo.LIFRate()) if issubclass(kind, nengo.neurons.RatesToSpikesNeuronType) else kind()
    for _, kind in inspect.getmembers(nengo.neurons, inspect.isclass)
    if issubclass(kind, nengo.neurons.NeuronType) and kind not in ABSTRACT
]
RANDOM = (nengo.PoissonSpiking, nengo.StochasticSpiking)


def driven(cells, bias, swing=0.0, probed=("output",)):
    with nengo.Network(seed=1) as network:
        size = len(bias)
        ensemble = nengo.Ensemble(size, 1, neuron_type=cells, gain=np.ones(size), bias=bias)
        wave = nengo.Node(lambda t: swing * np.sin(40 * t))
        nengo.Connection(wave, ensemble.neurons, transform=np.ones((size, 1)), synapse=None)
        probes = [nengo.Probe(ensemble.neurons, name) for name in probed]
    return network, probes


def run(network, steps, kind=Simulator, **options):
    with kind(network, progress_bar=False, **options) as simulator:
        simulator.run_steps(steps)
    return simulator.data


@pytest.mark.parametrize("cells", TYPES, ids=repr)
def test_all_that_can_be_probed_agrees_with_nengo_and_needs_no_python(cells, monkeypatch):
    names = [n for n in cells.probeable if n != "output" or not isinstance(cells, RANDOM)]
    network, probes = driven(cells, np.linspace(-3, 12, 21), 2.0, names)
    expected = run(network, 100, nengo.Simulator)
    with Simulator(network, progress_bar=False) as simulator:
        monkeypatch.setattr(type(cells), "step", None)
        simulator.run_steps(100)
    for probe in probes:
        size = np.abs(expected[probe]).max()
        np.testing.assert_allclose(simulator.data[probe], expected[probe], atol=1e-4 * size)


@pytest.mark.parametrize("cells", [nengo.Sigmoid(), nengo.Tanh()], ids=repr)
def test_curves_keep_their_precision_near_zero_and_far_from_it(cells):
    sizes = np.geomspace(1e-9, 1e9, 400).astype(np.float32)
    network, (probe,) = driven(cells, np.concatenate([sizes, -sizes]))
    with np.errstate(over="ignore"):
        expected = run(network, 1, nengo.Simulator)[probe]
    np.testing.assert_allclose(run(network, 1)[probe], expected, rtol=1e-6, atol=1e-30)


@pytest.mark.parametrize("mean", [0.02, 0.4, 3, 50, 70, 5000])
def test_poisson_counts_have_that_distribution(mean):
    cells = nengo.PoissonSpiking(nengo.RectifiedLinear(), amplitude=0.001)
    network, (probe,) = driven(cells, np.full(25, 1000.0 * mean))
    counts = run(network, 500, minibatch_size=16)[probe].ravel()
    edges = np.unique(stats.poisson.ppf([0.001, 0.02, 0.2, 0.5, 0.8, 0.98, 0.999], mean))
    expected = np.diff([0, *stats.poisson.cdf(edges, mean), 1]) * len(counts)
    seen = np.bincount(np.searchsorted(edges, counts), minlength=len(expected))
    assert stats.chisquare(seen, expected).pvalue > 0.001


@pytest.mark.parametrize("kind", RANDOM)
def test_random_spikes_have_the_rate_and_its_sign_and_are_independent(kind):
    network, (spikes, rates) = driven(
        kind(nengo.Tanh(tau_ref=0.0004)), np.linspace(-1, 1, 6), probed=("output", "rate_out")
    )
    data = run(network, 1000, minibatch_size=16)
    errors = data[spikes] - data[rates]
    z = errors / errors.std(axis=(0, 1))
    assert np.abs(z.mean(axis=(0, 1))).max() < 4 / np.sqrt(16_000)
    for axis in range(3):
        assert abs(np.mean(z * np.roll(z, 1, axis))) < 4 / np.sqrt(z.size)
    assert (np.abs(errors).max() < 1000) == (kind is nengo.StochasticSpiking)


@pytest.mark.parametrize("kind", RANDOM)
def test_random_spikes_depend_on_the_seed_the_trial_and_the_ensemble_alone(kind):
    with nengo.Network(seed=0) as network:
        cells = kind(nengo.RectifiedLinear())
        twins = [nengo.Ensemble(31, 1, neuron_type=cells, seed=0) for _ in range(2)]
        drive = nengo.Node(nengo.processes.WhiteNoise())  # so lanes take different branches
        for twin in twins:
            nengo.Connection(drive, twin, transform=5, synapse=None)
        probe, twin_probe = (nengo.Probe(twin.neurons) for twin in twins)
    many = run(network, 20, minibatch_size=40, seed=1, threads=3)
    one, other = (run(network, 20, seed=seed)[probe] for seed in (1, 2))
    np.testing.assert_array_equal(one, many[probe][0])
    assert len(np.unique([*many[probe], *many[twin_probe], other], axis=0)) == 81


@pytest.mark.parametrize(
    "cells",
    [
        nengo.Izhikevich(tau_recovery=5),
        nengo.AdaptiveLIFRate(tau_n=1e-4),
        nengo.AdaptiveLIF(tau_n=1e-4, tau_rc=1e-4),
    ],
    ids=repr,
)
def test_a_state_that_runs_away_stops_the_run(cells):
    with nengo.Network() as network:
        nengo.Ensemble(5, 1, gain=np.ones(5), bias=np.full(5, 9), label="victim", neuron_type=cells)
    with pytest.raises(FloatingPointError, match=r"state of .*victim"):
        run(network, 2000)


def test_trials_start_from_the_same_voltages_when_those_are_probed():
    def spikes(*probed):
        with nengo.Network(seed=0) as network:
            settings, report = nengo.Node([0.0]), nengo.Node(size_in=1)
            cells = nengo.Ensemble(9, 1, gain=np.ones(9), bias=np.full(9, 2))
            probes = {name: nengo.Probe(cells.neurons, name) for name in ("output", *probed)}
        keys = noise.trial_keys(0, np.arange(3), np.zeros(3))
        trials = Trials(np.zeros((3, 1)), np.full(3, 20), keys)
        taps = {name: Tap.whole(probe) for name, probe in probes.items()}
        batch = FastBackend(Rig(network, settings, report, taps)).run(trials, int)
        return batch.traces["output"].dense()

    assert len(np.unique(spikes(), axis=0)) == 3
    np.testing.assert_array_equal(spikes("voltage"), spikes())
