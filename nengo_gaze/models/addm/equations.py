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

_INPUT = STIMULUS + CHANCES
_TOWARD = np.array([1.0, -1.0])
"""The direction of the left and the right item's barrier."""


def drifts(values: Array, params: AttentionalDDMParameters) -> Array:
    """Barriers per second during a left and a right look, for (trials, 2) values.

    The paper prints the drift of a right look with the opposite sign.
    """
    return (values - params.discount * values[:, ::-1]) * (params.drift_per_second * _TOWARD)


class AttentionalDDMEquations(BatchProcess):
    """From `STIMULUS` and `CHANCES` to `RESPONSE`. The state holds each unit under its label."""

    def __init__(self, params: AttentionalDDMParameters) -> None:
        super().__init__(_INPUT.size, RESPONSE.size)
        self.params = params

    def initial_state(self) -> dict[str, ArrayLike]:
        return {unit: np.zeros(len(labels)) for unit, labels in SIGNALS.items()}

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        p, world = self.params, _INPUT.split(x)
        gaze, rdv, chosen = state["GAZE"], state["RDV"][:, 0], state["CHOICE"]
        if p.variant == VALUE_DRIVEN:
            self._shift_gaze(gaze, world.gaze, rdv, world.shift_draw, dt)
        else:
            gaze[...] = world.gaze

        by_look = gaze * drifts(world.values, p)
        state["DRIFT"][:, 0] = drift = by_look[:, 0] + by_look[:, 1]
        rdv += dt * (drift + p.noise_per_root_second * world.noise)

        lead = state["RDV"] * _TOWARD
        if p.variant == NO_BARRIER:
            reached = (lead > 0) & (world.time_is_up[:, None] > 0)
        elif p.variant == MOVING_BARRIER:
            reached = lead >= 1 - gaze * (1 - p.fixated_barrier)
        else:
            reached = lead >= 1
        chosen[reached > chosen[:, ::-1]] = 1  # unless the other side is chosen already
        return np.concatenate([chosen, gaze], axis=1)

    def _shift_gaze(self, gaze: Array, given: Array, rdv: Array, draw: Array, dt: float) -> None:
        """Only the first look is given. Each then ends sooner, the farther off its barrier is."""
        side = gaze[:, 0] - gaze[:, 1]
        distance = np.clip(1 - side * rdv, 0, 2)
        ends = draw < 1000 * dt * self.params.shift_rate / (3 - distance)
        gaze[ends] = gaze[ends, ::-1]
        gaze[side == 0] = given[side == 0]
