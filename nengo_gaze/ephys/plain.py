"""A table with a row for each spike, on the session's clock or on each trial's own."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from nengo_gaze.ephys import sheets
from nengo_gaze.ephys.clock import Clock, read_clock
from nengo_gaze.ephys.session import Session, by_cell, usual_interval
from nengo_gaze.ephys.sheets import Tables
from nengo_gaze.errors import InputError, option
from nengo_gaze.process import Array
from nengo_gaze.tables.entries.parsing import numbered, numbers_if_lossless
from nengo_gaze.tables.notes import Routine, counted
from nengo_gaze.tables.opening import TableLike
from nengo_gaze.tables.options import column_option
from nengo_gaze.tables.sheet import Sheet

_SITTING = ("subject", "session")
_SECONDS_BELOW, _MILLISECONDS_FROM = 0.6, 5
"""A cell's usual interval between spikes. Between the two, it could be in either unit."""

_TRIALS_IN_A_ROW, _STRAY_SHARE = 5, 0.02
_ROUND_MS, _UNSEEN_SPIKES = (100, 50, 10, 5), 5
_SHORTEST_TRIAL_MS, _LONGEST_TRIAL_MS = 10, 60_000


class SpikeTable:
    """Reads a table of spikes, with that of its trials if there is one.

    Attributes
    ----------
    session : Session
    clock : Clock
    laid_ms : (trials,) array or None
        If each trial has its own clock, where its zero was put on the one of `session`.
    """

    def __init__(self, source: TableLike, trials: TableLike | None, tables: Tables) -> None:
        self._tables, self._sheet = tables, tables.open(source)
        sheet, self.laid_ms = self._sheet, None
        if (header := tables.find(sheet, "time")) is None:
            raise InputError(
                f"{sheet.at_header}: there is no column of spike times. Add time_ms or time_s, "
                f"or name yours with {column_option('time_ms', 'YOURS')}."
            )
        if sheet.entries.empty:
            raise InputError(
                f"{sheet.name} has no spikes, and so no units. Add a row for each spike."
            )
        self._header, self._keys = header, self._keys_of(sheet)
        if "cell" not in self._keys:
            self._keys["cell"] = "0"
            yours = column_option("cell", "YOURS")
            tables.remarks.append(
                "The table has no column of cells, so all spikes are treated as coming from one "
                f"cell. If a column does name the cells, use {yours}."
            )
        self._remedy = f"State the spikes' unit with {sheets.unit_options('time', header)}."

        trials = self._companion(source) if trials is None else trials
        listed = self._own_trials() if trials is None else tables.open(trials, is_second=True)
        self._trial_keys = self._keys_of(listed)
        self._cell, cells, own = self._cells()
        times_ms, unit = self._times()
        has_trials = "trial" in self._keys and "trial" in self._trial_keys
        self.clock = read_clock(listed, tables, unit, is_session=not has_trials)
        row = self._rows() if has_trials else None
        if own is None and row is not None:
            own = self._by_session(row, len(cells)) or self._one_at_a_time(row, len(cells))
        if row is not None and not self._on_session_clock(times_ms, row):
            times_ms = self._laid_in_a_row(times_ms, row)
        timed = ~np.isnan(times_ms)
        trains = by_cell(self._cell[timed], times_ms[timed], len(cells))
        self.session = Session(sheet.name, cells, trains, self._remedy, own_trials=own)

    def _keys_of(self, sheet: Sheet) -> pd.DataFrame:
        headers = {name: self._tables.find(sheet, name) for name in (*_SITTING, "cell", "trial")}
        # A spike between two trials may have no trial.
        strict = ["cell"] if sheet is self._sheet else ["cell", "trial"]
        keys = {n: sheets.labels(sheet, h, n not in strict) for n, h in headers.items() if h}
        return pd.DataFrame(keys, sheet.entries.index)

    def _companion(self, source: TableLike) -> Path | None:
        """The file beside the spikes' whose name has ``trials`` for ``spikes``."""
        path = Path(source).expanduser() if isinstance(source, str | Path) else Path()
        before, found, after = path.name.rpartition("spikes")
        if not (found and (other := path.with_name(f"{before}trials{after}")).is_file()):
            return None
        self._tables.remarks.append(Routine(f"The trials were read from {other}."))
        return other

    def _own_trials(self) -> Sheet:
        """A row for each trial that the spikes name, with the columns that are constant in it."""
        sheet, keys = self._sheet, self._keys
        if "trial" not in keys:
            raise InputError(
                f"{sheet.name} has no trials. Give a table of them with "
                f"{option('trials', 'TABLE')}, or add a column named trial and give each spike's "
                "time from the start of its trial."
            )
        rest = sheet.entries.drop(columns=self._header)
        trial, pair = numbered(keys.drop(columns="cell")), numbered(keys)
        of_pairs = set(_constant(rest, pair)) - set(_constant(rest, numbered(keys[["cell"]])))
        if of_pairs - set(_constant(rest, trial)):  # so each cell's trials have their own numbers
            trial = pair
        else:
            rest = rest.drop(columns=self._tables.find(sheet, "cell") or [])
        self._tables.remarks.append(
            "There is no table of trials, so a trial without any spike is not counted, which "
            "makes the rates too high. Give each such trial a row with an empty time, or use "
            f"{option('trials', 'TABLE')}."
        )
        listed = replace(sheet, entries=rest[_constant(rest, trial)])
        return listed.of_rows(np.unique(trial, return_index=True)[1])

    def _cells(self) -> tuple[Array, pd.DataFrame, list[Array] | None]:
        """Each spike's cell, the cells, and each one's trials if the table of trials tells."""
        keys, listed = self._keys, self._trial_keys
        naming = [name for name in _SITTING if name in keys and keys[name].nunique() > 1]
        shared = [name for name in (*naming, "cell") if name in listed]
        named = keys[[*naming, "cell"]]
        if len(shared) == len(naming) + 1 and "cell" in shared:  # a cell may never have fired
            named = pd.concat([named, listed[shared]], ignore_index=True)
        cell = numbered(named)
        firsts = np.unique(cell, return_index=True)[1]
        cells, cell = named.iloc[firsts].reset_index(drop=True), cell[: len(keys)]
        for name in (name for name in naming if name not in listed):
            if not shared or ("cell" in shared and cells.duplicated(shared).any()):
                raise InputError(
                    f"{self._sheet.name} has more than one {name}, and the trials have no column "
                    f"{name}. Add it, so that each cell counts only in its own trials."
                )
        own = None
        if shared:
            pairs = cells.reset_index(names="place").merge(
                listed.reset_index(names="row"), on=shared
            )
            own = by_cell(pairs["place"].to_numpy(), pairs["row"].to_numpy(), len(cells))
        if not cells["cell"].is_unique:  # each session counts its cells from 1
            cells["cell"] = cells.agg("/".join, axis=1)
        cells["cell"] = numbers_if_lossless(cells["cell"].astype(object)).to_numpy()
        taken = [self._tables.find(self._sheet, name) for name in (*keys, "time")]
        rest = self._sheet.entries.drop(columns=[header for header in taken if header])
        rest = replace(self._sheet, entries=rest[_constant(rest, cell)])
        more = sheets.typed(rest.of_rows(firsts[firsts < len(keys)]))
        return cell, cells.join(more.drop(columns=cells.columns, errors="ignore")), own

    def _times(self) -> tuple[Array, str]:
        """Each spike's time in ms, and the unit that the table has it in."""
        sheet, header = self._sheet, self._header
        times, unit = sheets.numbers(sheet, header), sheets.split_unit(header)[1]
        where, timed = f"{sheet.at_header}, column {header}", ~np.isnan(times)
        if count := int((~timed).sum()):
            self._tables.remarks.append(
                Routine(f"No spike is counted in {counted(count, 'row')} with no time.")
            )
        is_whole = timed.sum() >= 20 and not (times[timed] % 1).any()
        if unit is None and is_whole and self._tables.sample_rate_hz:
            unit = "samples"
        elif unit is None:
            train = numbered(self._keys)[timed]
            trains = by_cell(train, times[timed], train.max(initial=0) + 1)
            gap = usual_interval([np.cumsum(np.concatenate([np.diff(each) for each in trains]))])
            if is_whole or not (gap < _SECONDS_BELOW or gap >= _MILLISECONDS_FROM):
                raise InputError(
                    f"{where}: the times could be in seconds, milliseconds or samples. "
                    + self._remedy
                )
            unit, words = ("s", "seconds") if gap < _SECONDS_BELOW else ("ms", "milliseconds")
            self._tables.remarks.append(
                Routine(f"{header} is read as {words}, judging by the intervals between spikes.")
            )
        elif unit == "s" and is_whole:
            raise InputError(
                f"{where}: the times are whole numbers, so they cannot be in seconds. If they are "
                f"in samples, use {column_option('time_samples', header)}. Or correct the header."
            )
        return times * sheets.ms_in(unit, self._tables.sample_rate_hz, where), unit

    def _rows(self) -> Array:
        """The row of each spike's trial, or -1."""
        listed, shared = self.clock.sheet, [name for name in self._keys if name in self._trial_keys]
        index = pd.MultiIndex.from_frame(self._trial_keys[shared])
        if index.has_duplicates:
            row = int(np.argmax(index.duplicated()))
            raise InputError(
                f"{listed.at(row)}: trial {index[row][shared.index('trial')]} is listed twice. "
                "Give each its own number, or add a column session or cell to both tables."
            )
        rows = index.get_indexer(pd.MultiIndex.from_frame(self._keys[shared]))
        ends = [
            pd.to_numeric(each["trial"], errors="coerce").agg(["min", "max"])
            for each in (self._keys, self._trial_keys)
        ]
        if set(ends[0] - ends[1]) in ({1}, {-1}):
            raise InputError(
                f"{self._sheet.name} counts its trials from {ends[0]['min']:g}, and {listed.name} "
                f"from {ends[1]['min']:g}. Number the trials in the same way in both tables."
            )
        if (rows < 0).all():
            raise InputError(
                f"{self._sheet.at(0)}: no spike has a {' and '.join(shared)} that {listed.name} "
                "has. Use the same labels in both tables."
            )
        if count := int((rows < 0).sum()):
            first = self._sheet.at(int(np.argmax(rows < 0)))
            self._tables.remarks.append(
                f"The table of trials does not list the trials of {counted(count, 'spike')} (the "
                f"first is {first})."
            )
        return rows

    def _by_session(self, row: Array, n_cells: int) -> list[Array] | None:
        """If only the trials name their sessions, a cell counts in those in which it fired."""
        session = numbered(self._trial_keys.filter(_SITTING))
        if not session.any():
            return None
        fired = np.zeros((n_cells, session.max() + 1), bool)
        fired[self._cell[row >= 0], session[row[row >= 0]]] = True
        return [np.flatnonzero(own[session]) for own in fired]

    def _one_at_a_time(self, row: Array, n_cells: int) -> list[Array] | None:
        """Each cell's trials, if no two cells share one and each has a long run of them.

        A trial with no spike is a cell's if the trials on both sides of it are.
        """
        pairs = pd.DataFrame({"row": row, "cell": self._cell})[row >= 0].drop_duplicates()
        if n_cells < 2 or not pairs["row"].is_unique:
            return None
        owner = pairs.set_index("row")["cell"].sort_index()
        if _TRIALS_IN_A_ROW * (owner.diff() != 0).sum() > len(owner):
            return None
        owner = owner.reindex(range(len(self.clock.start_ms)))
        before, after = owner.ffill().bfill(), owner.bfill().ffill()
        owner = before[before == after]
        self._tables.remarks.append(
            "No two cells fire in the same trial, so the cells are assumed to have been recorded "
            "one at a time. Each cell is counted only in its own run of trials."
        )
        return by_cell(owner.to_numpy(int), owner.index.to_numpy(), n_cells)

    def _on_session_clock(self, times_ms: Array, row: Array) -> bool:
        times_ms, row = times_ms[row >= 0], row[row >= 0]
        start, stop = self.clock.start_ms[row], self.clock.stop_ms[row]
        on_session = ((times_ms >= start) & (times_ms <= stop)).sum()
        on_trial = ((times_ms >= 0) & (times_ms <= stop - start)).sum()
        return self.clock.is_session and on_session >= on_trial

    def _laid_in_a_row(self, times_ms: Array, row: Array) -> Array:
        """The spikes on a made-up clock, on which the trials lie far apart."""
        clock, times_ms = self.clock, np.where(row >= 0, times_ms, np.nan)
        if np.isnan(times_ms).all():
            return times_ms
        if not clock.is_session:
            self.clock = clock = self._with_window(times_ms, row)
        elif (times_ms < 0).mean() > _STRAY_SHARE:
            window = option("columns", {"start_ms": "-200", "stop_ms": "500"})
            raise InputError(
                f"{self._sheet.name}: many times are negative, so they count from some event and "
                "not from their trials' start. Say which range of times each trial covers, as in "
                f"{window}."
            )
        start, stop = ((each - clock.zero_ms)[row] for each in (clock.start_ms, clock.stop_ms))
        outside = (times_ms < start) | (times_ms > stop)
        if outside.sum() > 0.9 * (~np.isnan(times_ms)).sum():
            spike = int(np.argmax(outside))
            raise InputError(
                f"{self._sheet.at(spike)}: the spike at {times_ms[spike]:,.6g} ms is outside its "
                f"trial, which runs from {start[spike]:,.6g} to {stop[spike]:,.6g} ms, and so are "
                "nearly all the other spikes. Their times are in another unit, or on another "
                f"clock. {self._remedy}"
            )
        if count := int(outside.sum()):
            self._tables.remarks.append(f"Left out {counted(count, 'spike')} outside their trials.")
        reach = np.nanmax(np.abs([start, stop]))
        self.laid_ms = np.arange(len(clock.start_ms)) * np.ceil(2 * reach + 1)
        return np.where(outside, np.nan, times_ms) + self.laid_ms[row]

    def _with_window(self, times_ms: Array, row: Array) -> Clock:
        """Where the trials do not say when they start or stop, the spikes' own range does."""
        clock = self.clock
        if not np.isnan(clock.stop_ms - clock.start_ms).any():
            return clock
        low, high = np.nanmin(times_ms), np.nanmax(times_ms)
        ranges = pd.Series(times_ms).groupby(row).agg(["min", "max"]).dropna()
        is_running = (ranges["min"] > ranges["max"].shift()).mean() > 0.75
        is_brief = high - low < _SHORTEST_TRIAL_MS
        is_long = high - low > _LONGEST_TRIAL_MS
        if is_long or ((is_running or is_brief) and len(ranges) >= _TRIALS_IN_A_ROW):
            raise InputError(
                f"{self._sheet.name}: the times run from {low:,.6g} to {high:,.6g} ms, as if they "
                "were on the session's clock or in another unit. Give each trial's start_ms and "
                f"stop_ms in a table of trials. {self._remedy}"
            )
        # The true edges are round numbers, if few spikes would be expected out to those.
        spare = _UNSEEN_SPIKES * (high - low) / (~np.isnan(times_ms)).sum()
        low, high = -_rounded_up(-low, spare), _rounded_up(high, spare)
        start, stop = np.nan_to_num(clock.start_ms, nan=low), np.nan_to_num(clock.stop_ms, nan=high)
        stated = f"{column_option('start_ms', 'YOURS')} and {column_option('stop_ms', 'YOURS')}"
        self._tables.remarks.append(
            f"Trials are assumed to run from {start.min() + 0:g} to {stop.max():g} ms, which is "
            "the range of the spike times. If that is wrong, give a column or a number with "
            f"{stated}."
        )
        return replace(clock, start_ms=start, stop_ms=stop)


def _rounded_up(time_ms: float, spare_ms: float) -> float:
    edges = (step * np.ceil(time_ms / step) for step in _ROUND_MS)
    return next((edge for edge in edges if edge - time_ms <= spare_ms), np.ceil(time_ms))


def _constant(entries: pd.DataFrame, labels: Array) -> list[str]:
    """The columns that have one value for each label."""
    counts = entries.groupby(labels).nunique(dropna=False).max()
    return [header for header in entries if counts[header] <= 1]
