import csv

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nengo_gaze import InputError
from nengo_gaze.tables import Column, Table, write_csv

INPUTS = (Column("place_deg", ""), Column("weight", "", default=0.5, low=0, high=1))
OUTPUTS = (Column("hit", "", "truth"),)
CLEAN = "name,place_deg,weight,hit\nZoë,-1.5,0.25,true\nAl,20,,false\n"


@pytest.fixture
def read(tmp_path):
    def table(content, **renames):
        path = tmp_path / "lab.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return Table(path, INPUTS, OUTPUTS, renames)

    return table


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *[CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")],
        *[CLEAN.replace("\n", end) for end in ("\r\n", "\r", ",,\n", "\n\n")],
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("-1.5", '"-1,5"').replace("0.25", '"0,25"'),
        CLEAN.replace("place_deg", " Place (deg) ").replace("true", "TRUE"),
        CLEAN.replace(",,", ",NA,").replace("-", "\N{MINUS SIGN}"),
        CLEAN.replace("Zoë", " Zoë "),
        f"```csv\n{CLEAN}```\n",
        "Session 4, booth 2, left, right, up\n\n" + CLEAN + "# the end\n,,,\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(read, content):
    table = read(content)
    assert table.rows.to_dict("list") == {"place_deg": [-1.5, 20], "weight": [0.25, 0.5]}
    assert list(table.kept) == ["name", "place_deg", "weight", "observed_hit"]
    assert list(table.kept["name"]) == ["Zoë", "Al"]
    assert list(table.kept["observed_hit"]) == [True, False]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("place_deg\n", "has no trials"),
        (
            "plaec_deg\n1\n",
            "line 1: there is no column place_deg.*columns={'place_deg': 'plaec_deg'}",
        ),
        ("title\n\nplace_deg\n1\n\nl2\n", "line 6, column place_deg: 'l2' is not a finite"),
        ('note,place_deg\n"two\nlines",1\nx,inf\n', "line 4, column place_deg"),
        ("place_deg\n1e999\n", "not a finite number"),
        ("place_deg,weight\n,1\n", "line 2, column place_deg: it is empty"),
        ("place_deg,weight\n1,1.5\n", "line 2, column weight: 1.5 is out of range"),
        ("place_deg,weight\n1,0,5\n", "line 2: 3 cells, but the header has 2"),
        ('place_deg,note\n1,"open\n2,x\n', "line 2: .*quotation"),
        ("place_deg,place_deg\n1,2\n", "two columns are named"),
        ("place_deg,Place deg\n1,2\n", "both read as place_deg"),
        ('place_deg\n"1,234"\n', "either a decimal mark or a thousands separator"),
        (b"PK\x03\x04\x14\x00", "not an xlsx workbook"),
        (b"PAR1\x15\x00", "not a Parquet file"),
        (b"\xd0\xcf\x11\xe0\xa1", "not a workbook that can be read"),
        ("place_deg\n850\n1.500\n", "line 3.*either a decimal mark or a thousands separator"),
        ("name place_deg weight\nAl 1 0.5\nBartholomew 2\n", "line 3: 2 cells.*do not line up"),
        ("place_deg,note\n1,a\0\n", "line 2: there is a NUL"),
        ("place_deg,name\n1,a\n2,Иван\n".encode("cp1251"), "line 3: .*encoding"),
        ("place_deg,name\n1,Zoë\n".encode() + b"2,Jos\xe9\n", "line 3: .*encoding"),
        ("name,place_deg\na,1\nb,2\nTotal,3\n", "line 4: 'Total' looks like a row of totals"),
        (",x,y\n0,1,1\n", "line 1: there is no column place_deg"),
        ("place_deg,weights\n1,1\n", "line 1, column weights: .*columns={'weight': 'weights'}"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(read, content, message):
    with pytest.raises(InputError, match=f"lab.csv.*{message}"):
        read(content)


@pytest.mark.parametrize("header", ["sound_onset", "sound_onest_ms"])
def test_an_optional_column_that_is_nearly_named_does_not_take_its_default(header):
    inputs, frame = [Column("sound_onset_ms", "", default=200)], pd.DataFrame({header: [5]})
    with pytest.raises(InputError, match="looks like sound_onset_ms"):
        Table(frame, inputs, ())
    assert Table(frame, inputs, (), {"sound_onset_ms": header}).rows.iloc[0, 0] == 5


def test_a_header_may_follow_a_hash_as_numpy_writes_it(read):
    assert list(read("# place_deg\n1\n2\n").rows["place_deg"]) == [1, 2]


def test_a_mapped_column_displaces_none(read):
    table = read("where,place_deg\n1,2\n", place_deg="where")
    assert table.kept.to_dict("list") == {"place_deg": [1], "place_deg_2": [2]}


def test_an_earlier_result_loses_no_column(read):
    table = read("place_deg,observed_hit,repeat,hit\n1,true,0,false\n")
    assert list(table.kept) == ["place_deg", "observed_hit", "observed_repeat", "observed_hit_2"]


def test_a_mapped_output_is_the_one_that_is_observed(read):
    kept = read("place_deg,observed_hit,correct\n1,x,true\n", hit="correct").kept
    assert kept.iloc[0].to_dict() == {"place_deg": 1, "observed_hit_2": "x", "observed_hit": True}


def test_identifiers_stay_text_and_counts_become_numbers(read):
    kept = read("id,code,level,place_deg\n007,1e3,1,0\n12,5,2,0\n").kept
    assert kept.iloc[0].tolist() == ["007", "1e3", 1, 0]


def test_a_frame_is_refused_by_its_own_row_label():
    frame = pd.DataFrame({"place_deg": [1, "far"]}, index=["first", "second"])
    with pytest.raises(InputError, match="row second, column place_deg"):
        Table(frame, INPUTS, OUTPUTS)


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=5))
def test_numbers_survive_writing_and_reading(tmp_path_factory, numbers):
    path = tmp_path_factory.mktemp("numbers") / "table.csv"
    write_csv(pd.DataFrame({"place_deg": numbers}), path)
    assert list(Table(path, INPUTS, OUTPUTS).rows["place_deg"]) == numbers


@given(st.sampled_from("=+-@"), st.text('A1()," ', max_size=6))
def test_no_written_text_opens_as_a_formula(tmp_path_factory, sign, rest):
    path, text = tmp_path_factory.mktemp("text") / "table.csv", f"{sign}SUM{rest}"
    write_csv(pd.DataFrame({text: [text], "number": ["-3"]}), path)
    with path.open(newline="") as file:
        assert list(csv.reader(file)) == [["'" + text, "number"], ["'" + text, "-3"]]


@pytest.mark.parametrize("cell", ["a\r=1+1", "\t=1+1", "\N{FULLWIDTH EQUALS SIGN}1", float("-inf")])
def test_no_formula_hides_behind_a_line_end_or_in_a_number(tmp_path, cell):
    write_csv(pd.DataFrame({"note": [cell]}), tmp_path / "table.csv")
    with (tmp_path / "table.csv").open(newline="", encoding="utf-8") as file:
        _, (written,) = csv.reader(file)
    assert written[0] in "'a"
