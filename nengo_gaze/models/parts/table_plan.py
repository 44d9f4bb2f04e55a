"""How a model is fitted if it has no plan of its own."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd

from nengo_gaze.models.parts.fit_plan import Curve, FitPlan, Range, Tally, classes, combined

_MOST_CONDITIONS, _MOST_POINTS = 12, 8


class TablePlan(FitPlan):
    """Counts every recorded output, by the inputs that vary. ``free`` says what moves."""

    needs: ClassVar[tuple[str, ...]] = ()

    def ranges(self) -> dict[str, Range]:
        return {}

    def _varying(self) -> list[str]:
        return [name for name in self.rows if self.rows[name].nunique(dropna=False) > 1]

    def tallies(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        varying = self._varying()
        most = max(int(_MOST_CONDITIONS ** (1 / max(len(varying), 1))), 2)
        given = [np.nan_to_num(classes(rows[n], self.rows[n], most), nan=np.inf) for n in varying]
        given, tallies = given or [np.zeros(len(rows))], []
        kinds = {column.name: column.words for column in self.model.outputs}
        for name in sorted(outputs, key=lambda name: not kinds[name]):
            if kinds[name]:
                tallies.append(Tally(combined(*given), outputs[name]))
                given.append(outputs[name].fillna(-1))
            else:
                tallies.append(Tally(combined(*given), 0 * outputs[name], outputs[name]))
        return tallies

    def curves(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> dict[str, Curve]:
        by = next(iter(self._varying()), None)
        x = classes(rows[by], self.rows[by], _MOST_POINTS) if by else np.full(len(rows), "all")
        return {f"Mean {name}": Curve(by or "Trials", x, outputs[name]) for name in outputs}


def plan_for(model: Any, rows: pd.DataFrame, outputs: pd.DataFrame) -> FitPlan:
    """The model's own plan for these trials, or else a `TablePlan`."""
    return (model.fit_plan or TablePlan)(model, rows, outputs)
