"""Tables that others wrote. They are not ours to ship, so they may be absent."""

from pathlib import Path

import pandas as pd
import pytest

from nengo_gaze import InputError, check

FOLDER = Path(__file__).parents[3] / "shared" / "inputs"
SAME = ["subject", "trial", "left_value", "right_value", "observed_choice", "observed_rt_ms"]


@pytest.fixture
def sample(read):
    if not FOLDER.exists():
        pytest.skip("the sample tables are not beside this checkout")
    return lambda name="", **renames: read(FOLDER / f"choices{name}.csv", **renames)


@pytest.mark.parametrize("name", ["-excel-de", "-tabs", "-r-rownames", "-toolbox", "-glam"])
def test_each_form_gives_the_clean_table_s_trials(sample, name):
    pd.testing.assert_frame_equal(sample(name).kept[SAME], sample().kept, check_exact=True)
    assert len(sample(name).remarks) == 1


def test_missed_responses_are_empty(sample):
    assert sample("-missed").kept[SAME[-2:]].isna().sum(axis=1).tolist() == [0] * 6 + [2, 2]


def test_bare_codes_wait_for_the_user(sample):
    with pytest.raises(InputError, match=r"columns={'choice': 'choice:left=1,right=0'}"):
        sample("-ambiguous").refuse_unread()
    assert sample("-ambiguous", choice="choice:left=1,right=0").kept.equals(sample().kept)


def test_a_typo_is_placed(sample):
    with pytest.raises(InputError, match="line 4, column left_value"):
        sample("-typo")


def test_identifiers_stay_text(sample):
    assert list(sample("-text").kept["subject"][:2]) == ["007", "=1+1"]


@pytest.mark.parametrize(
    ("model", "name"), [("audiovisual", "mohl2020.csv"), ("antisaccade", "seria-antisaccade.csv")]
)
def test_people_s_files_are_read_unchanged(read, people, model, name):
    table = read(people(name), model)
    kept = table.kept.rename(columns=lambda header: header.removeprefix("observed_"))
    types = {header: str(kind) for header, kind in kept.dtypes.items()}
    pd.testing.assert_frame_equal(kept, pd.read_csv(people(name), dtype=types))
    assert table.remarks == []


LABS = {
    "psychopy.csv": {"columns": {"choice": "key_resp_2.keys"}},
    "psychopy-two-keys.csv": {"columns": {"choice": "key_resp_2.keys"}},
    "gorilla.csv": {"where": "Zone Type=response_keyboard"},
    "eprime.txt": {"columns": {"choice": "Choice.RESP:left=f,right=j"}},
    "signed-times.csv": {"columns": {"choice": "response:left=1,right=0"}},
    "join-trials.csv": {"columns": {"fixations": "join-fixations.csv"}},
}
WITH_LOOKS = ["viewer-fixations.xls", "tobii.tsv", "eyelink.asc", "join-trials.csv"]
PLAIN = "psychopy-lists.csv jspsych.csv jspsych.json bids stata.dta matlab.mat trials.csv.gz"


@pytest.mark.parametrize(
    "name", sorted({*LABS, *WITH_LOOKS, *PLAIN.split(), "units-row.csv", "viewer-areas.xls"})
)
def test_each_program_s_file_gives_the_clean_table_s_trials(sample, monkeypatch, name):
    monkeypatch.chdir(FOLDER / "labs")
    trials = check("addm", name, **LABS.get(name, {})).trials
    pd.testing.assert_frame_equal(trials[SAME[2:]], check("addm", "clean.csv").trials[SAME[2:]])
    if name in WITH_LOOKS:
        assert trials["observed_n_fixations"].tolist() == [3, 2, 3, 2, 3]
        assert trials["observed_left_dwell_ms"].tolist() == [900, 300, 600, 200, 1300]


MEASURES = ["choice", "rt_ms", "n_fixations", "last_fixation", "left_dwell_ms", "right_dwell_ms"]
TWO_LOOKS = {"n_fixations": [2, 2], "left_dwell_ms": [400, 400], "right_dwell_ms": [540, 540]}
TRACKERS = {
    "open-look.asc": TWO_LOOKS,
    "timed-areas.asc": TWO_LOOKS,
    "plugin-areas.asc": TWO_LOOKS,
    "viewer-two-indices.xls": TWO_LOOKS,
    "values-first.asc": {"left_value": [1, 8, 3], "right_value": [9, 2, 7]},
    "people": {"subject": ["exp.p01"] * 2 + ["exp.p02"] * 2},
    "timeouts.json": {"choice": ["left", "right", "", "", "left"]},
    "gorilla-timeouts.csv": {"rt_ms": [900, "", 1100, "", 700]},
    "gorilla-builder2.csv": {"rt_ms": [900, 1100, 700]},
    "tobii-choices.csv": {"left_dwell_ms": [700, 700], "right_dwell_ms": [500, 500]},
    "eprime-cresp.txt": {"choice": ["left", "", "right"]},
    "factor.sav": {"left_value": [10, 2, -3]},
    "labelled-missing.dta": {"rt_ms": [900, 1100, "", 1000]},
    "user-missing.rds": {"rt_ms": [900, 1100, ""]},
    "integer64.rds": {"left_value": [10, 2, 3]},
    "scaled.rds": {"left_value": [10, 2, -3]},
    "with-function.RData": {"left_value": [10, 2, -3]},
    "same-names.zip": {"subject": ["a", "b"]},
    "surrogate.json": {"left_value": [1]},
    "early-look-fast-trial.asc": {"n_fixations": [1, 3, 3]},
    "repeated-trial.asc": {"trial_result": [0, 1, 0]},
    "looks-before-onset.asc": "plain.asc",
    "looks-outlast-rt.asc": "plain.asc",
    "pygaze.asc": "plain.asc",
    "message-offset.asc": "five-looks.asc",
}


@pytest.mark.parametrize("name", TRACKERS)
def test_each_tracker_s_file_gives_its_trials(sample, monkeypatch, name):
    def read(name):
        columns = {"fixations": "tobii-mouse.tsv"} if name.startswith("tobii") else {}
        trials = check("agent", name, columns=columns).trials.astype(object).fillna("")
        return trials.rename(columns=lambda header: header.removeprefix("observed_"))

    monkeypatch.chdir(FOLDER / "trackers")
    expected = TRACKERS[name]
    if isinstance(expected, str):
        expected = read(expected)[MEASURES].to_dict("list")
    assert read(name)[list(expected)].to_dict("list") == expected
