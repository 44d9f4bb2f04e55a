"""One trial's world, which shows the targets and the cue."""

import math
from typing import Any

from nengo_gaze.models.action_fields.layout import EFFECTORS, N_TARGETS
from nengo_gaze.noise import KEY_SIZE
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess
from nengo_gaze.steps.maths import clip
from nengo_gaze.tasks.timeline import EVENT, is_on

TIMING = Channels(key=KEY_SIZE, deadline=1, await_both=1)
"""Follows the scene, in the settings and in the world's output."""

CHANGES = Channels(
    events=(N_TARGETS + len(EFFECTORS), EVENT), shifts=N_TARGETS, shift_onset=1, shift_duration=1
)
"""Ends the settings. The events are the targets and then the cues. Shifts are in radians."""


class World(TrialProcess):
    """Switches the targets and the cue on and off, and moves targets round the start."""

    def __init__(self, scene: Channels, lead_in: float = 0.0) -> None:
        super().__init__(scene + TIMING + CHANGES, scene + TIMING)
        self._lead_in = lead_in

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        for i in range(len(out.flat)):
            out.flat[i] = x.flat[i]
        now = t - self._lead_in
        progress = clip((now - x.shift_onset) / max(x.shift_duration, dt), 0.0, 1.0)
        for i in range(N_TARGETS):
            given, target, turn = x.targets[i], out.targets[i], progress * x.shifts[i]
            if not is_on(x.events[i], now, dt):
                target.flat = 0
            elif turn:
                target.x = given.x * math.cos(turn) + given.y * math.sin(turn)
                target.y = given.y * math.cos(turn) - given.x * math.sin(turn)
        for i in range(len(x.cue)):
            out.cue[i] = is_on(x.events[N_TARGETS + i], now, dt)
