"""The two cell types against SciPy's solution of their equations, and inside Nengo."""

import nengo
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import expit

import nengo_gaze
from nengo_gaze.models.antisaccade.cortex import gates
from nengo_gaze.models.antisaccade.cortex.cells import Interneuron, PyramidalCell

START = {"voltage": nengo.dists.Choice([-70])}
SIMULATORS = [nengo.Simulator, nengo_gaze.Simulator]


def pyramidal_rates(t, y, current):
    v, calcium, *opening = y
    kinetics = gates.pyramidal(np.array(v))
    kinetics["c_m"] = gates.pyramidal(np.array(v + 40 * np.log10(calcium)))["c_m"]
    na_m, na_h, kd_n, nap_m, nap_h, hva_m, hva_h, ks_m, ks_h, c_m = opening
    hva = 0.34 * hva_m**2 * hva_h * (v - 12.5 * np.log(2000 / calcium))
    sodium = 86 * na_m**3 * na_h + nap_m * nap_h
    potassium = 33.8 * kd_n**4 + 0.14 * ks_m * ks_h + 2.2 * c_m**2 + 0.05 * calcium / (calcium + 5)
    outward = 0.0333 * (v + 70) + sodium * (v - 55) + potassium * (v + 90) + hva
    relaxing = [(to - q) / tau for q, (to, tau) in zip(opening, kinetics.values(), strict=True)]
    return [(current - outward) / 1.2, -0.0002 * hva - (calcium - 0.05) / 250, *relaxing]


def interneuron_rates(t, y, current):
    v, h, n = y
    opening = 0.1 * (v + 35) / -np.expm1(-(v + 35) / 10)
    m = opening / (opening + 4 * np.exp(-(v + 60) / 18))
    outward = 0.1 * (v + 65) + 35 * m**3 * h * (v - 55) + 9 * n**4 * (v + 90)
    return [
        current - outward,
        0.35 * np.exp(-(v + 58) / 20) * (1 - h) - 5 * expit((v + 28) / 10) * h,
        0.05 * (v + 34) / -np.expm1(-(v + 34) / 10) * (1 - n) - 0.625 * np.exp(-(v + 44) / 80) * n,
    ]


def solve(cells, current, duration_ms):
    start = {name: value[0] for name, value in cells.make_state(1).items()}
    if isinstance(cells, Interneuron):
        rates, names = interneuron_rates, ["voltage", "na_h", "kd_n"]
    else:
        rates, names = pyramidal_rates, ["voltage", "calcium", *gates.pyramidal(np.zeros(1))]

    def spike(t, y, current):
        return y[0] + 10

    spike.direction = 1
    options = {"args": (current,), "events": spike, "rtol": 1e-8, "atol": 1e-10}
    times = np.arange(1, duration_ms + 1)
    solution = solve_ivp(
        rates, (0, duration_ms), [start[n] for n in names], "LSODA", times, **options
    )
    return solution.y[0], solution.t_events[0]


def run(simulator, cells, current, duration_ms):
    with nengo.Network(seed=0) as network:
        cell = nengo.Ensemble(1, 1, neuron_type=cells, gain=[1], bias=[current])
        spikes, voltage = nengo.Probe(cell.neurons), nengo.Probe(cell.neurons, "voltage")
    with simulator(network, progress_bar=False) as sim:
        sim.run_steps(duration_ms)
    return sim.data[voltage][:, 0], 1 + np.flatnonzero(sim.data[spikes])


@pytest.mark.parametrize("kind", [PyramidalCell, Interneuron])
def test_a_firing_cell_follows_its_equations(kind):
    cells = kind(initial_state=START)
    expected_voltage, expected_spikes = solve(cells, 1.5, 150)
    assert len(expected_spikes) >= 4
    for simulator in SIMULATORS:
        voltage, spikes = run(simulator, cells, 1.5, 150)
        # A spike is reported at the end of its step.
        np.testing.assert_allclose(spikes - 0.5, expected_spikes, atol=1.5)
        before = int(expected_spikes[0]) - 3
        np.testing.assert_allclose(voltage[:before], expected_voltage[:before], atol=0.1)


def test_a_blocked_sodium_current_stops_the_spikes():
    blocked = PyramidalCell(sodium=0, persistent_sodium=0, high_voltage_calcium=0)
    assert len(run(nengo_gaze.Simulator, blocked, 1.5, 150)[1]) == 0


def test_an_ensemble_of_interneurons_represents_a_value():
    with nengo.Network(seed=0) as network:
        cells = nengo.Ensemble(60, 1, neuron_type=Interneuron(), max_rates=np.full(60, 150))
        nengo.Connection(nengo.Node(0.5), cells)
        probe = nengo.Probe(cells)
    with nengo_gaze.Simulator(network, progress_bar=False) as sim:
        sim.run(0.4)
    assert sim.data[probe][100:].mean() == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("kind", [PyramidalCell, Interneuron])
def test_cells_spike_alike_within_the_fast_simulator_and_from_python(kind):
    def spikes(n_trials, *probed):
        with nengo.Network(seed=0) as network:
            tuning = {"gain": np.ones(13), "bias": np.linspace(0, 4, 13)}
            cells = nengo.Ensemble(13, 1, neuron_type=kind(), **tuning)
            nengo.Connection(nengo.Node(nengo.processes.WhiteNoise(scale=False)), cells)
            probes = [nengo.Probe(cells.neurons, name) for name in ("output", *probed)]
        options = {"minibatch_size": n_trials, "threads": 1, "progress_bar": False}
        with nengo_gaze.Simulator(network, **options) as simulator:
            simulator.run_steps(200)
            assert bool(simulator._listing.calls) == bool(probed)
        return simulator.data[probes[0]]

    from_python = spikes(9, "voltage")
    np.testing.assert_array_equal(spikes(9), from_python)
    np.testing.assert_array_equal(spikes(1), from_python[:1])
    assert from_python.any()
