"""One trial's observer, which times the fixations and reads the choice."""

from typing import Any

from nengo_gaze.models.addm.channels import LEFT, RESPONSE, RIGHT
from nengo_gaze.models.addm.world import WORLD
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

REPORT = Channels(
    done=1,
    answered=1,
    response=RESPONSE,
    dwell_ms=2,
    n_fixations=1,
    first_gaze=2,
    second_onset_ms=1,
    last_onset_ms=1,
    transition_ms=1,
)


class Observer(TrialProcess):
    """Times the fixations until the response, which follows the choice by ``motor_delay``."""

    def __init__(self, motor_delay: float) -> None:
        super().__init__(Channels(world=WORLD, response=RESPONSE), REPORT, {"since_choice": 0})
        self._motor_delay = motor_delay

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        gaze, chosen, last = x.response.gaze, x.response.chosen, out.response
        left, right = gaze[LEFT] > 0.5, gaze[RIGHT] > 0.5
        if left != last.gaze[LEFT] or right != last.gaze[RIGHT]:
            last.gaze = left, right
            out.n_fixations += 1
            out.last_onset_ms = out.dwell_ms[LEFT] + out.dwell_ms[RIGHT]
            out.transition_ms = x.world.transition_ms
            if out.n_fixations == 1:
                out.first_gaze = left, right
            elif out.n_fixations == 2:
                out.second_onset_ms = out.last_onset_ms
        out.dwell_ms[LEFT] += 1000 * dt * gaze[LEFT]
        out.dwell_ms[RIGHT] += 1000 * dt * gaze[RIGHT]
        if not state.since_choice:
            last.chosen = chosen[LEFT] > 0.5, chosen[RIGHT] > 0.5
        if last.chosen[LEFT] or last.chosen[RIGHT]:
            state.since_choice += dt
        out.answered = state.since_choice > self._motor_delay + dt / 2
        out.done = out.answered or x.world.is_last_chance
