"""One trial's world, which shows the values."""

from typing import Any

import numpy as np

from nengo_gaze import noise
from nengo_gaze.models.closed_loop.channels import INPUT
from nengo_gaze.models.closed_loop.equations import gaze_noise_step
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess
from nengo_gaze.tasks.timeline import EVENT, is_on

_EVENTS = Channels(offers=(2, EVENT), distractors=(2, EVENT))
"""An offer's intensity is its value, and a distractor's is its pull on gaze."""

SETTINGS = Channels(events=_EVENTS, n_steps=1, key=noise.KEY_SIZE)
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
            offer, distractor = x.events.offers[side], x.events.distractors[side]
            out.values[side] = offer.intensity if is_on(offer, t, dt) else 0.0
            out.salience[side] = distractor.intensity if is_on(distractor, t, dt) else 0.0
            out.noise.decision[side] = noise.normal_at(x.key, step, side)
            out.noise.gaze[side] = state.slow_noise[side]
            kick = added * noise.normal_at(x.key, step, 2 + side)
            state.slow_noise[side] = kept * state.slow_noise[side] + kick
