"""An eye or a hand as one node: its controllers, its plant, and the targets as it sees them."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze.models.action_fields import control
from nengo_gaze.models.action_fields.layout import N_SITES, POSE, SCENE
from nengo_gaze.models.action_fields.parameters import ActionFieldsParameters
from nengo_gaze.process import Array, BatchProcess, Channels, State

ORDERS = Channels(targets=SCENE.sizes["targets"], other_extent=1, noise=2, activity=N_SITES)
"""``noise`` is standard normal, and ``activity`` is the motor field's."""

FEEDBACK = Channels(pose=POSE.size, spatial=N_SITES, reward=N_SITES, cost=N_SITES)
"""The pose, and the input of three fields."""

HEADING_CM = 5.0
"""The initial heading is read this far from the start."""


class Constants(NamedTuple):
    """The numbers that the compiled step needs."""

    plant_step: float
    noise: float
    onset_threshold: float
    policy_threshold: float
    replan_interval: float
    contact_radius: float
    half_cost: float
    resting_level: float
    width: float
    spatial_input: float
    reward_input: float


class Effector(BatchProcess):
    """Moves by the mix of its sites' policies, each weighted by its desirability (Eq 8).

    It starts once a site passes the onset threshold, replans on a receding horizon, and
    stops on touching a target. It goes back to the start when no target is shown.
    """

    def __init__(self, name: str, params: ActionFieldsParameters) -> None:
        super().__init__(ORDERS.size, FEEDBACK.size)
        make_plant = {"eye": control.saccade_plant, "hand": control.reach_plant}[name]
        self.plant = plant = make_plant(getattr(params, f"{name}_noise"))
        self.policy = policy = control.optimal_policy(plant)
        self._matrices = (plant.dynamics, plant.drive, policy.gains, policy.cost_to_go)
        self._constants = Constants(
            plant.step,
            plant.noise,
            params.onset_threshold,
            min(getattr(params, f"{name}_policy_threshold"), params.onset_threshold),
            params.replan_interval,
            params.contact_radius,
            float(policy.cost_to_go[-1, -1]) * params.half_cost_distance**2,
            params.resting_level,
            params.width,
            params.spatial_input,
            params.reward_input,
        )

    def initial_state(self) -> dict[str, ArrayLike]:
        return {
            "axes": np.zeros((2, len(self.plant.drive))),
            "pose": np.zeros(POSE.size),
            "clock": np.zeros(3),
            "cost": np.zeros(N_SITES),
        }

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        feedback = np.zeros((len(t), FEEDBACK.size))
        memory = state["axes"], state["pose"], state["clock"], state["cost"]
        orders = np.ascontiguousarray(x)
        _compiled_step()(t, dt, orders, *memory, *self._matrices, self._constants, feedback)
        return feedback


@functools.cache
def _compiled_step() -> Callable[..., None]:
    from nengo_gaze.models.action_fields.stepping import step  # Numba is slow to import

    return step
