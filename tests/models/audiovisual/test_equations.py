import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nengo_gaze import InputError, simulate
from nengo_gaze.models.audiovisual.equations import separation
from nengo_gaze.models.audiovisual.paper import designs
from nengo_gaze.models.eye_head.geometry import fick

places = st.tuples(st.floats(-45, 45), st.floats(-45, 45))


def run(table, **options):
    return simulate("audiovisual", pd.DataFrame(table), backend="equations", **options).trials


@given(places, places)
def test_separation_is_the_angle_between_lines_of_sight(first, second):
    a, b = (fick(*place).apply([1, 0, 0]).ravel() for place in (first, second))
    angle = np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b)), a @ b))
    assert separation(np.array(first), np.array(second)) == pytest.approx(angle, abs=1e-9)


@pytest.mark.parametrize("placement", designs.PLACEMENTS)
@pytest.mark.parametrize("duration_ms", [200, 300, 600])
def test_the_flip_matches_its_closed_form(placement, duration_ms):
    flip = 2 * np.arctanh(0.5) / (0.4 * (duration_ms / 1000 - 0.021))
    table = designs.pairs([0.98 * flip, 1.06 * flip], 0, placement)
    trials = run(table.assign(visual_duration_ms=duration_ms, auditory_duration_ms=duration_ms))
    assert list(trials["common_cause"]) == [True, False]


def test_reaction_time_to_a_light_matches_its_closed_form():
    trials = run(designs.FIGURES["3.2"])
    ideal = 21 + 200 / (0.2 + np.sqrt(2) * trials["visual_reliability"])
    np.testing.assert_allclose(trials["rt_ms"], ideal, atol=2)
    assert trials["common_cause"].isna().all()


def test_a_fused_goal_is_the_weighted_mean_and_gaze_lands_on_it():
    table = designs.pairs(4, 0, "vertical", visual_reliability=0.2, auditory_reliability=0.6)
    trial = run(table).iloc[0]
    assert trial["winner"] == "audiovisual"
    landed = trial[["goal_elevation_deg", "gaze_elevation_deg", "head_elevation_deg"]]
    assert list(landed) == pytest.approx([8, 8, 4], abs=1e-3)


def test_a_tie_goes_to_the_light_and_a_lone_unreliable_sound_still_wins():
    trials = run(
        {
            "visual_azimuth_deg": [-20, None],
            "auditory_azimuth_deg": 20,
            "auditory_reliability": [0.5, 0],
        }
    )
    assert list(trials["winner"]) == ["visual", "auditory"]


def test_a_flash_too_brief_to_load_has_no_response():
    table = pd.DataFrame({"visual_azimuth_deg": [5, 5], "visual_duration_ms": [10, 30]})
    result = simulate("audiovisual", table, backend="equations")
    assert list(result.trials["rt_ms"].isna()) == [True, False]
    assert result.trials.loc[0, "common_cause":].isna().all()
    assert result.info["n_unanswered"] == 1


def test_the_summary_does_not_pool_unlike_conditions():
    by_disparity, by_delay = simulate("audiovisual", backend="equations").plot().axes[:2]
    (curve,) = (bars.lines[0] for bars in by_disparity.containers)
    assert list(curve.get_ydata()) == list(curve.get_xdata() < 10)
    assert [bars.get_label()[:5] for bars in by_delay.containers] == ["0 deg", "7 deg"]


def test_the_claims_hold(failed_claims):
    assert failed_claims("audiovisual", quick=False, backend="equations") == []


def test_a_report_forced_before_anything_is_known_is_empty():
    trials = run(designs.pairs(25, forced_report_ms=[150, 280, 5000, np.nan]))
    assert trials["common_cause"].tolist() == [pd.NA, True, False, False]
    assert trials["rt_ms"].nunique() == 1


def test_gaze_goes_to_where_a_moving_light_was_a_memory_s_time_before():
    table = {"visual_azimuth_deg": [-20], "visual_duration_ms": 400}
    travel = {"visual_travel_azimuth_deg": 40, "visual_travel_elevation_deg": -20}
    trial = run(table | travel).iloc[0]
    way = (trial["rt_ms"] - 10) / 400
    assert trial["gaze_azimuth_deg"] == pytest.approx(-20 + 40 * way, abs=0.2)
    assert trial["gaze_elevation_deg"] == pytest.approx(-20 * way, abs=0.2)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"visual_travel_azimuth_deg": 40}, "would end beyond"),
        ({"second_light_azimuth_deg": 0, "second_light_onset_ms": 300}, "one light at a time"),
    ],
)
def test_impossible_stimuli_are_refused(columns, message):
    with pytest.raises(InputError, match=message):
        run({"visual_azimuth_deg": [10]} | columns)
