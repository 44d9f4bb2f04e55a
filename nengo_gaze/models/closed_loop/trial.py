"""One trial's world, which shows the values, and its observer, which reads choice and gaze."""

import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze import noise
from nengo_gaze.models.closed_loop.channels import NOISE, RESPONSE, STIMULUS
from nengo_gaze.process import Array, BatchProcess, Channels, State

SETTINGS = Channels(values=2, n_steps=1, key=noise.KEY_SIZE)
WORLD = STIMULUS + Channels(n_steps=1)
REPORT = Channels(done=1, decision=2, first=1, last=1, n_shifts=1, right_steps=1)

SAMPLE_STEPS = 10
"""Gaze is sampled every 10 ms..."""

WINDOW_SAMPLES = 10
"""...from the mean bias in the 100 ms around that moment."""

SHIFT_MARGIN = 0.02
"""The lead in mean bias that draws gaze away. Spike noise would else make a tie flicker."""

_LOOKS = ("first", "last", "n_shifts", "right_steps")


class World(BatchProcess):
    """Shows both values throughout, and draws the noise."""

    def __init__(self) -> None:
        super().__init__(SETTINGS.size, WORLD.size)

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        settings = SETTINGS.split(x)
        draws = noise.normal(settings.key, np.rint(t / dt), NOISE.size)
        return WORLD.join(len(t), values=settings.values, noise=draws, n_steps=settings.n_steps)


class Observer(BatchProcess):
    """Turns the gaze bias into looks left (0) and right (1), and passes on the decision pair.

    A centred window needs the future, so each look is judged half a window late. At the
    trial's end the window runs out over empty bins, which shortens it as at the start.
    """

    def __init__(self) -> None:
        super().__init__(WORLD.size + RESPONSE.size, REPORT.size)

    def initial_state(self) -> dict[str, ArrayLike]:
        return {
            "lead": 0,
            "bins": np.zeros(WINDOW_SAMPLES),
            "n_bins": 0,
            **dict.fromkeys(_LOOKS, 0),
        }

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        n_steps, response = x[:, WORLD["n_steps"]], RESPONSE.split(x[:, WORLD.size :])
        step = np.rint(t / dt).astype(int)
        done = step == n_steps
        state["lead"] += response.bias[:, 1] - response.bias[:, 0]
        self._close_bin(np.flatnonzero(done | (step % SAMPLE_STEPS == 0)), n_steps, state)
        if not done.any():
            return REPORT.join(len(t))
        for _ in range(WINDOW_SAMPLES // 2):
            self._close_bin(np.flatnonzero(done), n_steps, state)
        looks = {name: state[name] for name in _LOOKS}
        return REPORT.join(len(t), done=done, decision=response.decision, **looks)

    @staticmethod
    def _close_bin(trials: Array, n_steps: Array, state: State) -> None:
        if not len(trials):
            return
        count = state["n_bins"][trials].astype(int)
        state["bins"][trials, count % WINDOW_SAMPLES] = state["lead"][trials]
        state["lead"][trials] = 0
        state["n_bins"][trials] += 1

        sample = count - WINDOW_SAMPLES // 2
        trials, sample = trials[sample >= 0], sample[sample >= 0]
        lead = state["bins"][trials].mean(axis=1) / SAMPLE_STEPS
        right = lead > SHIFT_MARGIN * (sample > 0) * (1 - 2 * state["last"][trials])
        state["first"][trials] += (sample == 0) & right
        state["n_shifts"][trials] += (sample > 0) & (right != state["last"][trials])
        state["last"][trials] = right
        lasts = np.minimum(SAMPLE_STEPS, n_steps[trials] - SAMPLE_STEPS * sample)
        state["right_steps"][trials] += right * lasts
