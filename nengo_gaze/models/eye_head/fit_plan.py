"""How the eye-head model is fitted."""

from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.models.parts.fit_plan import Curve, FitPlan, Range, Tally, classes

_SHARES = {"azimuth": "head_share_horizontal", "elevation": "head_share_vertical"}


def _way(rows: pd.DataFrame, axis: str) -> pd.Series:
    return rows[f"target_{axis}_deg"] - rows[f"initial_head_{axis}_deg"]


def _turn(rows: pd.DataFrame, outputs: pd.DataFrame, axis: str) -> pd.Series:
    return outputs[f"head_{axis}_deg"] - rows[f"initial_head_{axis}_deg"]


class EyeHeadPlan(FitPlan):
    """Where the head ends fixes its share of the way, on each axis that the targets use."""

    needs = ("head_azimuth_deg", "head_elevation_deg")
    is_noisy = False

    def __init__(self, model: Any, rows: pd.DataFrame, outputs: pd.DataFrame) -> None:
        super().__init__(model, rows, outputs)
        self.n_simulated = min(len(rows), self.n_simulated)  # with no noise, once is enough

    def _axes(self) -> list[str]:
        return [axis for axis in _SHARES if f"head_{axis}_deg" in self.outputs]

    def ranges(self) -> dict[str, Range]:
        ranges = {}
        for axis in self._axes():
            way, turn = _way(self.rows, axis), _turn(self.rows, self.outputs, axis)
            if squares := (way[turn.notna()] ** 2).sum():
                ranges[_SHARES[axis]] = Range(np.clip((way * turn).sum() / squares, 0, 1), 0, 1)
        return ranges

    def tallies(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        curves = self.curves(rows, outputs).values()
        return [Tally(np.sign(curve.x), 0 * curve.y, curve.y) for curve in curves]

    def curves(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> dict[str, Curve]:
        return {
            f"Head's turn in {axis} (deg)": Curve(
                "From head to target (deg)",
                classes(_way(rows, axis), _way(self.rows, axis), 8),
                _turn(rows, outputs, axis),
            )
            for axis in self._axes()
        }
