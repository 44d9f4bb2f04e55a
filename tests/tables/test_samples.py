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
    with pytest.raises(InputError, match="--column choice=choice:left=1,right=0"):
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
