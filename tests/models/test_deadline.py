"""A later response is no response."""

import numpy as np
import pandas as pd
import pytest

from nengo_gaze import check, simulate

ROWS = {
    "addm": {"left_value": 5, "right_value": 4},
    "agent": {"left_value": 9, "right_value": 1},
    "antisaccade": {"stimulus_side": "left"},
    "audiovisual": {"visual_azimuth_deg": 10, "auditory_azimuth_deg": 14},
    "action-fields": {"target_1_azimuth_deg": -40, "target_2_azimuth_deg": 40},
    "colliculus": {"target_azimuth_deg": 10},
}


@pytest.mark.parametrize("model", ROWS)
def test_a_deadline_empties_the_late_trials_and_leaves_the_others(model):
    table, options = pd.DataFrame([ROWS[model]]), {"repeats": 16, "backend": "equations"}
    if model == "audiovisual":
        options["params"] = {"non_decision_spread": 0.05}
    free = simulate(model, table, **options)
    deadline = np.sort(free.trials["rt_ms"])[7]
    timed = simulate(model, table.assign(deadline_ms=deadline), **options)
    outputs, early = [c.name for c in free.model.outputs], free.trials["rt_ms"] <= deadline
    assert timed.info["n_unanswered"] == (~early).sum() > 0
    assert timed.trials.loc[~early, outputs].isna().all(axis=None)
    pd.testing.assert_frame_equal(timed.trials.loc[early, outputs], free.trials.loc[early, outputs])


def test_the_looks_of_a_missed_trial_end_at_the_deadline():
    table = pd.DataFrame([ROWS["addm"]])
    result = simulate("addm", table, repeats=4, columns={"deadline_s": "0.4"})
    assert list(result.trials["deadline_ms"]) == [400] * 4
    assert list(result.fixations.groupby("trial")["fixation_ms"].sum()) == [400 - 355] * 4


def test_the_antisaccade_window_follows_slow_people():
    slow = {"backend": "equations", "params": {"planned_mean_factor": 0.3}, "repeats": 100}
    table = pd.DataFrame([ROWS["antisaccade"]])
    hurried = simulate("antisaccade", table, **slow)
    patient = simulate("antisaccade", table.assign(rt_ms=1450), **slow)
    assert patient.info["n_unanswered"] < hurried.info["n_unanswered"] / 2
    assert patient.trials["rt_ms"].max() > 700
    assert "1,500 ms to respond" in " ".join(patient.remarks)


def test_a_column_that_only_looks_like_a_deadline_is_remarked_on():
    table = pd.DataFrame([ROWS["addm"]]).assign(deadline="short")
    assert "looks like deadline_ms" in str(check("addm", table))


def test_a_deadline_on_every_row_of_a_log_makes_no_trial_of_the_other_rows():
    log = pd.DataFrame({"left_value": [None, 3], "right_value": [None, 1], "deadline_ms": 900})
    assert len(simulate("addm", log, backend="equations").trials) == 1
