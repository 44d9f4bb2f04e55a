"""Trials that start and end at different times in one batch."""

import nengo
import numpy as np
import pytest

from nengo_gaze import TrialProcess, noise
from nengo_gaze.backends.base import Rig, Tap, Trials
from nengo_gaze.backends.fast.backend import FastBackend
from nengo_gaze.backends.reference import ReferenceBackend
from nengo_gaze.process import BatchProcess


class Race(BatchProcess):
    """Reports that its input's integral has reached 0.02, the integral, and the time."""

    def __init__(self):
        super().__init__(1, 3)
        self.trial_steps = 0

    def initial_state(self):
        return {"total": 0}

    def advance(self, t, x, state, dt):
        self.trial_steps += len(t)
        state["total"] += x[:, 0] * dt
        return np.column_stack([state["total"] > 0.02, state["total"], t])


class CompiledRace(TrialProcess):
    def __init__(self):
        super().__init__(1, 3, {"total": 0})

    def step(self, t, x, state, out, dt):
        state.total += x[0] * dt
        out[0], out[1], out[2] = state.total > 0.02, state.total, t


def make_rig(synapse=0.005, record=False, race=Race, **options):
    with nengo.Network(seed=4) as network:
        settings, report = nengo.Node([0.0]), nengo.Node(race())
        ensemble = nengo.Ensemble(40, 1, **options)
        nengo.Connection(settings, ensemble)
        nengo.Connection(ensemble, report, synapse=synapse)
        probes = {"value": nengo.Probe(ensemble), "spikes": nengo.Probe(ensemble.neurons)}
    taps = {name: Tap.whole(probe) for name, probe in probes.items() if record}
    return Rig(network, settings, report, taps)


def make_trials(count):
    keys = noise.trial_keys(0, np.arange(count), np.zeros(count, dtype=int))
    return Trials(np.resize([1.0, 0.3, -1, 0.6, 0.5], (count, 1)), np.full(count, 90), keys)


@pytest.mark.parametrize(
    "cells", [nengo.LIF(), nengo.LIF(tau_rc=0.0004)], ids=["compiled", "numpy"]
)
@pytest.mark.parametrize("race", [Race, CompiledRace])
def test_trials_are_those_of_the_nengo_backend(cells, race):
    rig, trials = make_rig(record=True, race=race, neuron_type=cells), make_trials(7)
    reference = ReferenceBackend(rig)
    expected, actual = reference.run(trials, int), FastBackend(rig, lanes=3).run(trials, int)
    reference.close()
    np.testing.assert_array_equal(actual.steps, expected.steps)
    np.testing.assert_allclose(actual.reports, expected.reports, atol=1e-5)
    assert np.mean(actual.traces["spikes"].dense() != expected.traces["spikes"].dense()) < 1e-3
    assert list(actual.traces["value"].steps) == list(expected.traces["value"].steps)


@pytest.mark.parametrize("synapse", [0.005, nengo.synapses.Triangle(0.005)])
@pytest.mark.parametrize("race", [Race, CompiledRace])
def test_results_do_not_depend_on_threads_lanes_or_recording(synapse, race):
    options = {"race": race, "synapse": synapse, "noise": nengo.processes.WhiteNoise()}
    trials = make_trials(70)
    expected = FastBackend(make_rig(**options), threads=1).run(trials, int).reports
    assert len(np.unique(expected[:, 1])) == 70
    for threads, lanes, record in [(1, 1, False), (2, 5, True), (3, 24, False)]:
        backend = FastBackend(make_rig(record=record, **options), threads, lanes)
        np.testing.assert_array_equal(backend.run(trials, int).reports, expected)


def test_finished_trials_are_not_stepped_and_all_are_counted():
    rig, counts = make_rig(), []
    batch = FastBackend(rig, threads=1, lanes=32).run(make_trials(50), counts.append)
    assert rig.report.output.trial_steps == batch.steps.sum() < 50 * 90
    assert sum(counts) == 50


def test_an_error_in_one_thread_ends_the_run():
    def fail(count):
        raise RuntimeError("stop")

    with pytest.raises(RuntimeError, match="stop"):
        FastBackend(make_rig(), threads=2).run(make_trials(100), fail)
