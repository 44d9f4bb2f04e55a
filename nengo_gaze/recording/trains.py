"""Spike trains, with the stretches of each trial in which their cells were observed."""

import abc

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.machine import memory
from nengo_gaze.process import DT, Array
from nengo_gaze.recording.tape import Tape

STEP_MS = 1000 * DT
_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1).sum(axis=1, dtype=np.uint8)


class Trains(abc.ABC):
    """Some cells' spikes, simulated or recorded. Times are on each trial's own clock.

    Attributes
    ----------
    cells : (cells,) array
        Their labels.
    group : (cells,) array
        Cells that were always observed together have the same number.
    observed : DataFrame
        A row for each unbroken stretch in which a group was observed: ``trial``, ``group``,
        ``start_ms`` and ``stop_ms``. Its index is what `spikes` calls a stretch.
    step_ms : float
        The step of a simulation, or 0. A simulated spike lies in the middle of its step here, so
        that it is never on the edge of a bin.
    """

    def __init__(self, cells: Array, group: Array, observed: pd.DataFrame, step_ms: float) -> None:
        self.cells, self.group, self.observed, self.step_ms = cells, group, observed, step_ms

    @abc.abstractmethod
    def spikes(self, stretch: int) -> tuple[Array, Array]:
        """Each spike's place among `cells`, and its time. They are sorted by cell, then by time."""

    def n_spikes(self, stretch: int) -> int:
        """How many spikes `spikes` gives."""
        return len(self.spikes(stretch)[0])

    def counts(self, stretch: int, edges_ms: Array) -> Array:
        """All cells' spikes in each bin, which holds its lower edge and not its upper."""
        return np.diff(np.searchsorted(np.sort(self.spikes(stretch)[1]), edges_ms))

    def on_steps(self, times_ms: pd.Series) -> pd.Series:
        """Times in some trials, each moved to the nearest edge of a step, if there are steps."""
        if not self.step_ms:
            return times_ms
        start_ms = self.observed["start_ms"].min()
        return start_ms - ((start_ms - times_ms) / self.step_ms).round() * self.step_ms


class TapeTrains(Trains):
    """A model's cells. ``cells`` has each one's number, by its column on the tape."""

    def __init__(self, tape: Tape, cells: pd.Series, start_ms: float) -> None:
        times = {"start_ms": start_ms, "stop_ms": start_ms + tape.steps * STEP_MS}
        observed = pd.DataFrame({"trial": np.arange(len(tape)), "group": 0, **times})
        super().__init__(cells.to_numpy(np.int32), np.zeros(len(cells), int), observed, STEP_MS)
        self._tape, self._columns, self._start_ms = tape, cells.index, start_ms
        self._mask = np.packbits(np.isin(np.arange(tape.size), cells.index), bitorder="little")

    def spikes(self, stretch: int) -> tuple[Array, Array]:
        cell, step = np.nonzero(self._tape[stretch][:, self._columns].T)
        return cell, self._start_ms + (step + 0.5) * STEP_MS

    def n_spikes(self, stretch: int) -> int:
        return int(self._by_step(stretch).sum())

    def counts(self, stretch: int, edges_ms: Array) -> Array:
        so_far = np.concatenate([[0], np.cumsum(self._by_step(stretch))])
        steps = np.round((edges_ms - self._start_ms) / STEP_MS).astype(int)
        return np.diff(so_far[steps.clip(0, len(so_far) - 1)])

    def _by_step(self, stretch: int) -> Array:
        return _BITS[self._tape.rows(stretch) & self._mask].sum(axis=1, dtype=np.int64)


class ListedTrains(Trains):
    """A lab's cells. ``listed`` has each spike's ``stretch``, ``cell`` (its place) and time."""

    def __init__(
        self,
        cells: Array,
        group: Array,
        observed: pd.DataFrame,
        listed: pd.DataFrame,
        step_ms: float = 0,
    ) -> None:
        super().__init__(cells, group, observed, step_ms)
        columns = [listed[name].to_numpy() for name in ("time_ms", "cell", "stretch")]
        order = np.lexsort(columns)
        self._time_ms, self._cell, self._stretch = (column[order] for column in columns)
        self._firsts = np.searchsorted(self._stretch, np.arange(observed.index.max() + 2))

    def spikes(self, stretch: int) -> tuple[Array, Array]:
        own = slice(self._firsts[stretch], self._firsts[stretch + 1])
        return self._cell[own], self._time_ms[own]

    def tally(self) -> pd.DataFrame:
        """Each cell's ``n_trials`` and ``n_spikes``, and the ``silent_share`` of its stretches.

        That is the larger of the shares before its first spike and after its last.
        """
        groups, cells = self.observed.groupby("group"), range(len(self.cells))
        share = (groups.cumcount() + 0.5) / groups["trial"].transform("size")
        fired = pd.Series(self._stretch).groupby(self._cell).agg(["min", "max"]).reindex(cells)
        table = {
            "n_trials": groups["trial"].nunique().reindex(self.group, fill_value=0).to_numpy(),
            "n_spikes": np.bincount(self._cell, minlength=len(cells)),
            "silent_share": np.maximum(fired["min"].map(share), 1 - fired["max"].map(share)),
        }
        return pd.DataFrame(table)

    def part(self, cells: Array, trials: Array) -> "ListedTrains":
        """The cells and the trials at these places, numbered anew."""
        observed = self.observed[self.observed["group"].isin(self.group[cells])]
        observed = observed.assign(trial=pd.Index(trials).get_indexer(observed["trial"]))
        observed, places = observed[observed["trial"] >= 0], pd.Index(cells).get_indexer(self._cell)
        if observed.empty:
            raise InputError("none of those cells was observed in those trials. Choose others.")
        listed = pd.DataFrame({"stretch": self._stretch, "cell": places, "time_ms": self._time_ms})
        listed = listed[(places >= 0) & np.isin(self._stretch, observed.index)]
        return ListedTrains(self.cells[cells], self.group[cells], observed, listed, self.step_ms)


def spike_times(trains: Trains, trials: list[int]) -> pd.DataFrame:
    """A row for each spike of these trials. A simulated one has the time at which its step ends."""
    wanted = pd.DataFrame({"trial": np.array(trials, int)})
    observed = wanted.merge(trains.observed.reset_index(names="stretch"))
    counts = [trains.n_spikes(stretch) for stretch in observed["stretch"]]
    memory.check_spike_times(sum(counts))
    cells, times = np.zeros(sum(counts), trains.cells.dtype), np.zeros(sum(counts))
    for stretch, count, end in zip(observed["stretch"], counts, np.cumsum(counts), strict=True):
        cell, time_ms = trains.spikes(stretch)
        cells[end - count : end] = trains.cells[cell]
        times[end - count : end] = time_ms + trains.step_ms / 2
    trial_of = np.repeat(observed["trial"].to_numpy(np.int32), counts)
    return pd.DataFrame({"trial": trial_of, "cell": cells, "time_ms": times}, copy=False)
