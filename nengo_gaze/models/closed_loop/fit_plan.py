"""How the closed loop is fitted."""

from nengo_gaze.models.choices.plan import ChoicePlan
from nengo_gaze.models.parts.fit_plan import Range

_PAPERS_SLOPE = 0.48


class ClosedLoopPlan(ChoicePlan):
    """Only the gain on value moves. The gaze noise trades off with it, even given the looks."""

    def ranges(self) -> dict[str, Range]:
        gain = self.choice_slope() / _PAPERS_SLOPE
        return {"value_gain": Range(gain, gain / 8, gain * 8)}
