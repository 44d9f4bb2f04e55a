"""The likelihood of each choice and its time, given the trial's own looks."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from nengo_gaze.models.addm.collapse import collapsing_passage
from nengo_gaze.models.addm.passage import LOWER, NEITHER, UPPER, scratch
from nengo_gaze.models.choices.columns import VALUES
from nengo_gaze.models.deadline import deadlines_ms
from nengo_gaze.models.parts.fit_plan import Likelihood
from nengo_gaze.process import Array
from nengo_gaze.steps.cache import cached

LAPSE = 0.001
"""The share of responses that come at any time and on either side, so that none costs too much."""

OVERSHOOT = 0.5826
"""A walk in steps acts like a diffusion whose barriers are so many steps' s.d. farther out."""

_SHORTEST, _LEAST_NOISE = 1e-6, 1e-6


class LookLikelihood(Likelihood):
    """Densities are for each second. A trial with no response has the probability of none so far.

    Looks end at the response. Those that go on past the deadline are cut there.
    """

    parameters = (
        "drift_gain",
        "unfixated_discount",
        "noise",
        "gaze_bonus",
        "motor_delay",
        "urgency",
    )

    def __init__(
        self,
        rows: pd.DataFrame,
        outputs: pd.DataFrame,
        looks: pd.DataFrame,
        time_limit: float,
        lapse: float = LAPSE,
    ) -> None:
        looks = looks[looks["fixation_ms"] > 0].sort_values("trial", kind="stable")
        trial, self._lengths = looks["trial"].to_numpy(int), looks["fixation_ms"].to_numpy() / 1000
        self._starts = np.searchsorted(trial, np.arange(len(rows) + 1))
        self._sides = looks["fixated"].to_numpy(np.int64, copy=True)
        self._values = np.array(rows[VALUES], dtype=float, order="C")
        choice = outputs["choice"].to_numpy(float)
        self._ends = np.select([choice == 0, choice == 1], [UPPER, LOWER], NEITHER)
        looking = np.bincount(trial, self._lengths, len(rows))
        allowed = deadlines_ms(rows, np.inf) / 1000
        self._totals = np.where(self._ends == NEITHER, np.minimum(looking, allowed), looking)
        self._lapse, self._window = lapse, max(time_limit, 1.01 * self._totals.max(initial=0))

    def log_densities(self, values: Mapping[str, Array]) -> Array:
        draws = np.column_stack([values[name] for name in self.parameters]).astype(float, order="C")
        trials = self._values, self._starts, self._sides, self._lengths, self._totals, self._ends
        return _log_densities(draws, *trials, self._lapse, self._window, scratch())


@cached(nogil=True, error_model="numpy")
def _log_densities(
    draws: Array,
    values: Array,
    starts: Array,
    sides: Array,
    lengths: Array,
    totals: Array,
    ends: Array,
    lapse: float,
    window: float,
    work: Array,
) -> Array:
    logs = np.zeros((len(draws), len(ends)))
    most = np.diff(starts).max() if len(ends) else 0
    drifts, spans = np.empty(most), np.empty(most)
    for draw in range(len(draws)):
        gain, discount, noise, bonus, delay, urgency = draws[draw]
        barrier = 1 + OVERSHOOT * noise
        variance, gain = 1000 * (max(noise, _LEAST_NOISE) / barrier) ** 2, 1000 * gain / barrier
        for trial in range(len(ends)):
            if starts[trial] == starts[trial + 1]:
                continue  # with no looks, it says nothing
            left, right, end = values[trial, 0], values[trial, 1], ends[trial]
            by_side = (left + bonus - discount * right, discount * left - right - bonus)
            count, remaining = 0, totals[trial] - delay
            for look in range(starts[trial], starts[trial + 1]):
                if remaining > _SHORTEST:
                    drifts[count] = gain * by_side[sides[look]]
                    spans[count] = min(lengths[look], remaining)
                    count, remaining = count + 1, remaining - lengths[look]
            floor = lapse * (1 - totals[trial] / window if end == NEITHER else 0.5 / window)
            density = 1.0 if end == NEITHER else 0.0
            if count:
                density = collapsing_passage(
                    drifts[:count], spans[:count], variance, urgency / barrier, end, work, floor
                )
            logs[draw, trial] = math.log((1 - lapse) * density + floor)
    return logs
