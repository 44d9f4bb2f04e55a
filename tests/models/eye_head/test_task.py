from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from nengo_gaze import InputError, simulate
from nengo_gaze.models.eye_head.columns import LANDING_COLUMNS, values
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.eye_head.model import EyeHeadModel


def one_row(azimuth, elevation, **others):
    row = {"target_azimuth_deg": azimuth, "target_elevation_deg": elevation, **others}
    return pd.DataFrame([row])


@pytest.mark.parametrize("backend", ["equations", "nengo"])
def test_a_row_lands_on_its_target_in_space(backend):
    table = one_row(
        30,
        -20,
        initial_eye_azimuth_deg=-10,
        initial_eye_torsion_deg=5,
        initial_head_azimuth_deg=-20,
        initial_head_elevation_deg=10,
        initial_head_torsion_deg=-8,
    )
    params = {"head_share_horizontal": 0.8, "head_share_vertical": 0.1}
    trials = simulate("eye-head", table, backend=backend, params=params).trials
    assert_allclose(values(trials, LANDING_COLUMNS), [(30, -20, 20, 7, 0, 0)], atol=1e-4)


def test_the_slowest_shift_ends_in_time():
    table = one_row(180, 0)
    params = {"head_share_horizontal": 1, "head_share_before_vor": 0}
    trials = simulate("eye-head", table, backend="equations", params=params).trials
    assert abs(trials.head_azimuth_deg[0]) == pytest.approx(180)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (one_row(180, 0), "straight behind the head"),
        (one_row(0, 90), "target_elevation_deg"),
        (one_row(0, 0, initial_head_elevation_deg=-90), "initial_head_elevation_deg"),
    ],
)
def test_rows_that_the_solver_would_refuse_are_not_simulated(table, message):
    with pytest.raises(InputError, match=message):
        simulate("eye-head", table, backend="equations", params={"head_share_horizontal": 0})


def test_the_summary_shows_each_landing():
    where = simulate("eye-head", one_row(40, 30), backend="equations").plot().axes[0]
    shown = {line.get_label(): line.get_xydata() for line in where.lines}
    assert_allclose([shown["Gaze"], shown["Head"]], [[(40, 30)], [(20, 15)]], atol=1e-4)


def claims_with(**changes):
    def run(table, repeats=1, params=None, record=()):
        params = changes | (params or {})
        return simulate("eye-head", table, backend="equations", params=params, record=record)

    lab = SimpleNamespace(quick=False, parameters=EyeHeadModel.defaults.updated(changes), run=run)
    findings = [experiment(lab) for experiment in EyeHeadModel.experiments]
    return {finding.name: finding.claims for finding in findings}


@pytest.fixture(scope="module")
def claims():
    return claims_with()


def test_every_claim_holds_except_the_known_miss(claims):
    every = [claim for group in claims.values() for claim in group]
    assert [claim for claim in every if claim.holds == bool(claim.known_miss)] == []
    assert sum(not claim.holds for claim in every) == 1
    assert all(claim.verdict != "fails" for claim in every)


@pytest.mark.parametrize(
    ("figure", "expected"),
    [
        ("Figure 4", [0, 3.28, 2 * (20.37 - 12.42)]),
        ("Figure 5", [0, -1, -0.31]),
        ("Figure 6", [0.55, 3.56, 0]),
        ("Figure 7", [1.86, 0]),
        ("Figure 8", [-0.05, -0.75, 0.25]),
        ("Figure 9", [-0.95, 0.72]),
    ],
)
def test_the_figures_measure_what_a_separate_matrix_implementation_did(claims, figure, expected):
    assert_allclose([claim.measured for claim in claims[figure]], expected, atol=0.015)


def test_the_table_of_lesions(hold_lesion_table):
    measures = {
        f"{part} azimuth (deg)": (lambda trials, part=part: trials[f"{part}_azimuth_deg"][0], 1e-3)
        for part in ("gaze", "head")
    }
    hold_lesion_table("eye-head", one_row(40, 30), measures)


def test_with_no_vor_the_eye_rides_on_the_head_once_gaze_has_landed():
    options = {"backend": "equations", "record": "BODY", "params": {"vor_gain": 0}}
    pose = POSE.split(simulate("eye-head", one_row(40, 30), **options).recording["BODY"][0])
    landed = np.nanargmin(np.linalg.norm(pose.gaze - (40, 30), axis=1))
    after = np.flatnonzero(pose.moving > 0.5)[-1]
    assert_allclose(pose.gaze[landed], (40, 30), atol=0.2)
    assert_allclose(pose.eye[after], pose.eye[landed], atol=1e-3)
    assert pose.head[after, 0] - pose.head[landed, 0] > 5


def test_with_the_head_fixed_the_saccade_stays_in_listings_plane():
    leaves, returns = claims_with(head_share_horizontal=0, head_share_vertical=0)["Figure 7"]
    assert leaves.measured == pytest.approx(0, abs=1e-4)
    assert not leaves.holds
    assert returns.holds
