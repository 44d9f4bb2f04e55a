"""A row of units under the header."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from nengo_gaze.tables.cells import is_number
from nengo_gaze.tables.names import header_key
from nengo_gaze.tables.sheet import Sheet

_UNIT = re.compile(
    r"(in_)?(m?s|m?secs?|(milli)?seconds?|degs?|degrees?|rad|radians|[cm]?m|px|pixels?|hz|"
    r"ratings?|points?|a_?u|units?|percent|eur|euros?|usd|dollars?|gbp)"
)
_ROWS_SAMPLED = 100


def with_units(sheet: Sheet) -> Sheet:
    """Take the first row for units if it has no number, and names a unit above numbers."""
    if len(sheet.cells) < 2:
        return sheet
    first = {
        n: str(cell) for n, cell in enumerate(sheet.cells.iloc[0]) if pd.isna(cell) is not True
    }
    if any(map(is_number, first.values())):
        return sheet
    units = {n: key for n, cell in first.items() if _UNIT.fullmatch(key := header_key(cell))}
    below = sheet.cells.iloc[1:_ROWS_SAMPLED]
    if not any(below.iloc[:, n].dropna().map(str).map(is_number).any() for n in units):
        return sheet
    sheet = sheet.without(np.arange(len(sheet.cells)) == 0, "of units")
    return replace(sheet, units={sheet.cells.columns[n]: unit for n, unit in units.items()})
