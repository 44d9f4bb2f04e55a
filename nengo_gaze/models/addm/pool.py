"""Recorded lengths of time, to be drawn again."""

import numpy as np
import pandas as pd

from nengo_gaze.process import Array

LEAST_POOL = 20
"""A gap with fewer whole lengths than this borrows those of the nearest gaps."""


class Pool:
    """Recorded lengths, each with the gap in value of its trial.

    A length that was ``cut_short`` says only that the whole would have been longer.
    """

    def __init__(
        self, gaps: pd.Series, lengths: pd.Series, cut_short: pd.Series | bool = False
    ) -> None:
        known = pd.DataFrame({"gap": gaps, "length": lengths, "cut": cut_short}).dropna()
        known = known.sort_values(["gap", "length"])
        whole, cut = (known[known["cut"] == each][["gap", "length"]] for each in (False, True))
        self.gaps, self.lengths = whole.to_numpy(dtype=float).T
        self._cut_gaps, self._cut_lengths = cut.to_numpy(dtype=float).T

    def __len__(self) -> int:
        return len(self.gaps)

    def sample(self, gaps: Array, draws: Array, censored: bool = False) -> Array:
        """For (trials, n) uniform ``draws``, lengths recorded at each trial's gap.

        They are the whole ones, or with ``censored`` follow the Kaplan-Meier estimate.
        """
        size = min(LEAST_POOL, len(self))
        # The `size` nearest are a run of the sorted gaps. It is widened to take in every tie.
        start = np.searchsorted((self.gaps[:-size] + self.gaps[size:]) / 2, gaps)
        low = np.searchsorted(self.gaps, self.gaps[start], "left")
        high = np.searchsorted(self.gaps, self.gaps[start + size - 1], "right")
        if not censored:
            return self.lengths[low[:, None] + (draws * (high - low)[:, None]).astype(int)]
        drawn = np.empty(draws.shape)
        for (first, end), trials in pd.Series(gaps).groupby([low, high]).indices.items():
            lengths, ended = self._kaplan_meier(first, end)
            drawn[trials] = lengths[np.searchsorted(ended[:-1], draws[trials], "right")]
        return drawn

    def _kaplan_meier(self, first: int, end: int) -> tuple[Array, Array]:
        """A run's lengths in order, and the share of looks that end by each.

        SciPy's `ecdf` gives the same, too slowly for a table in which every trial has its own gap.
        """
        alike = slice(
            np.searchsorted(self._cut_gaps, self.gaps[first], "left"),
            np.searchsorted(self._cut_gaps, self.gaps[end - 1], "right"),
        )
        lengths = np.concatenate([self.lengths[first:end], self._cut_lengths[alike]])
        order = np.argsort(lengths, kind="stable")
        hazards = (order < end - first) / np.arange(len(order), 0, -1)
        return lengths[order], 1 - np.cumprod(1 - hazards)
