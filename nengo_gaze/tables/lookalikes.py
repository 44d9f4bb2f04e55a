"""Columns that are not read, but may be an optional input that would silently take its default."""

import difflib
import re
from collections.abc import Sequence

import pandas as pd

from nengo_gaze.errors import InputError, nearest
from nengo_gaze.tables.cells import word_of
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.mapping import NO_COLUMN, option, unit_options
from nengo_gaze.tables.names import header_key
from nengo_gaze.tables.sheet import Sheet
from nengo_gaze.tables.spellings import meanings

_UNIT = re.compile(r"_(deg|rad|radians|ms|msec|s|sec|secs|seconds|cm|mm|m)$")
_ROWS_SAMPLED = 1000


def refuse_lookalikes(sheet: Sheet, unused: Sequence[str], absent: Sequence[Column]) -> None:
    """Raise if an ``unused`` header has nearly the name, or the values, of an ``absent`` input."""
    for header in unused:
        key = header_key(header)
        meant = {
            column.name: column
            for column in absent
            if _resembles(key, column.name) or _holds_values(sheet.cells[header], column)
        }
        if meant:
            column = meant[nearest(key, meant) or next(iter(meant))]
            how = f"{option(column.name, header)} (in the same unit)"
            how = option(column.name, header) if column.words else how
            raise InputError(
                f"{sheet.at_header}, column {header}: this is not read, but looks like "
                f"{column.name}. If it is that, use "
                f"{unit_options(column, header) if column.is_time else how}. "
                f"If it is not, use {option(column.name, NO_COLUMN)}."
            )


def _resembles(key: str, name: str) -> bool:
    """Whether ``key`` is ``name`` with a slip of the pen, or with its unit changed or left out."""
    if re.findall(r"\d+", key) != re.findall(r"\d+", name):  # target_4 is no slip for target_1
        return False
    return difflib.SequenceMatcher(None, _UNIT.sub("", key), _UNIT.sub("", name)).ratio() >= 0.9


def _holds_values(cells: pd.Series, column: Column) -> bool:
    """Whether the cells are all values of a category, and not all its default."""
    if not column.choices or column.default is None:
        return False
    known = meanings(column)
    step = len(cells) // _ROWS_SAMPLED + 1
    found = {known.get(word_of(cell)) for cell in cells.iloc[::step].dropna()}
    return None not in found and bool(found - {known[word_of(column.default)]})
