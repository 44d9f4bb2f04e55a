"""The agent's world, eye tracker, tables and coarse equations."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nengo_gaze
from nengo_gaze.models import find_model
from nengo_gaze.models.agent.channels import VIEW
from nengo_gaze.models.agent.equations import DelayedAgentEquations
from nengo_gaze.models.agent.retina import SITUATION, Retina
from nengo_gaze.models.eye_head.equations import POSE

AGENT = find_model("agent")


class Delayed(AGENT):
    def equations(self):
        return DelayedAgentEquations(self.params)


def solved(row, repeats, **params):
    table, params = pd.DataFrame([row] * repeats), params | {"await_reach": False}
    return nengo_gaze.simulate(Delayed, table, backend="equations", params=params).trials


@given(st.floats(-45, 0), st.floats(-20, 20), st.floats(20, 45), st.floats(-20, 20))
def test_a_shift_to_the_seen_place_puts_that_item_in_the_fovea(left_x, left_y, right_x, right_y):
    def look(gaze, torsion):
        pose = POSE.join(1, gaze=gaze, gaze_torsion=torsion)
        x = SITUATION.join(1, shown=1, places=[left_x, left_y, right_x, right_y], pose=pose)
        retina.advance(np.zeros(1), x, state, 0.001)  # in flight
        return VIEW.split(retina.advance(np.zeros(1), x, state, 0.001)[0])

    retina = Retina(5)
    state = retina.batch_state(1)
    first = nengo_gaze.solve_gaze_shift(look([0, 0], 0).places[:2])
    view = look(first.target, np.degrees(first.final_gaze.as_rotvec()[0]))
    assert view.fovea.tolist() == [1, 0]
    second = nengo_gaze.solve_gaze_shift(view.places[2:], first.final_eye, first.final_head)
    assert second.target == pytest.approx([right_x, right_y], abs=1e-6)


@pytest.mark.parametrize(
    ("left", "right", "sound"), [(-15, 15, None), (-40, 40, None), (0, 30, None), (-15, 15, 15)]
)
def test_the_delays_keep_the_equations_times(left, right, sound):
    row = {"left_value": 5, "right_value": 0, "left_azimuth_deg": left, "right_azimuth_deg": right}
    row["auditory_azimuth_deg"] = sound
    quiet = {"noise": 0, "gaze_noise": 0.001, "left_first": 0.99, "feedback": 0.1}
    stepped = nengo_gaze.simulate(
        "agent",
        pd.DataFrame([row] * 16),
        backend="equations",
        params=quiet | {"await_reach": False},
    ).trials
    quick = solved(row, 16, **quiet)
    assert quick["n_fixations"][0] == stepped["n_fixations"][0] > 1
    for name in ("rt_ms", "left_dwell_ms", "right_dwell_ms", "first_fixation_ms"):
        assert quick[name].median() == pytest.approx(stepped[name].median(), abs=25), name


@pytest.mark.parametrize("left_first", [0.2, 0.5, 0.74])
def test_the_first_look_goes_left_as_often_as_asked(left_first):
    trials = solved({"left_value": 9, "right_value": 0}, 2000, left_first=left_first)
    assert (trials["first_fixation"] == "left").mean() == pytest.approx(left_first, abs=0.04)


def test_items_too_close_are_refused():
    table = pd.DataFrame({"left_value": [1], "right_value": 2, "left_azimuth_deg": 5})
    with pytest.raises(nengo_gaze.InputError, match="at least 20 degrees to the right"):
        nengo_gaze.simulate("agent", table, backend="equations")


def test_a_table_of_fixations_keeps_its_places():
    text = (
        "trial,left_value,right_value,right_azimuth_deg,fixation_ms,fixated\n"
        "1,3,2,30,400,left\n1,3,2,{},500,right\n2,1,1,20,300,right\n"
    )
    table, _ = AGENT().read(pd.read_csv(io.StringIO(text.format(30))), {})
    assert table.rows["right_azimuth_deg"].tolist() == [30, 20]
    assert table.kept["observed_n_fixations"].tolist() == [2, 1]
    with pytest.raises(nengo_gaze.InputError, match="changes within a trial"):
        AGENT().read(pd.read_csv(io.StringIO(text.format(31))), {})
