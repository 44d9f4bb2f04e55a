"""Tables, and the equations."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nengo_gaze
from nengo_gaze.models.action_fields import columns
from nengo_gaze.models.action_fields.layout import SITES_DEG
from nengo_gaze.models.action_fields.paper import designs, measures
from nengo_gaze.models.action_fields.paper.designs import row, table
from nengo_gaze.tables import Table


def run(rows, **options):
    return nengo_gaze.simulate("action-fields", rows, backend="equations", **options)


@pytest.mark.parametrize(
    ("cells", "column", "problem"),
    [
        ("10,80,46,1,", "target_2_distance_cm", "outside the workspace"),
        ("10,0,51,1,", "target_2_distance_cm", "outside the workspace"),
        ("120,0,30,1,", "target_1_azimuth_deg", "-90 to 90"),
        ("10,20,30,-1,", "target_2_reward", "0 or more"),
        (",20,30,1,", "target_1_azimuth_deg", "empty"),
        ("10,,,,8", "target_1_vanish_cm", "every target vanishes"),
    ],
)
def test_a_bad_row_is_refused_by_line_and_column(cli, tmp_path, cells, column, problem):
    names = "1_azimuth_deg", "2_azimuth_deg", "2_distance_cm", "2_reward", "1_vanish_cm"
    header = ",".join(f"target_{name}" for name in names)
    (tmp_path / "rows.csv").write_text(f"{header}\n-20,20,30,1,\n{cells}\n")
    status, _, error = cli("run", "action-fields", "rows.csv", "--backend", "equations")
    assert status == 2
    assert all(part in error for part in ("rows.csv, line 3", column, problem))


def test_a_target_that_never_has_an_azimuth_is_refused():
    with pytest.raises(nengo_gaze.InputError, match="target_2_azimuth_deg"):
        run(row([10], target_2_reward=3))


@pytest.mark.parametrize(
    ("cells", "problem"),
    [
        ({"shift_deg": (85, 0)}, "target_1_shift_deg.*must stay within"),
        ({"shift_deg": (0, 60), "distance_cm": (40, 50)}, "target_2_shift_deg.*must stay within"),
        ({"delay_ms": (10, 10)}, "every target is delayed"),
        ({"target_3_delay_ms": 10}, "target_3_azimuth_deg"),
    ],
)
def test_a_target_cannot_leave_the_workspace_nor_all_come_late(cells, problem):
    with pytest.raises(nengo_gaze.InputError, match=problem):
        run(row([10, 0], **cells))


def test_a_target_moves_and_comes_on_when_its_row_says():
    rows = row([-30, 30], "hand", shift_deg=(-30, 0), delay_ms=(0, 300))
    rows = rows.assign(shift_delay_ms=200, shift_duration_ms=400)
    params = {"onset_threshold": 2, "response_window": 0.8}
    seen = run(rows, params=params, record=["HAND_SPATIAL"]).recording["HAND_SPATIAL"][0]
    left, right = seen[:, SITES_DEG < 0], seen[:, SITES_DEG > 0]
    # The field follows about 25 ms behind.
    places = SITES_DEG[left[[240, 475, 800]].argmax(axis=1)]
    np.testing.assert_allclose(places, [-30, -45, -60], atol=2)
    assert right[345].max() < 0.01 < 0.9 < right[450].max()


def test_the_error_is_from_where_a_moved_target_was_touched():
    trials = run(row([-20], "eye", shift_deg=(40,), shift_delay_ms=80), repeats=2).trials
    assert (trials["initial_heading_deg"] < -15).all()
    assert (trials["endpoint_error_deg"] < 8).all()


def test_a_trial_can_wait_for_both_effectors():
    rows = pd.concat([row([20], await_both=wait) for wait in (False, True)])
    first, both = (t for _, t in run(rows, params={"effector_inhibition": 0}).trials.iterrows())
    assert both["second_target"] == 1
    assert both["second_rt_ms"] >= both["rt_ms"]
    assert (both["movement_ms"] < 300) == (both["effector"] == "eye")
    assert pd.isna(first["second_target"]) == (first["effector"] == "eye")


def test_the_eye_cannot_be_cued_without_an_eye():
    with pytest.raises(nengo_gaze.InputError, match="reach_only"):
        run(row([10], "eye"), params={"reach_only": True})


@settings(max_examples=25)
@given(st.floats(-90, 90), st.floats(10, 45), st.floats(1e-3, 1e3))
def test_any_azimuth_fits_within_45_cm_and_rewards_have_no_unit(azimuth, distance, unit):
    cells = row([azimuth, 0], distance_cm=(distance, 50), reward=(3 * unit, unit))
    rows = Table(cells, columns.INPUTS, ()).rows
    assert not any(fault.rows.any() for fault in columns.faults(rows))
    np.testing.assert_allclose(columns.relative_rewards(rows), [[1, 1 / 3, 0]])


def test_the_equations_follow_cue_reward_and_effort():
    rows = table(
        eye=row([-90], "eye"),
        hand=row([60], "hand", cue_onset_ms=300),
        reward=row([-20, 30, 75], "eye", reward=(1, 1, 4)),
        effort=row([-50, 5], "eye", distance_cm=(45, 20)),
    )
    trials = run(rows, repeats=4).trials
    assert list(trials["effector"]) == list(trials["cue"])
    assert list(trials["target"]) == [1] * 8 + [3] * 4 + [2] * 4
    assert trials["rt_ms"].between(30, 400).all()
    assert trials["endpoint_error_deg"].max() < 8


def test_a_recorded_reach_bends_to_the_target_that_stays():
    result = run(designs.rapid().iloc[1:], repeats=2, params=designs.RAPID, record=["hand", "eye"])
    assert (measures.remaining_target(result.trials) & measures.starts_between(result.trials)).all()
    ends = [path[~np.isnan(path[:, 0])][-1] for path in result.recording["HAND"]]
    goals = np.repeat([(-25.7, 30.6), (25.7, 30.6)], 2, axis=0)
    np.testing.assert_allclose(np.linalg.norm(ends - goals, axis=1), 4.7, atol=0.4)
    assert not np.nan_to_num(result.recording["EYE"]).any()


def test_a_trial_that_runs_out_of_time_keeps_what_is_known():
    late = run(row([0], "hand"), params={"response_window": 0.2}).trials.iloc[0]
    assert late["effector"] == "hand"
    assert late[["target", "endpoint_error_deg", "movement_ms"]].isna().all()
    none = run(row([0], "hand"), params={"response_window": 0.02})
    assert none.info["n_unanswered"] == 1
    assert none.plot().axes


def test_a_result_stored_without_the_second_effector_s_columns_opens(tmp_path):
    result = run(row([0], "eye"))
    result.trials = result.trials.drop(columns=["second_rt_ms", "second_target"])
    result.save(tmp_path / "old")
    assert "1 " in repr(nengo_gaze.Result.load(tmp_path / "old"))


def test_the_summary_shows_people_beside_the_model():
    rows = pd.concat([row([-30, 30], "eye")] * 2).assign(effector="eye", target=[1, 2], rt_ms=200)
    for ax in run(rows).plot().axes[:3]:
        assert ax.get_legend_handles_labels()[1] == ["model", "people"]
