"""One trial's observer, which reads choice and gaze."""

from typing import Any

import numpy as np

from nengo_gaze.behaviour import looks
from nengo_gaze.models.closed_loop.channels import OUTPUT
from nengo_gaze.models.closed_loop.world import WORLD
from nengo_gaze.process import DT, Channels
from nengo_gaze.steps import TrialProcess
from nengo_gaze.steps.maths import total

REPORT = Channels(done=1, decision=2, commit_step=1, looks=looks.record(2))

SAMPLE_STEPS = 10
"""Gaze is sampled every 10 ms..."""

WINDOW_SAMPLES = 10
"""...from the mean bias in the 100 ms around that moment."""

SHIFT_MARGIN = 0.02
"""The lead in mean bias that draws gaze away. Spike noise would else make a tie flicker."""

_LEFT, _RIGHT, _STEP_MS = 1, 2, 1000 * DT


class Observer(TrialProcess):
    """Turns the gaze bias into looks left and right, and passes on the decision pair.

    A centred window needs the future, so each look is judged half a window late. At the
    trial's end the window runs out over empty bins, which shortens it as at the start.
    """

    def __init__(self) -> None:
        state = {"lead": 0, "bins": np.zeros(WINDOW_SAMPLES), "n_bins": 0}
        super().__init__(WORLD + OUTPUT, REPORT, state)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        step = round(t / dt)
        if step > x.n_steps:
            return
        if not out.commit_step and total(x.commit) > 0.5:
            out.commit_step = step
        state.lead += x.bias[1] - x.bias[0]
        if step == x.n_steps:
            for _ in range(1 + WINDOW_SAMPLES // 2):
                self._close_bin(x.n_steps, state, out)
            out.done, out.decision = True, x.decision
        elif step % SAMPLE_STEPS == 0:
            self._close_bin(x.n_steps, state, out)

    def _close_bin(self, n_steps: float, state: Any, out: Any) -> None:
        count = int(state.n_bins)
        state.bins[count % WINDOW_SAMPLES] = state.lead
        state.lead, state.n_bins = 0, count + 1
        sample = count - WINDOW_SAMPLES // 2
        if sample < 0:
            return
        lead = total(state.bins) / WINDOW_SAMPLES / SAMPLE_STEPS
        margin = SHIFT_MARGIN * (-1 if out.looks.last.item == _RIGHT else 1) if sample else 0.0
        start = SAMPLE_STEPS * sample
        length = min(SAMPLE_STEPS, n_steps - start)
        item = _RIGHT if lead > margin else _LEFT
        looks.add(out.looks, item, start * _STEP_MS, length * _STEP_MS)
