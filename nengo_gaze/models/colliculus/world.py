"""One trial's world, which shows the lights and plays the sound."""

from typing import Any

from nengo_gaze.models.colliculus.layout import N_STIMULI, STIMULUS
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

LEAD_IN = 0.35
"""Seconds before time zero. After a longer gap, the fixation light has no effect left."""

SCHEDULE = Channels(stimulus=STIMULUS, onset=1, offset=1)
SETTINGS = Channels(schedules=(N_STIMULI, SCHEDULE), duration=1)
WORLD = Channels(stimuli=(N_STIMULI, STIMULUS), time=1, is_over=1)


class World(TrialProcess):
    """Switches each stimulus on and off."""

    def __init__(self) -> None:
        super().__init__(SETTINGS, WORLD)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        out.time = t - LEAD_IN
        midstep = out.time - dt / 2  # clear of rounding errors in the schedule
        out.is_over = midstep + dt > x.duration
        for index in range(N_STIMULI):
            schedule, shown = x.schedules[index], out.stimuli[index]
            is_on = schedule.onset < midstep < schedule.offset
            shown.intensity = is_on * schedule.stimulus.intensity
            shown.place, shown.wanted = schedule.stimulus.place, schedule.stimulus.wanted
