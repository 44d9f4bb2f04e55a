"""Names, units, spellings and codes, and the refusal to guess between two readings."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from nengo_gaze import InputError, Result, simulate
from nengo_gaze.tables.write import as_text

NAN = np.nan


def with_column(header, cells):
    return f"left_value;right_value;{header}\n" + "".join(
        f"1;2;{cell}\n" for cell in cells.split(" ")
    )


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("rt", "1.198 0.5", [1198, 500]),
        ("RT", "1198 500", [1198, 500]),
        ("Reaction time [sec]", "2 3", [2000, 3000]),
        ("key_resp.rt", "0.25 None", [250, NAN]),
        ("latency", "0.2 -1 -999 999", [200, NAN, NAN, NAN]),
        ("rt_ms", "200 0 -1 -99 9999 timeout .", [200, *[NAN] * 6]),
        ("rt_ms", "800 999 1200", [800, 999, 1200]),
        ("rt_ms", "200 -62", [200, -62]),
        ("rt_ms", "200 -2 -2 -2", [200, NAN, NAN, NAN]),
        ("rt_ms", "850 1.420 12.005", [850, 1420, 12005]),
        ("rt_ms", "1\N{NO-BREAK SPACE}420 \N{FULLWIDTH DIGIT EIGHT}50", [1420, 850]),
        ("rt_ms", "850 420.125", [850, 420.125]),
    ],
)
def test_times_come_out_in_milliseconds(read, header, cells, expected):
    assert_array_equal(read(with_column(header, cells)).kept["observed_rt_ms"], expected)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("choice", "L r NA"),
        ("Response", "LeftArrow RIGHT -999"),
        ("choice", "links rechts -1"),
        ("chose_left", "1 0 99"),
        ("choseRight", "FALSE TRUE timeout"),
    ],
)
def test_sides_come_out_as_left_and_right(read, header, cells):
    choices = read(with_column(header, cells)).kept["observed_choice"]
    assert choices.fillna("").tolist() == ["left", "right", ""]


@pytest.mark.parametrize("cells", ["1 0", "T F", "yes no", "WAHR FALSCH", "correct error"])
def test_truth_values_have_many_spellings(read, cells):
    frame = pd.DataFrame({"stim_side": "L", "task": "Pro-saccade", "ACC": cells.split()})
    kept = read(frame, "antisaccade").kept
    assert kept.to_numpy().tolist() == [["left", "pro", True], ["left", "pro", False]]


@pytest.mark.parametrize(
    ("header", "cells", "name", "readings"),
    [
        ("choice", "0 1", "choice", [["left", "right"], ["right", "left"]]),
        ("choice", "left 0 right", "choice", [["left", "right"]]),
        ("choice", "-1 NA 1", "choice", [["left", "right"], ["right", "left"]]),
        ("Key Resp.keys", "f j", "choice", [["left", "right"], ["right", "left"]]),
        ("Reaction Time", "30 50", "rt_ms", [[30_000, 50_000], [30, 50]]),
        ("rt_ms", "0.5 1.25", "rt_ms", [[500, 1250]]),
        ("rt_ms", "800 999 999 999 999", "rt_ms", [[800], [800, 999, 999, 999, 999]]),
        ("rt;latency", "500;200", "rt_ms", [[500]]),
    ],
)
def test_an_ambiguous_column_names_the_options_that_settle_it(
    read, offered, header, cells, name, readings
):
    table = read(with_column(header, cells))
    assert f"observed_{name}" not in table.kept
    assert table.unread[name] in table.remarks[-1]
    with pytest.raises(InputError, match=r"lab\.csv, line \d, column|both read as") as refusal:
        table.refuse_unread()

    *settling, leaving = (
        read(with_column(header, cells), **o) for o in offered(str(refusal.value))
    )
    assert [each.kept[f"observed_{name}"].dropna().tolist() for each in settling] == readings
    assert not leaving.unread
    assert f"observed_{name}" not in leaving.kept


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("rt", "0.5 0.7 0.9 650", "line 5.*were mixed"),
        ("rt_ms", "500 700 900 0.65", "line 5.*were mixed"),
        ("rt_s", "500 700", "too long for seconds"),
        ("rt_ms", "500 4000000", "line 3.*beyond the limit of 3,600,000 ms"),
        ("rt_ms", "500 7OO", "line 3.*not a finite number"),
        ("choice", "left lfet", "line 3.*'lfet' is not known"),
    ],
)
def test_a_faulty_output_is_kept_but_not_as_observed(read, header, cells, message):
    table = read(with_column(header, cells))
    assert not any(name.startswith("observed_") for name in table.kept)
    assert as_text(table.kept).iloc[-1, 2] == cells.split()[-1]
    with pytest.raises(InputError, match=message):
        table.refuse_unread()


def test_nines_on_a_row_without_a_choice_are_a_code(read):
    kept = read(with_column("choice;rt_ms", "left;8000 NA;9999 right;9999")).kept
    assert_array_equal(kept["observed_rt_ms"], [8000, NAN, 9999])


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"choice": "key:lft=1"}, "Did you mean 'left'"),
        ({"choice": "key:left=1,right=1"}, "two meanings"),
        ({"rt_s": "key", "rt_ms": "key"}, "both rt_ms and rt_s"),
        ({"sheet": "a"}, "not an xlsx workbook"),
    ],
)
def test_a_faulty_mapping_is_refused(read, mapping, message):
    with pytest.raises(InputError, match=message):
        read(with_column("key", "1 2"), **mapping)


def test_an_input_may_be_in_seconds_but_its_unit_is_never_guessed(read, offered):
    assert read(with_column("Duration (s)", "1,5"), "closed-loop").rows["duration_ms"][0] == 1500
    with pytest.raises(InputError, match="looks like duration_ms") as refusal:
        read(with_column("duration", "20"), "closed-loop")
    tables = [
        read(with_column("duration", "20"), "closed-loop", **o) for o in offered(str(refusal.value))
    ]
    assert [table.rows["duration_ms"][0] for table in tables] == [20_000, 20, 1000]


def test_a_mark_that_may_be_for_thousands_is_stated(read, offered):
    content = "left_value\tright_value\n1,125\t2\n"
    with pytest.raises(InputError, match="either a decimal mark") as refusal:
        read(content)
    tables = [read(content, **option) for option in offered(str(refusal.value))]
    assert [table.rows["left_value"][0] for table in tables] == [1125, 1.125]


def test_a_frame_s_own_types_are_understood(read):
    times = pd.to_timedelta([1.5], "s")
    frame = pd.DataFrame({"left_value": np.float32([0.1]), "right_value": 2, "rt": times})
    assert read(frame).kept.iloc[0].tolist() == [0.1, 2, 1500]


def test_an_input_under_another_name_does_not_take_its_default(read):
    frame = pd.DataFrame({"stimulus_side": "left", "condition": ["pro", "anti"]})
    with pytest.raises(InputError, match=r"columns={'task': 'condition'}"):
        read(frame, "antisaccade")
    result = simulate("antisaccade", frame, columns={"task": "-"}, backend="equations")
    assert result.plot().axes


def test_a_code_among_the_values_is_not_taken_for_one(read):
    frame = pd.DataFrame({"left_value": [3, -999], "right_value": 1})
    with pytest.raises(InputError, match="row 1, column left_value: -999 may be a code"):
        read(frame)
    assert read(frame, left_value="left_value:missed=NA").rows["left_value"][1] == -999


@pytest.mark.parametrize("model", ["addm", "closed-loop"])
@pytest.mark.parametrize(
    ("content", "layout"),
    [
        ("parcode,choice,item_left,item_right,valid\n7,-1,6,2\n7,1,1,5\n", "aDDM-Toolbox"),
        (",subject,choice,item_value_0,item_value_1\n0,7,0.0,6,2\n1,7,1.0,1,5\n", "GLAM"),
    ],
)
def test_a_known_layout_settles_its_codes(read, model, content, layout):
    table = read(content, model)
    trials = table.kept[["subject", "left_value", "right_value", "observed_choice"]]
    assert trials.to_numpy().tolist() == [["7", 6, 2, "left"], ["7", 1, 5, "right"]]
    assert len(table.remarks) == 1
    assert layout in table.remarks[0]


def test_a_layout_gives_way_to_the_user(read):
    glam = "choice,item_value_0,item_value_1\n0,6,2\n1,1,5\n"
    assert read(glam, choice="choice:left=1,right=0").kept["observed_choice"][0] == "right"
    assert read(glam + "2,1,1\n", choice="choice:missed=2").kept["observed_choice"].count() == 2
    assert "choice" in read(glam, left_value="item_value_1", right_value="item_value_0").unread


def test_a_choice_among_three_is_not_cut_to_two(read):
    with pytest.raises(InputError, match="more than two items"):
        read("choice,item_value_0,item_value_1,item_value_2\n0,6,2,3\n")


def test_identifiers_are_text_under_the_user_s_name_and_ours(read):
    frame = pd.DataFrame({"participant": [7.0, NAN], "item_id": 3, "v_left": 1, "v_right": 2})
    kept = read(frame).kept
    assert kept[["participant", "subject", "item_id"]].iloc[0].tolist() == ["7", "7", "3"]
    assert kept["subject"].isna()[1]


def test_text_survives_a_stored_result_and_a_second_run(read, tmp_path):
    names = ["007", "=1+1", "'@x", "<b>Zoë</b> $x^", "NA", "12"]
    frame = pd.DataFrame({"subject": names, "left_value": 1, "right_value": 2, "choice": "L"})
    simulate("addm", frame, backend="equations").save(tmp_path / "out")
    assert list(Result.load(tmp_path / "out").trials["subject"]) == names
    again = read(tmp_path / "out" / "trials.csv").kept
    assert list(again["subject"]) == names
    assert set(again["observed_choice"]) == {"left"}


def test_the_command_says_in_one_line_what_it_converted(cli, tmp_path):
    (tmp_path / "in.csv").write_text(with_column("RT", "1,5 -999"))
    status, out, _ = cli("run", "addm", "in.csv", "--backend=equations", "--column", "rt_s=RT")
    assert status == 0
    assert "semicolons; decimal commas; RT as rt_ms (seconds, -999 as missing in 1 row)" in out
