"""Cutting a session's spikes into trials, once it is clear that both are on one clock."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from nengo_gaze.ephys.clock import DECIMALS, Clock
from nengo_gaze.errors import InputError
from nengo_gaze.machine import memory
from nengo_gaze.process import Array
from nengo_gaze.recording.trains import ListedTrains
from nengo_gaze.tables.notes import counted
from nengo_gaze.tables.opening import some_in_brackets

_ALWAYS = np.array([[-np.inf, np.inf]])
_SLACK_MS = 10.0**-DECIMALS / 2
_SLOWEST_HZ, _FASTEST_HZ = 0.2, 1500
_ENOUGH_SPIKES = 10
_SHORTEST_SILENCE_MS = 10_000
_MISSING_SPIKES, _MISSING_SHARE = 50, 0.2


@dataclass
class Session:
    """What a file says of its cells. Times are in ms, on the clock of the whole session.

    Attributes
    ----------
    name : str
    cells : DataFrame
        A row for each, with its label in ``cell``.
    spikes_ms : sequence of arrays
        Each cell's spikes, in order.
    remedy : str
        What to do if those turn out to be in another unit.
    observed_ms : sequence of (intervals, 2) arrays, optional
        When each cell was observed. Without it they all were, until the recording ended.
    invalid_ms : (intervals, 2) array
        When none counts.
    own_trials : sequence of arrays, optional
        The trials in which each cell was recorded, if that is not all.
    step_ms : float
        The step of the simulation that made the spikes, or 0.
    """

    name: str
    cells: pd.DataFrame
    spikes_ms: Sequence[Array]
    remedy: str
    observed_ms: Sequence[Array] | None = None
    invalid_ms: Array = field(default_factory=lambda: np.zeros((0, 2)))
    own_trials: Sequence[Array] | None = None
    step_ms: float = 0


def by_cell(cell: Array, times_ms: Array, n_cells: int) -> list[Array]:
    """Each cell's spikes in order, from each spike's cell and time."""
    order = np.lexsort((times_ms, cell))
    return np.split(times_ms[order], np.searchsorted(cell[order], np.arange(1, n_cells)))


def check_intervals(session: Session) -> None:
    """Refuse a recording with no spikes, or whose typical cell is faster than any can be."""
    if not any(map(len, session.spikes_ms)):
        what = "no spikes" if len(session.cells) else "no units"
        raise InputError(f"{session.name} has {what}. Sort its spikes first, and give the result.")
    if (gap_ms := usual_interval(session.spikes_ms)) < 1000 / _FASTEST_HZ:
        raise InputError(
            f"{session.name}: a cell's spikes are typically {gap_ms:.2g} ms apart, which no "
            "neuron can do. The times are in another unit, or each spike is listed twice. "
            f"{session.remedy}"
        )


def usual_interval(trains: Sequence[Array]) -> float:
    """The median cell's median time from one spike to the next, or NaN if there are too few."""
    gaps = [np.median(np.diff(train)) for train in trains if len(train) >= _ENOUGH_SPIKES]
    return float(np.median(gaps)) if gaps else np.nan


def recorded_span(session: Session, clock: Clock) -> Array:
    """When the recording ran. Raises if the trials and the spikes are not on the same clock.

    It is taken to begin or end with its spikes only if trials lie beyond any silence in it.
    """
    pooled = np.sort(np.concatenate(session.spikes_ms))
    first, last = pooled[[0, -1]]
    begin, end = np.nanmin(clock.start_ms), np.nanmax(clock.stop_ms)
    silence = max(_SHORTEST_SILENCE_MS, 2 * np.diff(pooled).max(initial=0))
    early, late = clock.stop_ms < first - silence, clock.start_ms > last + silence
    is_slow = usual_interval(session.spikes_ms) > 1000 / _SLOWEST_HZ
    is_stretched = is_slow and last - first > 100 * (end - begin)
    # A file that says when its cells were observed may well have lost them early.
    is_doubtful = session.observed_ms is None or end - begin > 100 * (last - first)
    is_apart = is_doubtful and (early | late).mean() > 0.5
    if is_stretched or is_apart or last < begin or first > end:
        raise InputError(
            f"{session.name}: its spikes run from {first / 1000:,.6g} to {last / 1000:,.6g} s, "
            f"and the trials from {begin / 1000:,.6g} to {end / 1000:,.6g} s. So one set of times "
            "is in samples, in another unit or on another clock. Put both on one clock. "
            f"{session.remedy}"
        )
    return np.array([[first if early.any() else -np.inf, last if late.any() else np.inf]])


def cut(
    session: Session, start_ms: Array, stop_ms: Array, zero_ms: Array, span_ms: Array = _ALWAYS
) -> ListedTrains:
    """Each cell's spikes in the parts of each trial in which it was observed."""
    timed, starts = np.flatnonzero(stop_ms > start_ms), pd.Index(start_ms)
    groups: dict[tuple[bytes, bytes], tuple[int, pd.DataFrame]] = {}
    group, listed, n_stretches, n_spikes = [], [], 0, 0
    for cell, train in enumerate(session.spikes_ms):
        seen = span_ms if session.observed_ms is None else session.observed_ms[cell]
        own = timed if session.own_trials is None else session.own_trials[cell]
        if (key := (seen.tobytes(), own.tobytes())) not in groups:
            valid, own = _without(seen, session.invalid_ms), np.intersect1d(own, timed)
            own, low, high = _overlaps(valid, own, start_ms[own], stop_ms[own])
            # A spike on the border of two trials is the second's.
            end = high + np.where(pd.Index(high).isin(starts), -_SLACK_MS, _SLACK_MS)
            times = {"start_ms": low, "stop_ms": high, "end_ms": end}
            index = n_stretches + np.arange(len(own))
            groups[key] = (
                len(groups),
                pd.DataFrame({"trial": own, "group": len(groups), **times}, index),
            )
            n_stretches += len(own)
        number, stretches = groups[key]
        edges = np.searchsorted(train, [stretches["start_ms"] - _SLACK_MS, stretches["end_ms"]])
        memory.check_spike_times(4 * (n_spikes := n_spikes + int(np.diff(edges, axis=0).sum())))
        row, spike = _ranges(*edges)
        times_ms = (train[spike] - zero_ms[stretches["trial"].to_numpy()[row]]).round(DECIMALS)
        listed.append(
            pd.DataFrame({"stretch": stretches.index[row], "cell": cell, "time_ms": times_ms})
        )
        group.append(number)
    if not n_spikes:
        raise InputError(
            f"{session.name}: no spike falls in a trial while its cell is observed. Check that the "
            f"trials and the spikes are on the same clock. {session.remedy}"
        )
    observed = pd.concat([each for _, each in groups.values()]).drop(columns="end_ms")
    for name in ("start_ms", "stop_ms"):
        observed[name] = (observed[name] - zero_ms[observed["trial"]]).round(DECIMALS)
    labels = session.cells["cell"].to_numpy()
    return ListedTrains(labels, np.array(group), observed, pd.concat(listed), session.step_ms)


def doubts(trains: ListedTrains, n_trials: int) -> list[str]:
    """Remarks on trials with no cell, and on cells that may have been lost."""
    remarks = []
    if count := n_trials - trains.observed["trial"].nunique():
        remarks.append(f"Left out {counted(count, 'trial')} in which no cell was observed.")
    table = trains.tally()
    unseen, share = table["n_trials"] == 0, table["silent_share"]
    is_lost = (share > _MISSING_SHARE) & (table["n_spikes"] * share > _MISSING_SPIKES * (1 - share))
    for cells, words in [
        (unseen, "These cells were observed in no trial, so they are not counted"),
        (
            ~unseen & (table["n_spikes"] == 0),
            "These cells have no spike in any trial, and are counted as 0 Hz",
        ),
        (
            is_lost & (table["n_spikes"] > 0),
            "These cells are silent for at least the first or last fifth of the trials, so the "
            "electrode may have lost them. They are counted as 0 Hz in those trials",
        ),
    ]:
        if names := list(map(str, trains.cells[cells])):
            remarks.append(f"{words}: {counted(len(names), 'cell')}{some_in_brackets(names)}.")
    return remarks


def _ranges(firsts: Array, ends: Array) -> tuple[Array, Array]:
    """Every number from each first up to its end, after the place of the range that it is in."""
    lengths = np.maximum(ends - firsts, 0)
    place = np.repeat(np.arange(len(firsts)), lengths)
    return place, firsts[place] + np.arange(len(place)) - (np.cumsum(lengths) - lengths)[place]


def _merged(intervals: Array) -> Array:
    """In order, with those that touch or overlap made one."""
    intervals = intervals[intervals[:, 1] > intervals[:, 0]].round(DECIMALS)
    low, high = intervals[np.argsort(intervals[:, 0])].T
    high = np.maximum.accumulate(high)
    opens = low > np.append(-np.inf, high[:-1])
    opens[:1] = True
    return np.column_stack([low[opens], high[np.roll(opens, -1)]])


def _overlaps(intervals: Array, labels: Array, low: Array, high: Array) -> tuple[Array, ...]:
    """The label, start and stop of each part of the ranges that lies in `_merged` intervals."""
    place, interval = _ranges(
        np.searchsorted(intervals[:, 1], low, "right"), np.searchsorted(intervals[:, 0], high)
    )
    starts, stops = intervals[interval].T
    return labels[place], np.maximum(low[place], starts), np.minimum(high[place], stops)


def _without(intervals: Array, invalid: Array) -> Array:
    valid = np.concatenate([[-np.inf], _merged(invalid).ravel(), [np.inf]]).reshape(-1, 2)
    return np.column_stack(_overlaps(_merged(intervals), valid[:, 0], *valid.T)[1:])
