"""A stored value means what its program shows."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import rdata
from rdata.conversion import convert_python_to_r_data, convert_python_to_r_object
from rdata.conversion.to_r import build_r_list, build_r_object
from rdata.parser import RObjectType

from nengo_gaze import check

TRIALS = pd.DataFrame({"left_value": [3, 1, 2], "right_value": 4, "rt": [900, 8888, 1100]})
LONG = 2**60 + 1


def cells(path, name):
    return check("addm", path).trials[name].astype(object).fillna("").tolist()


@pytest.fixture(params=["sav", "dta"])
def labelled(request, tmp_path):
    def save(frame, labels):
        path = tmp_path / f"a.{request.param}"
        if request.param == "sav":
            pyreadstat.write_sav(frame, path, variable_value_labels=labels)
        else:
            frame.to_stata(path, write_index=False, value_labels=labels)
        return path

    return save


def test_labels_that_are_numbers_are_the_values(labelled):
    factor = {"left_value": {1: "-3", 2: "2.5", 3: "10"}}
    assert cells(labelled(TRIALS, factor), "left_value") == [10, -3, 2.5]
    assert cells(labelled(TRIALS, {"left_value": {1: "-3", 3: "a lot"}}), "left_value") == [3, 1, 2]


@pytest.mark.parametrize("labels", [{8888: "lost"}, {8888: "Missing", 7777: "Missing"}])
def test_a_labelled_time_is_a_code(labelled, labels):
    assert cells(labelled(TRIALS, {"rt": labels}), "observed_rt_ms") == [900, "", 1100]


def test_a_choice_may_be_labelled_as_missing(labelled):
    labels = {"choice": {1: "left", 2: "right", 8: "No answer", 9: "Refused"}}
    assert cells(labelled(TRIALS.assign(choice=[2, 8, 9]), labels), "observed_choice") == [
        "right",
        "",
        "",
    ]


def attributes(**named):
    return build_r_list(
        [
            (build_r_object(RObjectType.SYM, value=r(np.array([name])).value[0]), r(value))
            for name, value in named.items()
        ]
    )


def r(value):
    return value if hasattr(value, "info") else convert_python_to_r_object(value)


def vector(values, kind=None, **named):
    values = r(np.asarray(values))
    named |= {"class": np.array(kind)} if kind else {}
    return build_r_object(
        values.info.type, value=values.value, is_object=bool(kind), attributes=attributes(**named)
    )


@pytest.fixture
def r_file(tmp_path):
    """A data frame in which some columns are R's own objects."""

    def save(**columns):
        frame = TRIALS.astype(float).assign(**dict.fromkeys(columns, 0.0))
        data = convert_python_to_r_data(frame)
        for name, column in columns.items():
            data.object.value[frame.columns.get_loc(name)] = column
        rdata.unparser.unparse_file(tmp_path / "a.rds", data)
        return tmp_path / "a.rds"

    return save


def test_r_s_long_integers_keep_every_digit(r_file):
    def long(*numbers):
        return vector(np.array(numbers, np.int64).view(float), ["integer64"])

    path = r_file(left_value=long(10, 2, 3), subject=long(LONG, LONG + 1, -(2**63)))
    assert cells(path, "left_value") == [10, 2, 3]
    assert cells(path, "subject") == [str(LONG), str(LONG + 1), ""]


@pytest.mark.parametrize("codes", [{"na_values": [8888.0]}, {"na_range": [8000.0, 9000.0]}])
def test_haven_s_codes_and_labels_are_read(r_file, codes):
    kind = ["haven_labelled_spss", "haven_labelled", "double"]
    sides = vector([1.0, 2.0], names=np.array(["right", "left"]))
    path = r_file(
        rt=vector([900.0, 8888, 1100], kind, **{k: np.array(v) for k, v in codes.items()}),
        choice=vector([1.0, 2, 2], kind[1:], labels=sides),
    )
    assert cells(path, "observed_rt_ms") == [900, "", 1100]
    assert cells(path, "observed_choice") == ["right", "left", "left"]


def test_r_s_matrices_and_durations_are_columns(r_file):
    path = r_file(
        left_value=vector([-1.0, 0, 1], dim=np.array([3, 1], np.int32)),
        place=vector([1.0, 2, 3, 4, 5, 6], dim=np.array([3, 2], np.int32)),
        rt=vector([0.5, 1, 2], ["difftime"], units=np.array(["mins"])),
    )
    assert cells(path, "left_value") == [-1, 0, 1]
    assert cells(path, "place.2") == [4, 5, 6]
    assert cells(path, "observed_rt_ms") == [30_000, 60_000, 120_000]


def test_only_the_data_frames_of_a_workspace_are_converted(tmp_path, monkeypatch):
    rdata.write_rda(tmp_path / "a.rda", {"odd": np.array([1j]), "d": TRIALS.astype(float)})
    convert = rdata.conversion._conversion.convert_array

    def refusing(array, **options):
        assert array.info.type != RObjectType.CPLX
        return convert(array, **options)

    monkeypatch.setattr(rdata.conversion._conversion, "convert_array", refusing)
    assert cells(tmp_path / "a.rda", "left_value") == [3, 1, 2]


def test_parquet_s_long_integers_keep_every_digit(tmp_path):
    import pyarrow.parquet

    table = pyarrow.table(TRIALS.to_dict("list") | {"subject": [LONG, LONG + 1, None]})
    pyarrow.parquet.write_table(table, tmp_path / "a.parquet")
    assert cells(tmp_path / "a.parquet", "subject") == [str(LONG), str(LONG + 1), ""]


def test_half_an_emoji_is_replaced_and_a_whole_one_kept(tmp_path):
    names = [r"a\ud83d", r"b\ud83d\ude00", r"c\\ud83d"]
    rows = [f'{{"subject": "{name}", "left_value": 1, "right_value": 2}}' for name in names]
    (tmp_path / "a.json").write_text(f"[{','.join(rows)}]")
    assert cells(tmp_path / "a.json", "subject") == ["a\ufffd", "b\U0001f600", r"c\ud83d"]
