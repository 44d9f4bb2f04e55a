"""Opening a table of any kind. A file's contents tell its format, whatever it is called."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.tables.formats.delimited import read_delimited
from nengo_gaze.tables.formats.parquet import read_parquet
from nengo_gaze.tables.formats.workbook import read_workbook
from nengo_gaze.tables.sheet import Knows, Sheet, frame_sheet
from nengo_gaze.tables.text import read_bytes

TableLike: TypeAlias = pd.DataFrame | str | os.PathLike | Sheet
"""A `Sheet` is a table that was already opened."""

FILE_OPTIONS = ("sheet", "encoding", "decimal")
"""The names by which ``--column`` says something of the whole file."""

_DECIMAL_AND_THOUSANDS = {"point": ".,", "comma": ",."}


def open_sheet(source: TableLike, knows: Knows, options: Mapping[str, str]) -> Sheet:
    """The cells of a DataFrame or a file. ``options`` may hold any of `FILE_OPTIONS`."""
    title, encoding, decimal = map(options.get, FILE_OPTIONS)
    if decimal is not None and decimal not in _DECIMAL_AND_THOUSANDS:
        raise unknown_name("decimal mark", decimal, _DECIMAL_AND_THOUSANDS)
    sheet = _open(source, knows, title, encoding, decimal)
    if decimal is None or sheet.thousands_mark:
        return sheet
    marks = _DECIMAL_AND_THOUSANDS[decimal]
    notes = [note for note in sheet.notes if note != "decimal commas"] + [f"decimal {decimal}s"]
    return replace(sheet, decimal_marks=marks[0], thousands_mark=marks[1], notes=notes)


def _open(
    source: TableLike, knows: Knows, title: str | None, encoding: str | None, decimal: str | None
) -> Sheet:
    if isinstance(source, Sheet):
        return source
    if isinstance(source, pd.DataFrame):
        return frame_sheet(source, "the table", source.index)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a table is a DataFrame or a path, not {type(source).__name__}.")
    data, name = read_bytes(Path(source).expanduser()), str(source)
    if data.startswith(b"PK\x03\x04"):
        if decimal == "comma":  # it would turn a true 1.125 into 1125
            raise InputError(
                f"{name} is a workbook, whose numbers have no decimal mark to state. "
                "Turn any that are stored as text into numbers."
            )
        return read_workbook(data, name, knows, title)
    if title is not None:
        raise InputError(f"{name} is not an xlsx workbook, so it has no sheet {title!r}.")
    if data.startswith(b"PAR1") and b"\0" in data:
        return read_parquet(data, name)
    return read_delimited(data, name, knows, encoding)
