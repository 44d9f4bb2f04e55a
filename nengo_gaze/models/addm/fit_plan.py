"""How the attentional model is fitted."""

from collections.abc import Sequence
from typing import Any, ClassVar

import pandas as pd

from nengo_gaze.errors import option
from nengo_gaze.models.addm.parameters import ATTENTIONAL
from nengo_gaze.models.choices.items.plan import ItemsPlan
from nengo_gaze.models.choices.plan import ChoicePlan
from nengo_gaze.models.parts.fit_plan import FitPlan, Likelihood, Range

_MOST_UNSEEN = 0.02


def _transition_range(plan: FitPlan) -> dict[str, Range]:
    """The time on no item is free, unless the table's fixations give it."""
    recorded = plan.model.recorded
    if "rt_ms" not in plan.outputs or (recorded and recorded.transitions):
        return {}
    fastest = max(plan.outputs["rt_ms"].quantile(0.1) / 1000, 0.01)
    return {"transition_time": Range(fastest / 3, 0, min(fastest, 60))}


class ManyChoicePlan(ItemsPlan):
    """For numbered items."""

    n_simulated, most_spiking, n_training = 6000, 3000, 200_000
    remedies: ClassVar = {
        "reaction time": ("urgency", "motor_delay"),
        "last look": ("motor_delay", "gaze_bonus"),
        "best item": ("preview", "gaze_bonus"),
    }

    def ranges(self) -> dict[str, Range]:
        return self.diffusion_ranges() | _transition_range(self)


class AttentionalPlan(ChoicePlan):
    """Choices alone fix only the ratio of drift to noise, and the discount needs looks."""

    n_simulated, n_training = 8000, 400_000
    remedies: ClassVar = {
        "reaction time": ("urgency", "motor_delay"),
        "fixations": ("urgency", "motor_delay"),
        "last look": ("motor_delay", "gaze_bonus", "unfixated_discount"),
        "choosing left": ("gaze_bonus", "unfixated_discount"),
        "no response": ("urgency",),
    }

    def ranges(self) -> dict[str, Range]:
        return self.diffusion_ranges(self.model.params.noise) | _transition_range(self)

    def optional_ranges(self) -> dict[str, Range]:
        usual_ms = self.outputs["rt_ms"].median() if "rt_ms" in self.outputs else 1000
        return {
            "urgency": Range(0, 0, min(600 / max(usual_ms, 1), 10)),
            "unfixated_discount": Range(0.5, 0, 1),
            "gaze_bonus": Range(0, -self.usual_gap, 3 * self.usual_gap),
            "motor_delay": Range(0.1, 0, 0.5),
        }

    def assumptions(self, moving: Sequence[str]) -> list[str]:
        if "unfixated_discount" not in moving or "motor_delay" in moving:
            return []
        return [
            "The estimate of unfixated_discount assumes a motor_delay of "
            f"{self.model.params.motor_delay:g} s, and a longer delay gives a larger estimate. "
            f"Try another delay with {option('params', {'motor_delay': 0.2})}."
        ]

    def likelihood(
        self, params: Any, rows: pd.DataFrame, outputs: pd.DataFrame, looks: pd.DataFrame | None
    ) -> Likelihood | str:
        from nengo_gaze.models.addm.likelihood import LookLikelihood  # Numba is slow to import

        if params.variant != ATTENTIONAL:
            return f"the variant {params.variant} has no exact likelihood"
        if not params.table_fixations:
            return "table_fixations is false"
        if looks is None:
            return "the table does not list individual fixations"
        unseen = outputs["choice"].isna() & ~rows.index.isin(looks["trial"])
        if unseen.mean() > _MOST_UNSEEN and rows["deadline_ms"].notna().any():
            return "the trials that missed the deadline have no fixations"
        return LookLikelihood(rows, outputs, looks, params.time_limit)
