"""From E-Prime's text log to a sheet, with a row for each innermost frame as in E-DataAid."""

import io
from dataclasses import dataclass, field

from nengo_gaze.tables import limits
from nengo_gaze.tables.sheet import NoTrialsError, Sheet, records_sheet
from nengo_gaze.tables.text import decode, encoding_remedy

_LEVELS = {str(level) for level in range(1, limits.MAX_DEPTH + 1)}
_HEADER_START, _HEADER_END = "*** Header Start ***", "*** Header End ***"
_FRAME_START, _FRAME_END = "*** LogFrame Start ***", "*** LogFrame End ***"


@dataclass
class _Row:
    line: int
    level: int
    entries: dict[str, str] = field(default_factory=dict)


def is_eprime(start: str) -> bool:
    """Whether text starts as E-Prime's log does."""
    return start.lstrip().startswith(_HEADER_START)


def read_eprime(data: bytes, name: str, encoding: str | None) -> Sheet:
    """Each row also has what its outer frames and the header logged."""
    text, _ = decode(data, name, encoding, encoding_remedy())
    limits.check_shape(name, text.count(_FRAME_END))
    rows: list[_Row] = []
    header: dict[str, str] = {}
    frame: _Row | None = None
    level, n_entries = 1, 0
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        line = line.strip()
        key, colon, value = line.partition(":")
        if line in (_HEADER_START, _FRAME_START):
            frame = _Row(number, level)
        elif frame is None:
            level = int(value) if key == "Level" and value.strip() in _LEVELS else level
        elif line == _HEADER_END:
            header, frame = frame.entries, None
        elif line == _FRAME_END:
            n_entries += _close(frame, rows, header)
            limits.check_size(name, n_entries, limits.MAX_ENTRIES, "cells")
            frame = None
        elif colon:
            frame.entries[key.strip()] = value.strip()
    if not rows:
        raise NoTrialsError(
            f"{name} is an E-Prime log with no trials. Give the log of a finished session."
        )
    sheet = records_sheet([row.entries for row in rows], name, "line", [row.line for row in rows])
    return sheet.noting("an E-Prime log", *["its unfinished last frame left out"] * bool(frame))


def _close(frame: _Row, rows: list[_Row], header: dict[str, str]) -> int:
    """Hand a frame's entries down to those within it, which E-Prime logs first, and count them."""
    n_inner = 0
    while n_inner < len(rows) and (row := rows[-1 - n_inner]).level > frame.level:
        for key, value in frame.entries.items():
            if row.entries.setdefault(key, value) != value:
                row.entries[f"{key}[level {frame.level}]"] = value
        row.level, n_inner = frame.level, n_inner + 1
    if not n_inner:
        frame.entries = header | frame.entries
        rows.append(frame)
    return len(frame.entries) * max(n_inner, 1)
