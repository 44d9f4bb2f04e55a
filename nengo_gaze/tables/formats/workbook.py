"""From an Excel workbook to a sheet."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.tables import limits
from nengo_gaze.tables.cells import format_number
from nengo_gaze.tables.mapping import option
from nengo_gaze.tables.sheet import HEADER_SEARCH_ROWS, Knows, Row, Sheet, header_score, text_sheet


def read_workbook(data: bytes, name: str, knows: Knows, title: str | None) -> Sheet:
    """Read the worksheet called ``title``, or else the only one that holds trials."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that openpyxl drops
            title, rows = _read_rows(data, name, knows, title)
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in openpyxl
        raise InputError(
            f"{name} is not an xlsx workbook that can be read ({error}). "
            "Save it again as xlsx, or as CSV in UTF-8."
        ) from None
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
    return replace(sheet, notes=[f"sheet {title!r} of a workbook", *sheet.notes])


def _filled(row: list[str]) -> list[str]:
    return [cell for cell in row if cell.strip()]


def _read_rows(data: bytes, name: str, knows: Knows, title: str | None) -> tuple[str, list[Row]]:
    import openpyxl  # slow to import, and most tables are text

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        limits.check_size(name, size, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
        parts = [archive.read(part) for part in archive.namelist() if "worksheets/" in part]
    has_merged = any(b"mergeCell " in part for part in parts)
    has_formulas = any(re.search(rb"<(\w+:)?f[ >]", part) for part in parts)
    del parts

    # Streaming is quicker and smaller, but hides merged cells.
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=not has_merged, data_only=True)
    title = _choose(book, name, knows, title)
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


def _choose(book: Any, name: str, knows: Knows, title: str | None) -> str:
    titles = [sheet.title for sheet in book.worksheets]
    if title is not None:
        if title not in titles:
            raise InputError(f"{name}: {unknown_name('sheet', title, titles)}")
        return title
    known = {
        sheet.title: max(
            (header_score(row, knows)[0] for _, row in islice(_rows(sheet), HEADER_SEARCH_ROWS)),
            default=-1,
        )
        for sheet in book.worksheets
        if sheet.sheet_state == "visible"
    }
    best = max(known, key=known.__getitem__)
    likely = [title for title, count in known.items() if count > max(known[best] / 2, 0)]
    if len(likely) > 1:
        raise InputError(
            f"{name}: the sheets {', '.join(map(repr, likely))} all look like trials. "
            f"Choose one, as in {option('sheet', best)}, or put the trials on one sheet."
        )
    return best


def _rows(sheet: Any, formulas: Any = None) -> Iterator[Row]:
    """The rows that are not empty. A formula that was never calculated is given as its text."""
    for each in (sheet, formulas):
        if hasattr(each, "reset_dimensions"):
            each.reset_dimensions()  # some programs record the wrong size
    written = formulas.iter_rows(values_only=True) if formulas else iter(())
    for number, cells in enumerate(sheet.iter_rows(), 1):
        row = [_text(cell) for cell in cells]
        for index, formula in enumerate(next(written, ())[: len(row)]):
            # The type is "str" if the formula was calculated, and gave empty text.
            if formula is not None and not row[index] and cells[index].data_type != "str":
                row[index] = str(formula)
        if _filled(row):
            yield number, row


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))  # shown as 007
    if isinstance(value, float):
        return format_number(value)
    return "" if value is None else str(value)
