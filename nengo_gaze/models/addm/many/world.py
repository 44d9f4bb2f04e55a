"""One trial's world, which shows the values and plays out the looks."""

import math
from typing import Any

import numpy as np

from nengo_gaze import noise
from nengo_gaze.models.addm.channels import TIMING
from nengo_gaze.models.addm.many import channels
from nengo_gaze.models.addm.schedule import N_LATER, SCHEDULE
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

LEAD_IN = 0.02
"""Seconds before time zero, in which the interneurons shut every gate."""

_NOISE_STREAM, _LOOK_STREAM = 2, 3


def settings_of(count: int) -> Channels:
    """``new_look`` is the chance that gaze goes to an unseen item, if it could also go back."""
    own = Channels(present=count, values=count, first_item=1, new_look=1, key=noise.KEY_SIZE)
    return SCHEDULE + own


class World(TrialProcess):
    """The looks do not depend on the decision."""

    def __init__(self, count: int) -> None:
        state = {"n_fixations": 0, "next_shift_ms": 0, "seen": np.zeros(count)}
        super().__init__(settings_of(count), channels.stimulus(count) + TIMING, state)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        step = round((t - LEAD_IN) / dt) - 1
        if step < 0:
            return
        if (step + 0.5) * (1000 * dt) > state.next_shift_ms:
            made = int(state.n_fixations)
            item = _next_item(x, state.seen, out.gaze, made) if made else int(x.first_item)
            state.next_shift_ms += x.later_ms[(made - 1) % N_LATER] if made else x.first_ms
            state.n_fixations += 1
            out.present, out.values, out.transition_ms = x.present, x.values, x.transition_ms
            out.gaze = 0
            out.gaze[item] = state.seen[item] = 1
        for item in range(len(x.present)):
            if x.present[item]:
                out.noise[item] = noise.normal_at(x.key, step, item, _NOISE_STREAM) / math.sqrt(dt)


def _next_item(x: Any, seen: Any, gaze: Any, look: int) -> int:
    """Any unseen item, or else any other. Each bids a random number, and its kind a bonus."""
    wants_new = noise.uniform_at(x.key, look, len(seen), _LOOK_STREAM) < x.new_look
    found, best = 0, -1.0
    for item in range(len(seen)):
        bid = noise.uniform_at(x.key, look, item, _LOOK_STREAM) + (wants_new != (seen[item] > 0))
        if x.present[item] and not gaze[item] and bid > best:
            found, best = item, bid
    return found
