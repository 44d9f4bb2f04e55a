"""The burst cells' spikes as a command to the body."""

from typing import Any

from nengo_gaze.models.colliculus.layout import SACCADE
from nengo_gaze.models.eye_head.equations import ON
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

READ_OUT_TIME, GO_SITES, GO_HOLD = 0.008, 1.5, 0.012
"""The eye moves once as much as this many sites have burst for so many seconds."""

SUMS = Channels(vector=2, sites=1)
"""Over the burst sites: each one's activity times its vector, and its activity."""


class MeanVector(TrialProcess):
    """From `SUMS` to `SACCADE`: the mean of the bursting sites' vectors, times ``gain``."""

    def __init__(self, gain: float) -> None:
        super().__init__(SUMS, SACCADE)
        self._gain = gain

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        scale = self._gain / max(x.sites, GO_SITES)
        out.goal, out.go = (scale * x.vector[0], scale * x.vector[1]), ON * x.sites / GO_SITES
