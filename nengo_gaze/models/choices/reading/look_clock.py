"""When each fixation began, in a table that is no tracker's own file."""

import contextlib
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.process import Array
from nengo_gaze.tables.entries.parsing import factorized, parse_number
from nengo_gaze.tables.event_log import (
    DISPLAY_ONSET,
    EVENT_COLUMNS,
    TRIAL_END,
    TRIAL_START,
    EventLog,
    clock_unit_ms,
)
from nengo_gaze.tables.headers.names import split_time_unit, squashed
from nengo_gaze.tables.options import NO_COLUMN, ColumnOptions, column_option
from nengo_gaze.tables.sheet import Sheet
from nengo_gaze.tables.table import Table

_USUAL_NAMES = {
    f"{look}{start}{time}"
    for look in ("fixation", "fix", "currentfix")
    for start in ("start", "onset")
    for time in ("", "time")
}
_VIEWER_ZERO, _VIEWER_EVENTS = "TRIAL_START_TIME", ("IP_START_TIME", "IP_END_TIME")
"""Data Viewer times its fixations from the first, and its interest period from long before."""


def log_of_columns(
    sheet: Sheet, rows: pd.DataFrame, trials: Table, options: ColumnOptions
) -> EventLog | None:
    """A log in which columns are the events.

    With no column of starts, and only if an event is named, each look follows the one before.
    """
    named = [event for event in (options.looks_from, options.looks_until) if event is not None]
    trial, lengths = rows["trial"].to_numpy(), rows["fixation_ms"].fillna(0).to_numpy()
    header, starts, unit_ms = _starts(sheet, trial, lengths, options.fixation_start)
    if header is None:
        if not named:
            return None
        ordered = rows.sort_values("fix_num", kind="stable").fillna({"fixation_ms": 0})
        starts = ordered.groupby("trial")["fixation_ms"].cumsum()[rows.index].to_numpy() - lengths
    else:
        trials.also_read.add(header)

    spans = pd.DataFrame({"first": starts, "last": starts + lengths}).groupby(trial, sort=False)
    first, last = spans["first"].min(), spans["last"].max()
    is_session_clock = (first > last.shift()).mean() >= 0.5
    times = {TRIAL_START: first if is_session_clock else 0 * first}
    if (first < 0).any():  # only the display can be that zero
        times[DISPLAY_ONSET] = 0 * first
    for name, numbers in _event_columns(sheet, trial, trials, named) if header else ():
        times[name] = numbers * unit_ms
        trials.also_read |= {name} & set(named)
    times[TRIAL_END] = last
    events = pd.concat(times, names=["text", "trial"]).dropna().rename("time_ms").reset_index()
    return EventLog(trial, starts, events.sort_values("time_ms", kind="stable")[EVENT_COLUMNS])


def _starts(
    sheet: Sheet, trial: Array, lengths: Array, stated: str | None
) -> tuple[str | None, Array, float]:
    """The column of starts, its times in milliseconds, and its unit."""
    headers = [h for h in sheet.entries if split_time_unit(h)[0] in _USUAL_NAMES]
    if stated is not None:
        headers = [h for h in sheet.entries if squashed(h) == squashed(stated) != ""]
        if not headers and stated != NO_COLUMN:
            error = unknown_name("column", stated, map(str, sheet.entries))
            raise InputError(
                f"{sheet.at_header}: {column_option('fixation_start', stated)}: {error}"
            )
    for header in headers[:1]:
        starts = _numbers(sheet, header)
        order = np.lexsort((starts, trial))
        steps = np.where(np.diff(trial[order]) == 0, np.diff(starts[order]), np.nan)
        unit_ms = clock_unit_ms(steps, lengths[order][:-1])
        if not np.isfinite(steps).any():  # each trial has one look
            unit_ms = 1000.0 if split_time_unit(header)[1] == "s" else 1.0
        if unit_ms and np.isfinite(starts[lengths > 0]).all():
            return header, (starts * unit_ms).round(3), unit_ms
        if stated:
            raise InputError(
                f"{sheet.at_header}, column {header}: this column does not seem to hold the "
                "fixations' start times. Every fixation needs one, which should be later than the "
                "previous start by about the previous fixation's length."
            )
    return None, lengths, 1.0


def _event_columns(
    sheet: Sheet, trial: Array, trials: Table, named: Sequence[str]
) -> Iterator[tuple[str, pd.Series]]:
    """Each trial's number in the columns that time an event, in either of the two tables."""
    has_zero = _VIEWER_ZERO in sheet.entries
    for name in dict.fromkeys([*named, *_VIEWER_EVENTS * has_zero]):
        if name in sheet.entries:
            numbers = _numbers(sheet, name)
            if has_zero and name in _VIEWER_EVENTS:
                numbers = numbers - _numbers(sheet, _VIEWER_ZERO)
            yield name, pd.Series(numbers).groupby(trial).first()
        elif name in trials.sheet.entries:
            yield name, pd.Series(_numbers(trials.sheet, name))


def _numbers(sheet: Sheet, header: str) -> Array:
    rows, entries = factorized(sheet.entries[header])
    numbers = np.full(len(entries) + 1, np.nan)
    for index, entry in enumerate(entries):
        with contextlib.suppress(ValueError):
            numbers[index] = parse_number(entry, sheet.decimal_marks[-1])
    return numbers[rows]
