"""A built network is kept between runs, and never stands in for another."""

import functools

import nengo
import numpy as np
import pytest

from nengo_gaze import TrialProcess, noise, simulate
from nengo_gaze.backends.base import Rig, Tap, Trials
from nengo_gaze.backends.fast import built
from nengo_gaze.backends.fast.backend import FastBackend
from nengo_gaze.backends.fast.builder import digest
from nengo_gaze.backends.fast.builder.digest import network_digest
from nengo_gaze.machine import caches, waiting
from nengo_gaze.models import find_model
from nengo_gaze.running.options import Options
from nengo_gaze.running.wiring import wire


class Report(TrialProcess):
    def __init__(self, gain):
        super().__init__(1, 2)
        self.gain = gain

    def step(self, t, x, state, out, dt):
        out[1] = self.gain * x[0]


def make_rig(gain=1.0, seed=0, cells=(0, 1), ensemble=(), link=()):
    with nengo.Network(seed=seed) as network:
        settings, report = nengo.Node([0.0]), nengo.Node(Report(gain))
        neurons = nengo.Ensemble(20, 1, **dict(ensemble))
        nengo.Connection(settings, neurons)
        nengo.Connection(neurons, report, **dict(link))
        spikes = Tap([(nengo.Probe(neurons.neurons), np.array(cells))])
    return Rig(network, settings, report, {"spikes": spikes})


def run(**changes):
    keys = noise.trial_keys(0, np.arange(2), np.zeros(2))
    trials = Trials(np.array([[0.5], [-0.7]]), np.full(2, 50), keys)
    batch = FastBackend(make_rig(**changes)).run(trials, int)
    return np.column_stack([batch.reports, batch.traces["spikes"].dense().sum(axis=1)])


@pytest.fixture
def builds(monkeypatch, tmp_path):
    """A list that grows with each build."""
    monkeypatch.setenv("NENGO_GAZE_CACHE", str(tmp_path))
    monkeypatch.setattr(built, "_FEWEST_ENSEMBLES", 1)
    made, build = [], built._build
    monkeypatch.setattr(built, "_build", lambda rig: made.append(rig) or build(rig))
    return made


def test_the_second_run_builds_nothing_and_takes_its_own_nodes(builds):
    first = run()
    np.testing.assert_array_equal(run(), first)
    np.testing.assert_array_equal(run(gain=2.0)[:, 1], 2 * first[:, 1])
    assert len(builds) == 1
    assert first[:, 1].all()


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 1},
        {"cells": (0, 2)},
        {"ensemble": {"radius": 1.01}},
        {"ensemble": {"neuron_type": nengo.LIF(tau_ref=0.001)}},
        {"ensemble": {"intercepts": nengo.dists.Uniform(-1, 0.8)}},
        {"link": {"transform": 1 + 1e-12}},
        {"link": {"synapse": 0.006}},
        {"link": {"function": np.square}},
        {"link": {"solver": nengo.solvers.LstsqL2(reg=0.2)}},
    ],
    ids=str,
)
def test_any_change_builds_again(builds, change):
    built.built(make_rig())
    built.built(make_rig(**change))
    built.built(make_rig(**change))
    assert len(builds) == 2


def test_a_change_in_the_midst_of_a_long_array_is_noticed():
    def with_point(middle):
        points = np.linspace(-1, 1, 3000)[:, None]
        points[1500] = middle
        return network_digest(make_rig(ensemble={"eval_points": points}).network)

    assert with_point(0) == with_point(0) != with_point(0.1)


@pytest.mark.parametrize(
    "change",
    [
        {"seed": None},
        {"link": {"function": lambda x: x}},
        {"link": {"function": functools.partial(lambda x, k: k * x, k=2)}},
    ],
)
def test_what_might_differ_the_next_time_is_not_kept(builds, tmp_path, change):
    built.built(make_rig(**change))
    assert not list(tmp_path.iterdir())


def test_nothing_is_kept_once_the_package_has_changed_under_a_running_python(monkeypatch):
    monkeypatch.setattr(caches, "IMPORTED_AT", 0.0)
    assert digest._own_code.__wrapped__() is None


def test_a_damaged_file_or_a_cache_that_is_off_only_costs_a_build(builds, tmp_path, monkeypatch):
    first = run()
    (path,) = tmp_path.rglob("*.built")
    path.write_bytes(path.read_bytes()[:-9])
    np.testing.assert_array_equal(run(), first)
    monkeypatch.setitem(nengo.rc["decoder_cache"], "enabled", "False")
    run()
    assert len(builds) == 3


@pytest.mark.parametrize("name", ["audiovisual", "antisaccade", "agent", "colliculus"])
def test_a_large_model_is_known_again(name):
    rigs = [wire(find_model(name)(), Options()).rig for _ in range(2)]
    first, second = (network_digest(rig.network) for rig in rigs)
    assert first == second is not None


def test_a_progress_bar_says_what_it_waits_for(capsys):
    heard = []
    with waiting.shown_by(heard.append):
        simulate("eye-head", repeats=1, progress=True)
    assert "building the model" in capsys.readouterr().err
    assert heard[-1] == ""
