"""Writing a table so that any spreadsheet opens it safely."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from nengo_gaze.tables.entries.parsing import format_number, is_number

_FORMULA = re.compile(
    "'*\\s*[=+@\N{FULLWIDTH EQUALS SIGN}\N{FULLWIDTH PLUS SIGN}"
    "\N{FULLWIDTH HYPHEN-MINUS}\N{FULLWIDTH COMMERCIAL AT}-]"
)


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write UTF-8 CSV, with ``true`` and ``false``, and empty entries for absent values."""
    entries = as_text(table)
    entries.columns = [_entry_text(name) for name in table.columns]
    entries.to_csv(path, index=False, encoding="utf-8", lineterminator="\n")


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Every entry as it is written."""
    return table.astype(object).map(_entry_text)


def _entry_text(entry: object) -> str:
    if pd.isna(entry) is True:
        return ""
    if isinstance(entry, bool | np.bool_):
        return "true" if entry else "false"
    text = format_number(float(entry)) if isinstance(entry, float | np.floating) else str(entry)
    # The csv module leaves a lone carriage return unquoted, and it would start a new row.
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Spreadsheets run such text as a formula unless an apostrophe leads.
    return "'" + text if _FORMULA.match(text) and not is_number(text) else text


def unguarded(text: str) -> str:
    """An entry without the apostrophe that `write_csv` puts before a formula."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
