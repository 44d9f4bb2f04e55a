"""A clean table, saved again in every form, gives the same trials."""

import csv
import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from nengo_gaze import InputError
from nengo_gaze.models import find_model
from nengo_gaze.tables import limits

HEADER = ["subject", "left_value", "right_value", "choice", "rt_ms"]
SPACED = ["Subject", "Left Value", "Right Value", "Choice", "RT (ms)"]


def text(make, encoding="utf-8", newline="\n"):
    return lambda frame, path: path.write_text(make(frame), encoding, newline=newline)


def delimited(encoding="utf-8", newline="\n", **options):
    options = {"index": False, "lineterminator": "\n", **options}
    return text(lambda frame: frame.to_csv(**options), encoding, newline)


def in_seconds(frame, name):
    return frame.assign(rt_ms=frame["rt_ms"] / 1000).rename(columns={"rt_ms": name})


def left_aligned(frame):
    cells = [SPACED, *frame.astype(object).fillna("").map(str).to_numpy()]
    lines = ["".join(cell.ljust(14) for cell in row) for row in cells]
    return "\n".join([lines[0], "-" * 70, *lines[1:]])


def as_r_writes(frame, sep):
    numbered = frame.set_axis([str(n + 1) for n in range(len(frame))])
    return numbered.to_csv(sep=sep, index_label=False, quoting=csv.QUOTE_NONNUMERIC, na_rep="NA")


def workbook(**options):
    def save(frame, path):
        with path.open("wb") as file:
            frame.to_excel(file, engine="openpyxl", **options)

    return save


FORMS = {
    "csv": delimited(),
    "utf-8 with a mark": delimited("utf-8-sig", "\r\n"),
    "utf-16 with tabs": delimited("utf-16", "\r\n", sep="\t"),
    "german excel": delimited("cp1252", "\r\n", sep=";", decimal=",", header=SPACED),
    "old mac": delimited(newline="\r", quoting=csv.QUOTE_ALL),
    "row numbers": delimited(index=True, na_rep="NA"),
    "missed as -999": delimited(na_rep="-999"),
    "camel case": delimited(header=["Subject", "leftValue", "RightValue", "CHOICE", "RTms"]),
    "title and comments": text(lambda f: f"Snacks, May\n\n{f.to_csv(index=False)}\n# a, b\n"),
    "seconds": text(lambda f: in_seconds(f, "RT (s)").to_csv(index=False, sep="\t", decimal=",")),
    "bare seconds": text(lambda f: in_seconds(f, "rt").to_csv(index=False)),
    "aligned": text(lambda frame: frame.to_string(index=False)),
    "aligned, numbered": text(lambda frame: "Snack choice study\n" + frame.to_string(na_rep="")),
    "aligned, spaced": text(lambda frame: frame.set_axis(SPACED, axis=1).to_string(index=False)),
    "aligned left": text(left_aligned),
    "single spaces": delimited(sep=" ", na_rep="NA"),
    "write.table": text(lambda frame: as_r_writes(frame, " ")),
    "write.table with tabs": text(lambda frame: as_r_writes(frame, "\t")),
    "xlsx": workbook(index=False),
    "xlsx, offset": workbook(startrow=3, startcol=2),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "parquet, indexed": lambda frame, path: frame.set_index("subject").to_parquet(path),
}

VALUES = st.integers(-1000, 1000).map(lambda number: number / 100)
ANSWERS = st.tuples(
    st.sampled_from(["left", "right"]), st.integers(100, 990) | st.integers(1000, 9000)
)
TRIALS = st.tuples(
    st.sampled_from(["007", "12", "Zoë", "Ann Lee", "1e3", "s-1"]),
    VALUES,
    VALUES,
    ANSWERS | st.just((None, np.nan)),
)


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=6)
@given(trials=st.lists(TRIALS, min_size=1, max_size=6))
def test_saving_and_reading_gives_the_same_trials(tmp_path_factory, form, trials):
    rows = [("s0", 0.5, 2.0, "left", 1420.0), *[(*trial[:3], *trial[3]) for trial in trials]]
    frame, path = pd.DataFrame(rows, columns=HEADER), tmp_path_factory.mktemp("form") / "table"
    FORMS[form](frame, path)
    table, _ = find_model("addm")().read(path, {})
    expected = frame.rename(columns={"choice": "observed_choice", "rt_ms": "observed_rt_ms"})
    pd.testing.assert_frame_equal(table.kept, expected, check_exact=True)


@pytest.mark.parametrize(
    "content",
    [
        "left_value\t\tright_value\n6\t\t\t2\n1\t5\n",
        "| left_value | right_value |\n|---|--:|\n| 6 | 2 |\n| 1 | 5 |\n",
        "# left_value right_value\n6.000000e+00 2.000000e+00\n1.000000e+00 5.000000e+00\n",
        "# left_value and right_value are ratings\nleft_value right_value\n6 2\n1 5\n",
        "# subject, left_value and right_value\nleft_value,right_value\n6,2\n1,5\n",
        "left_value,right_value\n6,2\nleft_value,right_value\n1,5\n",
        "sep=;\nleft_value;right_value\n6;2\n1;5\n",
    ],
)
def test_typed_and_joined_files_are_understood(read, content):
    assert read(content).kept.to_dict("list") == {"left_value": [6, 1], "right_value": [2, 5]}


def test_another_code_page_is_stated_and_not_guessed(read, tmp_path):
    path, name = tmp_path / "lab.csv", "Юлия"
    path.write_text(f"subject,v_left,v_right\n{name},1,2\n", "cp1251")
    with pytest.raises(InputError, match=r"line 2.*columns={'encoding': 'cp1251'}"):
        read(path)
    assert read(path, encoding="cp1251").kept["subject"][0] == name
    with pytest.raises(InputError, match="unknown encoding 'russian'"):
        read(path, encoding="russian")


def test_an_accent_is_the_same_however_it_was_typed(read):
    table = read("subject,v_left,v_right\nZoë,1,2\nZoe\N{COMBINING DIAERESIS},1,2\n")
    assert set(table.kept["subject"]) == {"Zoë"}


def test_a_label_that_starts_with_a_hash_is_no_comment(read):
    assert list(read("subject left_value right_value\n#1 6 2\n# end\n").kept["subject"]) == ["#1"]


@pytest.fixture
def book(tmp_path):
    def save(change=lambda sheet: None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        change(sheet)
        book.save(tmp_path / "lab.xlsx")
        return tmp_path / "lab.xlsx"

    return save


def test_the_sheet_with_the_trials_is_found(read, book):
    table = read(book(notes=[["left_value", "a rating"]], data=[HEADER[:3], ["a", 1, 2]]))
    assert table.rows[["left_value", "right_value"]].to_numpy().tolist() == [[1, 2]]
    assert "sheet 'data'" in table.remarks[0]


def test_two_sheets_of_trials_need_a_choice(read, book):
    path = book(s1=[HEADER[:3], ["a", 1, 2]], s2=[HEADER[:3], ["b", 3, 4]])
    with pytest.raises(InputError, match=r"columns={'sheet': 's1'}"):
        read(path)
    assert list(read(path, sheet="s2").kept["subject"]) == ["b"]
    with pytest.raises(InputError, match="unknown sheet 's3'"):
        read(path, sheet="s3")


def test_cells_are_read_as_a_workbook_shows_them(read, book):
    def change(sheet):
        sheet["A2"].number_format = "000"
        sheet.merge_cells("B2:B3")

    rows = [["subject", "task", "stimulus_side", "correct"], [7, "pro", "L", True], [8, None, "R"]]
    kept = read(book(change, data=rows), "antisaccade").kept
    assert kept.iloc[0].tolist() == ["007", "pro", "left", True]
    assert kept["task"][1] == "pro"


def test_a_merged_cell_of_an_old_workbook_fills_its_rows(read, tmp_path):
    old = xlwt.Workbook()
    sheet = old.add_sheet("data")
    for row, entries in enumerate([("left_value", "right_value", "subject"), (1, 2), (3, 4)]):
        for column, entry in enumerate(entries):
            sheet.write(row, column, entry)
    sheet.write_merge(1, 2, 2, 2, "a")
    old.save(tmp_path / "lab.xls")
    assert read(tmp_path / "lab.xls").kept["subject"].tolist() == ["a", "a"]


@pytest.mark.parametrize("cell", ["=1+1", datetime.date(2024, 5, 1), "#DIV/0!"])
def test_a_cell_without_a_number_does_not_take_the_default(read, book, cell):
    path = book(data=[["Title"], [], ["left_value", "right_value", "duration_ms"], [1, 2, cell]])
    with pytest.raises(InputError, match=r"lab\.xlsx, sheet data, row 4, column duration_ms"):
        read(path, "closed-loop")


@pytest.mark.parametrize("form", ["csv", "aligned", "xlsx", "parquet"])
@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_ROWS", "MAX_ENTRIES"])
def test_a_file_beyond_a_limit_is_refused(read, tmp_path, monkeypatch, form, limit):
    FORMS[form](pd.DataFrame([("a", 1, 2, "left", 500)] * 21, columns=HEADER), tmp_path / "big")
    monkeypatch.setattr(limits, limit, 20)
    with pytest.raises(InputError, match=r"big has more than 20 .*limit"):
        read(tmp_path / "big")
