"""How the antisaccade model is fitted."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd

from nengo_gaze.models.parts.fit_plan import Curve, FitPlan, Range, Tally

_MANY_TRIALS = 1000
_FOR_MANY_TRIALS = {
    "reactive_mean_factor": Range(1, 0.05, 5),
    "reactive_delay": Range(0.07, 0, 0.14),
    "planned_delay": Range(0.12, 0.06, 0.26),
}


class AntisaccadePlan(FitPlan):
    """The delays and the reactive slope's mean trade off with the rest unless trials are many."""

    needs = ("correct",)
    n_simulated, most_spiking, n_training = 3000, 16_000, 300_000
    remedies: ClassVar = {
        "errors": ("instruction_noise", "reactive_mean_factor"),
        "scatter": ("reactive_spread_factor", "planned_spread_factor"),
        "reaction time": ("reactive_delay", "planned_delay", "reactive_mean_factor"),
        "no response": ("planned_delay",),
    }

    def ranges(self) -> dict[str, Range]:
        ranges = {"reactive_spread_factor": Range(1, 0.1, 5)}
        if "rt_ms" in self.outputs:
            ranges["planned_mean_factor"] = Range(1, 0.25, 4)
            ranges["planned_spread_factor"] = Range(1, 0.1, 4)
            ranges["reactive_ceiling"] = Range(57, 48, 90)
            if len(self.rows) >= _MANY_TRIALS:
                ranges |= _FOR_MANY_TRIALS
        return ranges

    def unfixed(self, n_trials: int) -> set[str]:
        return set(_FOR_MANY_TRIALS) if n_trials < _MANY_TRIALS else set()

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
