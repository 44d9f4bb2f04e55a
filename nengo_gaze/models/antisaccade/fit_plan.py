"""How the antisaccade model is fitted."""

from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.models.parts.fit_plan import Curve, FitPlan, Range, Tally


class AntisaccadePlan(FitPlan):
    """The reactive slope's mean stays: it is small beside its spread, and trades off with it."""

    needs = ("correct",)
    n_simulated = 1500

    def ranges(self) -> dict[str, Range]:
        ranges = {"reactive_spread_factor": Range(1, 0.1, 5)}
        if "rt_ms" in self.outputs:
            ranges["planned_mean_factor"] = Range(1, 0.25, 4)
            ranges["planned_spread_factor"] = Range(1, 0.1, 4)
            ranges["reactive_ceiling"] = Range(57, 48, 90)
        return ranges

    def shortened(self, rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
        return rows, {"await_correction": False}

    def tallies(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        return [Tally(rows["task"], outputs["correct"], outputs.get("rt_ms"))]

    def curves(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> dict[str, Curve]:
        task, correct = np.where(rows["task"], "pro", "anti"), outputs["correct"]
        curves = {"Errors (%)": Curve("Task", task, 100 * (1 - correct))}
        if "rt_ms" in outputs:
            kind = task + correct.map({0: ", error", 1: ", correct"})
            curves["Median reaction time (ms)"] = Curve("Trial", kind, outputs["rt_ms"], "median")
        return curves
