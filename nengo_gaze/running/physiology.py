"""What recorded cells did, as a physiologist would tabulate it."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze.errors import InputError, check_count, check_number, option, unknown_name
from nengo_gaze.models import Model
from nengo_gaze.process import Array
from nengo_gaze.recording import Recording, rates
from nengo_gaze.recording.rate_plot import plot_rates
from nengo_gaze.recording.trains import STEP_MS, TapeTrains, Trains, spike_times
from nengo_gaze.running.options import unit_named
from nengo_gaze.tables.write import as_text

STIMULUS, RESPONSE = "stimulus", "response"
By = str | Sequence[str] | None

_RASTER_TRIALS, _SAMPLED_TRIALS, _MOST_CONDITIONS = 60, 20, 24


class Aligned:
    """Spike trains aligned to an event and split into conditions, whether a model's or a lab's.

    ``events_ms`` has the event's time in each row of ``trials``, and ``event`` is its name in
    words. A trial with no such time, or in which no cell was observed, is left out.

    Attributes
    ----------
    by : list of str
    conditions : list of (dict, Series)
        Each one's levels, and the events of its trials.
    """

    def __init__(
        self,
        trains: Trains,
        trials: pd.DataFrame,
        events_ms: Array,
        event: str,
        by: By = None,
        bin_ms: int = 20,
    ) -> None:
        check_count(option("bin_ms"), bin_ms, 1, 1000)
        events = trains.on_steps(pd.Series(np.asarray(events_ms, float))).dropna()
        self.events_ms = events[events.index.isin(trains.observed["trial"])]
        if self.events_ms.empty:
            name = event.removeprefix("the ")
            raise InputError(f"{option('align', name)}: no trial has such a time.")
        self.trains, self.trials, self.event, self.bin_ms = trains, trials, event, bin_ms
        self.by = _columns(by, trials)
        self.conditions: list[tuple[dict, pd.Series]] = [({}, self.events_ms)]
        if self.by:
            table = trials.reset_index(drop=True).loc[self.events_ms.index]
            self.conditions = [
                (dict(zip(self.by, levels, strict=True)), self.events_ms[rows.index])
                for levels, rows in table.groupby(self.by, dropna=False, observed=True)
            ]

    def rates(self) -> pd.DataFrame:
        """The mean rates of each condition, one below another."""
        return stacked([(levels, self._mean(events)) for levels, events in self.conditions])

    def trial_rates(self) -> pd.DataFrame:
        """A row for each trial, and a column for each bin."""
        binned = rates.binned(self.trains, self.events_ms, self.bin_ms, all_bins=True)
        return binned.by_trial(len(self.trials))

    def irregularity(self, start_ms: float, end_ms: float) -> pd.DataFrame:
        """A row for each cell."""
        return rates.irregularity(self.trains, (e for _, e in self.conditions), start_ms, end_ms)

    def plot(self, title: str) -> Figure:
        """A typical cell's raster above the mean rates."""
        self.check_few()
        typical, shown = self._typical(), max(3, _RASTER_TRIALS // len(self.conditions))
        observed = self.trains.observed
        stretches = (
            observed[observed["group"] == self.trains.group[typical]].groupby("trial").groups
        )
        rasters, curves = {}, {}
        for levels, events in self.conditions:
            curves[label(levels)] = self._mean(events)
            rasters[label(levels)] = [
                self._train(stretches[trial], typical) - zero
                for trial, zero in events[events.index.isin(stretches)].iloc[:shown].items()
            ]
        figure = plot_rates(rasters, curves, self.event, self.trains.cells[typical])
        figure.suptitle(f"{title}: {len(self.trains.cells):,} cells", parse_math=False)
        return figure

    def check_few(self) -> None:
        """Refuse more conditions than a figure can show."""
        if len(self.conditions) > _MOST_CONDITIONS:
            raise InputError(
                f"{option('by')} makes {len(self.conditions):,} conditions, but a figure holds at "
                f"most {_MOST_CONDITIONS}. Split by a column with fewer values."
            )

    def _mean(self, events_ms: pd.Series) -> pd.DataFrame:
        return rates.binned(self.trains, events_ms, self.bin_ms).mean()

    def _train(self, stretches: Iterable[int], cell: int) -> Array:
        trains = [times[cells == cell] for cells, times in map(self.trains.spikes, stretches)]
        return np.concatenate(trains) + self.trains.step_ms / 2

    def _typical(self) -> int:
        """The median of the cells that fire in their first trials."""
        observed, size = self.trains.observed, len(self.trains.cells)
        first = observed[observed["trial"].isin(self.events_ms.index)].groupby("group")
        counts = sum(
            np.bincount(self.trains.spikes(stretch)[0], minlength=size)
            for stretch in first.head(_SAMPLED_TRIALS).index
        )
        middle = max(1, (int(np.count_nonzero(counts)) + 1) // 2)
        return int(np.argsort(counts, kind="stable")[-middle])


def label(levels: Mapping[str, object]) -> str:
    """A condition in words, such as ``search easy, in_field target``."""
    texts = as_text(pd.DataFrame([levels])).to_dict("records")[0] if levels else {}
    return ", ".join(f"{name} {text or 'empty'}" for name, text in texts.items())


def stacked(tables: Sequence[tuple[dict, pd.DataFrame]]) -> pd.DataFrame:
    """Each condition's table, with its levels as the first columns."""
    levels = pd.DataFrame([each for each, _ in tables])
    levels = levels.loc[levels.index.repeat([len(table) for _, table in tables])]
    rows = pd.concat([table for _, table in tables], ignore_index=True)
    return pd.concat([levels.reset_index(drop=True), rows], axis=1)


def listed_spikes(trains: Trains, n_trials: int, trials: Iterable[int] | None) -> pd.DataFrame:
    """A row for each spike of the trials that a user names, or of all."""
    wanted = list(range(n_trials) if trials is None else trials)
    for trial in () if trials is None else wanted:
        check_count("trial", trial, 0, n_trials - 1)
    return spike_times(trains, wanted)


def _columns(by: By, trials: pd.DataFrame) -> list[str]:
    names = [name.strip() for name in by.split(",")] if isinstance(by, str) else list(by or ())
    for name in names:
        if name not in trials:
            raise InputError(f"{option('by')}: {unknown_name('column', name, trials.columns)}")
        if name in ("time_ms", "rate_hz", "sem_hz", "n_trials"):
            raise InputError(
                f"{option('by')}: the table of rates has its own column named {name}. Rename your "
                "column."
            )
    return list(dict.fromkeys(names))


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
        return listed_spikes(self._trains(cells), len(self.trials), trials)

    def rates(
        self, cells: str, align: str = STIMULUS, by: By = None, bin_ms: int = 20
    ) -> pd.DataFrame:
        """Mean rates: the columns ``by``, ``time_ms``, ``rate_hz``, ``sem_hz``, ``n_trials``.

        ``align`` is ``"stimulus"``, ``"response"`` or a column of times. The standard error is over
        trials. A bin is reported only if at least half of its condition's trials cover it. A trial
        that lacks the ``align`` event is left out.
        """
        return self.aligned(cells, align, by, bin_ms).rates()

    def trial_rates(self, cells: str, align: str = STIMULUS, bin_ms: int = 20) -> pd.DataFrame:
        """The cells' mean rate in Hz, with a row for each trial and a column for each bin's time.

        A bin is empty where the trial did not last through it, or has no time to align to.
        """
        return self.aligned(cells, align, None, bin_ms).trial_rates()

    def plot_rates(
        self, cells: str, align: str = STIMULUS, by: By = None, bin_ms: int = 20
    ) -> Figure:
        """One cell's raster above the cells' mean `rates`, with a colour for each condition."""
        return self.aligned(cells, align, by, bin_ms).plot(f"{self.model.name}, {cells}")

    def irregularity(self, cells: str, start_ms: float, end_ms: float) -> pd.DataFrame:
        """Each ``cell``'s ``rate_hz``, ``cv2`` and ``fano`` factor between two times.

        Only the trials that last through that whole period are used.
        """
        aligned, time_ms = self.aligned(cells), self.recording.time_ms
        check_number("start_ms", start_ms, time_ms[0] - STEP_MS, time_ms[-1])
        check_number("end_ms", end_ms, start_ms + STEP_MS, time_ms[-1])
        steps = np.searchsorted(time_ms, np.add([start_ms, end_ms], STEP_MS / 2))
        return aligned.irregularity(*time_ms[0] + (steps - 1) * STEP_MS).astype({"cell": int})

    def aligned(
        self,
        cells: str,
        align: str = STIMULUS,
        by: By = None,
        bin_ms: int = 20,
        rows: Array | None = None,
    ) -> Aligned:
        """What `rates`, `trial_rates` and `plot_rates` are made from. ``rows`` picks trials."""
        trains = self._trains(cells)
        if align not in (events := self.events()):
            raise unknown_name(option("align"), align, events)
        times = np.zeros(len(self.trials))
        if align != STIMULUS:
            times = self.response_times() if align == RESPONSE else self.trials[align]
        if rows is not None:
            times = pd.Series(np.asarray(times, float))[rows].reindex(range(len(times)))
        event = f"the {align}" if align in (STIMULUS, RESPONSE) else align
        return Aligned(trains, self.trials, times, event, by, bin_ms)

    def events(self) -> list[str]:
        """The names of the events that you can give as ``align``."""
        columns = [c for c in self.trials.select_dtypes("number") if str(c).endswith("_ms")]
        return [STIMULUS, RESPONSE, *columns]

    def response_times(self) -> pd.Series:
        """When each response came on the recording's clock, in ms. It is NaN if there was none."""
        if (times := self.model.response_times(self.trials)) is not None:
            return times.astype(float)
        if not self.recording:
            raise InputError(f"{self.model.name} has no rt_ms, and nothing was recorded.")
        steps = next(iter(self.recording.values.tapes.values())).steps
        return pd.Series(self.recording.time_ms[steps - 1] - self.info.get("record_after", 0))

    def _trains(self, cells: str) -> Trains:
        if not self.recording.spikes:
            raise InputError(
                "no spikes were recorded. Run on a spiking backend, with "
                f"{option('record', 'UNIT')}."
            )
        name, _, site = (part.strip() for part in str(cells).partition(":"))
        try:
            unit = unit_named(name, self.recording.spikes, "the model's recorded units")
        except InputError as error:
            again = f"For another unit, simulate again with {option('record', 'UNIT')}."
            raise InputError(f"{error} {again}") from None
        table = self.recording.cells[unit]
        try:
            mask = self.model.sites_of(unit).select(site, table)
        except InputError as error:
            raise InputError(f"the recording of {unit}: {error}") from None
        start_ms = self.recording.time_ms[0] - STEP_MS
        return TapeTrains(self.recording.spikes.tapes[unit], table["cell"][mask], start_ms)
