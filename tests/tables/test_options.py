"""``columns`` is parsed by meaning, and messages spell it as its user does."""

import warnings

import pandas as pd
import pytest

from nengo_gaze import InputError, InputRemark, check, simulate
from nengo_gaze.tables import Column, Table, opening
from nengo_gaze.tables.options import ColumnOptions

KEYS = pd.DataFrame({"left_value": [1, 5], "right_value": 3, "choice": [0, 1], "block": [1, 2]})


def test_each_meaning_has_its_field():
    columns = {"rt_s": "RT", "deadline_ms": 900, "decimal": "comma", "values": "costs"}
    assert ColumnOptions.parse(columns, ["values"]) == ColumnOptions(
        {"rt_s": "RT", "deadline_ms": "900"}, decimal="comma", values="costs"
    )


def test_an_option_that_a_model_does_not_take_is_the_name_of_a_column():
    table = Table(pd.DataFrame({"M": [2]}), [Column("modality", "")], (), {"modality": "M"})
    assert table.rows["modality"].tolist() == [2]
    with pytest.raises(InputError, match="unknown columns name 'modality'"):
        check("addm", KEYS, columns={"modality": "block"})


def test_a_remedy_is_a_keyword_in_python_and_a_flag_in_a_shell(cli, offered):
    KEYS.to_csv("lab.csv", index=False)
    columns = offered(" ".join(check("addm", "lab.csv").remarks))[0]
    trials = check("addm", "lab.csv", columns=columns).trials
    assert trials["observed_choice"].tolist() == ["left", "right"]
    assert "--column choice=choice:left=0,right=1" in cli("check", "addm", "lab.csv")[1]

    with pytest.raises(InputError, match=r"where=\['block=1', 'block!=1'\] leaves no row"):
        check("addm", "lab.csv", where=["block=1", "block!=1"])
    said = cli("check", "addm", "lab.csv", "--where=block=1", "--where=block!=1")[2]
    assert "--where block=1 --where 'block!=1' leaves no row" in said


def test_rows_that_where_skips_need_no_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputRemark)
        result = simulate("addm", KEYS.drop(columns="choice"), where="block=1", backend="equations")
    assert result.remarks == ["Skipped 1 row by where='block=1'."]


def test_each_file_is_opened_once(tmp_path, monkeypatch):
    trials, looks, opened = tmp_path / "trials.csv", tmp_path / "looks.csv", []
    trials.write_text("trial,left_value,right_value\n1,2,3\n2,4,5\n")
    looks.write_text("trial,fixated,fixation_ms\n1,left,200\n2,right,300\n")
    streams = opening._streams
    monkeypatch.setattr(opening, "_streams", lambda name: opened.append(name) or streams(name))
    check("agent", trials, columns={"fixations": looks}, where="trial=1")
    assert opened == [str(trials), str(looks)]
