"""Mean rates and the irregularity of firing. A cell counts only while it was observed."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from nengo_gaze.machine import memory
from nengo_gaze.process import Array
from nengo_gaze.recording.trains import Trains

_LEAST_SHARE = 0.5
"""Of a condition's trials, which a bin needs. The mean of fewer would be that of the slowest."""

_FEWEST_INTERVALS = 20
_SLACK_MS = 1e-6
"""Times in seconds are not exact, and 0.7 s must still hold 35 whole bins of 20 ms."""


@dataclass(frozen=True)
class Binned:
    """The mean rate of a group's cells, in each bin of each stretch in which they were observed.

    Attributes
    ----------
    time_ms : (bins,) array
        The middle of each bin.
    rates : (stretches, bins) array
        In Hz, and NaN unless the stretch covers the whole bin.
    trial, group : (stretches,) arrays
    sizes : (groups,) array
        How many cells each group has.
    """

    time_ms: Array
    rates: Array
    trial: Array
    group: Array
    sizes: Array

    def part(self, stretches: Array) -> "Binned":
        """The stretches in a mask."""
        rates, trial, group = (each[stretches] for each in (self.rates, self.trial, self.group))
        return Binned(self.time_ms, rates, trial, group, self.sizes)

    def mean(self) -> pd.DataFrame:
        """The mean over cells of each cell's mean over its trials, and its error over trials.

        So a cell with many trials weighs no more than one with few. The error adds up each
        trial's pull on that mean, which allows for cells that were recorded together.
        """
        is_seen, n_groups = ~np.isnan(self.rates), len(self.sizes)
        pairs = np.unique(self.trial * n_groups + self.group)
        own_trials = np.bincount(pairs % n_groups, minlength=n_groups)
        count = _sums(self.group, is_seen, n_groups)
        weights = self.sizes[:, None] * (count >= np.maximum(_LEAST_SHARE * own_trials, 1)[:, None])
        with np.errstate(all="ignore"):
            weights = weights / weights.sum(axis=0)
            means = _sums(self.group, np.nan_to_num(self.rates), n_groups) / np.maximum(count, 1)
            scale = np.where(count > 1, weights / np.sqrt(count * (count - 1)), 0)
        pulls = np.nan_to_num((self.rates - means[self.group]) * scale[self.group])
        labels, trial = np.unique(self.trial, return_inverse=True)
        variance = (_sums(trial, pulls, len(labels)) ** 2).sum(axis=0)
        n_trials = (_sums(trial, is_seen & (weights > 0)[self.group], len(labels)) > 0).sum(axis=0)
        table = {
            "time_ms": self.time_ms,
            "rate_hz": (weights * means).sum(axis=0),
            "sem_hz": np.where((scale > 0).any(axis=0), np.sqrt(variance), np.nan),
            "n_trials": n_trials,
        }
        is_kept = n_trials >= max(_LEAST_SHARE * len(labels), 1)
        return pd.DataFrame(table)[is_kept].round(10).reset_index(drop=True)

    def by_trial(self, n_trials: int) -> pd.DataFrame:
        """The mean of the cells observed, with a row for each trial and a column for each bin."""
        cells = self.sizes[self.group, None] * ~np.isnan(self.rates)
        total = _sums(self.trial, np.nan_to_num(self.rates) * cells, n_trials)
        with np.errstate(invalid="ignore"):
            means = total / _sums(self.trial, cells, n_trials)
        table = pd.DataFrame(means, columns=pd.Index(self.time_ms, name="time_ms"))
        return table.rename_axis("trial").dropna(axis=1, how="all")


def _sums(labels: Array, rows: Array, size: int) -> Array:
    """The sum of the rows with each label."""
    places = labels, np.arange(len(labels))
    return sparse.csr_array((np.ones(len(labels)), places), (size, len(labels))) @ rows


def binned(trains: Trains, events_ms: pd.Series, bin_ms: float, all_bins: bool = False) -> Binned:
    """Rates in the trials that index ``events_ms``. A bin begins at each trial's event.

    Without ``all_bins``, those that too few trials reach for a mean are not counted at all.
    """
    observed = trains.observed[trains.observed["trial"].isin(events_ms.index)]
    trial, group = observed["trial"].to_numpy(), observed["group"].to_numpy()
    zeros = events_ms.loc[trial].to_numpy()
    firsts = np.ceil((observed["start_ms"] - zeros - _SLACK_MS) / bin_ms).astype(int)
    ends = np.floor((observed["stop_ms"] - zeros + _SLACK_MS) / bin_ms).astype(int)
    spare = 0 if all_bins else _LEAST_SHARE
    low = firsts.groupby(trial).min().quantile(spare, "lower")
    high = ends.groupby(trial).max().quantile(1 - spare, "higher")
    bins = np.arange(low, high) if len(observed) else np.arange(0)
    memory.check_dense((len(observed), len(bins), 1), 4 * 8)  # a mean takes three more such arrays
    edges = np.append(bins, bins[-1:] + 1) * bin_ms - _SLACK_MS
    sizes, rates = np.bincount(trains.group), np.zeros((len(observed), len(bins)))
    for row, stretch in enumerate(observed.index):
        rates[row] = trains.counts(stretch, edges + zeros[row])
    rates /= sizes[group, None] * bin_ms / 1000
    rates[(bins < firsts.to_numpy()[:, None]) | (bins >= ends.to_numpy()[:, None])] = np.nan
    return Binned((bins + 0.5) * bin_ms, rates, trial, group, sizes)


def irregularity(
    trains: Trains, conditions: Iterable[pd.Series], start_ms: float, end_ms: float
) -> pd.DataFrame:
    """Each cell's rate, CV2 and Fano factor in the trials in which it was observed throughout.

    A condition is its trials' events, from which the window counts. The variance of counts is
    taken within conditions. CV2 is the mean of ``2 |a - b| / (a + b)`` over successive intervals
    (Holt et al., 1996), and is empty for a cell with too few.
    """
    size = len(trains.cells)
    n_trials, n_spikes, scatter, expected, changes, pairs = np.zeros((6, size))
    for events_ms in conditions:
        zeros = trains.observed["trial"].map(events_ms) - _SLACK_MS
        whole = trains.observed.assign(low=zeros + start_ms, high=zeros + end_ms)
        covers = whole["start_ms"] <= whole["low"] + 2 * _SLACK_MS
        count, total, squares = np.zeros((3, size))
        for each in whole[covers & (whole["stop_ms"] >= whole["high"])].itertuples():
            cell, time_ms = trains.spikes(each.Index)
            inside = (time_ms >= each.low) & (time_ms < each.high)
            cell, gaps = cell[inside], np.diff(time_ms[inside])
            counts = np.bincount(cell, minlength=size)
            count += trains.group == each.group
            total, squares = total + counts, squares + counts**2
            same = (cell[2:] == cell[:-2]) & (gaps[1:] + gaps[:-1] > 0)
            before, after = gaps[:-1][same], gaps[1:][same]
            changes += np.bincount(cell[2:][same], 2 * abs(after - before) / (after + before), size)
            pairs += np.bincount(cell[2:][same], minlength=size)
        mean = total / np.maximum(count, 1)
        n_trials, n_spikes = n_trials + count, n_spikes + total
        scatter, expected = scatter + squares - total * mean, expected + (count - 1) * mean
    with np.errstate(all="ignore"):
        return pd.DataFrame(
            {
                "cell": trains.cells,
                "rate_hz": 1000 * n_spikes / n_trials / (end_ms - start_ms),
                "cv2": np.where(pairs >= _FEWEST_INTERVALS, changes / pairs, np.nan),
                "fano": scatter / expected,
            }
        )
