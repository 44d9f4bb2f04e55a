"""Each trial's fixations, drawn before it starts: they do not depend on the decision."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from nengo_gaze import noise
from nengo_gaze.errors import InputError
from nengo_gaze.models.addm.parameters import AttentionalDDMParameters
from nengo_gaze.models.choices.columns import VALUES
from nengo_gaze.models.choices.fixation_table import FixationTable
from nengo_gaze.process import Array, Channels

N_LATER = 23
"""Later fixations drawn for a trial. A longer trial goes through them again, and since
their number is odd, each then falls on the other item."""

SCHEDULE = Channels(left_first=1, first_ms=1, later_ms=N_LATER, transition_ms=1, deadline_ms=1)
"""The deadline is the looking time after which the model without barriers answers."""

LEAST_POOL = 20
"""A gap with fewer recorded lengths than this borrows those of the nearest gaps."""

_STREAM = 1

# Log-normal fits to the paper's trials. A pair is for equal values and for a gap of 5 ratings.
_FIRST_SPREAD = 0.6
_LATER_SHORTENING, _LATER_SPREAD = (0.0, 0.18), (0.65, 0.54)
_DEADLINE_LOG_MS, _DEADLINE_SPREAD = (7.46, 7.04), (0.68, 0.56)


def _draws(keys: Array) -> Array:
    return noise.uniform(keys, 0, SCHEDULE.size, _STREAM)


def lognormal_schedules(gaps: Array, keys: Array, params: AttentionalDDMParameters) -> Array:
    """A `SCHEDULE` for each trial, from the distributions that the parameters describe."""
    draws = _draws(keys)
    z = SCHEDULE.split(params.fixation_spread * ndtri(draws))

    def by_gap(ends: tuple[float, float]) -> Array:
        return np.interp(gaps, (0, params.easy_gap), ends)

    later = by_gap(_LATER_SPREAD)[:, None] * z.later_ms - by_gap(_LATER_SHORTENING)[:, None]
    return SCHEDULE.join(
        len(gaps),
        left_first=SCHEDULE.split(draws).left_first < params.left_first,
        first_ms=1000 * params.first_fixation * np.exp(_FIRST_SPREAD * z.first_ms),
        later_ms=1000 * params.later_fixation * np.exp(later),
        transition_ms=1000 * params.transition_time,
        deadline_ms=np.exp(by_gap(_DEADLINE_LOG_MS) + by_gap(_DEADLINE_SPREAD) * z.deadline_ms),
    )


class Pool:
    """Recorded lengths, each with the gap in value of its trial."""

    def __init__(self, gaps: pd.Series, lengths: pd.Series) -> None:
        known = pd.DataFrame({"gap": gaps, "length": lengths}).dropna()
        self.gaps, self.lengths = known.sort_values(["gap", "length"]).to_numpy(dtype=float).T

    def __len__(self) -> int:
        return len(self.gaps)

    def sample(self, gaps: Array, draws: Array) -> Array:
        """For (trials, n) uniform ``draws``, lengths recorded at each trial's gap."""
        size = min(LEAST_POOL, len(self))
        # The `size` nearest are a run of the sorted gaps. It is widened to take in every tie.
        start = np.searchsorted((self.gaps[:-size] + self.gaps[size:]) / 2, gaps)
        low = np.searchsorted(self.gaps, self.gaps[start], "left")[:, None]
        high = np.searchsorted(self.gaps, self.gaps[start + size - 1], "right")[:, None]
        return self.lengths[low + (draws * (high - low)).astype(int)]


@dataclass(frozen=True)
class RecordedFixations:
    """People's fixations, to be sampled by gap as in the paper.

    ``first`` and ``later`` leave out each trial's last fixation, which the choice cut short.
    ``transitions`` is empty if no reaction times were recorded.
    """

    left_first: float
    first: Pool
    later: Pool
    transitions: Pool
    looking_times: Pool

    def schedules(self, gaps: Array, keys: Array, params: AttentionalDDMParameters) -> Array:
        """A `SCHEDULE` for each trial."""
        draws = SCHEDULE.split(_draws(keys))

        def one(pool: Pool, draw: Array) -> Array:
            return pool.sample(gaps, draw[:, None])[:, 0]

        return SCHEDULE.join(
            len(gaps),
            left_first=draws.left_first < self.left_first,
            first_ms=one(self.first, draws.first_ms),
            later_ms=self.later.sample(gaps, draws.later_ms),
            transition_ms=one(self.transitions, draws.transition_ms)
            if self.transitions
            else 1000 * params.transition_time,
            deadline_ms=one(self.looking_times, draws.deadline_ms),
        )


def recorded_fixations(table: FixationTable) -> RecordedFixations:
    """A table's fixations, to sample from."""
    looks, trials = table.looks, table.trials
    gaps = (trials[VALUES[0]] - trials[VALUES[1]]).abs()
    is_first = ~looks["trial"].duplicated()
    is_whole = looks["trial"].duplicated(keep="last") & (looks["ms"] > 0)
    first, later = (
        Pool(chosen["trial"].map(gaps), chosen["ms"])
        for chosen in (looks[is_whole & is_first], looks[is_whole & ~is_first])
    )
    if not (first and later):
        raise InputError(
            "no trial in the table has three fixations, so there is no middle one to sample. "
            "Add longer trials, or use --set table_fixations=false."
        )
    looking_ms = trials["left_dwell_ms"] + trials["right_dwell_ms"]
    transition_ms = (trials.get("rt_ms", np.nan) - looking_ms).clip(lower=0)
    return RecordedFixations(
        left_first=(trials["first_fixation"].dropna() == "left").mean(),
        first=first,
        later=later,
        transitions=Pool(gaps, transition_ms),
        looking_times=Pool(gaps, looking_ms),
    )
