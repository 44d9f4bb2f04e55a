"""One trial's world, which shows the targets and the cue."""

from typing import Any

from nengo_gaze.noise import KEY_SIZE
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

TIMING = Channels(key=KEY_SIZE, target_onset=1, cue_onset=1)
"""Follows the scene, in the settings and in the world's output."""


class World(TrialProcess):
    """Switches the targets and the cue on. They stay on."""

    def __init__(self, scene: Channels) -> None:
        super().__init__(scene + TIMING, scene + TIMING)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        out.flat = x
        if t - dt / 2 < x.target_onset:
            out.targets = 0
        if t - dt / 2 < x.cue_onset:
            out.cue = 0
