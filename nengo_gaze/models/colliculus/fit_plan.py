"""How the colliculus is fitted."""

from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.models.colliculus import columns
from nengo_gaze.models.parts.fit_plan import Curve, FitPlan, Range, Tally, classes, combined
from nengo_gaze.models.parts.table_plan import TablePlan

_MOST_GAPS, _OVERLAP_MS = 4, -1000
_RAMP = {"ramp_rate": Range(27, 4, 100), "ramp_spread": Range(0.3, 0.05, 0.8)}


class ColliculusPlan(FitPlan):
    """The first saccade's time. Its landings scatter too little to be counted beside people's."""

    needs = ("rt_ms",)
    n_simulated, n_training = 1000, 60_000

    def ranges(self) -> dict[str, Range]:
        ranges = dict(_RAMP)
        if len(np.unique(self._gaps(self.rows))) > 1:
            ranges["fixation_drive"] = Range(6.2, 2, 12)
        return ranges

    def shortened(self, rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
        return rows, {"await_rest": False}

    def tallies(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        condition = combined(self._gaps(rows), columns.present(rows, "distractor"))
        answered = np.where(outputs["rt_ms"].notna(), 1, np.nan)
        return [Tally(condition, answered, outputs["rt_ms"])]

    def curves(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> dict[str, Curve]:
        gaps = self._gaps(rows)
        names = np.where(gaps == _OVERLAP_MS, "overlap", gaps.round().astype(int).astype(str))
        return {
            "Median reaction time (ms)": Curve("Gap (ms)", names, outputs["rt_ms"], "median"),
            "Mean reaction time (ms)": Curve("Gap (ms)", names, outputs["rt_ms"]),
        }

    def _gaps(self, rows: pd.DataFrame) -> np.ndarray:
        gaps = classes(rows["gap_ms"], self.rows["gap_ms"], _MOST_GAPS)
        return np.nan_to_num(gaps, nan=_OVERLAP_MS)


class ColliculusTaskPlan(TablePlan):
    """Whether and when the first saccade came, by the task's columns."""

    needs = ColliculusPlan.needs
    n_simulated, n_training = ColliculusPlan.n_simulated, ColliculusPlan.n_training

    def ranges(self) -> dict[str, Range]:
        return dict(_RAMP)

    def shortened(self, rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
        return rows, {"await_rest": False}

    def tallies(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        return super().tallies(rows, outputs[["rt_ms"]])

    def curves(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> dict[str, Curve]:
        return super().curves(rows, outputs[["rt_ms"]])
