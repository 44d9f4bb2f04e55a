"""The model and its three alternatives without neurons."""

from typing import Any

import numpy as np

from nengo_gaze.models.addm.channels import (
    CHANCES,
    LEFT,
    RESPONSE,
    RIGHT,
    SIGNALS,
    STIMULUS,
    URGENCY,
)
from nengo_gaze.models.addm.parameters import (
    MOVING_BARRIER,
    NO_BARRIER,
    VALUE_DRIVEN,
    AttentionalDDMParameters,
)
from nengo_gaze.process import Array
from nengo_gaze.steps import TrialProcess
from nengo_gaze.steps.maths import clip

MAX_DRIFT = 2.5
"""Barriers per second at scale 1. The paper's ratings reach 2."""

_SCALE_STEP = 4.0


def drifts(left: Any, right: Any, params: AttentionalDDMParameters) -> tuple[Any, Any]:
    """Barriers per second during a left and a right look, for two values or arrays of them.

    The paper prints the drift of a right look with the opposite sign.
    """
    left, right = params.drift_per_second * left, params.drift_per_second * right
    bonus = params.drift_per_second * params.gaze_bonus
    return left + bonus - params.discount * right, params.discount * left - right - bonus


def drift_scales(values: Array, params: AttentionalDDMParameters) -> Array:
    """How many times `MAX_DRIFT` the neurons must represent, for (trials, 2) values."""
    fastest = np.abs(drifts(values[:, LEFT], values[:, RIGHT], params)).max(axis=0)
    return scales_for(fastest / MAX_DRIFT)


def scales_for(excess: Array) -> Array:
    """The least of a few scales that covers each."""
    return _SCALE_STEP ** np.ceil(np.log2(np.maximum(excess, 1)) / np.log2(_SCALE_STEP))


class AttentionalDDMEquations(TrialProcess):
    """From `STIMULUS` and `CHANCES` to `RESPONSE`. The state holds each unit under its label."""

    def __init__(self, params: AttentionalDDMParameters) -> None:
        units = {unit: np.zeros(len(labels)) for unit, labels in (SIGNALS | URGENCY).items()}
        super().__init__(STIMULUS + CHANCES, RESPONSE, units)
        self.params = params

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        p, gaze = self.params, state.GAZE
        if p.variant == VALUE_DRIVEN and gaze[LEFT] != gaze[RIGHT]:
            self._shift_gaze(state, x.shift_draw, dt)
        else:
            state.GAZE = x.gaze

        looking_left, looking_right = drifts(x.values[LEFT], x.values[RIGHT], p)
        state.DRIFT = gaze[LEFT] * looking_left + gaze[RIGHT] * looking_right
        state.RDV += dt * (state.DRIFT + p.noise_per_root_second * x.noise)
        state.URGENCY = min(state.URGENCY + dt * p.urgency * (gaze[LEFT] + gaze[RIGHT]), 1.0)

        if not (state.CHOICE[LEFT] or state.CHOICE[RIGHT]):  # the first choice stands
            if self._is_enough(state.RDV, state.URGENCY, gaze[LEFT], x.time_is_up):
                state.CHOICE[LEFT] = 1
            elif self._is_enough(-state.RDV, state.URGENCY, gaze[RIGHT], x.time_is_up):
                state.CHOICE[RIGHT] = 1
        out.chosen, out.gaze = state.CHOICE, gaze

    def _is_enough(self, lead: float, fallen: float, fixated: float, time_is_up: float) -> bool:
        p = self.params
        if p.variant == NO_BARRIER:
            return time_is_up > 0 and lead > 0
        if p.variant == MOVING_BARRIER:
            return lead >= (1 - fallen) * (1 - fixated * (1 - p.fixated_barrier))
        return lead >= 1 - fallen

    def _shift_gaze(self, state: Any, draw: float, dt: float) -> None:
        """Only the first look is given. Each then ends sooner, the farther off its barrier is."""
        left, right = state.GAZE[LEFT], state.GAZE[RIGHT]
        distance = clip(1 - (left - right) * state.RDV, 0.0, 2.0)
        if draw < 1000 * dt * self.params.shift_rate / (3 - distance):
            state.GAZE = right, left
