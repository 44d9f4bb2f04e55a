"""One trial's eye tracker."""

from typing import Any

from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.eye_head.observer import PoseObserver
from nengo_gaze.process import Channels

REPORT = Channels(done=1, n_saccades=1, rt=1, saccade=2, gaze=2)


class Observer(PoseObserver):
    """Times the first saccade, counts them all, and follows gaze."""

    def __init__(self, shown: Channels, await_rest: bool, most_saccades: int) -> None:
        super().__init__(shown + Channels(pose=POSE), REPORT)
        self._await_rest, self.most_saccades = await_rest, most_saccades

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        if x.pose.shifts > 0.5 and not out.n_saccades:
            out.rt, out.saccade = x.time, x.pose.goal
        out.n_saccades, out.gaze = round(x.pose.shifts), x.pose.gaze
        out.done = x.is_over > 0.5 or (out.n_saccades > 0 and not self._await_rest)
