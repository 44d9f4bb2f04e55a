"""What the text in one entry means."""

import math
import re
import unicodedata

import numpy as np
import pandas as pd

from nengo_gaze.errors import option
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


def unlisted(entry: object) -> object:
    """What a list of one holds, such as ``['left']``. Raises a ValueError for a longer list."""
    if not (isinstance(entry, str) and (found := _LIST.fullmatch(entry.strip()))):
        return entry
    if not (item := _ITEM.fullmatch(found[1].strip())):
        raise ValueError(f"{entry!r} holds several values. Keep the one that counts.")
    return next(text for text in item.groups() if text is not None)


def word_of(entry: object) -> str:
    """An entry for comparison: ``" Left-Arrow"`` is ``leftarrow``, and ``+1.0`` is ``1``."""
    text = _plain(str(entry).strip())
    if _SCIENTIFIC.fullmatch(text):  # as NumPy and MATLAB write even a code
        text = format_number(float(text))
    if whole := _WHOLE.fullmatch(text):
        return whole[1]
    return text if is_number(text) else re.sub(r"[\s_{}-]+", "", text) or text


def parse_number(entry: object, decimal_marks: str = ".") -> float:
    """The entry as a finite float. ``decimal_marks`` holds the marks that the file may be using.

    Raises a ValueError that says what is wrong with the entry.
    """
    text = str(entry).strip()
    if decimal_marks == "." and _PLAIN_NUMBER.fullmatch(text):  # nearly every entry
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
        f"{text!r} could have either a decimal mark or a thousands separator. State the file's "
        f"decimal mark, with {option('columns', {'decimal': 'point'})} or "
        f"{option('columns', {'decimal': 'comma'})}."
    )


def decimal_marks(entries: set[str], delimiter: str) -> str:
    """The decimal marks in use among a file's entries; both if the entries do not settle it."""
    if not any("," in entry for entry in entries):
        return "."
    marked = {entry.strip() for entry in entries}
    marked = {
        entry
        for entry in marked
        if re.fullmatch(rf"[+{_MINUS_SIGN}-]?\d*[.,]\d+([eE][+-]?\d+)?", entry)
    }
    seen = {mark for mark in ".," if any(mark in entry for entry in marked)}
    if "," not in seen:
        return "."
    sure_comma = any("," in entry and not GROUPED.fullmatch(entry) for entry in marked)
    return "," if seen == {","} and (sure_comma or delimiter == ";") else ".,"


def typed(numbers: np.ndarray, column: Column) -> pd.Series:
    """Floats as the values that a user expects to see."""
    series = pd.Series(numbers, dtype=float)
    if column.kind == "category":
        return series.map(dict(enumerate(column.choices))).astype("str").where(series.notna())
    if column.kind == "number":
        return series + 0.0  # no negative zero
    return series.round().astype("boolean" if column.kind == "truth" else "Int64")


def parse_entry(entry: object, column: Column) -> float:
    """The inverse of `typed`: an entry in our own spelling as a float, NaN if empty."""
    if pd.isna(entry) is True:
        return math.nan
    if column.kind == "truth":
        return float(column.words.index(str(entry).lower()))
    return float(column.words.index(str(entry))) if column.words else float(str(entry))


def numbers_if_lossless(entries: pd.Series) -> pd.Series:
    """A text column as numbers if they would be written back the same, so ``007`` stays text."""
    texts = entries.dropna().unique()
    if not all(isinstance(text, str) and _NUMBER.fullmatch(text) for text in texts):
        return entries
    if not all(format_number(float(text)) == text for text in texts):
        return entries
    numbers = entries.astype(float)
    return numbers.astype("Int64") if (numbers.dropna() % 1 == 0).all() else numbers


def factorized(entries: pd.Series) -> tuple[np.ndarray, pd.Index]:
    """Each row's place among the distinct entries, -1 if it is empty, and those entries."""
    if entries.dtype == np.float32:  # widening it would turn 0.1 into 0.10000000149
        entries = entries.astype(str).astype(float)
    try:
        return pd.factorize(entries)
    except TypeError:  # such as a list in an entry
        return pd.factorize(entries.map(str, na_action="ignore"))


def numbered(entries: pd.DataFrame) -> np.ndarray:
    """The same number for rows that are alike, counting from 0 as they first appear."""
    numbers = np.zeros(len(entries), dtype=np.int64)
    for _, column in entries.items():
        codes = factorized(column)[0] + 1
        numbers = pd.factorize(numbers * (codes.max(initial=0) + 1) + codes)[0]
    return numbers


def runs(numbers: np.ndarray) -> np.ndarray:
    """The same number for successive entries that are equal, counting from 0."""
    return np.cumsum(np.diff(numbers, prepend=numbers[:1]) != 0)


def as_identifiers(entries: pd.Series) -> pd.Series:
    """A column as text, in which the number 7.0 is ``7``."""
    codes, distinct = factorized(entries)
    texts = [format_number(each) if isinstance(each, float) else str(each) for each in distinct]
    texts = [unicodedata.normalize("NFC", text) for text in texts]  # macOS splits off accents
    return pd.Series(np.array([*texts, None], dtype=object)[codes]).astype("str").where(codes >= 0)


def entry_text(entry: object) -> str:
    """A typed entry as a text file would hold it."""
    if isinstance(entry, bool):
        return str(entry).lower()
    if isinstance(entry, float):
        return "" if math.isnan(entry) else format_number(entry)
    return "" if entry is None else str(entry)


def format_number(number: float) -> str:
    """The shortest text that reads back as ``number``."""
    return repr(float(number)).removesuffix(".0") if abs(number) < 1e15 else f"{number:.16e}"


def is_number(text: str) -> bool:
    """Whether a spreadsheet would take ``text`` for a plain number."""
    return bool(_NUMBER.fullmatch(text.strip().lower().replace(",", ".")))
