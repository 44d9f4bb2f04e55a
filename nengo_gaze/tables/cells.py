"""What the text in one cell means."""

import math
import re

import numpy as np
import pandas as pd

from nengo_gaze.errors import span
from nengo_gaze.tables.columns import Column

_ABSENT = {"", "na", "n/a", "nan", "null", "none", "#n/a"}
_TRUTH = {"true": 1.0, "yes": 1.0, "1": 1.0, "1.0": 1.0}
_TRUTH |= {"false": 0.0, "no": 0.0, "0": 0.0, "0.0": 0.0}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_MINUS_SIGN = "\N{MINUS SIGN}"


def header_key(name: object) -> str:
    """A header reduced to our spelling: ``"Visual Azimuth (deg)"`` is ``visual_azimuth_deg``."""
    return re.sub(r"[\W_]+", "_", str(name).lower()).strip("_")


def parse_cell(cell: object, column: Column, decimal_marks: str = ".") -> float:
    """The cell as a float: NaN if absent, and the index for a category.

    ``decimal_marks`` holds the marks that the file may be using. Raises a
    ValueError that says what is wrong with the cell.
    """
    text = "" if pd.isna(cell) is True else str(cell).strip()
    word = text.lower()
    if word in _ABSENT:
        return math.nan
    if column.kind == "truth":
        if word not in _TRUTH:
            raise ValueError(f"{text!r} is neither true nor false. Write one of those.")
        return _TRUTH[word]
    if column.kind == "category":
        if (code := word.removesuffix(".0")) in column.codes:
            return float(column.codes.index(code))
        if word not in column.choices:
            coded = map("{} or {}".format, column.choices, column.codes)
            known = ", ".join(coded if column.codes else column.choices)
            raise ValueError(f"{text!r} is not known. Write one of: {known}.")
        return float(column.choices.index(word))
    return _parse_number(text, column, decimal_marks)


def _parse_number(text: str, column: Column, decimal_marks: str) -> float:
    digits = text.lower().replace(_MINUS_SIGN, "-")
    if len(decimal_marks) > 1 and _GROUPED.fullmatch(digits):
        raise ValueError(
            f"{text!r} may be a decimal or be in thousands. Use one decimal mark throughout "
            "the file, and no thousands separator."
        )
    if "," in decimal_marks:
        digits = digits.replace(",", ".")
    if not _NUMBER.fullmatch(digits) or not math.isfinite(number := float(digits)):
        raise ValueError(f"{text!r} is not a finite number. Write one, such as 12.5.")
    if not column.low <= number <= column.high:
        raise ValueError(f"{text} is out of range. Give a number {span(column.low, column.high)}.")
    if column.kind == "count" and not number.is_integer():
        raise ValueError(f"{text} is not a whole number. Write one, such as 3.")
    return number


def decimal_marks(cells: set[str], delimiter: str) -> str:
    """The decimal marks in use among a file's cells; both if the cells do not settle it."""
    marked = {cell.strip() for cell in cells}
    marked = {cell for cell in marked if re.fullmatch(rf"[+{_MINUS_SIGN}-]?\d*[.,]\d+", cell)}
    seen = {mark for mark in ".," if any(mark in cell for cell in marked)}
    if "," not in seen:
        return "."
    sure_comma = any("," in cell and not _GROUPED.fullmatch(cell) for cell in marked)
    return "," if seen == {","} and (sure_comma or delimiter == ";") else ".,"


def typed(numbers: np.ndarray, column: Column) -> pd.Series:
    """The inverse of `parse_cell`: floats as the values that a user expects to see."""
    series = pd.Series(numbers, dtype=float)
    if column.kind == "category":
        return series.map(dict(enumerate(column.choices))).astype("str").where(series.notna())
    if column.kind == "number":
        return series + 0.0  # no negative zero
    return series.round().astype("boolean" if column.kind == "truth" else "Int64")


def numbers_if_lossless(cells: pd.Series) -> pd.Series:
    """A text column as numbers if they would be written back the same, so ``007`` stays text."""
    texts = cells.dropna().unique()
    if not all(isinstance(text, str) and _NUMBER.fullmatch(text) for text in texts):
        return cells
    if not all(format_number(float(text)) == text for text in texts):
        return cells
    numbers = cells.astype(float)
    return numbers.astype("Int64") if (numbers.dropna() % 1 == 0).all() else numbers


def format_number(number: float) -> str:
    """The shortest text that reads back as ``number``."""
    return repr(float(number)).removesuffix(".0") if abs(number) < 1e15 else f"{number:.16e}"


def is_number(text: str) -> bool:
    """Whether a spreadsheet would take ``text`` for a plain number."""
    return bool(_NUMBER.fullmatch(text.strip().lower().replace(",", ".")))
