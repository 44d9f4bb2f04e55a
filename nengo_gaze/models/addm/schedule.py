"""Each trial's fixations, drawn before it starts: they do not depend on the decision."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from nengo_gaze import noise
from nengo_gaze.errors import InputError, option
from nengo_gaze.models.addm.parameters import CENSORED, COMPLETED, AttentionalDDMParameters
from nengo_gaze.models.addm.pool import Pool
from nengo_gaze.models.choices.columns import item_values
from nengo_gaze.models.choices.items.columns import lead_of_best
from nengo_gaze.models.choices.reading.fixations import FixationTable
from nengo_gaze.process import Array, Channels

N_LATER = 23
"""Later fixations drawn for a trial. A longer trial goes through them again, and since
their number is odd, each then falls on the other item."""

SCHEDULE = Channels(left_first=1, first_ms=1, later_ms=N_LATER, transition_ms=1, deadline_ms=1)
"""The deadline is the looking time after which the model without barriers answers."""

_STREAM = 1


class _LogNormals(NamedTuple):
    """Fits to the paper's trials. A pair is for equal values and for a gap of 5 ratings.

    A shortening is taken off the log of the median that the parameters give.
    """

    first_shortening: float
    first_spread: float
    later_shortening: tuple[float, float]
    later_spread: tuple[float, float]


_FITS = {
    CENSORED: _LogNormals(0.0, 0.66, (0.0, 0.1), (0.75, 0.59)),
    COMPLETED: _LogNormals(0.057, 0.6, (0.21, 0.39), (0.65, 0.54)),
}
_DEADLINE_LOG_MS, _DEADLINE_SPREAD = (7.46, 7.04), (0.68, 0.56)


def _draws(keys: Array) -> Array:
    return noise.uniform(keys, 0, SCHEDULE.size, _STREAM)


def value_gaps(rows: pd.DataFrame, n_items: int) -> Array:
    """How easy each trial is: the best value less the mean of the others."""
    return lead_of_best(rows) if n_items else np.ptp(item_values(rows, 0), axis=1)


def lognormal_schedules(gaps: Array, keys: Array, params: AttentionalDDMParameters) -> Array:
    """A `SCHEDULE` for each trial, from the distributions that the parameters describe."""
    draws = _draws(keys)
    z = SCHEDULE.split(params.fixation_spread * ndtri(draws))

    def by_gap(ends: tuple[float, float]) -> Array:
        return np.interp(gaps, (0, params.easy_gap), ends)

    fit = _FITS[params.fixation_sampling]
    first = fit.first_spread * z.first_ms - fit.first_shortening
    later = by_gap(fit.later_spread)[:, None] * z.later_ms - by_gap(fit.later_shortening)[:, None]
    return SCHEDULE.join(
        len(gaps),
        left_first=SCHEDULE.split(draws).left_first < params.left_first,
        first_ms=1000 * params.first_fixation * np.exp(first),
        later_ms=1000 * params.later_fixation * np.exp(later),
        transition_ms=1000 * params.transition_time,
        deadline_ms=np.exp(by_gap(_DEADLINE_LOG_MS) + by_gap(_DEADLINE_SPREAD) * z.deadline_ms),
    )


@dataclass(frozen=True)
class RecordedFixations:
    """People's fixations, to be sampled by gap as in the paper.

    In ``first`` and ``later``, each trial's last fixation counts as cut short.
    ``transitions`` is empty if no reaction times were recorded. ``first_items`` counts the first
    looks at each item. ``new_look`` is how often gaze went to an unseen item when it could also
    have gone back, or None if it never could.
    """

    first_items: Array
    new_look: float | None
    first: Pool
    later: Pool
    transitions: Pool
    looking_times: Pool

    @property
    def left_first(self) -> float:
        """The share of first looks that went to the left item."""
        return self.first_items[0] / self.first_items.sum()

    def schedules(self, gaps: Array, keys: Array, params: AttentionalDDMParameters) -> Array:
        """A `SCHEDULE` for each trial."""
        draws, censored = SCHEDULE.split(_draws(keys)), params.fixation_sampling == CENSORED

        def one(pool: Pool, draw: Array, censored: bool = False) -> Array:
            return pool.sample(gaps, draw[:, None], censored)[:, 0]

        return SCHEDULE.join(
            len(gaps),
            left_first=draws.left_first < self.left_first,
            first_ms=one(self.first, draws.first_ms, censored),
            later_ms=self.later.sample(gaps, draws.later_ms, censored),
            transition_ms=one(self.transitions, draws.transition_ms)
            if self.transitions
            else 1000 * params.transition_time,
            deadline_ms=one(self.looking_times, draws.deadline_ms),
        )


def recorded_fixations(table: FixationTable, n_items: int) -> RecordedFixations:
    """A table's fixations, to sample from. With ``n_items`` of 0 the items are left and right."""
    looks, trials = table.looks, table.trials
    rows = table.table.rows.loc[trials.index]
    gaps = pd.Series(value_gaps(rows, n_items), trials.index)
    counts = pd.Series(np.isfinite(item_values(rows, n_items)).sum(axis=1), trials.index)
    is_first = ~looks["trial"].duplicated()
    looks = looks.assign(is_last=~looks["trial"].duplicated(keep="last"))
    first, later = (
        Pool(chosen["trial"].map(gaps), chosen["fixation_ms"], chosen["is_last"])
        for chosen in (looks[(looks["fixation_ms"] > 0) & part] for part in (is_first, ~is_first))
    )
    if not (first and later):
        raise InputError(
            "no trial in the table has three fixations, so there is no middle one to sample. "
            f"Add longer trials, or use {option('params', {'table_fixations': False})}."
        )
    looking_ms = looks.groupby("trial")["fixation_ms"].sum().reindex(trials.index)
    transition_ms = (trials.get("rt_ms", np.nan) - looking_ms).clip(lower=0)
    is_new = ~looks.duplicated(["trial", "fixated"])
    n_seen = is_new.groupby(looks["trial"]).cumsum() - is_new
    had_both = is_new[(n_seen > 1) & (n_seen < looks["trial"].map(counts))]
    return RecordedFixations(
        first_items=np.bincount(looks["fixated"][is_first].astype(int), minlength=n_items or 2),
        new_look=had_both.mean() if len(had_both) else None,
        first=first,
        later=later,
        transitions=Pool(gaps, transition_ms),
        looking_times=Pool(gaps, looking_ms),
    )
