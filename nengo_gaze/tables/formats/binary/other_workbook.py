"""From an xls, xlsb or OpenDocument workbook to a sheet."""

import contextlib
import io
from collections.abc import Iterator
from typing import Any

from nengo_gaze.tables import limits
from nengo_gaze.tables.entries.parsing import entry_text
from nengo_gaze.tables.formats.binary.parts import choose_part
from nengo_gaze.tables.formats.binary.workbook import n_known, worksheet
from nengo_gaze.tables.formats.damage import read_apart
from nengo_gaze.tables.sheet import Knows, Row, Sheet

OLD_OFFICE_START = b"\xd0\xcf\x11\xe0"

_Range = tuple[tuple[int, int], tuple[int, int]]


def read_other_workbook(data: bytes, name: str, knows: Knows, title: str | None) -> Sheet:
    """Read the worksheet called ``title``, or else the only one that holds trials."""
    import python_calamine

    def read() -> tuple[str, list[Row]]:
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {each: _load(book, each) for each in book.sheet_names}
        known = {
            each.name: n_known(_rows(*sheets[each.name], name), knows)
            if each.visible == python_calamine.SheetVisibleEnum.Visible
            else -1
            for each in book.sheets_metadata
        }
        chosen = choose_part(known, name, title)
        return chosen, list(_rows(*sheets[chosen], name))

    title, rows = read_apart(read, name, "a workbook", len(data))
    return worksheet(rows, name, title, knows)


def _load(book: Any, title: str) -> tuple[Any, list[_Range]]:
    """A sheet and its merged cells, which the library cannot give for OpenDocument."""
    from python_calamine import MergedCellsNotSupported

    with contextlib.suppress(MergedCellsNotSupported):
        sheet = book.get_sheet_by_name(title, load_merged_cells=True)
        return sheet, sheet.merged_cell_ranges
    return book.get_sheet_by_name(title, load_merged_cells=False), []


def _rows(sheet: Any, merged: list[_Range], name: str) -> Iterator[Row]:
    limits.check_shape(name, sheet.height - 1, sheet.width)
    rows = sheet.to_python(skip_empty_area=False)
    for (top, column), (bottom, _) in merged:
        for row in rows[top + 1 : bottom + 1]:
            row[column : column + 1] = rows[top][column : column + 1]
    for number, entries in enumerate(rows, 1):
        row = list(map(entry_text, entries))
        if any(map(str.strip, row)):
            yield number, row
