"""A table's entries with their places, and how they are cut out of the rows around them."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self, TypeAlias

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.process import Array
from nengo_gaze.tables import limits
from nengo_gaze.tables.entries.parsing import decimal_marks, is_number
from nengo_gaze.tables.event_log import EventLog
from nengo_gaze.tables.headers.names import header_key
from nengo_gaze.tables.write import unguarded

Knows: TypeAlias = Callable[[str], bool]
"""Whether an entry is one of the headers that are expected."""

Row: TypeAlias = tuple[int, list[str]]
"""A row's number in its file, and its entries."""

HEADER_SEARCH_ROWS = 100

_TOTALS = {"total", "totals", "grand_total", "sum", "average"}
_RULE = re.compile(r"[\s:+|=-]*")
_UNNAMED = re.compile(r"|Unnamed: 0|\.\.\.1")
"""What pandas and R call a column of row numbers that they have read back."""


class NoTrialsError(InputError):
    """A file is something other than a table of trials, so a folder is read without it."""


@dataclass(frozen=True)
class Sheet:
    """Entries under their headers, None where empty.

    ``places`` has each row's line or label, ``is_text`` is false if the entries came with
    types, and ``notes`` says what was recognised in the file's form. There is a
    ``thousands_mark`` only if the user has stated the decimal one. ``units`` has what stood
    under each header, ``codes`` the numbers behind a column's labels (NaN for a missing value),
    and ``skipped`` counts the rows that were left out, by reason. A sheet that ``was_found`` lay
    in a folder or an archive, and need not be a table of trials. An eye tracker's file has a
    ``log`` of times. ``name_column`` holds the file's name, where that stands for the subject.
    ``selected_by`` has the headers that ``where`` looked at.
    """

    entries: pd.DataFrame
    name: str
    at_header: str
    place_word: str
    places: Sequence[object]
    decimal_marks: str = "."
    is_text: bool = False
    notes: list[str] = field(default_factory=list)
    thousands_mark: str = ""
    units: Mapping[str, str] = field(default_factory=dict)
    codes: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    skipped: Counter[str] = field(default_factory=Counter)
    was_found: bool = False
    log: EventLog | None = None
    name_column: str | None = None
    selected_by: frozenset[str] = frozenset()

    def at(self, row: int) -> str:
        """Where a row is, for a message."""
        place = self.places[row]
        return f"{self.name}, {self.place_word} {place}" if self.place_word else str(place)

    def noting(self, *notes: str) -> Self:
        """A copy with these notes before its own."""
        return replace(self, notes=[*notes, *self.notes])

    def without(self, rows: Array, reason: str) -> Self:
        """A copy that lacks the rows in a mask. ``reason`` follows "3 rows" in a remark."""
        if not rows.any():
            return self
        skipped = self.skipped + Counter({reason: int(rows.sum())})
        return replace(self.of_rows(np.flatnonzero(~rows)), skipped=skipped)

    def of_rows(self, rows: Array) -> Self:
        """A copy with the rows at these positions."""
        return replace(
            self,
            entries=self.entries.iloc[rows].reset_index(drop=True),
            places=[self.places[row] for row in rows.tolist()],
            log=self.log and self.log.of_rows(rows),
        )


def stacked(sheets: Sequence[Sheet]) -> Sheet:
    """Several sheets as one, in which a row's place names its file."""
    first, *others = sheets
    if not others:
        return first
    name = f"{first.name} and {len(others):,} more"
    entries = pd.concat([sheet.entries for sheet in sheets], ignore_index=True)
    places = [sheet.at(row) for sheet in sheets for row in range(len(sheet.entries))]
    return Sheet(entries, name, name, "", places, is_text=all(sheet.is_text for sheet in sheets))


def frame_sheet(frame: pd.DataFrame, name: str, places: Sequence[object]) -> Sheet:
    """A DataFrame's entries, which include any index that has a name."""
    levels = [level for level in frame.index.names if level is not None and level not in frame]
    entries = (frame.reset_index(levels) if levels else frame).reset_index(drop=True)
    return Sheet(entries, name, name, "row", places)


def records_sheet(
    records: Sequence[Mapping[str, str]], name: str, place_word: str, places: Sequence[object]
) -> Sheet:
    """The sheet in rows of text that each name their own columns."""
    headers = list(dict.fromkeys(header for record in records for header in record))
    limits.check_shape(name, len(records), len(headers))
    columns = {h: [record.get(h, "").strip() or None for record in records] for h in headers}
    entries = pd.DataFrame(columns, range(len(records)), dtype=object)
    marks = decimal_marks({entry for column in columns.values() for entry in column if entry}, "")
    return Sheet(entries, name, name, place_word, places, marks, is_text=True)


def header_score(entries: Sequence[str], knows: Knows) -> tuple[int, int]:
    """Of a file's first rows, the header scores highest."""
    known = sum(map(knows, set(entries)))
    words = sum(bool(header_key(entry)) and not is_number(entry) for entry in entries)
    return known, len(entries) if known else words


def is_rule(line: str) -> bool:
    """Whether a line only underlines a header or frames a table."""
    return bool(_RULE.fullmatch(line)) and ("--" in line or "==" in line)


def text_sheet(rows: list[Row], name: str, place_word: str, delimiter: str = "") -> Sheet:
    """The sheet in rows of text that are not empty, of which the first is the header."""
    if not rows:
        raise NoTrialsError(f"{name} is empty. It needs a header and a line for each trial.")
    (header_place, first), *rest = rows
    header, notes = [unguarded(entry.strip()) for entry in first], []
    limits.check_shape(name, len(rest), len(header))
    if repeats := sum(row == first for _, row in rest):  # as when files were joined
        rest = [(place, row) for place, row in rest if row != first]
        notes.append(f"repeated headers skipped: {repeats:,}")
    _refuse_totals(rest, f"{name}, {place_word}")

    body, width = [], len(header)
    for place, row in rest:
        if len(row) > width and any(entry.strip() for entry in row[width:]):
            quotes = f", and put quotes around cells that hold {delimiter!r}" * bool(delimiter)
            raise InputError(
                f"{name}, {place_word} {place}: {len(row)} cells, but the header has {width}. "
                f"Name every column{quotes}."
            )
        entries = [unguarded(entry.strip()) or None for entry in row[:width]]
        body.append(entries + [None] * (width - len(entries)))
    marks = decimal_marks({entry for row in body for entry in row if entry}, delimiter)
    notes += ["decimal commas"] * ("," in marks)

    frame = pd.DataFrame(body, columns=range(width), dtype=object)
    used = [index for index in frame if header[index] or frame[index].notna().any()]
    if len(used) > 1 and _UNNAMED.fullmatch(header[used[0]]) and _numbers_rows(frame[used[0]]):
        used = used[1:]
        notes.append("row numbers dropped")
    frame = frame[used].set_axis([header[i] or f"unnamed_{i + 1}" for i in used], axis=1)
    at_header, places = f"{name}, {place_word} {header_place}", [place for place, _ in rest]
    return Sheet(frame, name, at_header, place_word, places, marks, True, notes)


def _numbers_rows(entries: pd.Series) -> bool:
    return entries.is_unique and all(re.fullmatch(r"0|[1-9]\d*", entry or "") for entry in entries)


def _refuse_totals(rows: list[Row], where: str) -> None:
    if len(rows) > 1:
        place, (label, *_) = rows[-1]
        if header_key(label) in _TOTALS and sum(row[0] == label for _, row in rows) == 1:
            raise InputError(
                f"{where} {place}: {label!r} looks like a row of totals. "
                "Delete it or, if it is a trial, give it another label."
            )
