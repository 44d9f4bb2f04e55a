"""From Tobii's export, with a row for each sample, to a sheet with a row for each fixation."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.process import Array
from nengo_gaze.tables import limits
from nengo_gaze.tables.entries.parsing import (
    as_identifiers,
    decimal_marks,
    entry_text,
    parse_number,
)
from nengo_gaze.tables.event_log import OVERLAP, EventLog
from nengo_gaze.tables.formats.damage import damaged
from nengo_gaze.tables.formats.stream import Stream
from nengo_gaze.tables.formats.tobii.times import as_numbers, event_log
from nengo_gaze.tables.headers.names import is_trial_key, squashed
from nengo_gaze.tables.sheet import Knows, Sheet

_KIND = re.compile(r"eyemovementtype|gazeeventtype")
_LENGTH = re.compile(r"(gaze|eyemovement)eventduration(ms|[uμµ]s)?")
_INDEX = re.compile(r"eyemovementtypeindex|fixationindex")
_STIMULUS = re.compile(r"presentedstimulusname|medianame")
_STAMP = re.compile(r"recordingtimestamp(ms|[uμµ]s)?")
_SENSOR = re.compile(r"sensor")
_EVENT = re.compile(r"event|studioevent")
_EVENT_VALUE = re.compile(r"eventvalue|studioeventdata")
_HIT = re.compile(
    r"AOI[ ._]?hit[ ._]?\W?(?:.*(?: - |\.\.\.))?(.+?)[\].]?|AOI\[(.+)\]Hit", re.IGNORECASE
)
"""Pro Lab's ``AOI hit [stimulus - area]``, also as R rewrites it, and Studio's."""


@dataclass
class _Runs:
    """Stretches of samples in which nothing that matters changes, each under its first row."""

    firsts: pd.DataFrame
    rows: Array
    n_samples: Array
    n_hits: Array
    is_shown: Array
    events: pd.DataFrame


def is_tobii(headers: Iterable[object]) -> bool:
    """Whether these are the headers of samples that were sorted into eye movements."""
    return bool(_named(_KIND, headers := list(headers)) and _named(_LENGTH, headers))


def sample_header(start: str) -> tuple[list[str], str] | None:
    """The headers and the delimiter, if text starts as Tobii's export does."""
    line = re.split("[\r\n]", start, maxsplit=1)[0]
    if re.search("(?i)event.?duration", line) and len(line) < csv.field_size_limit():
        for delimiter in "\t,;":
            if is_tobii(headers := next(csv.reader([line], delimiter=delimiter))):
                return [header.strip() for header in headers], delimiter
    return None


def read_tobii(
    stream: Stream, headers: list[str], delimiter: str, knows: Knows, encoding: str | None
) -> Sheet:
    """Read text a block at a time, so that hours of samples need little memory."""
    import pyarrow

    name, numbers = stream.name, [str(number) for number in range(len(headers))]
    _check_headers(headers, name)

    def runs() -> Iterator[_Runs]:
        line = 2
        for count, block in enumerate(stream.blocks(encoding)):
            block = block if count else block.partition(b"\n")[2]
            if not block.strip():
                continue
            try:
                samples = _parsed(block, numbers, delimiter)
            except pyarrow.ArrowInvalid as error:
                raise damaged(f"{name}, after line {line - 1},", "a Tobii export", error) from None
            yield _runs(samples.rename_columns(headers), line, knows, stream.text_of)
            line += len(samples)

    entries, lines, log = _fixations(runs(), headers, name, knows)
    marks = decimal_marks(set(entries.stack().dropna()), delimiter)
    sheet = Sheet(entries, name, f"{name}, line 1", "line", lines.tolist(), marks, is_text=True)
    return replace(sheet, log=log).noting(_note(headers))


def as_fixations(sheet: Sheet, knows: Knows) -> Sheet:
    """The same for samples that came in a workbook, a DataFrame or another format."""
    import pyarrow

    headers = list(map(str, sheet.entries))
    _check_headers(headers, sheet.name)
    texts = [as_identifiers(entries).fillna("") for _, entries in sheet.entries.items()]
    samples = pyarrow.table([pyarrow.array(each).cast("binary") for each in texts], headers)
    runs = [_runs(samples, 0, knows, bytes.decode)] if len(samples) else []
    entries, rows, log = _fixations(runs, headers, sheet.name, knows)
    sheet = replace(
        sheet, entries=entries, places=[sheet.places[row] for row in rows], is_text=True
    )
    return replace(sheet, log=log).noting(_note(headers))


def _parsed(block: bytes, names: list[str], delimiter: str) -> Any:
    import pyarrow.csv

    try:
        return pyarrow.csv.read_csv(
            pyarrow.BufferReader(block),
            pyarrow.csv.ReadOptions(
                use_threads=False, column_names=names, block_size=len(block) + 1
            ),
            pyarrow.csv.ParseOptions(delimiter=delimiter),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, "binary")),
        )
    except pyarrow.ArrowInvalid:
        # Arrow's own hook for bad rows prints a traceback if they are not UTF-8.
        trimmed, count = re.subn(rb"(?m)^[ \t]+(?=\r?$)", b"", block)
        if not count:
            raise
        return _parsed(trimmed, names, delimiter)


def _note(headers: Sequence[str]) -> str:
    sensor = " of the eye tracker alone" * bool(_named(_SENSOR, headers))
    return f"Tobii samples{sensor} as fixations" + ", but no AOI hit columns" * (not _hits(headers))


def _named(pattern: re.Pattern, headers: Iterable[Any]) -> list[str]:
    return [header for header in headers if pattern.fullmatch(squashed(header))][:1]


def _hits(headers: Sequence[str]) -> dict[str, str]:
    return {h: found[1] or found[2] for h in headers if (found := _HIT.fullmatch(h))}


def _check_headers(headers: list[str], name: str) -> None:
    limits.check_shape(name, 0, len(headers))
    for header in pd.Index(headers)[pd.Index(headers).duplicated()]:
        raise InputError(f"{name}: two columns are named {header!r}. Rename one.")


def _movement(headers: Sequence[str]) -> list[str]:
    return [*_named(_KIND, headers), *_named(_LENGTH, headers), *_named(_INDEX, headers)]


def _of_trial(headers: Sequence[str], knows: Knows) -> list[str]:
    """The columns whose change may start a trial, or bring its response."""
    known = [h for h in headers if (knows(h) or is_trial_key(h)) and not _named(_INDEX, [h])]
    return known + _named(_STIMULUS, headers)


def _runs(samples: Any, first: int, knows: Knows, decode: Callable[[bytes], str]) -> _Runs:
    import pyarrow.compute

    headers, equal = samples.column_names, pyarrow.compute.equal
    rows, events = first + np.arange(len(samples)), _events(samples, first, decode)
    for header in _named(_SENSOR, headers):  # the mouse's rows repeat the eye's movement
        of_eye = pyarrow.compute.match_substring_regex(samples[header], r"(?i)eye|^\s*$")
        samples, rows = samples.filter(of_eye), rows[of_eye.to_numpy()]
    changes = np.arange(len(samples)) == 0
    for header in (*_movement(headers), *_of_trial(headers, knows)) if len(samples) else ():
        changes[1:] |= ~equal(samples[header][1:], samples[header][:-1]).to_numpy()
    starts, hits = np.flatnonzero(changes), _hits(headers)

    def count(header: str, *words: bytes) -> Array:
        holds = pyarrow.compute.is_in(samples[header], pyarrow.array(words)).to_numpy()
        return np.add.reduceat(holds, starts, dtype=np.int32)

    n_hits = np.zeros((len(starts), len(hits)), dtype=np.int32)
    is_shown = np.zeros(len(starts), dtype=bool)
    for index, header in enumerate(hits):
        n_hits[:, index] = count(header, b"1", b"1.0", b"1,0", b"True", b"true", b"TRUE")
        is_shown |= n_hits[:, index] + count(header, b"0", b"0.0", b"0,0") > 0
    firsts = {
        header: [
            decode(entry).strip() or None for entry in samples[header].take(starts).to_pylist()
        ]
        for header in headers
        if header not in hits
    }
    n_samples = np.diff(starts, append=len(samples))
    entries = pd.DataFrame(firsts, dtype=object)
    return _Runs(entries, rows[starts], n_samples, n_hits, is_shown, events)


def _events(samples: Any, first: int, decode: Callable[[bytes], str]) -> pd.DataFrame:
    """The ``row``, ``stamp`` and ``text`` of each event, such as a key or a message."""
    import pyarrow.compute

    headers, rows = samples.column_names, np.zeros(0, dtype=int)
    for header in _named(_EVENT, headers):
        rows = np.flatnonzero(pyarrow.compute.binary_length(samples[header]).to_numpy())

    def texts(pattern: re.Pattern) -> pd.Series:
        entries = [samples[header].take(rows).to_pylist() for header in _named(pattern, headers)]
        return pd.Series(list(map(decode, entries[0])) if entries else "", rows, dtype="str")

    text = (texts(_EVENT) + " " + texts(_EVENT_VALUE)).str.strip()
    return pd.DataFrame({"row": first + rows, "stamp": texts(_STAMP), "text": text})


def _joined(blocks: Iterable[_Runs], headers: list[str], name: str, knows: Knows) -> _Runs:
    """All runs, with those made whole that only a block's end or an event's row had parted."""
    parts, n_runs = [], 0
    for part in blocks:
        parts.append(part)
        n_runs += len(part.rows) + len(part.events)
        limits.check_shape(name, n_runs, len(headers))
    if not any(len(part.rows) for part in parts):
        raise InputError(f"{name} has no samples of gaze. Export the recordings again.")
    entries = pd.concat([part.firsts for part in parts], ignore_index=True)
    rows, n_samples, n_hits, is_shown = (
        np.concatenate([getattr(part, each) for part in parts])
        for each in ("rows", "n_samples", "n_hits", "is_shown")
    )
    watched = _movement(headers) + _of_trial(headers, knows)
    entries[watched[0]] = entries[watched[0]].map(str.lower, na_action="ignore")
    is_event = entries[watched[0]].isna()
    last_sample = np.maximum.accumulate(np.where(is_event, 0, entries.index))
    before = entries[watched].iloc[last_sample].set_axis(entries.index)
    entries[watched] = entries[watched].where(entries[watched].notna(), before)
    starts = np.flatnonzero(np.diff(_number_runs(entries[watched]), prepend=-1))
    return _Runs(
        entries.iloc[starts].reset_index(drop=True),
        rows[starts],
        np.add.reduceat(n_samples * ~is_event.to_numpy(), starts),
        np.add.reduceat(n_hits, starts),
        np.logical_or.reduceat(is_shown, starts),
        pd.concat([part.events for part in parts], ignore_index=True),
    )


def _fixations(
    blocks: Iterable[_Runs], headers: list[str], name: str, knows: Knows
) -> tuple[pd.DataFrame, Array, EventLog | None]:
    """A row for each fixation or each trial's piece of one, its first sample, and the times."""
    runs, hits = _joined(blocks, headers, name, knows), _hits(headers)
    entries, of_trial = runs.firsts, _of_trial(headers, knows)
    kind, length, *_ = movement = _movement(headers)
    is_fixation = (entries[kind] == "fixation").to_numpy()

    added: dict[str, list] = {}
    if not any(squashed(header).startswith("trial") and knows(header) for header in headers):
        added["trial"] = _trial_numbers(entries, of_trial, runs.is_shown if hits else None)
    if hits:
        # With its index, a fixation is known again after rows of anything else.
        whole = _number_runs(entries[movement])
        if len(movement) > 2 and is_fixation.any():
            whole[is_fixation] = len(entries) + _number_runs(entries.loc[is_fixation, movement])
        share = runs.n_samples / np.bincount(whole, runs.n_samples).clip(1)[whole]
        ms = _lengths(entries[length], is_fixation, name)
        ms = np.where(share < 1, np.round(ms * share), ms)
        inside = is_fixation[:, None] & (2 * runs.n_hits >= runs.n_samples[:, None].clip(1))
        areas = np.array(list(hits.values()), dtype=object)
        added["fixation_ms"] = [
            entry_text(each) or None for each in np.where(is_fixation, ms, np.nan)
        ]
        added["fixated"] = [OVERLAP.join(dict.fromkeys(areas[row])) or None for row in inside]
    else:
        added["fix_num"] = [str(number) for number in range(1, len(entries) + 1)]
    kept = is_fixation | (np.diff(_number_runs(entries[of_trial]), prepend=-1) > 0)
    entries = entries.drop(columns=movement).assign(**pd.DataFrame(added, dtype=object))
    log = _log(entries, runs, ms).of_rows(np.flatnonzero(kept)) if hits else None
    return entries[kept].reset_index(drop=True), runs.rows[kept], log


def _log(entries: pd.DataFrame, runs: _Runs, lengths_ms: Array) -> EventLog:
    def column(pattern: re.Pattern) -> Any:
        return next((entries[header] for header in _named(pattern, entries)), None)

    described = {
        "row": runs.rows,
        "stamp": column(_STAMP),
        "ms": lengths_ms,
        "trial": _number_runs(entries[[header for header in entries if is_trial_key(header)]]),
        "stimulus": column(_STIMULUS),
        "has_areas": runs.is_shown,
    }
    used = (_STAMP, _SENSOR, _STIMULUS, _EVENT, _EVENT_VALUE)
    columns = tuple(header for pattern in used for header in _named(pattern, entries))
    return replace(event_log(pd.DataFrame(described), runs.events), columns=columns)


def _number_runs(entries: pd.DataFrame) -> Array:
    """The same number for successive rows that are alike."""
    texts = entries.fillna("").to_numpy()
    return np.append(0, np.cumsum((texts[1:] != texts[:-1]).any(axis=1)))


def _trial_numbers(entries: pd.DataFrame, of_trial: list[str], is_shown: Array | None) -> list:
    """Count each recording's stimuli that have areas. Without stimuli, count changes of input."""
    keys = [header for header in of_trial if is_trial_key(header)]
    stimulus = _named(_STIMULUS, of_trial)
    runs = _number_runs(entries[keys + stimulus].ffill() if stimulus else entries[of_trial])
    counts = np.ones(len(runs), dtype=bool)
    if stimulus and is_shown is not None:
        counts = np.bincount(runs, is_shown)[runs] > 0
    starts = pd.Series(counts & (np.diff(runs, prepend=-1) > 0))
    numbers = starts.groupby(_number_runs(entries[keys].ffill())).cumsum()
    return [str(number) if shown else None for number, shown in zip(numbers, counts, strict=True)]


def _lengths(entries: pd.Series, is_fixation: Array, name: str) -> Array:
    """Each length in milliseconds. A fixation must have one, and other movements may be NaN."""
    lengths = as_numbers(entries).copy()
    try:
        lengths[is_fixation] = [parse_number(entry or "", ",") for entry in entries[is_fixation]]
    except ValueError as error:
        raise InputError(f"{name}, column {entries.name}: {error}") from None
    return lengths / (1000 if squashed(entries.name).endswith(("us", "μs", "µs")) else 1)
