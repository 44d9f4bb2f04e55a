"""Spike times, mean rates and the irregularity of firing, from a tape of spikes."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from nengo_gaze.machine import memory
from nengo_gaze.process import DT, Array
from nengo_gaze.recording.tape import Tape

_LEAST_SHARE = 0.5
"""Of a condition's trials, which a bin needs. The mean of fewer would be that of the slowest."""

_FEWEST_INTERVALS = 20
_STEP_MS = 1000 * DT
_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1).sum(axis=1, dtype=np.uint8)


def spike_times(
    tape: Tape, time_ms: Array, cells: pd.Series, trials: Iterable[int]
) -> pd.DataFrame:
    """A row for each spike. ``cells`` has the number of each wanted cell, by its column."""
    trials, mask = list(trials), _mask(tape, cells.index)
    counts = [int(_BITS[tape.rows(trial) & mask].sum()) for trial in trials]
    memory.check_spike_times(sum(counts))
    numbers, times = np.zeros(sum(counts), np.int32), np.zeros(sum(counts))
    for trial, count, end in zip(trials, counts, np.cumsum(counts), strict=True):
        cell, step = np.nonzero(tape[trial][:, cells.index].T)
        numbers[end - count : end], times[end - count : end] = cells.to_numpy()[cell], time_ms[step]
    trial_of = np.repeat(np.array(trials, np.int32), counts)
    return pd.DataFrame({"trial": trial_of, "cell": numbers, "time_ms": times}, copy=False)


def _mask(tape: Tape, columns: Array) -> Array:
    return np.packbits(np.isin(np.arange(tape.size), columns), bitorder="little")


def binned_rates(
    tape: Tape, trial: int, columns: Array, start_ms: float, bin_ms: float
) -> tuple[int, Array]:
    """The number of a trial's first whole bin, and the cells' mean rate in Hz in each.

    ``start_ms`` is when the trial's first step begins, and bin 0 begins at time zero.
    """
    counts = _BITS[tape.rows(trial) & _mask(tape, columns)].sum(axis=1)
    start, width = round(start_ms / _STEP_MS), round(bin_ms / _STEP_MS)
    first = -(-start // width)
    counts = counts[first * width - start :]
    whole = counts[: len(counts) // width * width].reshape(-1, width)
    return first, whole.sum(axis=1) / (len(columns) * width * DT)


def trial_rates(tape: Tape, columns: Array, starts_ms: pd.Series, bin_ms: float) -> pd.DataFrame:
    """A row for each trial, and a column for each bin's middle."""
    bins = _bins(tape, starts_ms, bin_ms)
    memory.check_dense((len(tape), len(bins), 1), 8)
    table = np.full((len(tape), len(bins)), np.nan)
    for trial, start_ms in starts_ms.items():
        first, rates = binned_rates(tape, trial, columns, start_ms, bin_ms)
        table[trial, first - bins[0] : first - bins[0] + len(rates)] = rates
    times = pd.Index((bins + 0.5) * bin_ms, name="time_ms")
    return pd.DataFrame(table, columns=times).rename_axis("trial").dropna(axis=1, how="all")


def _bins(tape: Tape, starts_ms: pd.Series, bin_ms: float) -> Array:
    """The numbers of all bins that any trial may have."""
    highest = (starts_ms + tape.steps[starts_ms.index] * _STEP_MS).max() // bin_ms
    return np.arange(int(starts_ms.min() // bin_ms), int(highest) + 2)


def mean_rates(tape: Tape, columns: Array, starts_ms: pd.Series, bin_ms: float) -> pd.DataFrame:
    """The mean and its standard error over trials. ``starts_ms`` is indexed by trial."""
    bins = _bins(tape, starts_ms, bin_ms)
    lowest, sums = bins[0], np.zeros((3, len(bins)))
    for trial, start_ms in starts_ms.items():
        first, rates = binned_rates(tape, trial, columns, start_ms, bin_ms)
        sums[:, first - lowest : first - lowest + len(rates)] += rates ** np.arange(3)[:, None]
    kept = np.flatnonzero(sums[0] >= _LEAST_SHARE * len(starts_ms))
    count, total, squares = sums[:, kept]
    scatter = np.maximum(squares - total**2 / count, 0)
    return pd.DataFrame(
        {
            "time_ms": (lowest + kept + 0.5) * bin_ms,
            "rate_hz": total / count,
            "sem_hz": np.sqrt(scatter / np.where(count > 1, count - 1, np.nan) / count),
            "n_trials": count.astype(int),
        }
    )


def irregularity(tape: Tape, first_step: int, end_step: int) -> pd.DataFrame:
    """Each cell's rate, CV2 and Fano factor between two steps, in the trials that last so long.

    CV2 is the mean of ``2 |a - b| / (a + b)`` over successive intervals (Holt et al., 1996).
    It is empty for a cell with too few.
    """
    trials = np.flatnonzero(tape.steps >= end_step).tolist()
    total, squares, changes, pairs = np.zeros((4, tape.size))
    for trial in trials:
        cell, step = np.nonzero(tape[trial][first_step:end_step].T)
        counts, same = np.bincount(cell, minlength=tape.size), cell[2:] == cell[:-2]
        before, after = np.diff(step)[:-1][same], np.diff(step)[1:][same]
        total, squares = total + counts, squares + counts**2
        changes += np.bincount(
            cell[2:][same], 2 * abs(after - before) / (after + before), tape.size
        )
        pairs += np.bincount(cell[2:][same], minlength=tape.size)
    with np.errstate(all="ignore"):
        mean = total / len(trials)
        return pd.DataFrame(
            {
                "rate_hz": mean / ((end_step - first_step) * DT),
                "cv2": np.where(pairs >= _FEWEST_INTERVALS, changes / pairs, np.nan),
                "fano": (squares - total * mean) / (len(trials) - 1) / mean,
            }
        )
