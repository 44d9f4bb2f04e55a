"""How well one set of mean rates matches another, how well it could, and when conditions part."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import stats

from nengo_gaze.process import Array
from nengo_gaze.recording.rates import Binned

P_VALUE, LASTING_MS, LASTING_BINS = 0.01, 30, 2
N_SPLITS = 50


def variance_explained(recorded: Array, predicted: Array) -> float:
    """One less the squared error over the recorded variance. It is negative if a constant wins."""
    if not np.ptp(recorded):
        return np.nan
    return float(1 - np.mean((recorded - predicted) ** 2) / np.var(recorded))


def gain_and_offset(recorded: Array, simulated: Array) -> tuple[float, float]:
    """Those of least squares. The gain is never negative, since that would reverse the model."""
    slope = np.cov(recorded, simulated)[0, 1] / simulated.var(ddof=1) if np.ptp(simulated) else 0
    gain = max(float(slope), 0)
    return gain, float(recorded.mean() - gain * simulated.mean())


def ceiling(conditions: Sequence[tuple[Binned, Array]]) -> float:
    """The share of the mean rates' variance that is not noise, at each condition's given times.

    Two random halves of the trials correlate by ``r``, on average. Spearman and Brown's
    ``2 r / (1 + r)`` is then the reliability of all the trials.
    """
    rng, correlations = np.random.default_rng(0), []
    for _ in range(N_SPLITS):
        halves = np.concatenate([_halves(*each, rng) for each in conditions], axis=1)
        halves = halves[:, ~np.isnan(halves).any(axis=0)]
        if halves.shape[1] > 2 and np.ptp(halves, axis=1).all():
            correlations.append(np.corrcoef(halves)[0, 1])
    if not correlations:
        return np.nan
    r = max(float(np.mean(correlations)), 0)
    return 2 * r / (1 + r)


def _halves(binned: Binned, times_ms: Array, rng: np.random.Generator) -> Array:
    """The mean rates of two halves. Cells that were recorded apart each give half their trials."""
    trials, first = np.unique(binned.trial, return_index=True)
    shuffled = trials[np.lexsort((rng.random(len(trials)), binned.group[first]))]
    in_first = np.isin(binned.trial, shuffled[::2])
    means = (binned.part(half).mean().set_index("time_ms") for half in (in_first, ~in_first))
    return np.array([mean["rate_hz"].reindex(times_ms) for mean in means])


def parting_ms(curves: Sequence[pd.DataFrame], bin_ms: float) -> float:
    """The start of the first lasting run of bins in which mean rates differ, or NaN."""
    table = pd.concat([c.set_index("time_ms") for c in curves], axis=1, join="inner").sort_index()
    p = welch(*(table[[name]].to_numpy(float).T for name in ("rate_hz", "sem_hz", "n_trials")))
    differing = table.index[p < P_VALUE].to_numpy()
    length = max(LASTING_BINS, int(np.ceil(LASTING_MS / bin_ms)))
    lasts = np.isclose(differing[length - 1 :] - differing[: 1 - length], (length - 1) * bin_ms)
    return float(differing[np.argmax(lasts)] - bin_ms / 2) if lasts.any() else np.nan


def welch(means: Array, errors: Array, counts: Array) -> Array:
    """The p-value of Welch's analysis of variance in each column. For two rows it is his t test."""
    k = len(means)
    with np.errstate(all="ignore"):
        weights = 1 / np.maximum(errors, 1e-9) ** 2  # a silent condition has no error
        shares = weights / weights.sum(axis=0)
        spread = (weights * (means - (shares * means).sum(axis=0)) ** 2).sum(axis=0) / (k - 1)
        doubt = ((1 - shares) ** 2 / (counts - 1)).sum(axis=0) / (k**2 - 1)
        return stats.f.sf(spread / (1 + 2 * (k - 2) * doubt), k - 1, 1 / (3 * doubt))
