"""How the closed loop is fitted."""

from nengo_gaze.models.choice_plan import ChoicePlan
from nengo_gaze.models.fit_plan import Range

_PAPERS_SLOPE = 0.48


class ClosedLoopPlan(ChoicePlan):
    """The gain on value sets the choices' slope, and the slow noise how often gaze shifts."""

    def ranges(self) -> dict[str, Range]:
        gain = self.choice_slope() / _PAPERS_SLOPE
        ranges = {"value_gain": Range(gain, gain / 8, gain * 8)}
        if self.has_dwells or {"n_shifts", "last_fixation"} & set(self.outputs):
            ranges["gaze_noise"] = Range(0.2, 0.03, 2)
        return ranges
