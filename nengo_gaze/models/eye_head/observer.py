"""One trial's observer, which waits for the movement to end."""

from typing import Any

from nengo_gaze.behaviour.tracker import GazeObserver
from nengo_gaze.models.eye_head.equations import COMMAND, ON, POSE
from nengo_gaze.process import Channels


class PoseObserver(GazeObserver):
    """An observer that sees the body, as its channel ``pose``."""

    def eye(self, x: Any) -> tuple[float, float, float, float]:
        return x.pose.gaze[0], x.pose.gaze[1], x.pose.shifts, x.pose.moving


class LandingObserver(PoseObserver):
    """Ends a trial when its movement does, and reports the `POSE`."""

    def __init__(self) -> None:
        super().__init__(Channels(command=COMMAND, pose=POSE), Channels(done=1, pose=POSE))

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        out.done, out.pose = x.pose.shifts > ON and x.pose.moving < ON, x.pose
