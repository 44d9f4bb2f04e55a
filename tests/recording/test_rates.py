"""Tapes, their file, and what is read from them, on spikes that are known."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from nengo_gaze import InputError, Result
from nengo_gaze.models import find_model
from nengo_gaze.recording import Recording, tape
from nengo_gaze.recording.tape import Tape


def result_of(spikes, **columns):
    """Trials of `antisaccade`, with 150 ms before time zero."""
    time_ms, values = np.arange(spikes.shape[1]) - 149.0, np.zeros((*spikes.shape[:2], 1))
    recording = Recording(time_ms, {"LIP": values}, {"LIP": values}, {"LIP": spikes})
    trials = pd.DataFrame({"rt_ms": np.full(len(spikes), np.nan)} | columns)
    return Result(find_model("antisaccade")(), trials, {}, recording)


@given(st.lists(st.integers(0, 40), min_size=1, max_size=5), st.integers(1, 20), st.booleans())
def test_a_tape_gives_back_what_was_put_in_any_order(lengths, size, is_spikes):
    rng, kept = np.random.default_rng(0), Tape(len(lengths), size, is_spikes)
    traces = [rng.random((n, size), np.float32) for n in lengths]
    traces = [trace < 0.3 for trace in traces] if is_spikes else traces
    for trial in rng.permutation(len(lengths)):
        kept.put(trial, traces[trial])
    for trial, trace in enumerate(traces):
        assert_array_equal(pickle.loads(pickle.dumps(kept))[trial], trace)


def test_a_recording_on_disk_comes_back_from_its_file(tmp_path, monkeypatch):
    monkeypatch.setattr(tape, "_IN_MEMORY_BYTES", 10)
    spikes = np.random.default_rng(0).random((3, 200, 11)) < 0.2
    result_of(spikes).recording.save(tmp_path / "recording.npz")
    assert_array_equal(Recording.load(tmp_path / "recording.npz").spikes["LIP"], spikes)
    with np.load(tmp_path / "recording.npz") as arrays:  # as the docs tell it
        bits = np.unpackbits(arrays["LIP.spike_rows"], axis=1, count=11, bitorder="little")
    assert_array_equal(bits.reshape(spikes.shape), spikes)

    whole = (tmp_path / "recording.npz").read_bytes()
    (tmp_path / "recording.npz").write_bytes(whole[: len(whole) // 2])
    with pytest.raises(InputError, match="damaged"):
        Recording.load(tmp_path / "recording.npz")


def test_rates_are_aligned_and_split_as_worked_by_hand():
    spikes = np.zeros((4, 400, 2), dtype=bool)
    spikes[0, 149 + 95, 0] = spikes[1, 149 + 200, :] = spikes[3, 149 + 1, 1] = True
    result = result_of(spikes, rt_ms=[100, 200, 150, None], side=["a", "a", "b", "b"])
    assert result.spike_times("lip").to_numpy().tolist() == [
        [0, 0, 95],
        [1, 0, 200],
        [1, 1, 200],
        [3, 1, 1],
    ]
    rates = result.rates("LIP", "response", "side")
    assert list(rates) == ["side", "time_ms", "rate_hz", "sem_hz", "n_trials"]
    assert rates[rates["rate_hz"] > 0].to_numpy().tolist() == [["a", -10, 37.5, 12.5, 2]]
    assert set(rates["n_trials"][rates["side"] == "b"]) == {1}
    first = result.rates("LIP", bin_ms=10).set_index("time_ms")["rate_hz"]
    assert (first.index[0], first[-5], first[5]) == (-145, 0, 12.5)


def test_poisson_cells_have_a_cv2_and_a_fano_factor_of_one_and_clocks_of_zero():
    spikes = np.random.default_rng(0).random((400, 1500, 2)) < 0.02
    spikes[:, :, 1] = np.arange(1500) % 25 == 0
    measured = result_of(spikes).irregularity("LIP", 0, 1000)
    assert_allclose(measured[["cv2", "fano"]], [[1, 1], [0, 0]], atol=0.15)
    assert_allclose(measured["rate_hz"], [20, 40], rtol=0.05)


def test_the_figure_has_a_raster_above_a_curve_for_each_condition():
    spikes = np.random.default_rng(0).random((6, 300, 3)) < 0.05
    figure = result_of(spikes, task=["$a_$", "b", None] * 2).plot_rates("LIP", by="task")
    figure.canvas.draw()
    raster, mean = figure.axes
    assert len(raster.collections) == 6
    assert mean.get_legend_handles_labels()[1] == ["task $a_$", "task b", "task empty"]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        (("FEF",), "LIP"),
        (("LIP:left",), "no cells at the site"),
        (("LIP", "saccade"), "response"),
        (("LIP", "response"), "no trial has such a time"),
        (("LIP", "stimulus", "rt"), "rt_ms"),
        (("LIP", "stimulus", None, 0), "bin_ms must"),
    ],
)
def test_what_cannot_be_tabulated_is_refused(asked, message):
    with pytest.raises(InputError, match=message):
        result_of(np.zeros((1, 200, 1), dtype=bool)).rates(*asked)
