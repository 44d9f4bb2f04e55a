"""From an Excel workbook to a sheet."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from nengo_gaze.tables import limits
from nengo_gaze.tables.entries.parsing import entry_text
from nengo_gaze.tables.formats.binary.parts import choose_part
from nengo_gaze.tables.formats.damage import damage_reported
from nengo_gaze.tables.sheet import HEADER_SEARCH_ROWS, Knows, Row, Sheet, header_score, text_sheet


def read_workbook(data: bytes, name: str, knows: Knows, title: str | None) -> Sheet:
    """Read the worksheet called ``title``, or else the only one that holds trials."""
    with damage_reported(name, "an xlsx workbook"):
        title, rows = _read_rows(data, name, knows, title)
    return worksheet(rows, name, title, knows)


def worksheet(rows: list[Row], name: str, title: str, knows: Knows) -> Sheet:
    """The table among the rows of a worksheet that are not empty."""
    scores = [header_score(_filled(row), knows) for _, row in rows[:HEADER_SEARCH_ROWS]]
    start = scores.index(max(scores)) if scores else 0
    body = [
        (number, row)
        for number, row in rows[start + 1 :]
        if not (row[0].startswith("#") and len(_filled(row)) == 1 and row[0] != "#N/A")
    ]
    width = max((len(row) for _, row in rows[start:]), default=0)
    header = [(number, row + [""] * (width - len(row))) for number, row in rows[start : start + 1]]
    sheet = text_sheet(header + body, f"{name}, sheet {title}", "row")
    return sheet.noting(f"sheet {title!r} of a workbook")


def n_known(rows: Iterable[Row], knows: Knows) -> int:
    """How many known columns a worksheet's header has, or -1 if it is empty."""
    first = islice(rows, HEADER_SEARCH_ROWS)
    return max((header_score(row, knows)[0] for _, row in first), default=-1)


def _filled(row: list[str]) -> list[str]:
    return [entry for entry in row if entry.strip()]


def _read_rows(data: bytes, name: str, knows: Knows, title: str | None) -> tuple[str, list[Row]]:
    import openpyxl  # slow to import, and most tables are text

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [archive.read(part) for part in archive.namelist() if "worksheets/" in part]
    has_merged = any(b"mergeCell " in part for part in parts)
    has_formulas = any(re.search(rb"<(\w+:)?f[ >]", part) for part in parts)
    del parts

    # Streaming is quicker and smaller, but hides merged entries.
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=not has_merged, data_only=True)
    known = {
        sheet.title: n_known(_rows(sheet), knows) if sheet.sheet_state == "visible" else -1
        for sheet in book.worksheets
    }
    title = choose_part(known, name, title)
    formulas = None
    if has_formulas:
        formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)[title]
    rows: dict[int, list[str]] = {}
    for number, row in _rows(book[title], formulas):
        limits.check_shape(name, len(rows), len(row))
        rows[number] = row
    for merged in book[title].merged_cells.ranges if has_merged else ():
        column, top = merged.min_col - 1, rows.get(merged.min_row, [])
        for number in range(merged.min_row + 1, merged.max_row + 1):
            if number in rows and column < len(top):
                rows[number][column] = top[column]
    return title, list(rows.items())


def _rows(sheet: Any, formulas: Any = None) -> Iterator[Row]:
    """The rows that are not empty. A formula that was never calculated is given as its text."""
    for each in (sheet, formulas):
        if hasattr(each, "reset_dimensions"):
            each.reset_dimensions()  # some programs record the wrong size
    written = formulas.iter_rows(values_only=True) if formulas else iter(())
    for number, entries in enumerate(sheet.iter_rows(), 1):
        row = [_text(entry) for entry in entries]
        for index, formula in enumerate(next(written, ())[: len(row)]):
            # The type is "str" if the formula was calculated, and gave empty text.
            if formula is not None and not row[index] and entries[index].data_type != "str":
                row[index] = str(formula)
        if _filled(row):
            yield number, row


def _text(entry: Any) -> str:
    value = entry.value
    if type(value) is int and re.fullmatch("00+", entry.number_format):
        return str(value).zfill(len(entry.number_format))  # shown as 007
    return entry_text(value)
