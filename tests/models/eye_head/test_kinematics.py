import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from nengo_gaze.errors import InputError
from nengo_gaze.models.eye_head.geometry import fick, listing, pointing, twist
from nengo_gaze.models.eye_head.kinematics import solve_gaze_shift
from nengo_gaze.models.eye_head.paper.invariants import residuals
from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.models.eye_head.time_course import PLAN, orientations_at, plan_movement

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
shares = st.floats(0, 1)


def within(*limits):
    return st.tuples(*(st.floats(-limit, limit) for limit in limits))


# Inputs; target and head goal; rotation vectors in degrees; durations and VOR onset in seconds.
WORKED_CASES = {
    "level": (
        ((40, 0), None, None, EyeHeadParameters()),
        ((40, 0), (20, 0)),
        {
            "head_turn": (0, 0, -20),
            "saccade": (0, 0, -30),
            "eye_after_saccade": (0, 0, -30),
            "vor": (0, 0, 10),
            "final_eye": (0, 0, -20),
            "final_gaze": (0, 0, -40),
        },
        (0.085, 0.280, 0.140),
    ),
    "oblique": (
        ((40, 30), None, None, EyeHeadParameters()),
        ((40, 30), (20, 15)),
        {
            "head_turn": (-2.6179, -14.8470, -19.8852),
            "saccade": (-1.5637, -23.6884, -27.2162),
            "eye_after_saccade": (-1.5637, -23.6884, -27.2162),
            "vor": (1.3090, 7.4235, 9.9426),
            "final_eye": (0, -16.0588, -17.4658),
            "final_gaze": (-3.1511, -31.3042, -36.9735),
        },
        (0.0972, 0.2998, 0.1499),
    ),
    "off-centre": (
        ((60, 0), listing(-10, 15), fick(-20, 10), EyeHeadParameters(0.7, 0.3, 0.6)),
        ((32.7329, 14.7282), (16.9131, 11.4185)),
        {
            "head_turn": (0.0389, -1.4428, -36.9111),
            "saccade": (1.1917, 9.8610, -39.6411),
            "eye_after_saccade": (-3.1487, -4.6870, -29.7093),
            "vor": (2.7438, 0.5476, 14.5084),
            "final_eye": (0, -3.7708, -15.2985),
            "final_gaze": (-0.7215, -15.3369, -32.0770),
        },
        (0.1067, 0.3478, 0.1926),
    ),
}


@pytest.mark.parametrize("case", WORKED_CASES)
def test_worked_case(case):
    inputs, goals, rotations, times = WORKED_CASES[case]
    shift = solve_gaze_shift(*inputs)
    assert_allclose([shift.target, pointing(shift.final_head)], goals, atol=1e-3)
    for name, vector in rotations.items():
        assert_allclose(getattr(shift, name).as_rotvec(degrees=True), vector, atol=1e-3)
    plan = PLAN.split(plan_movement(shift, inputs[-1])[0])
    assert_allclose((plan.saccade_duration, plan.head_duration, plan.vor_onset), times, atol=1e-4)
    assert plan.head_onset == 0


@seeded
@given(within(90, 80), within(50, 50, 20), within(180, 60, 30), shares, shares, shares)
def test_invariants(error, eye, head, horizontal, vertical, before_vor):
    params = EyeHeadParameters(horizontal, vertical, before_vor)
    errors = residuals(np.array([error]), listing(*eye), fick(*head), params)
    assert {name: error for name, error in errors.items() if not error < 1e-9} == {}


@seeded
@given(within(90, 89, 45))
def test_an_eye_has_the_direction_and_torsion_it_was_given(angles):
    eye = listing(*angles)
    assert_allclose([*pointing(eye), eye.as_rotvec(degrees=True)[0]], angles, atol=1e-9)


def test_twist_tells_the_three_gimbals_apart():
    turns = np.array([(10, 20), (-30, 15), (25, -40)])
    assert twist(listing(*turns.T)) == pytest.approx(0)
    assert twist(fick(*turns.T)) == pytest.approx(-1)
    assert twist(Rotation.from_euler("YZ", turns, degrees=True)) == pytest.approx(1)
    assert np.isnan(twist(fick([10, 20], 0)))


def test_a_batch_of_matrices_matches_single_shifts():
    errors, heads = [(10, 5), (-30, 20)], fick([5, -40], [0, 10], [3, 0])
    batch = solve_gaze_shift(errors, listing(5, 5).as_matrix(), heads.as_matrix())
    for i, error in enumerate(errors):
        single = solve_gaze_shift(error, listing(5, 5), heads[i])
        assert single.saccade.approx_equal(batch.saccade[i], atol=1e-12)


def test_the_head_takes_the_short_way_round():
    shift = solve_gaze_shift((40, 0), head=fick(170, 0))
    assert_allclose(pointing(shift.final_head), (-170, 0), atol=1e-9)


def test_no_retinal_error_still_brings_the_head_round():
    shift = solve_gaze_shift((0, 0), listing(30, 0))
    assert_allclose(pointing(shift.final_head), (15, 0), atol=1e-9)


def test_the_head_waits_for_a_saccade_that_would_outlast_its_share():
    params = EyeHeadParameters(head_share_before_vor=0)
    plans = plan_movement(solve_gaze_shift((40, 0), params=params), params)
    eye, head = orientations_at(plans, np.array([0.105]))
    assert_allclose(pointing(Rotation.from_quat(eye)), [(40, 0)], atol=1e-9)
    assert_allclose(pointing(Rotation.from_quat(head)), [(0, 0)], atol=1e-9)


def test_with_the_head_fixed_the_movement_ends_with_the_saccade():
    params = EyeHeadParameters(0, 0)
    plans = plan_movement(solve_gaze_shift((20, 0), params=params), params)
    assert PLAN.split(plans).end == pytest.approx([0.065])


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"retinal_error": (np.nan, 0)}, "retinal_error must be finite"),
        ({"retinal_error": (1, 2, 3)}, r"must have shape \(2,\)"),
        ({"retinal_error": "left"}, "array of numbers"),
        ({"eye": 2 * np.eye(3)}, "eye is no rotation"),
        ({"head": np.diag([1, 1, -1])}, "head is no rotation"),
        ({"head": np.full((3, 3), np.inf)}, "head must be finite"),
        ({"retinal_error": np.ones((3, 2)), "eye": Rotation.identity(2)}, "3, 2 and 1 cases"),
    ],
)
def test_bad_input_is_refused(inputs, message):
    with pytest.raises(InputError, match=message):
        solve_gaze_shift(**{"retinal_error": (10, 0), **inputs})


@pytest.mark.parametrize(
    ("error", "head", "message"),
    [
        ([(0, 0), (0, 90)], fick(0, 0), "shift 1: the target is straight up or down"),
        ((0, 20), fick(0, -90), "the head points straight up or down"),
        ((180, 0), fick(0, 0), "straight behind the head"),
    ],
)
def test_a_shift_with_many_solutions_is_refused_only_if_strict(error, head, message):
    params = EyeHeadParameters(0, 0)
    with pytest.raises(InputError, match=message):
        solve_gaze_shift(error, head=head, params=params)
    shift = solve_gaze_shift(error, head=head, params=params, strict=False)
    target = head * fick(*np.transpose(error))
    assert_allclose(shift.final_gaze.apply([1, 0, 0]), target.apply([1, 0, 0]), atol=1e-9)


def test_a_share_above_one_is_refused():
    with pytest.raises(InputError, match="head_share_vertical must be a number from 0 to 1"):
        EyeHeadParameters(head_share_vertical=1.5)


@pytest.mark.parametrize(("target", "head"), [((15, -10), (0, 0)), ((-50, 30), (-15, 5))])
def test_the_head_shares_only_what_lies_beyond_the_eye_s_range(target, head):
    shift = solve_gaze_shift(target, params=EyeHeadParameters(eye_only_range=20))
    assert_allclose(pointing(shift.final_head), head, atol=1e-9)
    assert_allclose(pointing(shift.final_gaze), target, atol=1e-9)
