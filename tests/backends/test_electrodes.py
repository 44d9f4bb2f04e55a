"""Electrodes, lesions at a site and lifelike firing, on a user's own model and every backend."""

from types import SimpleNamespace

import nengo
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from nengo_gaze import InputError, InputRemark, simulate
from nengo_gaze.running.interventions.electrodes import Stimulator

SPIKING = ["fast", "nengo", pytest.param("dl", marks=pytest.mark.slow)]
ON = {"s": "total:on"}


@pytest.fixture
def run(drift, request):
    def run(table, backend="fast", **options):
        if backend == "dl":
            request.getfixturevalue("nengo_dl")
        return simulate(drift, pd.DataFrame(table), backend=backend, network_seed=101, **options)

    return run


@pytest.mark.parametrize("backend", SPIKING)
def test_a_sham_or_a_late_current_gives_the_very_same_trial(run, backend):
    table = {"rate": 9, "s_current": [0, None, 3, 3, 3], "s_onset_ms": [0, 0, 125, 0, 0]}
    table["s_duration_ms"] = [None, None, None, 0, None]
    options = {"params": {"hiss": True}, "record": "total"}
    bare, wired = (run(table, backend, electrode=each, **options) for each in ({}, ON))
    outputs = ["rt_ms", "level"]
    assert_frame_equal(wired.trials[outputs][:4], bare.trials[outputs][:4], check_exact=True)
    assert_frame_equal(wired.spike_times("total", range(4)), bare.spike_times("total", range(4)))
    assert wired.trials["rt_ms"][4] < bare.trials["rt_ms"][4]


@pytest.mark.parametrize("record", [None, "total"])
def test_lifelike_noise_depends_on_the_trial_s_seed_alone(run, record):
    table = {"rate": [9, 9, 9], "s_current": 0}
    alone = run({"rate": [9]}, firing="lifelike").trials["level"]
    among = run(table, firing="lifelike", electrode=ON, record=record).trials["level"]
    assert among[0] == alone[0]
    assert among.nunique() == 3


@pytest.mark.parametrize("backend", ["fast", "nengo"])
def test_a_current_is_in_thresholds_and_keeps_its_times(drift, backend):
    class Idle(drift):
        lead_in = 0.02

        def network(self, seed):
            with nengo.Network(seed=seed) as network:
                network.input, network.output = nengo.Node(size_in=1), nengo.Node(size_in=1)
                cells = nengo.networks.EnsembleArray(3, 1, gain=[0.5, 2, 9], bias=np.zeros(3))
            network.units = {"total": cells}
            return network

    table = pd.DataFrame({"rate": [0], "s_current": 5, "s_onset_ms": 30, "s_duration_ms": 80})
    result = simulate(Idle, table, backend=backend, electrode={"s": "total"}, record="total")
    times = result.spike_times("total").groupby("cell")["time_ms"]
    rate = nengo.LIF().rates(np.array([5.0]), 1, 0).item()
    assert times.size().tolist() == pytest.approx([0.08 * rate] * 3, abs=1.5)
    assert times.min().between(31, 36).all()
    assert times.max().between(103, 110).all()


@given(st.floats(0, 20), st.floats(0, 20), st.sampled_from([0, 0.3]), st.sampled_from([1e-3, 4e-4]))
def test_the_charge_is_the_pulse_s_at_any_time_step(onset_ms, duration_ms, lead_in, dt):
    pulse, out = SimpleNamespace(current=7, onset_ms=onset_ms, duration_ms=duration_ms), [0.0]
    stimulator, charge = Stimulator(lead_in), 0.0
    for step in range(1, round((lead_in + 0.05) / dt)):
        stimulator.step(step * dt, pulse, None, out, dt)
        charge += out[0] * 1000 * dt
    assert charge == pytest.approx(7 * duration_ms, abs=1e-5)


@pytest.mark.parametrize("backend", SPIKING)
def test_a_pulse_within_a_step_acts_as_a_weaker_one_of_the_whole_step(run, backend):
    table = {"rate": 0, "s_current": [0, 80, 20, 40, 20], "s_onset_ms": [0, 10.5, 10, 10.5, 10]}
    table["s_duration_ms"] = [0, 0.25, 1, 1, 2]
    sham, short, whole, across, both = (
        run(pd.DataFrame(table).iloc[[row]], backend, electrode=ON, record="total").spike_times(
            "total"
        )
        for row in range(5)
    )
    assert_frame_equal(short, whole)
    assert_frame_equal(across, both)
    assert not sham.equals(short) and not short.equals(across)


def test_a_pulse_that_starts_before_the_simulation_gets_a_remark(run):
    table = {"rate": 9, "s_current": [1, 1, 0], "s_onset_ms": -5, "s_duration_ms": [9, None, 9]}
    with pytest.warns(
        InputRemark, match="starts at 0 ms, so in 1 row the electrode s delivers only"
    ):
        run(table, electrode=ON)


def test_a_site_is_the_cells_that_prefer_it(run):
    result = run({"rate": [4, -4]}, record="total")
    on, off = (
        result.spike_times(f"total:{site}").groupby("trial").size() for site in ("on", "off")
    )
    assert on[0] > on[1]
    assert off[0] < off[1]
    assert set(result.cells["site"]) == {"on", "off"}


@pytest.mark.parametrize("fraction", [0.5, 1])
def test_a_lesion_at_a_site_silences_that_share_of_it_and_no_other_cell(run, fraction):
    table = {"rate": [0], "s_current": 200}
    result = run(table, lesion={"Total:ON": fraction}, electrode={"s": "total"}, record="total")
    cells = result.cells
    silent = ~cells["cell"].isin(result.spike_times("total")["cell"])
    assert silent.groupby(cells["site"]).mean().to_dict() == pytest.approx(
        {"on": fraction, "off": 0}, abs=0.03
    )
    assert result.info["lesion"] == {"total:on": fraction}


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ({"s_current": 1}, {"electrode": {"s": "sum"}}, "total"),
        ({"s_current": 1}, {"electrode": {"s": "hiss"}}, "total"),
        ({"s_current": 1}, {"electrode": {"s": "total:up"}}, "Choose on or off"),
        ({}, {"lesion": {"total:10,0": 1}}, "Choose on or off"),
        ({"s_current": "strong"}, {"electrode": ON}, "s_current.*strong"),
        ({"s_current": np.inf}, {"electrode": ON}, "s_current"),
        ({"s_current": 1, "s_duration_ms": -1}, {"electrode": ON}, "s_duration_ms"),
        (
            {"s_current": 1, "s_onset_ms": -9, "s_duration_ms": 9},
            {"electrode": ON},
            "s_onset_ms.*over before the simulation starts, at 0 ms",
        ),
        ({}, {"electrode": ON}, "no column s_current"),
        ({}, {"electrode": "total"}, "must map each name"),
        ({}, {"electrode": {"a b": "total"}}, "one word"),
        ({"s_current": 1}, {"electrode": ON, "backend": "equations"}, "needs neurons"),
        ({}, {"firing": "poisson"}, "lifelike"),
        ({}, {"record_cells": 5}, "record='UNIT'"),
        ({}, {"record": "total", "record_cells": 0}, "record_cells must"),
        ({}, {"record": "total", "record_after": -1}, "record_after must"),
    ],
)
def test_bad_input_is_refused_with_the_valid_choices(run, table, options, message):
    with pytest.raises(InputError, match=message):
        run({"rate": [1]} | table, **options)


@pytest.mark.slow
def test_dl_refuses_lifelike_cells_by_name(run):
    with pytest.raises(InputError, match="NoisyLIF"):
        run({"rate": [1]}, "dl", firing="lifelike")


@pytest.mark.slow
def test_a_cluster_gives_the_same_trials_and_spikes(run):
    pytest.importorskip("distributed")
    table = {"rate": 5, "s_current": np.linspace(-2, 2, 300)}
    options = {"electrode": ON, "firing": "lifelike", "record": "total", "record_cells": 9}
    options |= {"record_after": 7, "lesion": {"total:off": 0.2}}
    here, there = run(table, **options), run(table, scheduler="local", **options)
    assert_frame_equal(here.trials, there.trials)
    assert_frame_equal(here.spike_times("total"), there.spike_times("total"))


@pytest.mark.parametrize("backend", [*SPIKING, "equations"])
def test_recording_after_the_response_leaves_the_trial_as_it_was(run, backend):
    short, long = (
        run({"rate": [9, 0.5]}, backend, record="total", record_after=ms) for ms in (0, 70)
    )
    assert_frame_equal(short.trials, long.trials)
    for trial in range(2):
        before, after = (each.recording.values.tapes["total"][trial] for each in (short, long))
        assert len(after) == len(before) + 70
        np.testing.assert_array_equal(after[: len(before)], before)


@pytest.mark.parametrize("backend", ["fast", "nengo"])
def test_a_sample_of_cells_and_of_values_is_a_part_of_the_whole(run, backend):
    whole = run({"rate": [9, -6]}, backend, record="total").recording
    part = run({"rate": [9, -6]}, backend, record="total", record_cells=37, record_step=5).recording
    cells = part.cells["total"]["cell"]
    assert len(cells) == 37
    np.testing.assert_array_equal(part.spikes["total"], whole.spikes["total"][..., cells])
    np.testing.assert_array_equal(part["total"][:, ::5], whole["total"][:, ::5])
    assert part.values.tapes["total"].n_rows.sum() < 50
