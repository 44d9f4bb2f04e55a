"""One trial's world, which shows the values."""

from typing import Any

import numpy as np

from nengo_gaze import noise
from nengo_gaze.models.closed_loop.channels import INPUT
from nengo_gaze.models.closed_loop.equations import gaze_noise_step
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

SHOWING = Channels(size=2, onset=2, offset=2)
"""What is shown on each side, after one step and up to another."""

SETTINGS = Channels(offers=SHOWING, distractors=SHOWING, n_steps=1, key=noise.KEY_SIZE)
WORLD = INPUT + Channels(n_steps=1)


class World(TrialProcess):
    """Shows the offers and any distractor, and draws the noise.

    The gaze noise is that of equation 4, with a stationary s.d. of 1. It starts at zero.
    """

    def __init__(self, gaze_noise_time: float) -> None:
        super().__init__(SETTINGS, WORLD, {"slow_noise": np.zeros(2)})
        self.gaze_noise_time = gaze_noise_time

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        step, out.n_steps = round(t / dt), x.n_steps
        kept, added = gaze_noise_step(self.gaze_noise_time, dt)
        for side in range(2):
            out.values[side] = _shown(x.offers, side, step)
            out.salience[side] = _shown(x.distractors, side, step)
            out.noise.decision[side] = noise.normal_at(x.key, step, side)
            out.noise.gaze[side] = state.slow_noise[side]
            kick = added * noise.normal_at(x.key, step, 2 + side)
            state.slow_noise[side] = kept * state.slow_noise[side] + kick


def _shown(showing: Any, side: int, step: int) -> float:
    return showing.size[side] if showing.onset[side] < step <= showing.offset[side] else 0.0
