"""Writing a table so that any spreadsheet opens it safely."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from nengo_gaze.tables.cells import format_number, is_number

_FORMULA = re.compile(
    "'*\\s*[=+@\N{FULLWIDTH EQUALS SIGN}\N{FULLWIDTH PLUS SIGN}"
    "\N{FULLWIDTH HYPHEN-MINUS}\N{FULLWIDTH COMMERCIAL AT}-]"
)


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write UTF-8 CSV, with ``true`` and ``false``, and empty cells for absent values."""
    cells = as_text(table)
    cells.columns = [_cell_text(name) for name in table.columns]
    cells.to_csv(path, index=False, encoding="utf-8", lineterminator="\n")


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Every cell as it is written."""
    return table.astype(object).map(_cell_text)


def _cell_text(cell: object) -> str:
    if pd.isna(cell) is True:
        return ""
    if isinstance(cell, bool | np.bool_):
        return "true" if cell else "false"
    text = format_number(float(cell)) if isinstance(cell, float | np.floating) else str(cell)
    # The csv module leaves a lone carriage return unquoted, and it would start a new row.
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Spreadsheets run such text as a formula unless an apostrophe leads.
    return "'" + text if _FORMULA.match(text) and not is_number(text) else text


def unguarded(text: str) -> str:
    """A cell without the apostrophe that `write_csv` puts before a formula."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
