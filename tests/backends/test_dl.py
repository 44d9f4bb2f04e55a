import dataclasses
import functools
import os
import subprocess
import sys
from pathlib import Path

import nengo
import numpy as np
import pandas as pd
import pytest

from nengo_gaze import InputError, Result, simulate
from nengo_gaze.backends import SPIKING
from nengo_gaze.backends.base import Rig, Trials
from nengo_gaze.backends.dl import DLBackend
from nengo_gaze.backends.dl.backend import device_name
from nengo_gaze.backends.reference import ReferenceBackend
from nengo_gaze.process import BatchProcess

slow = pytest.mark.slow


def test_without_the_extra_the_message_says_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "nengo_dl", None)
    status, _, errors = cli("run", "eye-head", "--backend", "dl")
    assert status == 2
    assert 'pip install "nengo-gaze[dl]"' in errors


def test_slow_packages_are_imported_only_on_use():
    slow_ones = {"tensorflow", "nengo_dl", "distributed", "numba"}
    code = f"import sys, nengo_gaze.cli; print({slow_ones} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@slow
@pytest.mark.parametrize("hiss", [False, True])
def test_it_gives_the_trials_and_the_recording_of_nengo(nengo_dl, drift, hiss):
    options = {"repeats": 17, "record": "all", "params": {"hiss": hiss}}  # over one minibatch
    ours, reference = (simulate(drift, backend=name, **options) for name in ("dl", "nengo"))
    assert reference.trials["rt_ms"].isna().sum() == 17
    # Rounding in float32 moves a rare spike by a step, and that trial then goes its own way.
    same = np.isclose(ours.trials, reference.trials, atol=1e-4, equal_nan=True).all(axis=1)
    assert same.mean() > 0.8
    np.testing.assert_allclose(ours.trials["rt_ms"], reference.trials["rt_ms"], atol=10)
    for unit in drift.signals:
        np.testing.assert_allclose(
            ours.recording[unit][same], reference.recording[unit][same], atol=0.02
        )
    spikes, expected = (result.recording.spikes["total"][same] for result in (ours, reference))
    assert (spikes != expected).sum() < 0.001 * expected.sum()
    assert ours.info["versions"]["nengo-dl"] == nengo_dl.__version__


class Count(BatchProcess):
    """Counts in steps that float32 would lose, and is over at the count that it is given."""

    def __init__(self):
        super().__init__(1, 2)
        self.calls = []

    def initial_state(self):
        return {"count": 2.0**30}

    def advance(self, t, x, state, dt):
        self.calls.append(len(t))
        if (x < 0).any():
            raise ArithmeticError("below zero")
        state["count"] += 1
        count = state["count"] - 2.0**30
        return np.column_stack([count == x[:, 0], count])


@pytest.fixture
def counting(nengo_dl):
    process = Count()
    with nengo.Network(seed=0) as network:
        settings, report = nengo.Node([0]), nengo.Node(process)
        nengo.Connection(settings, report, synapse=None)
    backend = DLBackend(Rig(network, settings, report, {}), minibatch_size=4)

    def run(ends, limits, progress=int):
        trials = Trials(np.array(ends)[:, None], np.array(limits), np.zeros((len(ends), 3)))
        return backend.run(trials, progress)

    yield run, process.calls
    backend.close()


@slow
def test_a_process_steps_once_for_a_minibatch_until_its_trials_are_over(counting):
    (run, calls), finished = counting, []
    batch = run([3, 40, 99], [1000, 1000, 30], finished.append)
    assert batch.reports.tolist() == [[1, 3], [1, 40], [0, 30]]
    assert batch.steps.tolist() == [3, 40, 30]
    assert sum(finished) == 3
    assert set(calls) == {4}
    assert len(calls) < 100


@slow
def test_an_error_in_a_process_arrives_as_itself(counting):
    run, _ = counting
    with pytest.raises(ArithmeticError, match="below zero"):
        run([-1], [10])
    assert run([5], [10]).steps.tolist() == [5]


@slow
@pytest.mark.parametrize("name", ["AdaptiveLIF", "PoissonSpiking"])
def test_neurons_that_it_cannot_run_are_refused_by_name(nengo_dl, drift, name):
    with pytest.raises(InputError, match=f"{name} neurons.*backend='nengo'"):
        simulate(drift, backend="dl", params={"neuron_type": name})


@slow
@pytest.mark.parametrize("more", [[], ["--scheduler", "local"]])
def test_the_command_names_its_device_and_prints_no_log(nengo_dl, tmp_path, more):
    if more:
        pytest.importorskip("distributed")
    (tmp_path / "t.csv").write_text("target_azimuth_deg,target_elevation_deg\n30,10\n")
    command = [sys.executable, "-m", "nengo_gaze", "run", "eye-head", "t.csv", "--backend", "dl"]
    command += ["--out", "out", *more]
    hidden = os.environ | {"CUDA_VISIBLE_DEVICES": "-1"}
    done = subprocess.run(command, cwd=tmp_path, env=hidden, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.splitlines().count("Device: CPU") == 1
    assert Result.load(tmp_path / "out").info["device"] == "CPU"


@slow
def test_a_gpu_is_named_by_its_make_and_keeps_all_of_float32(counting, monkeypatch):
    import tensorflow as tf

    monkeypatch.setattr(tf.config, "get_visible_devices", lambda kind: ["first", "second"])
    monkeypatch.setattr(tf.config.experimental, "get_device_details", lambda d: {"device_name": d})
    assert device_name("/job:localhost/replica:0/task:0/device:GPU:1") == "GPU 1 (second)"
    assert not tf.config.experimental.tensor_float_32_execution_enabled()


def test_the_devices_of_all_batches_reach_the_output_and_the_stored_run(cli, monkeypatch):
    class Elsewhere(ReferenceBackend):
        def run(self, trials, progress):
            return dataclasses.replace(super().run(trials, progress), devices={"GPU 0", "CPU"})

    monkeypatch.setitem(SPIKING, "dl", lambda rig, threads: Elsewhere(rig))
    Path("t.csv").write_text("target_azimuth_deg,target_elevation_deg\n30,10\n")
    _, printed, _ = cli("run", "eye-head", "t.csv", "--backend", "dl", "--out", "out")
    assert printed.startswith("Device: CPU\nDevice: GPU 0\n")
    assert Result.load("out").info["device"] == "CPU, GPU 0"


@slow
def test_audiovisual_decides_as_on_the_default_backend(nengo_dl, monkeypatch):
    monkeypatch.setitem(SPIKING, "dl", functools.partial(DLBackend, minibatch_size=12))
    table = pd.DataFrame(
        {
            "visual_azimuth_deg": [10, -15, 10, -20, 12, None],
            "auditory_azimuth_deg": [12, -15, -20, 15, None, -18],
        }
    )
    ours, default = (
        simulate("audiovisual", table, repeats=2, **options).trials
        for options in ({"backend": "dl"}, {})
    )
    decisions = ["common_cause", "winner"]
    assert ours["winner"].nunique() == 3
    assert ours[decisions].equals(default[decisions])
    np.testing.assert_allclose(ours["goal_azimuth_deg"], default["goal_azimuth_deg"], atol=1.5)
    np.testing.assert_allclose(ours["rt_ms"], default["rt_ms"], rtol=0.1)
