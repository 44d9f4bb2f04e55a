"""What a result's recorded cells did, as a physiologist would tabulate it."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze.errors import InputError, check_count, check_number, option, unknown_name
from nengo_gaze.models import Model
from nengo_gaze.process import DT
from nengo_gaze.recording import Recording, rates
from nengo_gaze.recording.rate_plot import plot_rates
from nengo_gaze.recording.tape import Tape
from nengo_gaze.running.options import unit_named
from nengo_gaze.tables.write import as_text

STIMULUS, RESPONSE = "stimulus", "response"
By = str | Sequence[str] | None

_RASTER_TRIALS, _MOST_CONDITIONS = 60, 24
_STEP_MS = 1000 * DT


class Physiology:
    """The part of `Result` that reads spikes. ``cells`` is always ``"UNIT"`` or ``"UNIT:SITE"``."""

    model: Model
    trials: pd.DataFrame
    recording: Recording
    info: dict
    fixations: pd.DataFrame

    @property
    def cells(self) -> pd.DataFrame:
        """A row for each recorded cell: ``unit``, ``cell``, ``area`` and ``site``."""
        columns = ["unit", "cell", "area", "site"]
        tables = [
            table.assign(unit=unit, area=self.recording.areas.get(unit, ""))[columns]
            for unit, table in self.recording.cells.items()
        ]
        return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=columns)

    def spike_times(self, cells: str, trials: Iterable[int] | None = None) -> pd.DataFrame:
        """A row for each spike: ``trial`` (its row of `trials`), ``cell`` and ``time_ms``."""
        tape, chosen = self._spikes(cells)
        wanted = range(len(tape)) if trials is None else list(trials)
        for trial in () if trials is None else wanted:
            check_count("trial", trial, 0, len(tape) - 1)
        return rates.spike_times(tape, self.recording.time_ms, chosen, wanted)

    def rates(
        self, cells: str, align: str = STIMULUS, by: By = None, bin_ms: int = 20
    ) -> pd.DataFrame:
        """Mean rates: the columns ``by``, ``time_ms``, ``rate_hz``, ``sem_hz``, ``n_trials``.

        ``align`` is ``"stimulus"``, ``"response"`` or a column of times. The error is over trials.
        A bin needs half of its condition's trials, and a trial with no such time is left out.
        """
        check_count(option("bin_ms"), bin_ms, 1, 1000)
        tape, chosen = self._spikes(cells)
        starts, names = self._starts_ms(tape, align), self._columns(by)
        curves = [
            rates.mean_rates(tape, chosen.index, starts[trials], bin_ms).assign(**levels)
            for levels, trials in self._conditions(names, starts.index)
        ]
        table = pd.concat(curves, ignore_index=True)
        return table[[*names, *table.columns.drop(names)]]

    def trial_rates(self, cells: str, align: str = STIMULUS, bin_ms: int = 20) -> pd.DataFrame:
        """The cells' mean rate in Hz, with a row for each trial and a column for each bin's time.

        A bin is empty where the trial did not last through it, or has no time to align to.
        """
        check_count(option("bin_ms"), bin_ms, 1, 1000)
        tape, chosen = self._spikes(cells)
        return rates.trial_rates(tape, chosen.index, self._starts_ms(tape, align), bin_ms)

    def plot_rates(
        self, cells: str, align: str = STIMULUS, by: By = None, bin_ms: int = 20
    ) -> Figure:
        """One cell's raster above the cells' mean `rates`, with a colour for each condition."""
        check_count(option("bin_ms"), bin_ms, 1, 1000)
        tape, chosen = self._spikes(cells)
        starts = self._starts_ms(tape, align)
        conditions = self._conditions(self._columns(by), starts.index)
        if len(conditions) > _MOST_CONDITIONS:
            raise InputError(
                f"{option('by')} makes {len(conditions):,} conditions, and a figure holds "
                f"{_MOST_CONDITIONS}. Split by a column with fewer values."
            )
        counts = sum(tape[trial][:, chosen.index].sum(axis=0) for trial in starts.index[:20])
        active = pd.Series(counts, chosen.index).sort_values(kind="stable")
        typical = active.index[-max(1, (int(np.count_nonzero(active)) + 1) // 2)]
        trains, curves = {}, {}
        for levels, trials in conditions:
            texts = as_text(pd.DataFrame([levels])).to_dict("records")[0] if levels else {}
            label = ", ".join(f"{name} {text or 'empty'}" for name, text in texts.items())
            curves[label] = rates.mean_rates(tape, chosen.index, starts[trials], bin_ms)
            trains[label] = [
                starts[trial] + _STEP_MS * (1 + np.flatnonzero(tape[trial][:, typical]))
                for trial in trials[: max(3, _RASTER_TRIALS // len(conditions))]
            ]
        event = f"the {align}" if align in (STIMULUS, RESPONSE) else align
        figure = plot_rates(trains, curves, event, chosen[typical])
        figure.suptitle(f"{self.model.name}, {cells}: {len(chosen):,} cells", parse_math=False)
        return figure

    def irregularity(self, cells: str, start_ms: float, end_ms: float) -> pd.DataFrame:
        """Each ``cell``'s ``rate_hz``, ``cv2`` and ``fano`` factor in trials that last so long."""
        tape, chosen = self._spikes(cells)
        time_ms = self.recording.time_ms
        check_number("start_ms", start_ms, time_ms[0] - _STEP_MS, time_ms[-1])
        check_number("end_ms", end_ms, start_ms + _STEP_MS, time_ms[-1])
        steps = np.searchsorted(time_ms, np.add([start_ms, end_ms], _STEP_MS / 2))
        measured = chosen.to_frame().join(rates.irregularity(tape, *steps))
        return measured.reset_index(drop=True)

    def response_times(self) -> pd.Series:
        """When each response came on the recording's clock, in ms. It is NaN if there was none."""
        if (times := self.model.response_times(self.trials)) is not None:
            return times.astype(float)
        if not self.recording:
            raise InputError(f"{self.model.name} has no rt_ms, and nothing was recorded.")
        steps = next(iter(self.recording.values.tapes.values())).steps
        return pd.Series(self.recording.time_ms[steps - 1] - self.info.get("record_after", 0))

    def _spikes(self, cells: str) -> tuple[Tape, pd.Series]:
        """A unit's tape, and the chosen cells' numbers by their columns on it."""
        if not self.recording.spikes:
            raise InputError(
                f"no spikes were recorded. Run in spikes, with {option('record', 'UNIT')}."
            )
        name, _, site = (part.strip() for part in str(cells).partition(":"))
        unit = unit_named(name, self.recording.spikes, "the recording")
        table = self.recording.cells[unit]
        try:
            mask = self.model.sites_of(unit).select(site, table)
        except InputError as error:
            raise InputError(f"the recording of {unit}: {error}") from None
        return self.recording.spikes.tapes[unit], table["cell"][mask]

    def _starts_ms(self, tape: Tape, align: str) -> pd.Series:
        """When each trial's first step begins, counted from the event."""
        columns = [c for c in self.trials.select_dtypes("number") if str(c).endswith("_ms")]
        if align not in (STIMULUS, RESPONSE, *columns):
            raise unknown_name(option("align"), align, [STIMULUS, RESPONSE, *columns])
        events = np.zeros(len(tape))
        if align != STIMULUS:
            events = self.response_times() if align == RESPONSE else self.trials[align]
        starts = (
            self.recording.time_ms[0] - _STEP_MS - pd.Series(np.asarray(events, float))
        ).round()
        if starts.isna().all():
            raise InputError(f"{option('align', align)}: no trial has such a time.")
        return starts.dropna()

    def _columns(self, by: By) -> list[str]:
        names = [name.strip() for name in by.split(",")] if isinstance(by, str) else list(by or ())
        for name in names:
            if name not in self.trials:
                raise InputError(
                    f"{option('by')}: {unknown_name('column', name, self.trials.columns)}"
                )
            if name in ("time_ms", "rate_hz", "sem_hz", "n_trials"):
                raise InputError(
                    f"{option('by')}: the rates have their own column {name}. Rename yours."
                )
        return list(dict.fromkeys(names))

    def _conditions(self, names: list[str], trials: pd.Index) -> list[tuple[dict, pd.Index]]:
        if not names:
            return [({}, trials)]
        table = self.trials.reset_index(drop=True).loc[trials]
        groups = table.groupby(names, dropna=False, observed=True)
        return [(dict(zip(names, levels, strict=True)), rows.index) for levels, rows in groups]
