"""One trial's world, which shows the values and plays out the fixations."""

import math
from typing import Any

import numpy as np

from nengo_gaze import noise
from nengo_gaze.models.addm.channels import CHANCES, STIMULUS, TIMING
from nengo_gaze.models.addm.parameters import NO_BARRIER, VALUE_DRIVEN
from nengo_gaze.models.addm.schedule import N_LATER, SCHEDULE
from nengo_gaze.process import Array, Channels
from nengo_gaze.steps import TrialProcess

LEAD_IN = 0.01
"""Seconds before time zero, in which the interneurons shut both gates."""

SETTINGS = SCHEDULE + Channels(values=2, imposed_ms=2, response_by_ms=1, key=noise.KEY_SIZE)
WORLD = STIMULUS + CHANCES + TIMING

_NOISE_STREAM, _SHIFT_STREAM = 2, 3

_STEPS_PER_COUNT = 16
"""How steps are numbered for the noise. Another number would give a seed other trials."""


class World(TrialProcess):
    """Shows the values, moves gaze from item to item, and supplies white noise."""

    def __init__(self, variant: str) -> None:
        super().__init__(SETTINGS, WORLD, {"n_fixations": 0, "next_shift_ms": 0})
        self.variant = variant

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        step = round((t - LEAD_IN) / dt) - 1  # 0 is the first after time zero
        if step < 0:
            return
        midstep_ms = (step + 0.5) * (1000 * dt)
        if midstep_ms > state.next_shift_ms:
            count = int(state.n_fixations)
            left = (int(x.left_first) + count) % 2
            drawn_ms = x.later_ms[(count - 1) % N_LATER] if count else x.first_ms
            imposed_ms = x.imposed_ms[1 - left]
            state.next_shift_ms += imposed_ms if imposed_ms else drawn_ms
            state.n_fixations += 1
            out.gaze, out.values, out.transition_ms = (left, 1 - left), x.values, x.transition_ms

        out.is_last_chance = midstep_ms + 1000 * dt > x.response_by_ms - x.transition_ms
        counter, position = divmod(step, _STEPS_PER_COUNT)
        out.noise = noise.normal_at(x.key, counter, position, _NOISE_STREAM) / math.sqrt(dt)
        if self.variant == VALUE_DRIVEN:
            out.shift_draw = noise.uniform_at(x.key, step, 0, _SHIFT_STREAM)
        elif self.variant == NO_BARRIER:
            out.time_is_up = midstep_ms + 1000 * dt > x.deadline_ms


def scheduled_looks(settings: Array, n_shifts: int, ends_ms: Array) -> Array:
    """The log of the looks that `World` plays out until each trial's end. It has no limit."""
    given, places = SETTINGS.split(settings), np.arange(n_shifts + 1)
    sides = (1 - given.left_first[:, None] + places).astype(int) % 2
    drawn = np.column_stack([given.first_ms, given.later_ms[:, places[:-1] % N_LATER]])
    imposed = np.take_along_axis(given.imposed_ms, sides, axis=1)
    shifts_ms = np.floor(np.where(imposed > 0, imposed, drawn)[:, :-1].cumsum(axis=1) + 0.5)
    edges = np.column_stack([0 * ends_ms, np.minimum(shifts_ms, ends_ms[:, None]), ends_ms])
    return np.stack([sides + 1, edges[:, :-1], np.diff(edges)], axis=-1)
