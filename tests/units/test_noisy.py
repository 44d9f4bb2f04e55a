import nengo
import numpy as np
import pytest
from numpy.testing import assert_allclose

import nengo_gaze
from nengo_gaze.units import NoisyLIF
from nengo_gaze.units.noisy import MEAN_RATES

SIMULATORS = [nengo.Simulator, nengo_gaze.Simulator]


def spikes_at(currents, simulator, seconds, n_ensembles=1):
    with nengo.Network(seed=0) as network:
        tuning = {"neuron_type": NoisyLIF(), "gain": np.ones(len(currents)), "bias": currents}
        cells = [nengo.Ensemble(len(currents), 1, seed=1, **tuning) for _ in range(n_ensembles)]
        probes = [nengo.Probe(each.neurons) for each in cells]
    with simulator(network, progress_bar=False) as sim:
        sim.run(seconds)
    return np.hstack([sim.data[probe] for probe in probes])


@pytest.mark.parametrize("simulator", SIMULATORS)
def test_the_cells_fire_at_the_rates_that_decoders_are_solved_on(simulator):
    currents = np.array([*MEAN_RATES, -20, -2.5, 3])
    rates = spikes_at(np.repeat(currents, 200), simulator, 2)[200:].reshape(-1, len(currents), 200)
    ideal = NoisyLIF().rates(currents, 1, 0).ravel()
    assert_allclose(rates.mean(axis=(0, 2)), ideal, rtol=0.015, atol=0.4)


@pytest.mark.parametrize("simulator", SIMULATORS)
def test_no_two_cells_share_their_noise(simulator):
    spikes = spikes_at(np.zeros(40), simulator, 5, n_ensembles=2)[100:]
    assert np.abs(np.corrcoef(spikes.T) - np.eye(80)).max() < 0.08
    assert spikes.sum(axis=1).var() == pytest.approx(spikes.var(axis=0).sum(), rel=0.08)


def test_an_ensemble_of_them_carries_a_value():
    with nengo.Network(seed=0) as network:
        cells = nengo.Ensemble(
            400, 1, neuron_type=NoisyLIF(), max_rates=nengo.dists.Uniform(40, 120)
        )
        nengo.Connection(nengo.Node(0.6), cells)
        probe = nengo.Probe(cells)
    with nengo_gaze.Simulator(network, progress_bar=False) as sim:
        sim.run(1)
    assert sim.data[probe][100:].mean() == pytest.approx(0.6, abs=0.03)
    tuning = sim.data[cells]
    assert_allclose(
        NoisyLIF().max_rates_intercepts(tuning.gain, tuning.bias),
        [tuning.max_rates, tuning.intercepts],
    )
