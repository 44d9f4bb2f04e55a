"""Equations 1 to 5 of the paper without neurons. The docs list each correction."""

import math
from typing import Any

import numpy as np

from nengo_gaze.models.closed_loop.channels import INPUT, OUTPUT, SIGNALS
from nengo_gaze.models.closed_loop.parameters import ClosedLoopParameters
from nengo_gaze.steps import TrialProcess
from nengo_gaze.units.arithmetic.share import share_of

PAPER_STEP = 0.0001
"""Seconds between the paper's draws of decision noise."""


def rectified_moments(drive: float, noise: float) -> tuple[float, float]:
    """The mean and standard deviation of ``max(0, drive + noise * N(0, 1))``."""
    if noise == 0:
        return max(drive, 0.0), 0.0
    z = drive / noise
    above, density = math.erfc(-z / math.sqrt(2)) / 2, math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    mean = z * above + density
    variance = above + mean * (z - mean)
    return noise * mean, noise * math.sqrt(max(variance, 0.0))


def gaze_noise_step(time_constant: float, dt: float) -> tuple[float, float]:
    """A step of equation 4 at a stationary s.d. of 1: the share that stays, and the s.d. added."""
    kept = math.exp(-dt / time_constant)
    return kept, math.sqrt(1 - kept**2)


class ClosedLoopEquations(TrialProcess):
    """Forward Euler from rest, with every update taken from the previous state.

    The paper's noise sits inside a rectifier, so it sets the mean rate as well as its
    spread. A step here takes the mean and spread of all the paper's draws within it.
    """

    def __init__(self, params: ClosedLoopParameters) -> None:
        super().__init__(INPUT, OUTPUT, {name: np.zeros(2) for name in SIGNALS})
        self.params = params

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        p = self.params
        decision, gaze = (state.decision[0], state.decision[1]), (state.gaze[0], state.gaze[1])
        for own in range(2):
            other = 1 - own
            state.bias[own] = share_of(gaze[own], gaze[other], p.bias_floor)
            weight = p.weighting[0] + p.weighting[1] * state.bias[own]
            state.sampling[own] = weight * p.value_gain * x.values[own]
            state.shunt[own] = p.gaze_gain * (decision[0] + decision[1]) * gaze[own]

            drive = p.decision_self * decision[own] + p.decision_cross * decision[other]
            mean, spread = rectified_moments(drive + state.sampling[own], p.decision_noise)
            target = mean + spread * math.sqrt(PAPER_STEP / dt) * x.noise.decision[own]
            state.decision[own] += dt / p.decision_time * (target - decision[own])

            drive = p.gaze_self * gaze[own] + p.gaze_cross * gaze[other]
            pull = p.gaze_gain * decision[own] - state.shunt[own] + x.salience[own]
            target = math.tanh(drive + pull + p.gaze_noise * x.noise.gaze[own])
            state.gaze[own] += dt / p.gaze_time * (target - gaze[own])

            if decision[own] - decision[other] >= p.commit_level and not state.commit[other]:
                state.commit[own] = 1
        out.decision, out.bias, out.commit = state.decision, state.bias, state.commit
