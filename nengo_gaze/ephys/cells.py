"""A lab's cells and trials, with the methods that a result has for its own."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze.ephys import sheets
from nengo_gaze.ephys.beside import Beside, model_event
from nengo_gaze.ephys.clock import START, Clock
from nengo_gaze.errors import InputError, check_number, option, unknown_name
from nengo_gaze.models.remarks import warn_of
from nengo_gaze.process import Array
from nengo_gaze.recording.trains import ListedTrains
from nengo_gaze.running.physiology import Aligned, By, listed_spikes
from nengo_gaze.running.result import Result
from nengo_gaze.tables.entries.parsing import as_identifiers
from nengo_gaze.tables.notes import Routine, counted
from nengo_gaze.tables.sheet import frame_sheet
from nengo_gaze.tables.where import WhereLike, keep_where, parse_where

Cells = str | int | Iterable[str | int] | None
Run = Result | str | os.PathLike

_MOST_LISTED = 12


class RecordedCells:
    """What `read_recording` returns: a lab's cells, its trials, and the spikes in them.

    In each method ``cells`` is None for all, or else a cell's label, a list of labels, or a
    condition such as ``"area=FEF"``. In a file that a result wrote it may be ``"UNIT[:SITE]"``.

    Parameters
    ----------
    name, cells, trains, clock
        `read_recording` makes them.

    Attributes
    ----------
    name : str
        The name of the file or folder.
    trials : DataFrame
        One row per trial, with the columns of the lab's table.
    cells : DataFrame
        One row per cell: its label in ``cell``, what the file says of it, the ``n_trials`` in
        which it was observed, and its ``n_spikes`` in those.
    remarks : list of str
        How the recording was read, and what was left out.

    Examples
    --------
    >>> import pandas as pd
    >>> from nengo_gaze import read_recording
    >>> spikes = pd.DataFrame({"cell": ["a", "b", "a"], "time_s": [0.15, 1.12, 1.16]})
    >>> trials = pd.DataFrame({"start_time": [0, 1], "stop_time": [0.2, 1.2]})
    >>> read_recording(spikes, trials).spike_times("a")
       trial cell  time_ms
    0      0    a    150.0
    1      1    a    160.0
    """

    def __init__(self, name: str, cells: pd.DataFrame, trains: ListedTrains, clock: Clock) -> None:
        self.name, self.trials = name, sheets.typed(clock.sheet)
        cells = cells.reset_index(drop=True).assign(**trains.tally()[["n_trials", "n_spikes"]])
        self.cells = cells[["cell", *cells.columns.drop("cell")]]
        self.remarks: list[str] = []
        self._trains, self._clock = trains, clock

    def __str__(self) -> str:
        counts = len(self.cells), len(self.trials), int(self.cells["n_spikes"].sum())
        return f"{self.name}: {', '.join(map(counted, counts, ('cell', 'trial', 'spike')))}"

    def __repr__(self) -> str:
        return f"<RecordedCells of {self}>"

    def spike_times(self, cells: Cells = None, trials: Iterable[int] | None = None) -> pd.DataFrame:
        """A row for each spike: ``trial`` (its row of `trials`), ``cell`` and ``time_ms``."""
        return listed_spikes(self._chosen(cells), len(self.trials), trials)

    def rates(
        self,
        cells: Cells = None,
        align: str = START,
        by: By = None,
        bin_ms: int = 20,
        *,
        beside: Run | None = None,
        **options: Any,
    ) -> pd.DataFrame:
        """Mean rates: the columns ``by``, ``time_ms``, ``rate_hz``, ``sem_hz``, ``n_trials``.

        ``align`` is ``"start"`` or a column of times. Each cell is averaged over the trials in
        which it was observed, and those means are then averaged over cells. With ``beside``,
        ``unit`` and the other options of `compare`, the model's rows follow, and ``source`` tells
        them apart.
        """
        both = self._compared(beside, cells=cells, align=align, by=by, bin_ms=bin_ms, more=options)
        return both.rates if both else self.aligned(cells, align, by, bin_ms).rates()

    def trial_rates(
        self, cells: Cells = None, align: str = START, bin_ms: int = 20
    ) -> pd.DataFrame:
        """The observed cells' mean rate in Hz: a row for each trial, and a column for each bin."""
        return self.aligned(cells, align, None, bin_ms).trial_rates()

    def plot_rates(
        self,
        cells: Cells = None,
        align: str = START,
        by: By = None,
        bin_ms: int = 20,
        *,
        beside: Run | None = None,
        **options: Any,
    ) -> Figure:
        """One cell's raster above the mean `rates` or, with ``beside``, `compare`'s figure."""
        both = self._compared(beside, cells=cells, align=align, by=by, bin_ms=bin_ms, more=options)
        return both.plot() if both else self.aligned(cells, align, by, bin_ms).plot(self.name)

    def irregularity(
        self,
        cells: Cells = None,
        start_ms: float = 0,
        end_ms: float | None = None,
        align: str = START,
        by: By = None,
    ) -> pd.DataFrame:
        """Each ``cell``'s ``rate_hz``, ``cv2`` and ``fano`` factor between two times.

        It takes the trials in which the cell was observed for all that time. By default that time
        ends when the median trial does. The Fano factor is taken within the conditions of ``by``.
        """
        aligned = self.aligned(cells, align, by)
        stops = aligned.trains.observed.groupby("trial")["stop_ms"].max() - aligned.events_ms
        end_ms = stops.quantile(0.5, "lower") if end_ms is None else end_ms
        check_number(option("start_ms"), start_ms, -np.inf, stops.max())
        check_number(option("end_ms"), end_ms, start_ms + 1, stops.max())
        return aligned.irregularity(start_ms, end_ms)

    def compare(
        self,
        beside: Run,
        unit: str | None = None,
        cells: Cells = None,
        align: str = START,
        by: By = None,
        bin_ms: int = 20,
        *,
        model_align: str | None = None,
        start_ms: float | None = None,
        end_ms: float | None = None,
        where: WhereLike | None = None,
    ) -> Beside:
        """Compare these cells with the simulated cells of ``unit`` in the result ``beside``.

        The columns ``by`` must be in both tables of trials, and ``where`` selects rows in each
        table that has the column that it names. ``model_align`` is the model's event, if it has
        another name than ``align``. ``start_ms`` and ``end_ms`` limit the times that are compared.
        """
        result = beside if isinstance(beside, Result) else Result.load(beside)
        if not unit:
            units = ", ".join(result.recording.spikes) or "none"
            raise InputError(
                f"{option('beside')} needs {option('unit', 'UNIT')}. The run recorded: {units}."
            )
        own_rows, own_cells, rows = self._meeting(where, result.trials)
        own = self._part(own_rows, own_cells)
        recorded = own.aligned(cells, align, by, bin_ms)
        for name in (name for name in recorded.by if name not in result.trials):
            raise InputError(
                f"{option('by')}: the run has no column {name}. Run the model on a table that has "
                f"it, or rename yours, as in {option('columns', {'THEIRS': name})}."
            )
        event = model_event(result, align, model_align)
        simulated = result.aligned(unit, event, by, bin_ms, rows)
        names = self.name, f"{result.model.name}, {unit}"
        return Beside(recorded, simulated, names, start_ms, end_ms, own.remarks)

    def select(self, where: WhereLike | None) -> "RecordedCells":
        """The trials and the cells that meet some conditions, as in ``"correct=true"``."""
        return self._part(*self._meeting(where))

    def aligned(
        self, cells: Cells = None, align: str = START, by: By = None, bin_ms: int = 20
    ) -> Aligned:
        """What `rates`, `trial_rates` and `plot_rates` are each made from."""
        events = self._timed().events_ms(str(align), self.remark)
        zero = "the trial's start" if self._clock.is_session else "the trial's zero"
        event = zero if align == START else align
        return Aligned(self._chosen(cells), self.trials, events, event, by, bin_ms)

    def remark(self, text: str) -> None:
        """Add to `remarks`, with a warning if something was left out or is in doubt."""
        if text not in self.remarks:
            self.remarks.append(text)
            warn_of([text])

    def _timed(self) -> Clock:
        """The clock, with any column that the user has since added to `trials`."""
        sheet = replace(self._clock.sheet, entries=self.trials, is_text=False)
        return replace(self._clock, sheet=sheet)

    def _compared(self, beside: Run | None, more: dict[str, Any], **asked: Any) -> Beside | None:
        for name in more if beside is None else ():
            raise InputError(f"{option(name)} is only an option with {option('beside')}.")
        return None if beside is None else self.compare(beside, **asked, **more)

    def _meeting(self, where: WhereLike | None, *others: pd.DataFrame) -> list[Array]:
        """The rows of the trials, of the cells and of other tables that meet the conditions."""
        tables = [(self.trials, "the trials"), (self.cells, "the cells")]
        return _rows_where([*tables, *((table, "the run") for table in others)], where)

    def _part(self, trials: Array, cells: Array) -> "RecordedCells":
        if (len(trials), len(cells)) == (len(self.trials), len(self.cells)):
            return self
        trains, clock = self._trains.part(cells, trials), self._timed().of_rows(trials)
        part = RecordedCells(self.name, self.cells.iloc[cells], trains, clock)
        kept = f"{counted(len(trials), 'trial')} and {counted(len(cells), 'cell')}"
        part.remarks = [*self.remarks, Routine(f"{option('where')} keeps {kept}.")]
        return part

    def _chosen(self, cells: Cells) -> ListedTrains:
        if cells is None:
            return self._trains
        if isinstance(cells, str) and "=" in cells:
            (places,) = _rows_where([(self.cells, "the cells")], cells)
        else:
            many = [cells] if isinstance(cells, str) or not isinstance(cells, Iterable) else cells
            places = np.unique([place for each in many for place in self._places(str(each))])
        return self._trains.part(places.astype(int), np.arange(len(self.trials)))

    def _places(self, text: str) -> Array:
        """Of the cells that a label, a list of labels or a unit names."""
        labels = as_identifiers(self.cells["cell"])
        listed = [text] if (labels == text).any() else [each.strip() for each in text.split(",")]
        if pd.Series(listed).isin(labels).all():
            return np.flatnonzero(labels.isin(listed))
        known = list(labels[:_MOST_LISTED]) + ["..."] * (len(labels) > _MOST_LISTED)
        if {"unit", "site"} <= set(self.cells):
            units = as_identifiers(self.cells["unit"])
            sites = units + ":" + as_identifiers(self.cells["site"])
            found = (units.str.lower() == text.lower()) | (sites.str.lower() == text.lower())
            if found.any():
                return np.flatnonzero(found)
            known = [each for each in (*units.unique(), *sites.unique()) if not each.endswith(":")]
        raise InputError(f"{self.name}: {unknown_name('cell', text, known)}")


def _rows_where(tables: Sequence[tuple[pd.DataFrame, str]], where: WhereLike | None) -> list[Array]:
    whole = [[frame_sheet(table, name, range(len(table)))] for table, name in tables]
    return [np.array(sheet.places) for (sheet,) in keep_where(whole, parse_where(where), {})[0]]
