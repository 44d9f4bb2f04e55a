"""How the agent is fitted."""

from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.models.agent.equations import DelayedAgentEquations
from nengo_gaze.models.choices.plan import DWELLS, ChoicePlan
from nengo_gaze.models.fit_plan import Range, Tally

_MOST_FIXATIONS = 7


class AgentPlan(ChoicePlan):
    """Choices and times fix the diffusion, and looks fix the gaze pair."""

    n_simulated, most_spiking = 16000, 4000

    def hurried(self, rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
        return rows, {"await_reach": False}

    def coarse_equations(self, params: Any) -> DelayedAgentEquations:
        return DelayedAgentEquations(params)

    def ranges(self) -> dict[str, Range]:
        ranges = self.diffusion_ranges(self.model.params.noise)
        if "last_fixation" in self.outputs:
            ranges["feedback"] = Range(0.5, 0, 2)
        if {"n_fixations", "rt_ms"} <= set(self.outputs):
            look = (self.outputs["rt_ms"] / self.outputs["n_fixations"].clip(lower=1)).median()
            slow = float(np.clip(2 * look / 1000, 0.05, 15))
            ranges["adaptation"] = Range(1.6, 0.8, 4)
            ranges["adaptation_time"] = Range(slow, slow / 4, slow * 4)
            ranges["gaze_noise"] = Range(0.4, 0.1, 1.6)
        return ranges

    def tallies(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        # The loop overstates how dwell times predict choice, and they would drag the other fits.
        told = {"rt_ms", "n_fixations", "last_fixation"} <= set(outputs)
        tallies = super().tallies(rows, outputs.drop(columns=[*DWELLS] * told, errors="ignore"))
        if "n_fixations" in outputs:
            count = outputs["n_fixations"].clip(upper=_MOST_FIXATIONS)
            tallies.append(Tally(self._gaps(rows, 3), count))
        return tallies
