"""One trial's world, which shows the values."""

from typing import Any

from nengo_gaze import noise
from nengo_gaze.models.closed_loop.channels import NOISE, STIMULUS
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

SETTINGS = Channels(values=2, n_steps=1, key=noise.KEY_SIZE)
WORLD = STIMULUS + Channels(n_steps=1)


class World(TrialProcess):
    """Shows both values throughout, and draws the noise."""

    def __init__(self) -> None:
        super().__init__(SETTINGS, WORLD)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        out.values, out.n_steps = x.values, x.n_steps
        for i in range(NOISE.size):
            out.noise.flat[i] = noise.normal_at(x.key, round(t / dt), i)
