"""Equations 1 to 5 of the paper without neurons. The docs list each correction."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from nengo_gaze.models.closed_loop.channels import NOISE, RESPONSE, SIGNALS, STIMULUS
from nengo_gaze.models.closed_loop.parameters import ClosedLoopParameters
from nengo_gaze.process import Array, BatchProcess, State
from nengo_gaze.units.share import shares

PAPER_STEP = 0.0001
"""Seconds between the paper's draws of decision noise."""


def rectified_moments(drive: ArrayLike, noise: float) -> tuple[Array, Array]:
    """The mean and standard deviation of ``max(0, drive + noise * N(0, 1))``."""
    drive = np.asarray(drive)
    if noise == 0:
        return np.maximum(drive, 0), np.zeros_like(drive)
    z = drive / noise
    above, density = ndtr(z), np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
    mean = z * above + density
    variance = above + mean * (z - mean)
    return noise * mean, noise * np.sqrt(np.maximum(variance, 0))


def gaze_noise_step(time_constant: float, dt: float) -> tuple[float, float]:
    """A step of equation 4 at a stationary s.d. of 1: the share that stays, and the s.d. added."""
    kept = np.exp(-dt / time_constant)
    return kept, np.sqrt(1 - kept**2)


class ClosedLoopEquations(BatchProcess):
    """Forward Euler from rest, with every update taken from the previous state.

    The paper's noise sits inside a rectifier, so it sets the mean rate as well as its
    spread. A step here takes the mean and spread of all the paper's draws within it.
    """

    def __init__(self, params: ClosedLoopParameters) -> None:
        super().__init__(STIMULUS.size, RESPONSE.size)
        self.params = params

    def initial_state(self) -> dict[str, ArrayLike]:
        return {name: np.zeros(2) for name in (*SIGNALS, "gaze_noise")}

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        p, stimulus = self.params, STIMULUS.split(x)
        noise = NOISE.split(stimulus.noise)
        decision, gaze = state["decision"], state["gaze"]

        offset, slope = p.weighting
        state["bias"][...] = shares(gaze, p.bias_floor)
        state["sampling"][...] = (offset + slope * state["bias"]) * p.value_gain * stimulus.values
        state["shunt"][...] = p.gaze_gain * (decision[:, :1] + decision[:, 1:]) * gaze

        drive = p.decision_self * decision + p.decision_cross * decision[:, ::-1]
        mean, spread = rectified_moments(drive + state["sampling"], p.decision_noise)
        decision_target = mean + spread * np.sqrt(PAPER_STEP / dt) * noise.decision

        drive = p.gaze_self * gaze + p.gaze_cross * gaze[:, ::-1] + state["gaze_noise"]
        gaze_target = np.tanh(drive + p.gaze_gain * decision - state["shunt"])

        decision += dt / p.decision_time * (decision_target - decision)
        gaze += dt / p.gaze_time * (gaze_target - gaze)
        kept, added = gaze_noise_step(p.gaze_noise_time, dt)
        state["gaze_noise"][...] = kept * state["gaze_noise"] + p.gaze_noise * added * noise.gaze
        return RESPONSE.join(len(t), decision=decision, bias=state["bias"])
