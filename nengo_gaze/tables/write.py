"""Writing a table so that any spreadsheet opens it safely."""

from pathlib import Path

import numpy as np
import pandas as pd

from nengo_gaze.tables.cells import format_number, is_number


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
    if isinstance(cell, float | np.floating):
        return format_number(float(cell))
    text = str(cell)
    # Spreadsheets run such text as a formula unless an apostrophe leads.
    if text.lstrip().startswith(("=", "+", "-", "@")) and not is_number(text):
        return "'" + text
    return text
