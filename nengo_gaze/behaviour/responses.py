"""The simplest observer: a button that times one response."""

from typing import Any

from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess


class Stopwatch(TrialProcess):
    """Ends a trial when the subject's channel ``go`` passes a half, and reports ``rt_ms``."""

    def __init__(self, world: Channels | int, subject: Channels, lead_in: float) -> None:
        super().__init__(Channels(world=world, subject=subject), Channels(done=1, rt_ms=1))
        self._lead_in = lead_in

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        if x.subject.go > 0.5 and not out.done:
            out.done, out.rt_ms = True, 1000 * (t - self._lead_in)
