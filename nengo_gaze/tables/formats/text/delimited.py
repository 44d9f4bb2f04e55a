"""From text to a sheet: finding the header and the separator, and splitting the lines."""

import csv
import io
import re

from nengo_gaze.errors import InputError
from nengo_gaze.tables import limits
from nengo_gaze.tables.formats.text import aligned
from nengo_gaze.tables.sheet import (
    HEADER_SEARCH_ROWS,
    Knows,
    NoTrialsError,
    Row,
    Sheet,
    header_score,
    is_rule,
    text_sheet,
)
from nengo_gaze.tables.text import decode, encoding_remedy

_DELIMITERS = {",": "", ";": "semicolons", "\t": "tabs", "|": "bars"}
_HEADER_SEARCH_LETTERS = 30_000
_COMMENTS = ("#", "```")
_QUOTED_ROW_NUMBER = re.compile(r'"\d+"')


def read_delimited(data: bytes, name: str, knows: Knows, encoding: str | None) -> Sheet:
    """Read a table whose header is the first line that names the most known columns."""
    text, encoding = decode(data, name, encoding, encoding_remedy())
    limits.check_shape(name, max(text.count("\n"), text.count("\r")) - 1)
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="").readlines()
    limits.check_size(
        name, max(map(len, lines), default=0), limits.MAX_LINE_BYTES, "bytes in a line"
    )
    start, delimiter = _find_header(lines[:HEADER_SEARCH_ROWS], knows)
    widths = [line.count(delimiter) if delimiter else len(line.split()) for line in lines]
    limits.check_size(name, sum(widths), limits.MAX_ENTRIES, "cells")
    limits.check_shape(name, 0, sum(widths[start : start + 1]) if delimiter else max(widths))
    try:
        sheet = text_sheet(_rows(lines, start, delimiter, name, knows), name, "line", delimiter)
    except InputError as error:
        if delimiter and lines and not any(map(knows, lines[start].split(delimiter))):
            raise NoTrialsError(str(error)) from None
        raise
    notes = [encoding] * (encoding != "UTF-8") + [_DELIMITERS.get(delimiter, "aligned text")]
    notes += [f"the header on line {start + 1}"] * (start > 0)
    return sheet.noting(*filter(None, notes))


def _rows(lines: list[str], start: int, delimiter: str, name: str, knows: Knows) -> list[Row]:
    if delimiter:
        return _split(lines, start, delimiter, name)
    kept = [
        (number, line)
        for number, line in enumerate(lines[start:], start + 1)
        if number == start + 1 or not (_is_comment(line) or is_rule(line) or line.isspace())
    ]
    return aligned.split(kept, name, knows)


def _is_comment(line: str) -> bool:
    """A ``#`` that runs on into a number or a word starts a label, such as ``#3`` or ``#N/A``."""
    return bool(re.match(r"\s*(#+(\s|$)|```)", line))


def _find_header(lines: list[str], knows: Knows) -> tuple[int, str]:
    """The header's index, and its delimiter, which is empty for aligned text."""
    lines = [line[:_HEADER_SEARCH_LETTERS] for line in lines]
    scores = {
        (index, delimiter): header_score(line.split(delimiter), knows)
        for index, line in enumerate(lines)
        for delimiter in _DELIMITERS
    }
    best = max(scores, key=scores.__getitem__, default=(0, ","))
    known, n_entries = scores.get(best, (0, 0))
    if lines and not (known and n_entries > 1):
        spaced = [aligned.header_score(line[:2000], knows) for line in lines]
        index = spaced.index(max(spaced))
        if spaced[index][1] > known:
            return index, ""
    return best


def _split(lines: list[str], start: int, delimiter: str, name: str) -> list[Row]:
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[Row] = []
    number = start + 1
    usual_limit = csv.field_size_limit(limits.MAX_LINE_BYTES)  # an entry may hold a trial's gaze
    try:
        for row in reader:
            line, n_filled = lines[number - 1], sum(map(bool, map(str.strip, row)))
            is_comment = line.lstrip().startswith(_COMMENTS) and (
                n_filled == 1 or (_is_comment(line) and len(row) != len(rows[0][1] if rows else ()))
            )
            # NumPy writes its header after a "#".
            if n_filled and not (rows and (is_comment or is_rule(line))):
                rows.append((number, row))
            number = start + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}, line {number}: {error}. Check its quotation marks.") from None
    finally:
        csv.field_size_limit(usual_limit)
    if len(rows) < 2:
        return rows

    (first, header), *body = rows
    if all(  # R's write.table gives its row names no header
        len(row) == len(header) + 1 and row[-1] and _QUOTED_ROW_NUMBER.match(lines[number - 1])
        for number, row in body
    ):
        return [(first, ["", *header]), *body]
    if delimiter == "\t" and any(len(row) != len(header) for _, row in body):
        packed = [(number, [entry for entry in row if entry.strip()]) for number, row in rows]
        if len({len(row) for _, row in packed}) == 1:  # lined up with as many tabs as it took
            return packed
    return rows
