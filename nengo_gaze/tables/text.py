"""From a delimited text file, as people save it, to cells and their line numbers."""

import codecs
import csv
import io
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.tables.cells import decimal_marks, header_key

_DELIMITERS = ",;\t|"
_HEADER_SEARCH_LINES = 100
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
    encodings = [name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:200]:
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    if not data.startswith((b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        for encoding in encodings or ["utf-8", "cp1252"]:
            try:
                text = data.decode(encoding)
            except UnicodeDecodeError:
                continue
            if "\0" not in text:
                return text.removesuffix("\x1a")
    raise InputError(f"{path} is not a text file that can be read. Save it as CSV in UTF-8.")


def read_sheet(path: Path, expected: Collection[str]) -> Sheet:
    """Read a table whose header is the first line that names the most ``expected`` columns."""
    lines = io.StringIO(read_text(path), newline="").readlines()
    start, delimiter = _find_header(lines, {header_key(name) for name in expected})
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, numbers = [], []
    line = start + 1
    try:
        for row in reader:
            filled = [cell for cell in row if cell.strip()]
            is_comment = len(filled) == 1 and lines[line - 1].lstrip().startswith("#")
            if filled and not is_comment:
                rows.append(row)
                numbers.append(line)
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: {error}. Check its quotation marks.") from None
    if not rows:
        raise InputError(f"{path} is empty. It needs a header and a line for each trial.")

    header = [name.strip() for name in rows[0]]
    body = []
    for row, line in zip(rows[1:], numbers[1:], strict=True):
        if any(cell.strip() for cell in row[len(header) :]):
            raise InputError(
                f"{path}, line {line}: {len(row)} cells, but the header has {len(header)}. "
                f"Name every column, and put quotes around cells that hold {delimiter!r}."
            )
        cells = [cell if cell.strip() else None for cell in row[: len(header)]]
        body.append(cells + [None] * (len(header) - len(cells)))
    marks = decimal_marks({cell for row in body for cell in row if cell}, delimiter)
    frame = pd.DataFrame(body, columns=header, dtype=object)
    used = [bool(name) or frame.iloc[:, i].notna().any() for i, name in enumerate(header)]
    frame.columns = [name or f"unnamed_{i + 1}" for i, name in enumerate(header)]
    return Sheet(frame.loc[:, used], numbers[0], numbers[1:], marks)


def _find_header(lines: list[str], expected: set[str]) -> tuple[int, str]:
    def score(candidate: tuple[int, str]) -> tuple[int, int]:
        index, delimiter = candidate
        names = [header_key(name) for name in lines[index].split(delimiter)]
        known = len(expected.intersection(names))
        return known, len(names) if known else sum(map(bool, names))

    searched = range(min(len(lines), _HEADER_SEARCH_LINES))
    candidates = [(index, delimiter) for index in searched for delimiter in _DELIMITERS]
    return max(candidates, key=score, default=(0, ","))
