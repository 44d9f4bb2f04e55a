"""How the agent is fitted."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd

from nengo_gaze.models.agent.equations import DelayedAgentEquations
from nengo_gaze.models.agent.many.equations import DelayedSceneEquations
from nengo_gaze.models.choices.items.plan import ItemsPlan
from nengo_gaze.models.choices.plan import DWELLS, ChoicePlan
from nengo_gaze.models.parts.fit_plan import Range, Tally, classes

_MOST_FIXATIONS = 7
_TRIALS_THAT_TIME_LOOKS = 1000


def _without_dwells(outputs: pd.DataFrame) -> pd.DataFrame:
    """The loop overstates how dwell times predict choice, and they would drag the other fits."""
    told = {"rt_ms", "n_fixations", "last_fixation"} <= set(outputs)
    return outputs.drop(columns=[*DWELLS] * told, errors="ignore")


def _gaze_ranges(outputs: pd.DataFrame, most_adaptation: float) -> dict[str, Range]:
    ranges = {}
    if {"last_fixation", "last_item"} & set(outputs):
        ranges["feedback"] = Range(0.5, 0, 2)
    if {"n_fixations", "rt_ms"} <= set(outputs):
        look = (outputs["rt_ms"] / outputs["n_fixations"].clip(lower=1)).median()
        slow = float(np.clip(2 * look / 1000, 0.05, 15))
        ranges["adaptation"] = Range(1.6, 0.8, most_adaptation)
        ranges["adaptation_time"] = Range(slow, slow / 4, slow * 4)
        ranges["gaze_noise"] = Range(0.4, 0.1, 1.6)
    return ranges


def _unfixed(n_trials: int) -> set[str]:
    """Three parameters set the length of a look together, and one person's trials fix one."""
    return {"adaptation", "gaze_noise"} if n_trials < _TRIALS_THAT_TIME_LOOKS else set()


class ScenePlan(ItemsPlan):
    """For numbered items."""

    n_simulated, most_spiking, n_training, stride = 8000, 1200, 300_000, 5

    def shortened(self, rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
        return rows, {"await_reach": False}

    def coarse_equations(self, params: Any) -> DelayedSceneEquations:
        return DelayedSceneEquations(params, self.model.n_items)

    def ranges(self) -> dict[str, Range]:
        return self.diffusion_ranges() | _gaze_ranges(self.outputs, 8)

    def unfixed(self, n_trials: int) -> set[str]:
        return _unfixed(n_trials)


class AgentPlan(ChoicePlan):
    """Choices and times fix the diffusion, and looks fix the gaze pair."""

    n_simulated, most_spiking = 16000, 4000
    n_training = 500_000
    remedies: ClassVar = {
        "fixations": ("adaptation", "gaze_noise"),
        "last look": ("feedback", "unfixated_discount"),
    }

    def shortened(self, rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
        return rows, {"await_reach": False}

    def coarse_equations(self, params: Any) -> DelayedAgentEquations:
        return DelayedAgentEquations(params)

    def ranges(self) -> dict[str, Range]:
        return self.diffusion_ranges(self.model.params.noise) | _gaze_ranges(self.outputs, 4)

    def unfixed(self, n_trials: int) -> set[str]:
        return _unfixed(n_trials)

    def factors(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        factors = super().factors(rows, _without_dwells(outputs))
        if "n_fixations" in outputs:
            count = outputs["n_fixations"].clip(upper=_MOST_FIXATIONS)
            pace = self._gaps(rows, 3) + 0 * count
            if "rt_ms" in outputs:
                pace = classes(outputs["rt_ms"], self.outputs["rt_ms"], 8)
            factors.append(Tally(pace, count))
        return factors

    def tallies(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        tallies = super().tallies(rows, _without_dwells(outputs))
        if "n_fixations" in outputs:
            count = outputs["n_fixations"].clip(upper=_MOST_FIXATIONS)
            tallies.append(Tally(self._gaps(rows, 3), count))
        return tallies
