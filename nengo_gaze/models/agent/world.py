"""One trial's world, which shows the items and makes the sound."""

from typing import Any

from nengo_gaze import noise
from nengo_gaze.models.agent.channels import WORLD
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

LEAD_IN = 0.02
"""Seconds before the items appear, in which the interneurons shut every gate."""

SETTINGS = Channels(places=4, values=2, sound_place=2, key=noise.KEY_SIZE, onset=1, offset=1)

_NOISE_STREAM = 2


class World(TrialProcess):
    """From `SETTINGS` to `WORLD`. It says nothing of where to look."""

    def __init__(self, fixation_time: float) -> None:
        super().__init__(SETTINGS, WORLD)
        self._fixation_time = fixation_time

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        midstep, step = t - LEAD_IN - dt / 2, round(t / dt)
        out.shown, out.fixation_point = midstep > 0, 0 < midstep < self._fixation_time
        out.places, out.values, out.key = x.places, x.values, x.key
        out.sounding, out.sound_place = x.onset < midstep < x.offset, x.sound_place
        for i in range(2):
            out.noise[i] = noise.normal_at(x.key, step, i, _NOISE_STREAM)
