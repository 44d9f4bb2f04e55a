"""The measures of a model beside a recording, on made-up spikes with known answers."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats

from nengo_gaze import InputError, Result, read_recording
from nengo_gaze.ephys import statistics
from nengo_gaze.models import find_model
from nengo_gaze.recording import Recording, rates

TIME_MS = np.arange(-100, 300) + 0.5


def step(level_hz, rise_hz, at_ms=100):
    return level_hz + rise_hz * (at_ms < TIME_MS)


def fired(rates_hz, n_trials, n_cells, seed):
    """Spikes by trial, step and cell, and the trials. There is a rate for each condition."""
    chance = np.repeat(list(rates_hz.values()), n_trials, axis=0)[..., None] / 1000
    spikes = np.random.default_rng(seed).random((*chance.shape[:2], n_cells)) < chance
    return spikes, pd.DataFrame({"cue": np.repeat(list(rates_hz), n_trials)})


def listed(spikes, trials):
    trial, time, cell = np.nonzero(spikes)
    table = pd.DataFrame({"trial": trial, "cell": cell, "time_ms": TIME_MS[time]})
    window = {"start_ms": -100, "stop_ms": 300}
    return read_recording(table, trials.assign(trial=trials.index), columns=window)


def lab(rates_hz, n_trials=60, n_cells=5, seed=1):
    return listed(*fired(rates_hz, n_trials, n_cells, seed))


def run(rates_hz, n_trials=60, n_cells=20):
    spikes, trials = fired(rates_hz, n_trials, n_cells, seed=99)
    values = {"LIP": np.zeros((*spikes.shape[:2], 1))}
    recording = Recording(TIME_MS + 0.5, values, values, {"LIP": spikes})
    return Result(find_model("antisaccade")(), trials.assign(rt_ms=50.0), {}, recording)


@pytest.fixture(scope="module")
def cells():
    return lab({"in": step(20, 60), "out": step(20, 0)})


@pytest.fixture(scope="module")
def model():
    """It has half the recording's rates less 5 Hz, and spells its conditions otherwise."""
    return run({"IN": step(5, 30), "OUT": step(5, 0), "none": step(5, 0)})


def test_a_model_with_the_right_shape_is_far_off_until_it_is_scaled(cells, model):
    both = cells.compare(model, "LIP", by="cue")
    recorded, simulated = (both.measures.set_index("measure")[n] for n in ("recording", "model"))
    # A quarter of the bins are 45 Hz too low, and the rest 15. The recorded variance is 675.
    assert simulated["variance_explained"] == approx(1 - 675 / 675, abs=0.08)
    assert list(simulated[["gain", "offset_hz"]]) == [approx(2, abs=0.1), approx(10, abs=1.5)]
    assert 0.97 < simulated["variance_explained_scaled"] < recorded["ceiling"] + 0.01 < 1.01
    assert recorded["parting_ms"] == simulated["parting_ms"] == 100
    assert recorded["mean_rate_hz"] == approx(35, abs=1)
    assert (recorded["n_trials"], simulated["n_trials"], simulated["n_cells"]) == (120, 120, 20)
    assert recorded["fano"] == approx(0.94, abs=0.2)  # across both conditions it would be over 3
    assert "only the model has (cue none)" in both.remarks[-1]
    own = both.rates[both.rates["source"] == "recording"].drop(columns="source")
    pd.testing.assert_frame_equal(own, cells.rates(by="cue"))


def test_the_window_the_event_and_the_selection_hold_for_both(cells, model):
    options = {"start_ms": -50, "end_ms": 110, "where": "cue=Out", "model_align": "response"}
    table = cells.rates(beside=model, unit="LIP", **options)
    assert list(table["time_ms"]) == 2 * list(range(-30, 100, 20))
    assert_allclose(table.groupby("source")["rate_hz"].mean(), [5, 20], rtol=0.1)
    late = cells.compare(model, "LIP", by="cue", model_align="rt_ms", bin_ms=10).measures
    assert late.set_index("measure").loc["parting_ms"].tolist() == ["", 100, 50]


def test_variance_explained_is_as_worked_by_hand_and_a_reversed_model_gets_none():
    recorded = np.array([1.0, 2, 3, 6])
    assert statistics.variance_explained(recorded, recorded + 1) == approx(1 - 1 / 3.5)
    assert statistics.gain_and_offset(recorded, (recorded - 4) / 3) == approx((3, 4))
    assert statistics.gain_and_offset(recorded, -recorded) == (0, 3)
    assert statistics.gain_and_offset(recorded, np.zeros(4)) == (0, 3)


def test_the_ceiling_is_what_the_true_rates_explain():
    """In 10 ms of 40 trials the noise has a variance of 120 Hz², and the signal has 100."""
    found, times = [], np.arange(-95, 300, 10)
    for seed in range(4):
        aligned = lab({n: step(40, 20) for n in "abc"}, 40, 1, seed).aligned(by="cue")
        binned = [rates.binned(aligned.trains, events, 10) for _, events in aligned.conditions]
        found.append(statistics.ceiling([(each, times) for each in binned]))
    assert np.mean(found) == approx(100 / 220, abs=0.07)  # the halves alone correlate by 0.29


def test_the_error_allows_for_cells_that_vary_together():
    spikes, trials = fired({"a": step(40, 0)}, 50, 1, seed=0)
    alone, copies = (listed(np.tile(spikes, n), trials).rates(bin_ms=100) for n in (1, 4))
    counts = spikes.reshape(50, 4, 100).sum(axis=2)
    assert_allclose([alone["sem_hz"], copies["sem_hz"]], 2 * [10 * stats.sem(counts)])


@pytest.mark.parametrize("sizes", [(5, 9), (4, 12, 7)])
def test_the_test_in_each_bin_is_welch_s(sizes):
    rng = np.random.default_rng(0)
    samples = [rng.normal(n / 4, n / 3, (n, 6)) for n in sizes]
    summary = (np.array([f(each, axis=0) for each in samples]) for f in (np.mean, stats.sem))
    p = statistics.welch(*summary, np.array(sizes)[:, None])
    if len(sizes) == 2:
        assert_allclose(p, stats.ttest_ind(*samples, equal_var=False).pvalue)
    elif "equal_var" in stats.f_oneway.__doc__:  # from SciPy 1.16
        assert_allclose(p, stats.f_oneway(*samples, equal_var=False).pvalue)


def parting(recording, bin_ms=10):
    curves = [curve for _, curve in recording.rates(by="cue", bin_ms=bin_ms).groupby("cue")]
    return statistics.parting_ms([curve.drop(columns="cue") for curve in curves], bin_ms)


def test_conditions_part_only_if_they_stay_apart_and_sooner_with_more_trials():
    blip = 20 + 200 * (np.abs(TIME_MS - 10) < 10)
    assert np.isnan(parting(lab({"a": blip, "b": step(20, 0)})))
    assert parting(lab({"a": blip + step(0, 200, 150), "b": step(20, 0)})) == 150
    ramp = {"a": 20 + 0.3 * TIME_MS.clip(0), "b": step(20, 0)}
    assert 0 <= parting(lab(ramp, 400)) <= 30 < parting(lab(ramp, 15))


def test_a_cell_that_was_held_in_one_condition_does_not_make_them_part(model):
    spikes, trials = fired({"in": step(20, 0), "out": step(20, 0), "fast": step(90, 0)}, 40, 1, 0)
    trial, time, _ = np.nonzero(spikes)
    trials = trials.assign(trial=trials.index, cell=trials["cue"] == "fast").replace("fast", "in")
    table = trials.loc[trial, ["trial", "cell"]].assign(time_ms=TIME_MS[time])
    recording = read_recording(table, trials)
    assert parting(recording, 20) < 0
    measures = recording.compare(model, "LIP", by="cue").measures.set_index("measure")
    assert np.isnan(measures["recording"]["parting_ms"])


def test_gamma_spikes_have_their_known_cv2_and_fano_factor():
    """With a shape of 1 both are 1. With a shape of 4 they are 35/64 and 1/4."""
    rng, starts = np.random.default_rng(0), 2.0 * np.arange(1, 400)
    trains = [np.cumsum(rng.gamma(shape, 0.025 / shape, 33_000)) for shape in (1, 4)]
    spikes = pd.DataFrame({"cell": np.repeat([1, 4], 33_000), "time_s": np.concatenate(trains)})
    measured = read_recording(spikes, pd.DataFrame({"onset": starts, "duration": 2})).irregularity()
    assert_allclose(measured["cv2"], [1, 35 / 64], rtol=0.02)
    assert_allclose(measured["fano"], [1, 1 / 4], rtol=0.2)
    assert_allclose(measured["rate_hz"], 40, rtol=0.02)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"unit": None}, "needs unit='UNIT'.*LIP"),
        ({"unit": "FEF"}, "unknown unit"),
        ({"by": "trial"}, "run has no column trial"),
        ({"align": "stop_ms"}, "model_align='EVENT'"),
        ({"model_align": "go"}, "unknown model_align"),
        ({"start_ms": 280}, "fewer than 3 bins"),
        ({"end_ms": np.nan}, "end_ms must be"),
        ({"where": "colour=red"}, "unknown column"),
    ],
)
def test_what_cannot_be_compared_is_refused(cells, model, options, message):
    with pytest.raises(InputError, match=message):
        cells.compare(model, **{"unit": "LIP"} | options)


def test_conditions_must_be_labelled_alike(cells):
    with pytest.raises(InputError, match=r"'cue in'.*'cue left'.*No condition is in both"):
        cells.compare(run({"left": step(5, 0)}, 2), "LIP", by="cue")


def test_the_figure_has_the_recording_above_the_model(cells, model):
    recorded, _, simulated, _ = cells.plot_rates(by="cue", beside=model, unit="LIP").axes
    peaks = [ax.lines[0].get_ydata()[-10:].mean() for ax in (recorded, simulated)]
    assert peaks == [approx(80, rel=0.05), approx(35, rel=0.05)]
    assert {ax.texts[0].get_text() for ax in (recorded, simulated)} == {"rates differ from 100 ms"}


def test_one_command_sets_a_stored_run_beside_a_recording(cli, cells):
    cells.spike_times().to_csv("lab-spikes.csv", index=False)
    trials = cells.trials.replace({"in": "$\\in$"})
    trials.rename(columns={"cue": "kind"}).to_csv("lab-trials.csv", index=False)
    table = pd.DataFrame({"left_value": [9, 1], "right_value": 5, "cue": ["$\\in$", "out"]})
    table.to_csv("t.csv", index=False)
    options = (
        "--record",
        "RDV",
        "--repeats",
        4,
        "--neurons",
        0.3,
        "--record-after",
        300,
        "--out",
        "run",
    )
    assert cli("run", "addm", "t.csv", *options)[0] == 0
    beside = "--beside", "run", "--unit", "RDV:left", "--by", "cue", "--column", "cue=kind"
    status, said, errors = cli(
        "rates", "lab-spikes.csv", *beside, "--start-ms", 0, "--where", "repeat=0,1,2"
    )
    assert (status, "From 0 to 300 ms" in said) == (0, True), errors
    name = "run/rates/lab-spikes-start-cue-beside-RDV_left"
    measures = pd.read_csv(f"{name}-measures.csv", index_col="measure")
    assert (measures["recording"]["parting_ms"], measures["model"]["n_trials"]) == (100, 6)
    assert all(Path(name + end).exists() for end in (".png", ".csv", "-cells.csv"))
    for line, message in [(("run",), "recorded: RDV"), (("run", "RDV", *beside), "is a run")]:
        status, _, errors = cli("rates", *line)
        assert (status, message in errors) == (2, True), errors
