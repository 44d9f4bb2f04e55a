"""One trial's world, which gives the body its command."""

from typing import Any

from nengo_gaze.models.eye_head.equations import COMMAND
from nengo_gaze.steps import TrialProcess


class SteadyCommand(TrialProcess):
    """Holds a trial's `COMMAND` throughout. The task has no noise."""

    def __init__(self) -> None:
        super().__init__(COMMAND, COMMAND)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        out.flat = x
