"""One trial's observer, which reads the behaviour."""

from typing import Any

import numpy as np

from nengo_gaze.models.audiovisual.channels import FUSED, PLANS, RESPONSE
from nengo_gaze.models.audiovisual.world import WORLD
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.eye_head.observer import PoseObserver
from nengo_gaze.process import Channels
from nengo_gaze.steps.maths import largest, total

REPORT = Channels(done=1, judged=1, fused=1, responded=1, rt=1, winner=1, pose=POSE)

_VERDICT_START, VERDICT_END = 0.08, 0.14
"""Seconds after the stimuli end in which the decision is read; spikes need the first 80 ms."""

_FORCED_WINDOW = 0.02
"""Seconds before a forced report in which the decision is read."""


class Observer(PoseObserver):
    """Notes when the eye starts to move, the decision, and where the gaze shift lands."""

    def __init__(self) -> None:
        state = {"going": 0, "votes": np.zeros(len(PLANS)), "fusion": 0, "release": 0}
        super().__init__(WORLD + RESPONSE, REPORT, state)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        if x.go > 0.5 and not out.responded:
            if not state.going:
                state.votes = 0
            for plan in range(len(state.votes)):
                state.votes[plan] += x.selected[plan]
            out.winner = largest(state.votes)
        state.going = x.go > 0.5
        if x.pose.shifts > 0.5 and not out.responded:
            out.responded, out.rt = True, x.since_onset

        time, start, end = x.since_offset - dt / 2, _VERDICT_START, VERDICT_END
        if x.forced:
            time, start, end = x.since_report - dt / 2, -_FORCED_WINDOW, 0.0
        if start < time < end:
            state.fusion += x.selected[FUSED] - 0.5
            state.release += total(x.selected) - 0.5
        out.judged = state.release > 0 or not x.forced
        out.fused, out.pose = state.fusion > 0, x.pose
        out.done = out.responded > 0 and x.pose.moving < 0.5 and time > end
