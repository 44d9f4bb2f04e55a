"""How the action fields are fitted."""

import numpy as np
import pandas as pd

from nengo_gaze.models.action_fields import columns
from nengo_gaze.models.parts.fit_plan import Curve, FitPlan, Range, Tally, classes, combined
from nengo_gaze.process import Array

_RANGES = {"reward_gain": Range(1.85, 0, 6), "cost_gain": Range(1.7, 0, 5)}
"""On a plain scale, since the log odds grow with each gain. On a log scale both came out low."""

_LABELS = {
    "reward_gain": ("reward", "Target 1's lead in reward (share of the best)"),
    "cost_gain": ("distance", "Target 1's extra distance (cm)"),
}


def _leads(rows: pd.DataFrame) -> dict[str, Array]:
    """By the gain that weighs it, each target's value less the mean of its rivals.

    It is NaN where there is no plain choice: for a lone target, and where the targets change.
    """
    there = columns.present(rows)
    n_rivals = there.sum(axis=1, keepdims=True) - 1
    contested = there & (n_rivals > 0) & ~columns.changes(rows)[:, None]

    def lead(values: Array) -> Array:
        rivals = (np.sum(values, axis=1, where=there, keepdims=True) - values) / n_rivals.clip(1)
        return np.where(contested, values - rivals, np.nan).round(6)

    return {
        "reward_gain": lead(columns.relative_rewards(rows)),
        "cost_gain": lead(columns.of_targets(rows, "distance_cm")),
    }


def _touched(outputs: pd.DataFrame, index: int) -> pd.Series:
    return (outputs["target"] == index + 1).astype(float).where(outputs["target"].notna())


class ActionFieldsPlan(FitPlan):
    """Choices of target give the weights of reward and of cost. The noise trades off with both.

    Times are left out, because the model has no sensory or motor delays. The equations take
    their usual steps: in longer ones the inhibition lags, and both weights count for less.
    """

    needs = ("target",)
    n_simulated, n_training = 600, 30_000

    def ranges(self) -> dict[str, Range]:
        leads = _leads(self.rows)
        return {name: each for name, each in _RANGES.items() if np.nan_to_num(leads[name]).any()}

    def _classes(self, rows: pd.DataFrame, index: int, most: int) -> dict[str, Array]:
        known = _leads(self.rows)
        return {
            name: classes(lead[:, index], known[name][:, index], most)
            for name, lead in _leads(rows).items()
        }

    def tallies(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        # Of two targets, the second's tally would repeat the first's.
        n_tallies = 3 if columns.present(self.rows)[:, 2].any() else 1
        return [
            Tally(combined(*self._classes(rows, index, 5).values()), _touched(outputs, index))
            for index in range(n_tallies)
        ]

    def curves(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> dict[str, Curve]:
        leads = self._classes(rows, 0, 7)
        return {
            f"P(target 1), by {quantity}": Curve(x_label, leads[name], _touched(outputs, 0))
            for name, (quantity, x_label) in _LABELS.items()
        }
