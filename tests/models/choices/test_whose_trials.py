"""People are never merged, and a missed trial stays a missed trial."""

import ast
import io
import json
import re
import zipfile

import pandas as pd
import pytest
from tracker_files import Trial, asc

from nengo_gaze import InputError, check


def content(name, number):
    if name.endswith(".asc"):
        return asc([Trial(number, 2, "left", [("left", 300 + number)])])
    return f"trial,left_value,right_value,rt\n1,{number},2,{900 + number}\n"


@pytest.mark.parametrize("suffix", [".asc", ".csv"])
@pytest.mark.parametrize(
    ("names", "subjects"),
    [
        (["exp.p1", "exp.p2"], ["exp.p1", "exp.p2"]),
        (["raw/ann/exp", "raw/bob/exp"], ["ann", "bob"]),
        (["a/day1", "a/day2", "b/day1", "b/day2"], ["a/day1", "a/day2", "b/day1", "b/day2"]),
    ],
)
def test_each_file_is_a_subject(tmp_path, suffix, names, subjects):
    paths = [tmp_path / f"{name}{suffix}" for name in names]
    for number, path in enumerate(paths):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content(path.name, number))
    assert check("agent", tmp_path).trials["subject"].tolist() == subjects
    assert check("agent", paths).trials["subject"].tolist() == subjects
    assert check("agent", paths, where=f"subject={subjects[1]}").trials["left_value"].item() == 1


def test_unless_the_data_say_otherwise():
    def subjects(**cells):
        frames = [pd.DataFrame({"left_value": [n], "right_value": 1, **cells}) for n in (1, 2)]
        columns = {"subject": "who"} if "who" in cells else {}
        return check("addm", frames, columns=columns).trials["subject"].tolist()

    assert subjects(participant="ann") == subjects(who="ann") == ["ann", "ann"]
    assert subjects(participant=None) == ["table 1", "table 2"]


def test_of_two_names_for_the_subject_the_finer_is_taken():
    rows = {"left_value": 1, "right_value": 2, "participant": "x", "subject_id": ["a", "b"]}
    assert check("addm", pd.DataFrame(rows)).trials["subject"].tolist() == ["a", "b"]


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_members_of_one_name_and_lines_of_one_log_are_people_too(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for number in (1, 2):
            archive.writestr("data.csv", content("", number))
    lines = [[{"rt": 5}, {"left_value": number, "right_value": 2}] for number in (1, 2)]
    (tmp_path / "a.txt").write_text("\n".join(map(json.dumps, lines)))
    for name in ("a.zip", "a.txt"):
        trials = check("addm", tmp_path / name).trials
        assert (trials["left_value"].tolist(), trials["subject"].nunique()) == ([1, 2], 2)


def test_files_that_are_named_after_blocks_still_join(tmp_path):
    for number in (1, 2):
        (tmp_path / f"block{number}.csv").write_text(
            f"trial,aoi,fix_dur\n{number},left,{number}00\n"
        )
    trials = pd.DataFrame({"subject": "a", "trial": [1, 2], "left_value": 1, "right_value": 2})
    joined = check("agent", trials, columns={"fixations": tmp_path}).trials
    assert joined["observed_left_dwell_ms"].tolist() == [100, 200]
    (tmp_path / "block2.csv").write_text("trial,aoi,fix_dur\n1,left,200\n")
    with pytest.raises(InputError, match="same trial appears for more than one"):
        check("agent", trials, columns={"fixations": tmp_path})


def test_jspsych_s_count_of_screens_is_no_key_for_a_join(tmp_path):
    looks = tmp_path / "looks.csv"
    looks.write_text("trial,aoi,fix_dur\n1,left,100\n2,left,200\n3,left,300\n")
    screens = {"trial_type": "html", "trial_index": [1, 3, 5], "left_value": 1, "right_value": 2}
    with pytest.raises(InputError, match="counts every screen"):
        check("agent", pd.DataFrame(screens), columns={"fixations": looks})
    numbered = pd.DataFrame(screens | {"trial_number": [1, 2, 3]})
    dwells = check("agent", numbered, columns={"fixations": looks}).trials["observed_left_dwell_ms"]
    assert dwells.tolist() == [100, 200, 300]


def test_a_trial_that_was_run_again_shifts_no_one_s_looks(tmp_path):
    text = asc([Trial(1, 2, "left", [("left", ms)]) for ms in (100, 999, 200, 300)])
    text = text.replace("TRIALID 3", "TRIALID 2").replace("TRIALID 4", "TRIALID 3")
    first, second, rest = text.split("TRIAL_RESULT 0", 2)
    (tmp_path / "a.asc").write_text(f"{first}TRIAL_RESULT 0{second}TRIAL_RESULT 1{rest}")
    trials = pd.DataFrame({"trial": [1, 2, 3], "left_value": 1, "right_value": 2})
    columns = {"fixations": tmp_path / "a.asc"}
    with pytest.raises(InputError, match=r"'trial': 'trial_label'.*where='trial_result=0'"):
        check("agent", trials, columns=columns)
    checked = check(
        "agent", trials, columns=columns | {"trial": "trial_label"}, where="trial_result=0"
    )
    assert checked.trials["observed_left_dwell_ms"].tolist() == [100, 200, 300]


def responses(checked, name="choice"):
    columns = [f"observed_{name}", "observed_rt_ms"]
    return checked.trials[columns].astype(object).fillna("").to_numpy().tolist()


def frame(text):
    return pd.read_csv(io.StringIO(text), dtype=str)


def test_an_error_with_no_time_is_a_missed_trial(offered):
    rows = frame("left_value,right_value,stimulus_side,correct,rt\n5,1,left,0,900\n5,1,left,0,\n")
    assert responses(check("addm", rows)) == [["right", 900], ["", ""]]
    checked = check("antisaccade", rows)
    assert responses(checked, "correct") == [[False, 900], ["", ""]]
    errors = check("antisaccade", rows, columns=offered(" ".join(checked.remarks))[0])
    assert responses(errors, "correct") == [[False, 900], [False, ""]]


def test_a_flag_empties_a_time_limit_but_no_real_response():
    text = "left_value,right_value,choice,rt,timed_out\n1,2,left,900,0\n1,2,,3000,1\n"
    assert responses(check("addm", frame(text))) == [["left", 900], ["", ""]]
    slow = responses(check("addm", frame(text + "1,2,left,3100,1\n1,2,right,3200,1\n")))
    assert slow[1:] == [["", ""], ["left", 3100], ["right", 3200]]


GORILLA = """\
Event Index,Trial Number,Screen,{},Reaction Time,Response,Correct,{}left_value,right_value
1,1,cross,{late},250,,0,5,1
2,1,offer,{key},900,left,1,5,1
3,2,cross,{late},250,,0,6,1
4,2,offer,{late},3000,,0,6,1
5,3,cross,{late},250,,0,7,1
6,3,offer,{key},800,right,0,7,1
7,3,offer,{late},3000,,0,7,1
"""


@pytest.mark.parametrize(
    ("column", "prefix", "key", "late"),
    [
        ("Zone Type", "", "response_keyboard", "timelimit_screen"),
        ("Response Type", "Spreadsheet: ", "response", "timedOut"),
    ],
)
def test_gorilla_s_timeouts_stay(column, prefix, key, late):
    rows = frame(GORILLA.format(column, prefix, key=key, late=late))
    for where in (None, f"{column}={key}", "Screen=offer"):
        checked = check("addm", rows, where=where)
        assert responses(checked) == [["left", 900], ["", ""], ["right", 800]]


def test_a_condition_that_takes_whole_trials_with_it_says_so():
    rows = frame(GORILLA.format("kind", "", key="key", late="clock"))
    assert "removes every row of 1 trial, which may be trials with a missed" in str(
        check("addm", rows, where="kind=key")
    )


def test_the_condition_that_a_refusal_offers_keeps_the_missed_trials():
    rows = pd.DataFrame(
        {"trial": trial, "left_value": trial, "right_value": 1, "screen": screen, "rt": rt}
        | {"choice": "left" if screen == "offer" and trial else None}
        for trial in range(8)
        for screen, rt in [("cross", 250), ("offer", 900)]
    )
    with pytest.raises(InputError) as refusal:
        check("addm", rows)
    where = ast.literal_eval(re.search(r"where=(\S+?)\. ", str(refusal.value))[1])
    assert len(check("addm", rows, where=where).trials) == 8


def test_e_prime_s_correct_answer_is_no_response():
    header = "left_value,right_value,Choice.RESP,Choice.CRESP,Choice.RT,Choice.RTTime\n"
    rows = frame(header + "1,2,left,right,700,1700\n1,2,,right,0,0\n")
    assert responses(check("addm", rows)) == [["left", 700], ["", ""]]
