"""The distance between people's trials and a model's.

Trials are counted in bins: by condition, by response, and between people's quantiles of
time. The residuals are differences of the counts' square roots (Hellinger's distance). Near
the fit that is a multinomial likelihood. Unlike a likelihood it charges a finite price for a
bin that the model never fills, so a few lapses cannot drag the fit.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from nengo_gaze.models.parts.fit_plan import Tally
from nengo_gaze.process import Array

_QUANTILES = [(40, (0.1, 0.3, 0.5, 0.7, 0.9)), (20, (0.25, 0.5, 0.75)), (8, (0.5,))]
"""For a response with at least so many trials."""

_SOFTNESS = 0.1
"""The blur of a bin's edges, as a share of the interquartile range. It smooths the search."""

_OFFSET = 0.375
"""Makes the variance of a small count's root nearly constant (Anscombe, 1948)."""


class _SoftBins:
    """The bins of one tally, laid out from people's trials."""

    def __init__(self, people: Tally) -> None:
        trials = people.frame().dropna(subset="condition")
        self.conditions = np.unique(trials["condition"])
        self.responses = np.unique(trials["response"].dropna())
        quartiles = trials["amount"].quantile([0.25, 0.75]).fillna(0)
        self.blur = _SOFTNESS * np.ptp(quartiles)
        self.edges = {}
        for key, amounts in trials.groupby(["condition", "response"])["amount"]:
            levels = next((q for least, q in _QUANTILES if amounts.count() >= least), ())
            self.edges[key] = amounts.quantile(list(levels if self.blur else ())).to_numpy()

    def memberships(self, tally: Tally) -> list[tuple[Array, Array]]:
        """For each condition, its trials, and a (trials, bins) array whose rows add up to 1."""
        trials, found = tally.frame(), []
        for condition in self.conditions:
            own = trials[trials["condition"] == condition]
            response, amount = own["response"].to_numpy(), own[["amount"]].to_numpy()
            bins = [np.isnan(response), ~np.isnan(response) & ~np.isin(response, self.responses)]
            for each in self.responses:
                edges = self.edges.get((condition, each), np.zeros(0))
                below = expit((edges - amount) / (self.blur or 1))
                shares = np.diff(below, prepend=0, append=1)
                # A response whose amount is missing says nothing of where it falls.
                known = (response == each) & ~np.isnan(shares[:, 0])
                shares[np.isnan(shares[:, 0])] = shares[known].mean(axis=0) if known.any() else 0
                bins += list((response == each) * shares.T)
            found.append((own.index.to_numpy(), np.column_stack(bins).astype(float)))
        return found


class HellingerDistance:
    """Compares any trials with those of people."""

    def __init__(self, people: Sequence[Tally]) -> None:
        self._bins = [_SoftBins(tally) for tally in people]
        self._people = self._memberships(people)
        self._n_trials = len(people[0].condition)

    def _memberships(self, tallies: Sequence[Tally]) -> list[tuple[Array, Array]]:
        pairs = zip(self._bins, tallies, strict=True)
        return [block for bins, tally in pairs for block in bins.memberships(tally)]

    def residuals(self, model: Sequence[Tally]) -> Array:
        """One for each bin, with a variance near 1 if the model is right."""
        parts = []
        for (_, theirs), (_, ours) in zip(self._people, self._memberships(model), strict=True):
            expected = len(theirs) * (ours if len(ours) else theirs).mean(axis=0)
            parts.append(2 * (np.sqrt(expected + _OFFSET) - np.sqrt(theirs.sum(axis=0) + _OFFSET)))
        return np.concatenate(parts)

    def influences(self, jacobian: Array) -> Array:
        """How each of people's trials pulls on each parameter, given the residuals' derivatives.

        Tallies count the same trials, so their residuals are not independent. These pulls are.
        """
        pulls, first = np.zeros((self._n_trials, jacobian.shape[1])), 0
        for trials, bins in self._people:
            last = first + bins.shape[1]
            scaled = (bins - bins.mean(axis=0)) / np.sqrt(bins.sum(axis=0) + _OFFSET)
            pulls[trials] += scaled @ jacobian[first:last]
            first = last
        return pulls
