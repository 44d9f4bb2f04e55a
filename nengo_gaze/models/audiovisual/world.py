"""One trial's world, which shows the light and plays the sound."""

from typing import Any

from nengo_gaze.models.audiovisual.channels import SENSES
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

LEAD_IN = 0.05
"""Seconds of ``clear`` before time zero, while the neurons settle."""

SCHEDULE = Channels(onset=1, offset=1, reliability=1, place=2)
SETTINGS = Channels(visual=SCHEDULE, auditory=SCHEDULE, delay=1)
"""``delay`` is the non-decision time, which only the observer's clock takes in."""

WORLD = SENSES + Channels(since_onset=1, since_offset=1)


class World(TrialProcess):
    """Switches each stimulus on and off. An absent one has its offset at its onset."""

    def __init__(self) -> None:
        super().__init__(SETTINGS, WORLD)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        now = t - LEAD_IN
        midstep = now - dt / 2  # clear of rounding errors in the schedule
        out.clear = midstep < 0
        out.visual, out.auditory = _stimulus(x.visual, midstep), _stimulus(x.auditory, midstep)
        out.since_onset = now - min(x.visual.onset, x.auditory.onset) + x.delay
        out.since_offset = now - max(x.visual.offset, x.auditory.offset)


def _stimulus(schedule: Any, time: float) -> tuple[float, float, float, float]:
    if schedule.onset < time < schedule.offset:
        return 1.0, schedule.reliability, schedule.place[0], schedule.place[1]
    return 0.0, 0.0, 0.0, 0.0
