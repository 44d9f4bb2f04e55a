"""When each trial began and ended, and when its events came."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from nengo_gaze.ephys import sheets
from nengo_gaze.ephys.sheets import Tables
from nengo_gaze.errors import InputError, option, unknown_name
from nengo_gaze.process import Array
from nengo_gaze.running.physiology import RESPONSE, STIMULUS
from nengo_gaze.tables.notes import Routine, counted
from nengo_gaze.tables.options import column_option
from nengo_gaze.tables.sheet import Sheet

START = "start"
DECIMALS = 4
"""Of a millisecond. Rounding there takes away what a conversion from seconds leaves behind."""

_REACTION_TIMES = ("rt", "reactiontime", "latency")
_NO_TIME = ("-999", "-9999")
_SECONDS_BELOW, _FEWEST_RUNNING = 60, 5
_UNITS = {"s": "seconds", "ms": "milliseconds", "samples": "samples"}


@dataclass(frozen=True)
class Clock:
    """A table of trials, and their places in time.

    Attributes
    ----------
    sheet : Sheet
    start_ms, stop_ms : (trials,) arrays
        On the table's clock, and NaN where it does not say.
    is_session : bool
        Whether that clock runs through the session. Otherwise each trial has its own.
    unit : str
        That in which the table gives the trials' starts.
    is_simulated : bool
        Whether `Result.to_nwb` wrote the table.
    """

    sheet: Sheet
    start_ms: Array
    stop_ms: Array
    is_session: bool
    unit: str
    sample_rate_hz: float | None = None
    is_simulated: bool = False

    @property
    def zero_ms(self) -> Array:
        """The time from which each trial counts."""
        return self.start_ms if self.is_session else np.zeros(len(self.start_ms))

    def of_rows(self, rows: Array) -> "Clock":
        """A copy with the trials at these places."""
        sheet = self.sheet.of_rows(rows)
        return replace(self, sheet=sheet, start_ms=self.start_ms[rows], stop_ms=self.stop_ms[rows])

    def header_of(self, event: str) -> str | None:
        """The column that an event names, with or without an ending such as ``_time``."""
        headers = list(self.sheet.entries)
        stem, unit = sheets.split_unit(event)
        stems = [stem, f"{stem}time", *_REACTION_TIMES * (event == RESPONSE)]
        found = [event] * (event in headers and sheets.is_timely(event))
        found += [
            header
            for each in stems
            for header in filter(sheets.is_timely, headers)
            if sheets.split_unit(header)[0] == each and (not unit or event not in headers)
        ]
        return next(iter(found), event if event in headers else None)

    def events_ms(self, event: str, remark: Callable[[str], None]) -> Array:
        """An event's time in each trial, from `zero_ms`. It is NaN where the trial has none."""
        header = None if event == START else self.header_of(event)
        if event == START or (event == STIMULUS and header is None and not self.is_session):
            return np.zeros(len(self.start_ms))
        if header is None:
            known = [START, *map(str, filter(sheets.is_timely, self.sheet.entries))]
            raise unknown_name(option("align"), event, known)
        times = self._read(header, remark).round(DECIMALS)
        if 0 < (count := int(np.isnan(times).sum())) < len(times):
            remark(Routine(f"Left out {counted(count, 'trial')} with no {header}."))
        return times

    def _read(self, header: str, remark: Callable[[str], None]) -> Array:
        """Of the units and clocks that a header allows, take the first that fits most trials."""
        if self.sheet.entries[header].map(lambda each: isinstance(each, tuple)).any():
            raise InputError(
                f"{option('align', header)}: this column has several times in one trial. Align to "
                "a column that has one time for each trial."
            )
        values = sheets.numbers(self.sheet, header, _NO_TIME)
        stem, unit = sheets.split_unit(header)
        if self.is_simulated and unit == "ms":
            return values + self.events_ms(STIMULUS, remark)
        origin, zero = "each trial's start", np.zeros(len(values))
        if stem in _REACTION_TIMES:
            values = np.where(np.isin(values, (0, -1)), np.nan, values)  # codes for no response
            if (stimulus := self.header_of(STIMULUS)) and sheets.is_timely(stimulus):
                origin, zero = stimulus, self.events_ms(STIMULUS, remark)
        if np.isnan(values).all():
            return values

        where = f"{self.sheet.name}, column {header}"
        origins = {"the session's start": -self.start_ms} if self.is_session else {}
        units = ["s", self.unit, *["ms"] * (stem in _REACTION_TIMES or not self.is_session)]
        readings = [
            (each, name, values * sheets.ms_in(each, self.sample_rate_hz, where) + shift)
            for name, shift in (origins | {origin: zero}).items()
            for each in ([unit] if unit else units)
        ]
        half = (~np.isnan(values)).sum() / 2
        fitting = (r for spare in (0, 1) for r in readings if self._near(r[2], spare).sum() > half)
        taken, origin, times = next(fitting, readings[0])
        is_far = ~np.isnan(times) & ~self._near(times, 1)
        if is_far.sum() > half:
            raise InputError(
                f"{self.sheet.at(row := int(np.argmax(is_far)))}, column {header}: "
                f"{values[row]:g} is far outside its trial, and so are most of the column's "
                "times. The times must be on the trials' clock, or count from each trial's start. "
                "If they were read in the wrong unit, state the right one, as in "
                f"{column_option('event_ms', header)}, and align to that name."
            )
        if is_far.any():
            remark(
                f"In {counted(is_far.sum(), 'trial')}, {header} lies far outside the trial, so "
                "that time is ignored."
            )
        if self.is_session and origin not in origins:
            remark(f"{header} is read as {_UNITS[taken]} from {origin}.")
        elif not unit and (taken != "s" or not self.is_session):
            remark(Routine(f"{header} is read as {_UNITS[taken]}."))
        return np.where(is_far, np.nan, times)

    def _near(self, times_ms: Array, lengths: float) -> Array:
        """Whether each time is within so many trial's lengths of its trial."""
        spare, times_ms = lengths * (self.stop_ms - self.start_ms), times_ms + self.zero_ms
        return (times_ms >= self.start_ms - spare) & (times_ms <= self.stop_ms + spare)


def read_clock(sheet: Sheet, tables: Tables, unit: str = "s", is_session: bool = True) -> Clock:
    """``unit`` is that of a header with none, unless the trials' lengths can only be seconds.

    Without ``is_session``, the times tell whether the clock runs through the session.
    """
    if sheet.entries.empty:
        raise InputError(f"{sheet.name} has no trials. Give a table with a row for each.")
    sheet = tables.with_settings(sheet)
    start, stop, unit = _bounds(sheet, tables, unit, is_session)
    if is_session and np.isnan(start).all():
        raise InputError(
            f"{sheet.at_header}: no column says when each trial began, on the spikes' clock. "
            f"Add start_time, in seconds, or name yours with {column_option('start_s', 'YOURS')}."
        )
    if (stop < start).any():
        raise InputError(
            f"{sheet.at(int(np.argmax(stop < start)))}: the trial stops before it starts. "
            "Give both times in the same unit, and on the same clock."
        )
    starts = np.unique(start[~np.isnan(start)])
    # Trials with clocks of their own all hold their zero, or start together.
    is_session |= len(starts) > 1 and starts[-1] > 0 and not starts[-1] < pd.Series(stop).min()
    if is_session and np.isnan(stop).all():
        stop = _until_next(start, starts, sheet)
        tables.remarks.append(
            "No column says when trials stop, so each trial lasts until the next one starts."
        )
    if is_session and (count := int(np.isnan(stop - start).sum())):
        tables.remarks.append(
            f"The start time or the stop time is missing in {counted(count, 'trial')}."
        )
    return Clock(sheet, start, stop, is_session, unit, tables.sample_rate_hz)


def _bounds(sheet: Sheet, tables: Tables, unit: str, is_session: bool) -> tuple[Array, Array, str]:
    """Each trial's start and stop in ms, and the unit of the start's column."""
    first, last = tables.find(sheet, "start"), tables.find(sheet, "stop")
    onset, length = tables.find(sheet, "onset"), None
    # These two are a trial's in BIDS. Unless they run through the session, they are a stimulus's.
    if is_session or (onset and not first and _is_running(sheets.numbers(sheet, onset))):
        first, length = first or onset, tables.find(sheet, "duration")
    headers, nothing = (first, last or length), np.full(len(sheet.entries), np.nan)
    start, end = (sheets.numbers(sheet, h, _NO_TIME) if h else nothing for h in headers)
    lengths = end - np.nan_to_num(start) if last else end if length else np.diff(np.sort(start))
    if pd.Series(lengths).dropna().median() < _SECONDS_BELOW:
        unit = "s"
    unit = sheets.split_unit(first)[1] or unit
    end_unit = sheets.split_unit(last or length)[1] or unit
    start = start * sheets.ms_in(unit, tables.sample_rate_hz, sheet.name)
    end = end * sheets.ms_in(end_unit, tables.sample_rate_hz, sheet.name)
    if last and (first, last, unit) != ("start_time", "stop_time", "s"):
        tables.remarks.append(Routine(f"Each trial stops at its {last}, in {_UNITS[end_unit]}."))
    return start.round(DECIMALS), (end if last else start + end).round(DECIMALS), unit


def _is_running(times: Array) -> bool:
    return len(times) >= _FEWEST_RUNNING and bool((np.diff(times) > 0).all())


def _until_next(start_ms: Array, distinct_ms: Array, sheet: Sheet) -> Array:
    """The last trial is given the median length."""
    if len(distinct_ms) < 2:
        raise InputError(f"{sheet.at_header}: no column says when trials stop. Add stop_time.")
    ends = np.append(distinct_ms[1:], distinct_ms[-1] + np.median(np.diff(distinct_ms)))
    return pd.Series(start_ms).map(pd.Series(ends, distinct_ms)).to_numpy()
