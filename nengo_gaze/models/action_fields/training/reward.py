"""The experimenter's part in a lesson."""

from typing import Any

from nengo_gaze.models.action_fields.layout import N_TARGETS, PAYOFFS, RESPONSE
from nengo_gaze.models.action_fields.links import REWARD_TIME
from nengo_gaze.models.action_fields.observer import is_eye_first
from nengo_gaze.steps import TrialProcess

REWARD_INPUT = RESPONSE + PAYOFFS


class Reward(TrialProcess):
    """Once the first effector to move touches a target, gives its payoff for `REWARD_TIME`."""

    def __init__(self) -> None:
        super().__init__(REWARD_INPUT, N_TARGETS, {"paid_for": 0})

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        effector = 0 if is_eye_first(x.eye, x.hand) else 1
        touched = round(x.hand.touched if effector else x.eye.touched)
        if touched:
            is_due = state.paid_for < REWARD_TIME - dt / 2
            out[touched - 1] = is_due * x.payoffs[effector, touched - 1]
            state.paid_for += dt
