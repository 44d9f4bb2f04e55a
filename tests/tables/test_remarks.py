"""Every command and every call says what it did not read, and asks if that may be an input."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest

from nengo_gaze import InputError, InputRemark, check, fit, simulate
from nengo_gaze.fitting.options import free_ranges
from nengo_gaze.models import find_model
from nengo_gaze.models.parts.table_plan import plan_for

ROWS = pd.DataFrame({"left_value": np.arange(40) % 8, "right_value": 3.5})
ROWS = ROWS.assign(choice=np.where(ROWS["left_value"] > 3, "left", "right"), ssd_ms=50)
UNREAD = "Kept, but not read by the model: ssd_ms."


@pytest.mark.parametrize(
    ("command", "model", "options"),
    [
        ("check", "closed-loop", ""),
        ("run", "closed-loop", "--backend=equations"),
        ("fit", "closed-loop", "--backend=equations --method=counts"),
        ("train", "action-fields", "--backend=equations --trials=1 --learners=1"),
    ],
)
def test_each_command_says_it_once(cli, command, model, options):
    ROWS.assign(**{"target_1_azimuth_deg": 10} if command == "train" else {}).to_csv("a.csv")
    with warnings.catch_warnings(record=True) as caught:
        status, out, _ = cli(command, model, "a.csv", *options.split())
    assert status == 0
    assert out.count("ssd_ms") == out.count("so their defaults are used") == 1
    assert not [each for each in caught if each.category is InputRemark]


def test_python_warns_at_the_caller_s_line_and_keeps_the_remarks(tmp_path):
    with pytest.warns(InputRemark, match=UNREAD) as caught:
        result = simulate("closed-loop", ROWS, backend="equations")
    assert caught[0].filename == __file__
    assert result.remarks == check("closed-loop", ROWS).remarks
    assert "duration_ms 1000" in result.remarks[-1]
    result.save(tmp_path)
    assert json.loads((tmp_path / "run.json").read_text())["remarks"] == result.remarks


@pytest.mark.filterwarnings("error::nengo_gaze.InputRemark")
def test_defaults_alone_are_no_warning():
    rows = pd.DataFrame({"stimulus_side": ["left", "right"]})
    assert simulate("antisaccade", rows, backend="equations").remarks == [
        "These columns are not in the table, so their defaults are used: task anti."
    ]


@pytest.mark.filterwarnings("error::nengo_gaze.InputRemark")
def test_a_column_that_selects_or_groups_trials_is_read():
    values = {"left_value": [9, 0, 7, 2] * 20, "right_value": 4}
    made = simulate("addm", pd.DataFrame(values), backend="equations")
    rows = made.fixations.join(made.trials[[*values, "choice", "rt_ms"]], on="trial")
    rows = rows.drop(columns="onset_ms").assign(State=rows["trial"] // 40, Day="a", Phase="test")
    rows.loc[rows["trial"] == 0, "Phase"] = "practice"
    options = {"where": "phase=test", "by": "day", "vary": {"noise": "state"}, "free": ["noise"]}
    fitted = fit("addm", rows, backend="equations", **options)
    assert not any("not read" in remark for remark in fitted.info["remarks"])
    assert (
        "Kept, but not read by the model: State, Day."
        in check("addm", rows, where="phase=test").remarks
    )


def test_empty_cells_and_dropped_columns_are_named():
    rows = pd.DataFrame({"stimulus_side": "left", "task": ["pro", None]})
    assert (
        "These entries are empty, so their defaults are used: task anti in 1 trial."
        in check("antisaccade", rows).remarks
    )
    looks = {"trial": 1, "aoi": "left", "fix_dur": 200, "pupil": [3, 4]}
    assert (
        "Not read by the model, and not kept in the results: pupil."
        in check("agent", ROWS[:2].assign(left_value=1, **looks)).remarks
    )


def test_an_electrode_s_times_under_other_names_are_asked_about_together(offered):
    def run(columns=None, **cells):
        rows = ROWS[:1].assign(tip_current=5, **cells)
        return simulate("addm", rows, electrode={"tip": "RDV:left"}, columns=columns)

    with pytest.raises(InputError) as refusal:
        run(tipStart=300, tip_dur_ms=200)
    assert {"tip_onset_ms": "tipStart"} in offered(refusal.value)
    assert {"tip_duration_ms": "tip_dur_ms"} in offered(refusal.value)
    with pytest.raises(
        InputError,
        match="If it gives the time at which the stimulus ends, add a column tip_duration_ms",
    ):
        run(tip_onset_ms=300, tip_end_ms=500)


@pytest.mark.parametrize("header", ["sound_start_ms", "AudOnsetTime", "onset_auditory"])
def test_an_input_in_other_words_is_asked_about(header):
    with pytest.raises(InputError, match="looks like auditory_onset_ms"):
        check("audiovisual", pd.DataFrame({"auditory_azimuth_deg": [5], header: 100}))


def test_e_prime_s_own_clock_is_not():
    rows = pd.DataFrame({"target_1_azimuth_deg": [5], "Cue.OnsetTime": 81_234})
    assert "Kept, but not read by the model: Cue.OnsetTime." in check("action-fields", rows).remarks


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("what", ["Saccade", "Antisaccade"]),
        ("kind", ["gap", "anti_gap"]),
        ("is_anti", [0, 1]),
        ("pro", ["TRUE", "FALSE"]),
    ],
)
def test_labels_that_differ_by_anti_are_asked_about(offered, header, labels):
    rows = pd.DataFrame({"stimulus_side": "left", header: labels})
    with pytest.raises(InputError, match="looks like task") as refusal:
        check("antisaccade", rows)
    tasks = check("antisaccade", rows, columns=offered(refusal.value)[0]).trials["task"]
    assert tasks.tolist() == ["pro", "anti"]


def test_strays_are_named_with_their_rows():
    rows = ROWS.assign(trial=ROWS.index + 1, rt_ms=900 + 10 * ROWS.index)
    assert not any("far from the others" in remark for remark in check("addm", rows).remarks)
    rows.loc[6, "left_value"], rows.loc[[8, 9], "rt_ms"] = 300, [90_000, 30]
    remarks = " ".join(check("addm", rows).remarks)
    assert (
        "left_value lie far from the others (0 to 7): 300 in trial 7 (the table, row 6)" in remarks
    )
    assert "90000 in trial 9 (the table, row 8); 30 in trial 10" in remarks


@pytest.mark.parametrize(("model", "n_items"), [("addm", 0), ("addm", 4), ("closed-loop", 0)])
def test_one_stray_value_barely_moves_a_default_prior(model, n_items):
    task = find_model(model)().with_items(n_items)
    random = np.random.default_rng(0)
    names = [column.name for column in task.inputs if column.name.endswith("_value")]
    rows = pd.DataFrame(random.integers(0, 11, (100, len(names))).astype(float), columns=names)
    best = (rows + random.normal(0, 2, rows.shape)).to_numpy().argmax(axis=1)
    outputs = pd.DataFrame({"choice": best, "chosen_item": best + 1, "rt_ms": 1500.0})
    slipped = rows.copy()
    slipped.iloc[6, 0] = 3000
    clean, strayed = (
        free_ranges(plan_for(task, each, outputs), None, {}) for each in (rows, slipped)
    )
    for name, span in clean.items():
        assert strayed[name].high == pytest.approx(span.high, rel=0.25)
