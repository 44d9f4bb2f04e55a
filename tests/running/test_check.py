"""``nengo-gaze check``, and the table options of the other commands."""

import numpy as np
import pandas as pd
import pytest

import nengo_gaze

LOG = "Participant;Left Value;Right Value;Key;RT (s);note\n007;;;;;hello\n007;6,5;2;f;1,42;=1+1\n"
KEYS = ["--column", "choice=Key:left=f,right=j"]


@pytest.fixture(autouse=True)
def log(tmp_path):
    (tmp_path / "lab.csv").write_text(LOG)


def test_it_shows_the_reading_and_writes_nothing(cli, tmp_path):
    status, out, _ = cli("check", "addm", "lab.csv", *KEYS)
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 0
    assert lines[0] == "lab.csv: 1 trial for addm, from 1 subject."
    assert {
        "RT (s) rt_ms",
        "Kept, but not read by the model: note.",
        "Skipped 1 row with none of the model's inputs.",
        "007 6.5 2 left 1420",
    } <= set(lines)
    assert [path.name for path in tmp_path.iterdir()] == ["lab.csv"]


def test_it_refuses_what_run_would(cli, tmp_path):
    (tmp_path / "lab.csv").write_text("stimulus_side,lip_conductance\nleft,0.1\n")
    assert cli("check", "antisaccade", "lab.csv")[::2] == cli("run", "antisaccade", "lab.csv")[::2]
    assert cli("check", "antisaccade", "lab.csv")[0] == 2


def test_the_clean_table_reads_back_the_same_and_replaces_nothing(cli, tmp_path):
    assert cli("check", "addm", "lab.csv", *KEYS, "--out", "clean.csv")[0] == 0
    first = nengo_gaze.check("addm", "lab.csv", columns={"choice": "Key:left=f,right=j"})
    pd.testing.assert_frame_equal(nengo_gaze.check("addm", "clean.csv").trials, first.trials)
    assert "'=1+1" in (tmp_path / "clean.csv").read_text()
    assert "--force" in cli("check", "addm", "lab.csv", "--out", "clean.csv")[2]
    assert cli("check", "addm", "lab.csv", "--out", "clean.csv", "--force")[0] == 0
    assert cli("check", "addm", "lab.csv", "--out", "lab.csv", "--force")[0] == 2
    assert (tmp_path / "lab.csv").read_text() == LOG


@pytest.mark.slow
def test_a_fit_is_made_for_each_combination(cli, tmp_path):
    design = pd.DataFrame({"left_value": np.arange(24) % 5, "right_value": 2})
    people = nengo_gaze.simulate("addm", design, backend="equations").trials
    people = people[["left_value", "right_value", "choice", "rt_ms"]]
    people.assign(subject="a", pace=["fast", "slow, sure", "idle"] * 8).to_csv("a.csv", index=False)
    people.assign(subject="b", pace="fast")[:8].to_csv("b.csv", index=False)
    options = ["--by=subject,pace", "--where", "pace!=idle", "--free=noise", "--backend=equations"]
    assert cli("fit", "addm", "a.csv", "b.csv", *options, "--out=fit")[0] == 0
    fitted = nengo_gaze.Fit.load(tmp_path / "fit")
    assert list(fitted.groups) == ["a,fast", 'a,"slow, sure"', "b,fast"]
    assert fitted.info["by"] == "subject,pace"
