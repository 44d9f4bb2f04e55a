"""One trial's world, which shows the lights and plays the sound."""

from typing import Any

from nengo_gaze.models.audiovisual.channels import INPUT
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

LEAD_IN = 0.05
"""Seconds of ``clear`` before time zero, while the neurons settle."""

SCHEDULE = Channels(onset=1, offset=1, reliability=1, place=2, travel=2)
SETTINGS = Channels(
    visual=SCHEDULE, auditory=SCHEDULE, second_light=SCHEDULE, lapse=1, delay=1, report=1
)
"""``delay`` is how late the stimuli reach the brain. ``report`` is 0 unless one is forced."""

WORLD = INPUT + Channels(since_onset=1, since_offset=1, forced=1, since_report=1)
"""``since_onset`` runs from the first stimulus, and ``since_offset`` from the last signal."""


class World(TrialProcess):
    """Switches each stimulus on and off. An absent one has its offset at its onset."""

    def __init__(self) -> None:
        super().__init__(SETTINGS, WORLD)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        now = t - LEAD_IN
        midstep = now - dt / 2  # clear of rounding errors in the schedule
        sensed = midstep - x.delay
        out.clear, out.lapse = midstep < 0, x.lapse
        out.visual, out.auditory = _stimulus(x.visual, sensed), _stimulus(x.auditory, sensed)
        if not out.visual.present:
            out.visual = _stimulus(x.second_light, sensed)
        out.since_onset = now - min(x.visual.onset, x.auditory.onset)
        last_offset = max(x.visual.offset, x.auditory.offset, x.second_light.offset)
        out.since_offset = now - x.delay - last_offset
        out.forced, out.since_report = x.report > 0, now - x.report


def _stimulus(schedule: Any, time: float) -> tuple[float, float, float, float]:
    if not schedule.onset < time < schedule.offset:
        return 0.0, 0.0, 0.0, 0.0
    way = (time - schedule.onset) / (schedule.offset - schedule.onset)
    place, travel = schedule.place, schedule.travel
    return 1.0, schedule.reliability, place[0] + way * travel[0], place[1] + way * travel[1]
