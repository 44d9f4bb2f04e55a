"""One stimulation experiment on `addm`, from the command line to NWB."""

import dataclasses
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from nengo_gaze import InputError, Result, simulate

CURRENTS = [-1, -0.3, 0, 0.3, 1]
TABLE = pd.DataFrame({"left_value": 5, "right_value": 5, "stim_current": CURRENTS})
ELECTRODE = {"stim": "RDV:left"}


@pytest.fixture(scope="module")
def recorded():
    table = TABLE.assign(stim_onset_ms=100, stim_duration_ms=200, id="=1", **{"a/b": None})
    options = {"record": "all", "record_cells": 12, "params": {"noise": 0.04}}
    return simulate("addm", table, repeats=2, electrode=ELECTRODE, **options)


def test_current_moves_choices_in_order_of_its_size_and_sign():
    options = {"electrode": ELECTRODE, "network_seed": 101, "params": {"noise": 0.025}}
    trials = simulate("addm", TABLE, repeats=150, **options).trials
    left = (trials["choice"] == "left").groupby(trials["stim_current"]).mean()
    assert (np.diff(left) > 0).all()
    assert left[1] - left[-1] > 0.4


def test_the_commands_run_plot_and_refuse(cli):
    TABLE.to_csv("t.csv", index=False)
    run = "run", "addm", "t.csv", "--set", "noise=0.05"
    assert cli(*run, "--electrode", "stim=rdv:left", "--record", "RDV", "--out", "r")[0] == 0
    assert Result.load("r").info["electrode"] == ELECTRODE
    assert cli("rates", "r", "RDV:left", "--align", "response", "--by", "choice")[0] == 0
    assert pd.read_csv("r/rates/RDV_left-response-choice.csv")["rate_hz"].max() > 100
    assert Path("r/rates/RDV_left-response-choice.png").exists()
    for line, choices in [
        ((*run, "--electrode", "stim=RDV:up"), "left or right"),
        ((*run, "--electrode", "stim=LIP"), "RDV"),
        ((*run, "--electrode", "stim=RDV", "--electrode", "stim=DRIFT"), "same name"),
        ((*run, "--lesion", "RDV:up=1"), "left or right"),
        (("rates", "r", "DRIFT"), "RDV"),
        (("rates", "nowhere", "RDV"), "nowhere"),
        (("export", "r", "r.h5"), ".nwb"),
        (("export", "r", "r.nwb", "--gap-ms", "-1"), "--gap-ms"),
    ]:
        status, _, errors = cli(*line)
        assert (status, choices in errors) == (2, True), errors
    assert "RDV     left  right" in cli("models", "addm")[1]


def test_a_result_is_stored_whole(recorded, tmp_path):
    recorded.save(tmp_path)
    again = Result.load(tmp_path)
    assert_frame_equal(again.cells, recorded.cells)
    assert_frame_equal(again.fixations, recorded.fixations)
    assert_frame_equal(again.spike_times("RDV:left"), recorded.spike_times("RDV:left"))
    assert set(again.cells["area"][again.cells["unit"] == "DRIFT"]) == {"medial OFC"}


def test_a_lab_s_own_fixations_are_never_replaced(recorded, tmp_path):
    (tmp_path / "fixations.csv").write_text("trial,roi\n1,2\n")
    recorded.save(tmp_path, force=True)
    assert (tmp_path / "fixations.csv").read_text() == "trial,roi\n1,2\n"
    assert_frame_equal(Result.load(tmp_path).fixations, recorded.fixations)


@pytest.mark.parametrize("imposed", [None, 130.4])
def test_the_looks_are_those_that_the_network_was_given(imposed):
    table = TABLE.assign(right_imposed_ms=imposed)
    result = simulate("addm", table, repeats=4, backend="equations", record="GAZE")
    looks, time_ms = result.fixations, result.recording.time_ms
    assert list(looks.groupby("trial").size()) == list(result.trials["n_fixations"])
    for look in looks.itertuples():
        during = (time_ms > look.onset_ms + 0.5) & (
            time_ms < look.onset_ms + look.fixation_ms + 0.5
        )
        assert result.recording["GAZE"][look.trial, during, int(look.fixated == "right")].all()


def test_without_pynwb_the_extra_is_named(recorded, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "pynwb", None)
    monkeypatch.delitem(sys.modules, "nengo_gaze.running.nwb", raising=False)
    monkeypatch.delattr("nengo_gaze.running.nwb", raising=False)
    with pytest.raises(InputError, match=r"\[nwb\]"):
        recorded.to_nwb(tmp_path / "r.nwb")


@pytest.mark.slow
def test_the_nwb_file_is_valid_and_pynapple_reads_it_back(recorded, tmp_path):
    import nwbinspector
    import pynapple
    import pynwb

    recorded.to_nwb(path := tmp_path / "run.nwb")
    with pytest.raises(InputError, match="force=True"):
        recorded.to_nwb(path)
    assert pynwb.validate(path=path) == []
    least = nwbinspector.Importance.CRITICAL
    assert list(nwbinspector.inspect_nwbfile(path, importance_threshold=least)) == []

    data = pynapple.load_file(str(path))
    trials, units = data["trials"], data["units"]
    assert list(trials["choice"]) == list(recorded.trials["choice"])
    assert list(units["site"]) == list(recorded.cells["site"])
    assert len(data["fixations"]) == len(recorded.fixations)
    assert list(data["stimulation"]["current"]) == [c for c in np.repeat(CURRENTS, 2) if c]
    for number, cell in recorded.cells.iterrows():
        own = recorded.spike_times(cell["unit"]).query("cell == @cell.cell")
        expected = trials["stimulus_time"].to_numpy()[own["trial"]] + own["time_ms"] / 1000
        np.testing.assert_allclose(units[number].t, expected, atol=1e-6)


def true_rates(result):
    tapes = result.recording.spikes.tapes
    return np.concatenate(
        [
            1000 * np.concatenate(list(map(t.__getitem__, range(len(result.trials))))).mean(0)
            for t in tapes.values()
        ]
    )


@pytest.mark.parametrize("gap_ms", [0, 500])
def test_spikes_over_the_observed_time_are_the_rate(recorded, tmp_path, gap_ms):
    import pynwb

    recorded.to_nwb(path := tmp_path / "run.nwb", gap_ms=gap_ms)
    with pynwb.NWBHDF5IO(path) as io:
        file = io.read()
        units, trials = file.units.to_dataframe(), file.trials.to_dataframe()
    rates = [len(u.spike_times) / np.diff(u.obs_intervals).sum() for u in units.itertuples()]
    np.testing.assert_allclose(rates, true_rates(recorded))
    gaps = trials["start_time"][1:].to_numpy() - trials["stop_time"][:-1].to_numpy()
    np.testing.assert_allclose(gaps, gap_ms / 1000, atol=2e-6)


@pytest.mark.slow
def test_neo_and_pynapple_give_the_true_rates_of_the_whole_file(recorded, tmp_path):
    import neo
    import pynapple

    recorded.to_nwb(path := tmp_path / "run.nwb")
    expected = true_rates(recorded)
    reader = neo.io.NWBIO(str(path), mode="r")
    trains = reader.read_block().segments[0].spiketrains
    np.testing.assert_allclose([len(train) / float(train.duration) for train in trains], expected)
    reader.close()
    data = pynapple.load_file(str(path))
    within = data["units"].restrict(data["trials"])
    np.testing.assert_allclose(np.nan_to_num(data["units"].rates), expected, rtol=0.01)
    np.testing.assert_allclose(np.nan_to_num(within.rates), expected, rtol=1e-5)


AWKWARD = ["object_id", "object_id_", "neurodata_type", "meanings_tables", "id", "start_time"]
AWKWARD += ["start", "parent", "a_index", "a/b", "a_b", "", ".", "a\0", "x" * 70_000]


@pytest.mark.slow
@settings(max_examples=8)
@example(AWKWARD)
@given(st.lists(st.sampled_from(AWKWARD) | st.text(max_size=4), unique=True, max_size=12))
def test_no_column_name_breaks_the_export_or_loses_a_column(recorded, tmp_path_factory, names):
    import pynwb

    trials = recorded.trials.drop(columns=["id", "a/b"])
    added = pd.DataFrame(dict(enumerate(range(len(names)))), index=trials.index)
    trials = pd.concat([trials, added.set_axis(pd.Index(names, dtype=object), axis=1)], axis=1)
    path = tmp_path_factory.mktemp("nwb") / "run.nwb"
    dataclasses.replace(recorded, trials=trials).to_nwb(path)
    with pynwb.NWBHDF5IO(path) as io, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "An attribute")
        table = io.read().trials
        stored = {
            name: table[name][0] for name in table.colnames[len(table.colnames) - len(names) :]
        }
    assert list(stored.values()) == list(range(len(names)))
    for name in {"object_id_", "a_b", "parent"} & set(names):
        assert stored[name] == names.index(name)


def test_the_mean_of_the_trials_rates_is_the_rate():
    table = pd.DataFrame({"left_value": [9], "right_value": 0})
    result = simulate("addm", table, repeats=6, record="RDV", record_cells=30)
    for align in ("stimulus", "response"):
        each, mean = result.trial_rates("RDV:left", align), result.rates("RDV:left", align)
        np.testing.assert_allclose(each[mean["time_ms"]].mean(), mean["rate_hz"])
        assert each[mean["time_ms"]].count().tolist() == mean["n_trials"].tolist()
