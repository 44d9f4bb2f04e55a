"""A table is read rightly, or stops with the option that settles it. It never runs as another."""

import ast
import re

import numpy as np
import pandas as pd
import pytest

from nengo_gaze import InputError, check

INPUTS = {
    "addm": {"left_value": [1, 2, 2, 4], "right_value": 3},
    "closed-loop": {"left_value": [1, 2, 2, 4], "right_value": 3},
    "antisaccade": {"stimulus_side": ["left", "left", "right", "left"]},
    "audiovisual": {"visual_azimuth_deg": [5, 5, 10, -5]},
    "eye-head": {"target_azimuth_deg": [5, 5, 10, -5], "target_elevation_deg": 0},
    "action-fields": {"target_1_azimuth_deg": [5, 5, 10, -5]},
}
TIMED = ["addm", "antisaccade", "audiovisual", "action-fields"]


def trials(model, **more):
    return pd.DataFrame(INPUTS[model] | {"trial": [1, 2, 3, 4]} | more)


def thrice(frame, **more):
    rows = frame.loc[frame.index.repeat(3)].reset_index(drop=True)
    return rows.assign(**{name: cells * len(frame) for name, cells in more.items()})


def refusal(model, table, **options):
    with pytest.raises(InputError) as error:
        check(model, table, **options)
    return str(error.value)


@pytest.mark.parametrize("model", TIMED)
@pytest.mark.parametrize("numbered", [True, False])
def test_rows_that_copy_a_trial_are_joined(model, numbered):
    rows = thrice(trials(model, rt_ms=[210, 220, 230, 240]), pupil=[3.1, 3.2, 3.3])
    checked = check(model, rows if numbered else rows.drop(columns="trial"))
    assert checked.trials["observed_rt_ms"].tolist() == [210, 220, 230, 240]
    assert "Joined 12 rows into 4 trials" in " ".join(checked.remarks)


@pytest.mark.parametrize("model", INPUTS)
def test_rows_that_differ_within_a_trial_offer_the_condition(model):
    rows = thrice(trials(model), screen=["cross", "offer", "end"], rt=[500, 900, 100])
    where = ast.literal_eval(re.search(r"where=(\S+?)\. ", refusal(model, rows))[1])
    assert len(check(model, rows, where=where).trials) == 4
    assert len(check(model, rows, columns={"trial": "-"}).trials) == 12


@pytest.mark.parametrize(
    "arrange", [lambda f: f.drop(columns="trial"), lambda f: f.sort_values("rt")]
)
def test_screens_are_noticed_without_numbers_and_in_any_order(arrange):
    rows = trials("addm", left_value=[1, 2, 5, 4])
    rows = thrice(rows, zone=["a", "b", "c"], rt=[500, 900, 100], choice=[None, "left", None])
    assert "where='zone=b'" in refusal("addm", arrange(rows))


def test_a_light_and_a_sound_on_rows_of_their_own_are_one_trial():
    rows = {"visual_azimuth_deg": [5, None], "auditory_azimuth_deg": [None, 9], "rt_ms": 200}
    (trial,) = check("audiovisual", pd.DataFrame(rows | {"trial": 1})).trials.to_dict("records")
    assert (trial["visual_azimuth_deg"], trial["auditory_azimuth_deg"]) == (5, 9)


@pytest.mark.parametrize(
    "rows",
    [
        pd.concat([trials("antisaccade", rt=[200, 210, 220, n], who=n) for n in (230, 240)]),
        thrice(trials("antisaccade")),
        thrice(trials("antisaccade", rt_ms=[210, 220, 230, 240]), repeat=[0, 1, 2]),
        thrice(trials("antisaccade"), run=[1, 2, 3], rt_ms=[210, 220, 230]),
    ],
)
def test_trials_that_only_share_a_number_stay_apart(rows):
    assert len(check("antisaccade", rows).trials) == len(rows)


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("trial_type", "PS AS"),
        ("kind", "P A"),
        ("what", "proGap anti_overlap"),
        ("block", "Prosaccades Antisaccades"),
        ("SaccadeType", "pro_1 pro_2"),
    ],
)
def test_a_task_under_other_labels_is_offered(offered, header, labels):
    rows = pd.DataFrame({"stimulus_side": "left", header: labels.split()})
    mapped, unmapped = offered(refusal("antisaccade", rows))
    tasks = check("antisaccade", rows, columns=mapped).trials["task"]
    assert tasks.tolist() == ["pro" if each[0] in "pP" else "anti" for each in labels.split()]
    assert "task" not in check("antisaccade", rows, columns=unmapped).trials


@pytest.mark.parametrize(
    ("model", "cells", "name"),
    [
        ("antisaccade", {"condition": [1, 2, 1, 2]}, "task"),
        ("antisaccade", {"instruction": ["red", "green"] * 2}, "task"),
        ("antisaccade", {"stimulus_side": ["pro_left", "anti_right"] * 2}, "task"),
        ("action-fields", {"block_name": ["saccade block", "reach block"] * 2}, "cue"),
    ],
)
def test_a_condition_is_not_left_to_its_default(model, cells, name):
    assert f"looks like {name}" in refusal(model, trials(model, **cells))


@pytest.mark.parametrize(
    "cells",
    [
        {"condition": ["gap", "overlap"] * 2},
        {"condition": ["anti_gap", "anti_step"] * 2},
        {"trial_type": "html-keyboard-response"},
        {"subject": ["AS", "JK", "PS", "PL"]},
        {"experiment": "pro and anti"},
    ],
)
def test_labels_about_something_else_are_let_be(cells):
    assert len(check("antisaccade", trials("antisaccade", **cells)).trials) == 4


def test_a_placeholder_place_is_not_run_as_a_second_stimulus(offered):
    rows = trials("audiovisual", auditory_azimuth_deg=0, cond=["V", "AV", "A", "AV"])
    mapped, unmapped = offered(refusal("audiovisual", rows))
    places = ["visual_azimuth_deg", "auditory_azimuth_deg"]
    shown = check("audiovisual", rows, columns=mapped).trials[places].notna()
    assert shown.to_numpy().tolist() == [[True, False], [True, True], [False, True], [True, True]]
    assert check("audiovisual", rows, columns=unmapped).trials[places].notna().all(axis=None)


@pytest.fixture
def choices():
    """Choices between the values that ``worth`` gives the table's numbers."""

    def make(worth):
        random = np.random.default_rng(3)
        left, right = random.integers(-12, 13, (2, 300))
        lead = worth(left) - worth(right) + random.logistic(0, 3, 300)
        choice = np.where(lead > 0, "left", "right")
        return pd.DataFrame({"left_value": left, "right_value": right, "choice": choice})

    return make


@pytest.mark.parametrize("model", ["addm", "agent", "closed-loop"])
def test_values_that_choices_do_not_follow_are_asked_about(choices, offered, model):
    remarks = check(model, choices(lambda value: value / 2)).remarks
    assert all("defaults are used" in remark for remark in remarks)
    for worth, kind, expected in [
        (lambda angle: -abs(angle), "angles", lambda angle: (15 - abs(angle)) / 5),
        (lambda cost: -cost, "costs", lambda cost: -cost),
        (lambda number: 0 * number, "as-given", lambda number: number),
    ]:
        rows = choices(worth)
        assert {"values": kind} in offered(refusal(model, rows))
        read = check(model, rows, columns={"values": kind}).trials
        assert read["left_value"].tolist() == expected(rows["left_value"]).tolist()


@pytest.fixture
def join(tmp_path):
    def joined(looks, of_trials=None, **options):
        rows = pd.DataFrame(of_trials or {"trial": [1, 2]}).assign(left_value=1, right_value=2)
        pd.DataFrame(looks).assign(fixated="left", fixation_ms=100).to_csv(
            tmp_path / "looks.csv", index=False
        )
        columns = {"fixations": tmp_path / "looks.csv", **options.pop("columns", {})}
        return check("agent", rows, columns=columns, **options)

    return joined


def dwell(checked):
    return checked.trials["observed_left_dwell_ms"].fillna(0).tolist()


def test_a_join_matches_whole_numbers_and_drops_the_looks_of_excluded_trials(join):
    looks = {"trial": [1.0, 1.0, 2.0, 7.0]}
    assert dwell(join(looks)) == [200, 100]
    assert list(join(looks).skipped.values()) == [1]
    assert (
        dwell(join(looks, {"trial": [1, 2, 7], "valid": [0, 1, 1]}, where="valid=1")) == [100] * 2
    )


@pytest.mark.parametrize("key", ["subject", "session", "block", "run"])
def test_a_join_on_too_few_keys_names_the_one_that_lacks(join, key):
    looks = {key: ["a", "a", "b", "b", "b"], "trial": [1, 2, 1, 1, 2]}
    with pytest.raises(InputError, match=f"more than one {key}.*where='{key}=a'"):
        join(looks)
    assert dwell(join(looks, where=f"{key}=b")) == [200, 100]


def test_people_under_an_unknown_header_are_not_merged(join):
    looks = {"vp": list("aaaabbbb"), "trial": [1, 1, 2, 2] * 2}
    with pytest.raises(InputError, match=r"columns={'subject': 'vp'}"):
        join(looks)
    both = {"subject": list("aabb"), "trial": [1, 2] * 2}
    assert dwell(join(looks, both, columns={"subject": "vp"})) == [200] * 4


@pytest.mark.parametrize(
    ("looks", "of_trials", "message"),
    [
        ({"trial": [0, 1]}, None, "start from a different number"),
        ({"trial": [8, 9]}, None, "has no such trial"),
        ({"trial": 1, "subject": ["a", "P1"]}, {"trial": 1, "subject": ["a", "p01"]}, "same way"),
        ({"trial": [1]}, {"trial": 1, "subject": ["a", "b"]}, "has no subject to tell them apart"),
    ],
)
def test_looks_are_not_lost_to_labels_that_nearly_match(join, looks, of_trials, message):
    with pytest.raises(InputError, match=message):
        join(looks, of_trials)
