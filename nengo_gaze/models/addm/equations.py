"""The model and its three alternatives without neurons."""

import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze.models.addm.channels import CHANCES, RESPONSE, SIGNALS, STIMULUS
from nengo_gaze.models.addm.parameters import (
    MOVING_BARRIER,
    NO_BARRIER,
    VALUE_DRIVEN,
    AttentionalDDMParameters,
)
from nengo_gaze.process import Array, BatchProcess, State

MAX_DRIFT = 2.5
"""Barriers per second at scale 1. The paper's ratings reach 2."""

_SCALE_STEP = 4.0
_INPUT = STIMULUS + CHANCES


def drifts(values: Array, params: AttentionalDDMParameters) -> tuple[Array, Array]:
    """Barriers per second during a left and a right look, for (trials, 2) values.

    The paper prints the drift of a right look with the opposite sign.
    """
    left, right = params.drift_per_second * values[:, 0], params.drift_per_second * values[:, 1]
    return left - params.discount * right, params.discount * left - right


def drift_scales(values: Array, params: AttentionalDDMParameters) -> Array:
    """How many times `MAX_DRIFT` the neurons must represent, for (trials, 2) values."""
    excess = np.maximum(np.abs(drifts(values, params)).max(axis=0) / MAX_DRIFT, 1)
    return _SCALE_STEP ** np.ceil(np.log2(excess) / np.log2(_SCALE_STEP))


class AttentionalDDMEquations(BatchProcess):
    """From `STIMULUS` and `CHANCES` to `RESPONSE`. The state holds each unit under its label."""

    def __init__(self, params: AttentionalDDMParameters) -> None:
        super().__init__(_INPUT.size, RESPONSE.size)
        self.params = params

    def initial_state(self) -> dict[str, ArrayLike]:
        return {unit: np.zeros(len(labels)) for unit, labels in SIGNALS.items()}

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        # NumPy is several times slower on rows of two than on columns, so sides go one by one.
        p, world = self.params, _INPUT.split(x)
        gaze, rdv, chosen = state["GAZE"].T, state["RDV"][:, 0], state["CHOICE"].T
        if p.variant == VALUE_DRIVEN:
            self._shift_gaze(state["GAZE"], world.gaze, rdv, world.shift_draw, dt)
        else:
            gaze[0], gaze[1] = world.gaze.T

        looking_left, looking_right = drifts(world.values, p)
        state["DRIFT"][:, 0] = drift = gaze[0] * looking_left + gaze[1] * looking_right
        rdv += dt * (drift + p.noise_per_root_second * world.noise)

        for side, lead in enumerate((rdv, -rdv)):
            if p.variant == NO_BARRIER:
                reached = (lead > 0) & (world.time_is_up > 0)
            elif p.variant == MOVING_BARRIER:
                reached = lead >= 1 - gaze[side] * (1 - p.fixated_barrier)
            else:
                reached = lead >= 1
            trials = reached.nonzero()[0]
            chosen[side, trials] = 1 - chosen[1 - side, trials]  # the first choice stands
        return np.array([*chosen, *gaze]).T

    def _shift_gaze(self, gaze: Array, given: Array, rdv: Array, draw: Array, dt: float) -> None:
        """Only the first look is given. Each then ends sooner, the farther off its barrier is."""
        side = gaze[:, 0] - gaze[:, 1]
        distance = np.clip(1 - side * rdv, 0, 2)
        ends = draw < 1000 * dt * self.params.shift_rate / (3 - distance)
        ending, starting = ends.nonzero()[0], (side == 0).nonzero()[0]
        gaze[ending] = gaze[ending, ::-1]
        gaze[starting] = given[starting]
