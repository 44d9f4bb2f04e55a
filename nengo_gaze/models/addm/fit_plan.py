"""How the attentional model is fitted."""

from nengo_gaze.models.choices.plan import ChoicePlan
from nengo_gaze.models.fit_plan import Range


class AttentionalPlan(ChoicePlan):
    """Choices alone fix only the ratio of drift to noise, and the discount needs looks."""

    n_simulated = 8000

    def ranges(self) -> dict[str, Range]:
        ranges, recorded = self.diffusion_ranges(self.model.params.noise), self.model.recorded
        if "rt_ms" in self.outputs and not (recorded and recorded.transitions):
            fastest = max(self.outputs["rt_ms"].quantile(0.1) / 1000, 0.01)
            ranges["transition_time"] = Range(fastest / 3, 0, min(fastest, 60))
        return ranges
