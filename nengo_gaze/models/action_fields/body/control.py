"""Plants for reach and saccade, and their optimal policies under signal-dependent noise.

The two axes are alike and independent, so all here is for one. A state starts with the
position and ends with the goal, which is constant.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm

from nengo_gaze.process import Array

HORIZON = 100
"""Steps of the plant."""

COMMAND_COST = 1e-5

_MUSCLE_TIME = 0.04
_EYE_TIMES = (0.224, 0.013)


@dataclass(frozen=True)
class Plant:
    """``state = dynamics @ state + drive * command * (1 + noise * n)``, every ``step`` seconds."""

    dynamics: Array
    drive: Array
    step: float
    noise: float

    @property
    def final_cost(self) -> Array:
        """Q of Eq 6: the squared miss, plus the square of all that should have come to rest."""
        errors = np.eye(len(self.drive))[:-1]
        errors[0, -1] = -1
        return errors.T @ errors


@dataclass(frozen=True)
class Policy:
    """The command on step ``t`` is ``-gains[t] @ state``.

    The expected cost of the whole horizon is ``state @ cost_to_go @ state``.
    """

    gains: Array
    cost_to_go: Array


def reach_plant(noise: float) -> Plant:
    """A unit mass behind two muscle filters: position, velocity, force, activation and goal."""
    step, rate = 0.005, 1 / _MUSCLE_TIME
    flow = np.diag([1, 1, rate, 0], k=1) - np.diag([0, 0, rate, rate, 0])
    return Plant(np.eye(5) + step * flow, step * rate * np.eye(5)[3], step, noise)


def saccade_plant(noise: float) -> Plant:
    """An overdamped eye that springs back to the start: position, velocity and goal."""
    step, inertia, viscosity = 0.001, np.prod(_EYE_TIMES), np.sum(_EYE_TIMES)
    flow = np.zeros((4, 4))  # the command is a fourth state, held for one step
    flow[0, 1] = 1
    flow[1] = np.array([-1, -viscosity, 0, 1]) / inertia
    exact = expm(step * flow)
    return Plant(exact[:3, :3].copy(), exact[:3, 3].copy(), step, noise)


def optimal_policy(plant: Plant) -> Policy:
    """Minimise Eq 6 by Riccati's recursion, in which noise makes a command dearer."""
    dynamics, drive, cost = plant.dynamics, plant.drive, plant.final_cost
    gains = np.zeros((HORIZON, len(drive)))
    for step in reversed(range(HORIZON)):
        price = COMMAND_COST + (1 + plant.noise**2) * drive @ cost @ drive
        gains[step] = drive @ cost @ dynamics / price
        cost = dynamics.T @ cost @ (dynamics - np.outer(drive, gains[step]))
        cost = (cost + cost.T) / 2
    return Policy(gains, cost)
