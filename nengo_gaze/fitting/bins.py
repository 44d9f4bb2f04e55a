"""Puts each trial in one bin for each of a plan's factors."""

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.models.deadline import deadlines_ms
from nengo_gaze.models.parts.fit_plan import FitPlan, classes, combined
from nengo_gaze.process import Array

UNCOUNTED = -1

_LEAST_IN_BIN, _MOST_BINS, _MOST_DEADLINES = 10, 12, 4
_TAIL_STRETCH = 1.25
"""The outer bins are the smaller, since the tails say most about a spread."""


class Bins:
    """The bins are laid out from the plan's own trials, and numbered in one run.

    A block is the bins of one condition of one factor, whose probabilities add up to 1. It has a
    bin for no response, one for any that people never gave, and bins of each response's amount.

    Attributes
    ----------
    starts, sizes : arrays
        Each block's first bin, and how many it has.
    """

    def __init__(self, plan: FitPlan) -> None:
        self._plan, self._factors, starts, self.size = plan, [], [], 0
        self._amounts: list[slice] = []
        for factor in self._frames(TrialData(plan.rows, plan.outputs)):
            blocks = {}
            for condition, own in factor.groupby("condition"):
                first, self.size, responses = self.size, self.size + 2, {}
                for response, amounts in own.groupby("response")["amount"]:
                    edges = _edges(amounts.dropna().to_numpy())
                    responses[response], self.size = (self.size, edges), self.size + len(edges) + 1
                    self._amounts.append(slice(responses[response][0], self.size))
                blocks[condition] = first, responses
                starts.append(first)
            self._factors.append(blocks)
        self.starts = np.array(starts, dtype=int)
        self.sizes = np.diff(self.starts, append=self.size)

    def _frames(self, trials: TrialData) -> list[pd.DataFrame]:
        known = deadlines_ms(self._plan.rows, np.nan)
        deadlines = classes(deadlines_ms(trials.rows, np.nan), known, _MOST_DEADLINES)
        frames = [factor.frame() for factor in self._plan.factors(trials.rows, trials.outputs)]
        return [
            f.assign(condition=combined(f["condition"], np.nan_to_num(deadlines))) for f in frames
        ]

    def of(self, trials: TrialData) -> Array:
        """A (trials, factors) array of bins, with `UNCOUNTED` where a factor has none."""
        found = np.full((len(trials), len(self._factors)), UNCOUNTED)
        for bins, blocks, frame in zip(found.T, self._factors, self._frames(trials), strict=True):
            response, amount = frame["response"].to_numpy(), frame["amount"].to_numpy()
            for condition, own in frame.groupby("condition").indices.items():
                if condition not in blocks:
                    continue
                first, responses = blocks[condition]
                bins[own] = first + ~np.isnan(response[own])
                for each, (start, edges) in responses.items():
                    given = own[response[own] == each]
                    bins[given] = start + np.searchsorted(edges, amount[given])
                    if len(edges):
                        bins[given[np.isnan(amount[given])]] = UNCOUNTED
        return found

    def counts(self, bins: Array) -> Array:
        """How many of the trials that `of` placed are in each bin."""
        return np.bincount(bins[bins != UNCOUNTED], minlength=self.size).astype(float)

    def coarser(self, counts: Array) -> tuple[Array, Array]:
        """Two ways to join bins: by response, and by response and side of the counts' median.

        Each is an array with the first bin of every run that is joined.
        """
        by_response = np.ones(self.size, bool)
        medians = []
        for own in self._amounts:
            by_response[own][1:] = False
            if len(below := counts[own].cumsum()) > 1:
                medians.append(own.start + 1 + np.abs(below[:-1] - below[-1] / 2).argmin())
        firsts = np.flatnonzero(by_response)
        return firsts, np.union1d(firsts, medians).astype(int)

    def block_totals(self, amounts: Array) -> Array:
        """For each bin along the last axis, the sum over its block."""
        return np.repeat(np.add.reduceat(amounts, self.starts, axis=-1), self.sizes, axis=-1)


def _edges(amounts: Array) -> Array:
    n_bins = min(len(amounts) // _LEAST_IN_BIN, _MOST_BINS)
    if n_bins < 2:
        return np.zeros(0)
    levels = ndtr(_TAIL_STRETCH * ndtri(np.arange(1, n_bins) / n_bins))
    return np.unique(np.quantile(amounts, levels))
