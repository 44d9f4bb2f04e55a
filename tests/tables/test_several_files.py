"""Several files, or a folder, as one table."""

import pandas as pd
import pytest

from nengo_gaze import InputError, check, simulate

TRIALS = "trial,left_value,right_value,rt\n1,1,2,{}\n2,3,4,{}\n"


@pytest.fixture
def folder(tmp_path):
    def fill(files):
        for name, text in files.items():
            (tmp_path / "data" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "data" / name).write_text(text)
        return tmp_path / "data"

    return fill


def test_each_file_has_its_own_units_and_the_rest_are_named(folder):
    files = {"p10.csv": TRIALS.format(0.7, -999), "day/p2.csv": TRIALS.format(500, -999)}
    others = {"aborted.csv": "", "ages.csv": "subject,age\n1,9\n", "p2.log": "", ".x/a.csv": "?"}
    others["conditions.csv"] = "left_value,right_value\n1,2\n"
    checked = check("addm", folder(files | others))
    assert checked.trials["source_file"].tolist() == ["day/p2.csv"] * 2 + ["p10.csv"] * 2
    assert checked.trials["observed_rt_ms"].tolist()[::2] == [500, 700]
    assert "Left out 3 files with no trials" in checked.remarks[1]
    assert len(check("addm", folder({}), where="source_file=p10.csv").trials) == 2


def test_a_list_may_hold_files_and_frames(folder):
    path = folder({"a.csv": TRIALS.format(500, 600)}) / "a.csv"
    frame = pd.DataFrame({"left_value": [9], "right_value": 1})
    result = simulate("addm", [path, frame], backend="equations")
    assert result.trials["source_file"].tolist() == [str(path), str(path), "table 2"]
    assert "There is no rt_ms in 1 file (table 2)." in result.info["remarks"]
    assert "source_file" not in check("addm", [path]).trials
    with pytest.raises(InputError, match="given twice"):
        check("addm", [path, path])


def test_a_fault_is_placed_in_its_file(folder):
    with pytest.raises(InputError, match=r"b\.csv, line 3, column left_value"):
        check("addm", folder({"a.csv": TRIALS, "b.csv": TRIALS.replace("2,3", "2,x")}))
    places = "left_value,right_value,right_azimuth_deg\n1,2,{}\n"
    with pytest.raises(InputError, match=r"b\.csv, line 2, columns .*Move them apart"):
        check("agent", folder({"a.csv": places.format(20), "b.csv": places.format(0)}))


def test_a_folder_with_other_names_says_what_it_lacks(folder):
    data = folder({"a.csv": "trial,a,b\n1,1,2\n", "b.csv": "trial,a,b\n1,3,4\n"})
    with pytest.raises(InputError, match="there is no column left_value"):
        check("addm", data)
    assert len(check("addm", data, columns={"left_value": "a", "right_value": "b"}).trials) == 2


def test_bids_names_give_columns_and_copies_are_left_alone(folder):
    events = "onset\tstimulus_side\n0\tleft\n"
    data = folder(
        {
            "sub-01/ses-a/beh/sub-01_ses-a_task-antisaccade_run-1_events.tsv": events,
            "sub-02/ses-b/beh/sub-02_ses-b_task-antisaccade_run-1_events.tsv": events,
            "derivatives/sub-01/sub-01_task-antisaccade_events.tsv": events,
            "participants.tsv": "participant_id\nsub-01\n",
        }
    )
    trials = check("antisaccade", data).trials
    assert trials[["subject", "session"]].to_numpy().tolist() == [["01", "a"], ["02", "b"]]
    folder({"sub-03/sub-03_task-prosaccade_events.tsv": events})
    with pytest.raises(InputError, match="looks like task"):
        check("antisaccade", data)
    tasks = check("antisaccade", data, columns={"task": "bids_task"}).trials["task"]
    assert tasks.tolist() == ["anti", "anti", "pro"]


def test_a_file_never_takes_a_default_for_what_the_others_state(folder):
    data = folder({"a.csv": "stimulus_side,task\nleft,pro\n", "b.csv": "stimulus_side\nleft\n"})
    with pytest.raises(InputError, match=r"b\.csv, line 1: there is no column task"):
        check("antisaccade", data)


def test_two_exports_of_one_session_are_not_counted_twice(folder):
    data = folder({"a.csv": TRIALS.format(500, 600), "a.txt": TRIALS.format(0.5, 0.6)})
    with pytest.raises(InputError, match=r"a\.csv and a\.txt hold the same trials"):
        check("addm", data)


def test_files_keep_their_trials_apart(folder):
    looks = "trial,left_value,right_value,fixated,fixation_ms\n1,1,2,left,{}\n"
    trials = check("agent", folder({"a.csv": looks.format(300), "b.csv": looks.format(400)})).trials
    assert trials["observed_left_dwell_ms"].tolist() == [300, 400]


def test_a_result_is_not_read_as_more_trials(folder, cli):
    data = folder({"a.csv": TRIALS.format(500, 600)})
    assert cli("run", "addm", data, "--backend=equations", "--out", data)[0] == 2
    assert cli("run", "addm", data, "--backend=equations", "--out", data / "result")[0] == 0
    assert len(check("addm", data).trials) == 2
