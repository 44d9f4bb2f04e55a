"""From a delimited text file, as people save it, to cells and their line numbers."""

import codecs
import csv
import io
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.tables.cells import decimal_marks, header_key, is_number

_DELIMITERS = ",;\t|"
_HEADER_SEARCH_LINES = 100
_BINARY_STARTS = (b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")
_TOTALS = {"total", "totals", "grand_total", "sum", "average"}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class Sheet:
    """A file's cells as text, None where empty, with the line that each row starts on."""

    cells: pd.DataFrame
    header_line: int
    lines: list[int]
    decimal_marks: str


def read_text(path: Path) -> str:
    """A file's text, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    if data.startswith(_BINARY_STARTS):
        raise InputError(f"{path} is not a text file that can be read. Save it as CSV in UTF-8.")
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        text = data.decode("cp1252", errors="replace")
        if error.encoding != "utf-8" or not _is_western(data, text):
            before = data[: error.start].decode(error.encoding, errors="replace")
            raise InputError(
                f"{path}, line {_last_line(before)}: the text is in an encoding that is mixed or "
                "not known. Save it as CSV in UTF-8."
            ) from None
    if "\0" in text:
        line = _last_line(text.partition("\0")[0])
        raise InputError(f"{path}, line {line}: there is a NUL byte. Save it as CSV in UTF-8.")
    return text.removesuffix("\x1a")


def _encoding(data: bytes) -> str:
    for mark, name in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return name
    start = data[:200]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8"


def _is_western(data: bytes, text: str) -> bool:
    """Whether Windows-1252 is a safe guess: other scripts give runs of accents in it."""
    partly_utf8 = not data.decode("utf-8", errors="ignore").isascii()
    return not (partly_utf8 or re.search("[^\0-\x7f]{3}|\N{REPLACEMENT CHARACTER}", text))


def _last_line(text: str) -> int:
    return len(re.findall(r"\r\n?|\n", text)) + 1


def read_sheet(path: Path, expected: Collection[str]) -> Sheet:
    """Read a table whose header is the first line that names the most ``expected`` columns."""
    lines = io.StringIO(read_text(path), newline="").readlines()
    start, delimiter = _find_header(lines, {header_key(name) for name in expected})
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    numbers = []
    line = start + 1
    try:
        for row in reader:
            filled = [cell for cell in row if cell.strip()]
            is_comment = len(filled) == 1 and lines[line - 1].lstrip().startswith(("#", "```"))
            if filled and not (is_comment and rows):  # NumPy writes its header after a "#"
                rows.append(row)
                numbers.append(line)
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: {error}. Check its quotation marks.") from None
    if not rows:
        raise InputError(f"{path} is empty. It needs a header and a line for each trial.")

    label = header_key(rows[-1][0])
    if len(rows) > 2 and label in _TOTALS and sum(row[0] == rows[-1][0] for row in rows) == 1:
        raise InputError(
            f"{path}, line {numbers[-1]}: {rows[-1][0]!r} looks like a row of totals. "
            "Delete it or, if it is a trial, give it another label."
        )

    header = [name.strip() for name in rows[0]]
    body = []
    for row, line in zip(rows[1:], numbers[1:], strict=True):
        if any(cell.strip() for cell in row[len(header) :]):
            raise InputError(
                f"{path}, line {line}: {len(row)} cells, but the header has {len(header)}. "
                f"Name every column, and put quotes around cells that hold {delimiter!r}."
            )
        cells = [cell.strip() or None for cell in row[: len(header)]]
        body.append(cells + [None] * (len(header) - len(cells)))
    marks = decimal_marks({cell for row in body for cell in row if cell}, delimiter)
    frame = pd.DataFrame(body, columns=header, dtype=object)
    used = [bool(name) or frame.iloc[:, i].notna().any() for i, name in enumerate(header)]
    frame.columns = [name or f"unnamed_{i + 1}" for i, name in enumerate(header)]
    return Sheet(frame.loc[:, used], numbers[0], numbers[1:], marks)


def _find_header(lines: list[str], expected: set[str]) -> tuple[int, str]:
    def score(candidate: tuple[int, str]) -> tuple[int, int]:
        index, delimiter = candidate
        cells = lines[index].split(delimiter)
        known = len(expected.intersection(map(header_key, cells)))
        words = sum(bool(header_key(cell)) and not is_number(cell) for cell in cells)
        return known, len(cells) if known else words

    searched = range(min(len(lines), _HEADER_SEARCH_LINES))
    candidates = [(index, delimiter) for index in searched for delimiter in _DELIMITERS]
    return max(candidates, key=score, default=(0, ","))
