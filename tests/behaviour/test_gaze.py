"""The eye tracker's saccades, fixations and trace agree with each other, and with the body."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nengo_gaze import InputError, Light, Result, Task, simulate
from nengo_gaze.behaviour.gaze import angle_between
from nengo_gaze.models import find_model

ROWS = {
    "colliculus": {"target_azimuth_deg": [25, -6], "target_elevation_deg": [10, 0]},
    "audiovisual": {"visual_azimuth_deg": [25, -6], "visual_onset_ms": 0},
    "eye-head": {"target_azimuth_deg": [25, -6], "target_elevation_deg": [40, 0]},
}
PLACE = ["azimuth_deg", "elevation_deg"]
DIRECTION = st.tuples(st.floats(-180, 180), st.floats(-90, 90))


def run(model, **options):
    return simulate(model, pd.DataFrame(ROWS[model]), **{"backend": "equations"} | options)


@given(DIRECTION, DIRECTION)
def test_an_amplitude_is_the_angle_between_two_directions(one, other):
    azimuth, elevation = np.radians([one, other]).T
    a, b = np.transpose(
        [*(np.cos(elevation) * [np.cos(azimuth), np.sin(azimuth)]), np.sin(elevation)]
    )
    expected = np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b)), a @ b))
    assert angle_between(np.array(one), np.array(other)) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("model", "backend"),
    [*((m, "equations") for m in ROWS), ("eye-head", "fast"), ("eye-head", "nengo")],
)
def test_the_saccades_are_those_of_the_trace(model, backend):
    result = run(model, backend=backend, trace=True)
    assert set(result.saccades["trial"]) == {0, 1}
    for each in result.saccades.itertuples():
        trace = result.gaze[result.gaze["trial"] == each.trial].set_index("time_ms")[PLACE]
        assert (np.diff(trace.index) == 1).all()
        flight = trace.loc[each.onset_ms : each.onset_ms + each.duration_ms].to_numpy()
        ends = [
            each.start_azimuth_deg,
            each.start_elevation_deg,
            each.end_azimuth_deg,
            each.end_elevation_deg,
        ]
        np.testing.assert_allclose(flight[[0, -1]].ravel(), ends, atol=1e-3)
        peak = 1000 * angle_between(flight[:-1], flight[1:]).max()
        assert each.peak_velocity_deg_s == pytest.approx(peak, rel=0.002)
    last = result.saccades.groupby("trial").last()
    np.testing.assert_allclose(
        last["end_azimuth_deg"], result.trials["gaze_azimuth_deg"], atol=1e-3
    )
    if "rt_ms" in result.trials:
        first = result.saccades.groupby("trial")["onset_ms"].first()
        assert first.tolist() == result.trials["rt_ms"].tolist()
    assert len(result.plot_gaze(1).axes) == len(result.plot_main_sequence().axes) == 2


def test_fixations_fill_the_time_between_saccades():
    result = run("colliculus", params={"saccade_gain": 0.6})
    saccades, fixations = (t[t["trial"] == 0] for t in (result.saccades, result.fixations))
    assert len(saccades) == result.trials["n_saccades"][0] >= 2
    landings = (saccades["onset_ms"] + saccades["duration_ms"]).dropna()
    assert fixations["onset_ms"].tolist() == landings.tolist()
    ends = fixations["onset_ms"] + fixations["fixation_ms"]
    assert ends.tolist() == [*saccades["onset_ms"][1:], 800][: len(landings)]
    assert pd.isna(fixations["fixated"].iloc[0])  # it fell short


def test_a_saccade_that_the_trial_cuts_short_has_no_end():
    result = run("colliculus", params={"await_rest": False})
    assert result.saccades["onset_ms"].tolist() == result.trials["rt_ms"].tolist()
    assert (
        result.saccades[["duration_ms", "end_azimuth_deg", "amplitude_deg"]].isna().all(axis=None)
    )
    assert result.fixations.empty


def test_the_eye_of_the_action_fields_is_tracked_and_the_hand_is_not():
    table = pd.DataFrame({"target_1_azimuth_deg": 30, "cue": ["hand", "eye"]})
    result = simulate("action-fields", table, backend="equations")
    (saccade,) = result.saccades.itertuples()
    assert (saccade.trial, saccade.onset_ms) == (1, 50 + result.trials["rt_ms"][1])
    assert saccade.end_azimuth_deg == pytest.approx(30, abs=3)


def test_saccades_beyond_the_log_are_remarked_on():
    class Short(find_model("colliculus")):
        def observer(self):
            observer = super().observer()
            observer.most_saccades = 1
            return observer

    task = Task(Light("a", "look", 10, off_ms=300), Light("b", "look", -5, on_ms=300))
    with pytest.warns(
        UserWarning, match="more than 1 saccades in 1 trial. Only a trial's first 1 are listed"
    ):
        result = simulate(Short, task=task, backend="equations")
    assert (len(result.saccades), result.trials["n_saccades"][0]) == (1, 2)
    assert result.fixations["fixation_ms"].isna().all()


def test_a_trace_is_kept_at_every_step_beside_a_thinned_recording():
    thinned = run("eye-head", trace=True, record="BODY", record_step=7, record_after=50)
    pd.testing.assert_frame_equal(thinned.gaze, run("eye-head", trace=True).gaze)


def test_what_has_no_eye_or_no_trace_says_so():
    with pytest.raises(InputError, match="trace: addm moves no eye"):
        simulate("addm", trace=True, backend="equations")
    with pytest.raises(InputError, match="trace=True"):
        run("eye-head").plot_gaze()


def test_a_labs_own_files_are_spared(tmp_path):
    for name in ("saccades", "gaze"):
        (tmp_path / f"{name}.csv").write_text("ours\n1\n")
    result = run("eye-head", trace=True)
    result.save(tmp_path, force=True)
    assert (
        (tmp_path / "saccades.csv").read_text()
        == (tmp_path / "gaze.csv").read_text()
        == "ours\n1\n"
    )
    pd.testing.assert_frame_equal(Result.load(tmp_path).saccades, result.saccades)
