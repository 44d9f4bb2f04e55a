"""One stimulation experiment on `addm`, from the command line to NWB."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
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
    with pytest.raises(InputError, match="--force"):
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


def test_the_mean_of_the_trials_rates_is_the_rate():
    table = pd.DataFrame({"left_value": [9], "right_value": 0})
    result = simulate("addm", table, repeats=6, record="RDV", record_cells=30)
    for align in ("stimulus", "response"):
        each, mean = result.trial_rates("RDV:left", align), result.rates("RDV:left", align)
        np.testing.assert_allclose(each[mean["time_ms"]].mean(), mean["rate_hz"])
        assert each[mean["time_ms"]].count().tolist() == mean["n_trials"].tolist()
