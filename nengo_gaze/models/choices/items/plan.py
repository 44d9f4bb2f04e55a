"""What the fits of choices among numbered items have in common."""

import numpy as np
import pandas as pd

from nengo_gaze.models.choices.items.columns import lead_of_best, of_item, of_items
from nengo_gaze.models.parts.fit_plan import Curve, FitPlan, Range, Tally, classes, combined
from nengo_gaze.process import Array
from nengo_gaze.tables.outliers import is_usual

_MANY = 4
"""From so many items on, people choose before they have seen them all."""

_MEASURES = {
    "rt_ms": "Reaction time (ms)",
    "n_fixations": "Fixations",
    "n_items_seen": "Items seen",
}


def _counts(rows: pd.DataFrame) -> Array:
    return np.isfinite(of_items(rows, "value")).sum(axis=1)


def n_better(rows: pd.DataFrame, chosen: pd.Series) -> Array:
    """How many items were worth more than the chosen one."""
    values = of_items(rows, "value")
    own = of_item(values, chosen)
    return (values > own[:, None]).sum(axis=1) + 0 * own


def measures(rows: pd.DataFrame, outputs: pd.DataFrame) -> dict[str, Array]:
    """Each trial's number for each measure that the outputs allow, by its label."""
    chosen = outputs["chosen_item"].astype(float)
    found = {"Share choosing a best item": 1 - np.minimum(n_better(rows, chosen), 1)}
    found |= {
        label: outputs[name].astype(float) for name, label in _MEASURES.items() if name in outputs
    }
    if "last_item" in outputs:
        apart = (chosen - outputs["last_item"].astype(float)).abs()
        found["Share choosing the last look"] = 1 - np.minimum(apart, 1)
    return {label: np.asarray(each) for label, each in found.items()}


class ItemsPlan(FitPlan):
    """Counts how good the chosen item was, with times and looks where recorded."""

    needs = ("chosen_item",)

    def diffusion_ranges(self) -> dict[str, Range]:
        """Those of the stage that chooses. Its noise stays unless the table has times."""
        values, noise, ranges = of_items(self.rows, "value"), self.model.params.noise, {}
        is_clean = is_usual(values).all(axis=1)
        values = values[is_clean] if is_clean.any() else values
        is_many = np.median(_counts(self.rows)) >= _MANY
        if "rt_ms" in self.outputs:
            usual_ms = max(self.outputs["rt_ms"].median(), 1)
            noise = float(np.clip(0.9 / np.sqrt(usual_ms), 0.003, 0.25))
            ranges["noise"] = Range(noise, noise / 2.5, noise * 2.5)
            if is_many:
                ranges["urgency"] = Range(0, 0, min(600 / usual_ms, 10))
        if "last_item" in self.outputs:
            ranges["unfixated_discount"] = Range(0.5, 0, 1)
        spread = float(np.sqrt(np.nanvar(values, axis=1).mean())) or 1.0
        if is_many and "n_items_seen" in self.outputs:
            mean = float(np.nanmean(values))
            ranges["preview"] = Range(0.5, 0, 1)
            ranges["unseen_value"] = Range(mean, mean - 1.5 * spread, mean + 1.5 * spread)
        drift = 1.5 * noise**2 / spread
        return {"drift_gain": Range(drift, drift / 5, drift * 5)} | ranges

    def _ease(self, rows: pd.DataFrame, most: int) -> Array:
        return classes(lead_of_best(rows).round(9), lead_of_best(self.rows), most)

    def tallies(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        size = classes(_counts(rows), _counts(self.rows), 4)
        worse = np.minimum(n_better(rows, outputs["chosen_item"]), 3)
        missed_best, answered = np.minimum(worse, 1), 0 * worse
        tallies = [Tally(combined(size, self._ease(rows, 6)), worse)]
        given = combined(size, self._ease(rows, 3), missed_best)
        if "last_item" in outputs:
            tallies.append(
                Tally(given, (outputs["chosen_item"] - outputs["last_item"]).abs().clip(upper=1))
            )
        # Each is counted given the one before it, of which it would otherwise say much the same.
        for name in (name for name in _MEASURES if name in outputs):
            tallies.append(Tally(given, answered, outputs[name]))
            given = combined(size, classes(outputs[name], self.outputs[name], 6))
        return tallies

    def curves(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> dict[str, Curve]:
        ease = self._ease(rows, 6)
        return {
            label: Curve("Best value less the others' mean", ease, each)
            for label, each in measures(rows, outputs).items()
        }
