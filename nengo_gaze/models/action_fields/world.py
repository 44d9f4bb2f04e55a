"""One trial's world, which shows the targets and the cue."""

import math
from typing import Any

from nengo_gaze.models.action_fields.layout import N_TARGETS
from nengo_gaze.noise import KEY_SIZE
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess
from nengo_gaze.steps.maths import clip

TIMING = Channels(
    key=KEY_SIZE,
    target_onsets=N_TARGETS,
    cue_onset=1,
    shifts=N_TARGETS,
    shift_onset=1,
    shift_duration=1,
    deadline=1,
    await_both=1,
)
"""Follows the scene, in the settings and in the world's output. Shifts are in radians."""


class World(TrialProcess):
    """Switches the targets and the cue on, and moves targets round the start."""

    def __init__(self, scene: Channels) -> None:
        super().__init__(scene + TIMING, scene + TIMING)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        out.flat = x
        progress = clip((t - x.shift_onset) / max(x.shift_duration, dt), 0.0, 1.0)
        for i in range(N_TARGETS):
            given, target, turn = x.targets[i], out.targets[i], progress * x.shifts[i]
            if t - dt / 2 < x.target_onsets[i]:
                target.flat = 0
            elif turn:
                target.x = given.x * math.cos(turn) + given.y * math.sin(turn)
                target.y = given.y * math.cos(turn) - given.x * math.sin(turn)
        if t - dt / 2 < x.cue_onset:
            out.cue = 0
