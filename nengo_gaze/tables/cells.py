"""What the text in one cell means."""

import math
import re
import unicodedata

import numpy as np
import pandas as pd

from nengo_gaze.tables.columns import Column

GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
"""A number whose mark could be a decimal one, or separate thousands."""

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,20}(\.[0-9]*)?")
_WHOLE = re.compile(r"\+?(-?\d+)(?:[.,]0*)?")
_SCIENTIFIC = re.compile(r"[+-]?\d\.\d+e[+-]\d\d")
_LIST = re.compile(r"\[(.+)\]")
_ITEM = re.compile(r"""u?'([^']*)'|"([^"]*)"|np\.\w+\('?([^()']*)'?\)|([^,'"]*)""")
_MINUS_SIGN = "\N{MINUS SIGN}"
_FULL_WIDTH = {0xFF01 + offset: 0x21 + offset for offset in range(94)}
_TO_ASCII = {**_FULL_WIDTH, ord(_MINUS_SIGN): ord("-")}
_THOUSANDS_SPACE = re.compile(r"(?<=\d)[\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}](?=\d{3}\b)")


def _plain(text: str) -> str:
    if not text.isascii():
        text = _THOUSANDS_SPACE.sub("", text.translate(_TO_ASCII))
    return text.lower()


def unlisted(cell: object) -> object:
    """What a list of one holds, such as ``['left']``. Raises a ValueError for a longer list."""
    if not (isinstance(cell, str) and (found := _LIST.fullmatch(cell.strip()))):
        return cell
    if not (item := _ITEM.fullmatch(found[1].strip())):
        raise ValueError(f"{cell!r} holds several values. Keep the one that counts.")
    return next(text for text in item.groups() if text is not None)


def word_of(cell: object) -> str:
    """A cell reduced for comparison: ``" Left-Arrow"`` is ``leftarrow``, and ``+1.0`` is ``1``."""
    text = _plain(str(cell).strip())
    if _SCIENTIFIC.fullmatch(text):  # as NumPy and MATLAB write even a code
        text = format_number(float(text))
    if whole := _WHOLE.fullmatch(text):
        return whole[1]
    return text if is_number(text) else re.sub(r"[\s_{}-]+", "", text) or text


def parse_number(cell: object, decimal_marks: str = ".") -> float:
    """The cell as a finite float. ``decimal_marks`` holds the marks that the file may be using.

    Raises a ValueError that says what is wrong with the cell.
    """
    text = str(cell).strip()
    if decimal_marks == "." and _PLAIN_NUMBER.fullmatch(text):  # nearly every cell
        return float(text)
    digits = _plain(text)
    if len(decimal_marks) > 1 and GROUPED.fullmatch(digits):
        raise ValueError(in_thousands(text))
    if "," in decimal_marks:
        digits = digits.replace(",", ".")
    if not _NUMBER.fullmatch(digits) or not math.isfinite(number := float(digits)):
        raise ValueError(f"{text!r} is not a finite number. Write one, such as 12.5.")
    return number


def in_thousands(text: str) -> str:
    """What to tell the user of a number that is `GROUPED`."""
    return (
        f"{text!r} may be a decimal or be in thousands. State the file's decimal mark, "
        "with --column decimal=point or --column decimal=comma."
    )


def decimal_marks(cells: set[str], delimiter: str) -> str:
    """The decimal marks in use among a file's cells; both if the cells do not settle it."""
    if not any("," in cell for cell in cells):
        return "."
    marked = {cell.strip() for cell in cells}
    marked = {
        cell
        for cell in marked
        if re.fullmatch(rf"[+{_MINUS_SIGN}-]?\d*[.,]\d+([eE][+-]?\d+)?", cell)
    }
    seen = {mark for mark in ".," if any(mark in cell for cell in marked)}
    if "," not in seen:
        return "."
    sure_comma = any("," in cell and not GROUPED.fullmatch(cell) for cell in marked)
    return "," if seen == {","} and (sure_comma or delimiter == ";") else ".,"


def typed(numbers: np.ndarray, column: Column) -> pd.Series:
    """Floats as the values that a user expects to see."""
    series = pd.Series(numbers, dtype=float)
    if column.kind == "category":
        return series.map(dict(enumerate(column.choices))).astype("str").where(series.notna())
    if column.kind == "number":
        return series + 0.0  # no negative zero
    return series.round().astype("boolean" if column.kind == "truth" else "Int64")


def parse_cell(cell: object, column: Column) -> float:
    """The inverse of `typed`: a cell in our own spelling as a float, NaN if empty."""
    if pd.isna(cell) is True:
        return math.nan
    if column.kind == "truth":
        return float(column.words.index(str(cell).lower()))
    return float(column.words.index(str(cell))) if column.words else float(str(cell))


def numbers_if_lossless(cells: pd.Series) -> pd.Series:
    """A text column as numbers if they would be written back the same, so ``007`` stays text."""
    texts = cells.dropna().unique()
    if not all(isinstance(text, str) and _NUMBER.fullmatch(text) for text in texts):
        return cells
    if not all(format_number(float(text)) == text for text in texts):
        return cells
    numbers = cells.astype(float)
    return numbers.astype("Int64") if (numbers.dropna() % 1 == 0).all() else numbers


def factorized(cells: pd.Series) -> tuple[np.ndarray, pd.Index]:
    """Each row's place among the distinct cells, -1 if it is empty, and those cells."""
    if cells.dtype == np.float32:  # widening it would turn 0.1 into 0.10000000149
        cells = cells.astype(str).astype(float)
    try:
        return pd.factorize(cells)
    except TypeError:  # such as a list in a cell
        return pd.factorize(cells.map(str, na_action="ignore"))


def numbered(cells: pd.DataFrame) -> np.ndarray:
    """The same number for rows that are alike, counting from 0 as they first appear."""
    numbers = np.zeros(len(cells), dtype=np.int64)
    for _, column in cells.items():
        codes = factorized(column)[0] + 1
        numbers = pd.factorize(numbers * (codes.max(initial=0) + 1) + codes)[0]
    return numbers


def runs(numbers: np.ndarray) -> np.ndarray:
    """The same number for successive entries that are equal, counting from 0."""
    return np.cumsum(np.diff(numbers, prepend=numbers[:1]) != 0)


def as_identifiers(cells: pd.Series) -> pd.Series:
    """A column as text, in which the number 7.0 is ``7``."""
    codes, distinct = factorized(cells)
    texts = [format_number(each) if isinstance(each, float) else str(each) for each in distinct]
    texts = [unicodedata.normalize("NFC", text) for text in texts]  # macOS splits off accents
    return pd.Series(np.array([*texts, None], dtype=object)[codes]).astype("str").where(codes >= 0)


def cell_text(cell: object) -> str:
    """A typed cell as a text file would hold it."""
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, float):
        return "" if math.isnan(cell) else format_number(cell)
    return "" if cell is None else str(cell)


def format_number(number: float) -> str:
    """The shortest text that reads back as ``number``."""
    return repr(float(number)).removesuffix(".0") if abs(number) < 1e15 else f"{number:.16e}"


def is_number(text: str) -> bool:
    """Whether a spreadsheet would take ``text`` for a plain number."""
    return bool(_NUMBER.fullmatch(text.strip().lower().replace(",", ".")))
