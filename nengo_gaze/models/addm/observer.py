"""One trial's observer, which times the looks and reads the choice."""

from typing import Any

from nengo_gaze.behaviour import looks
from nengo_gaze.models.addm.channels import CHANCES, RESPONSE, STIMULUS, TIMING
from nengo_gaze.models.addm.many import channels as many_channels
from nengo_gaze.models.choices.report import choice_report
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess


def report_of(n_items: int) -> Channels:
    """A pair's looks all follow from its settings, however many, so only the first is logged."""
    return choice_report(n_items, None if n_items else 1)


class Observer(TrialProcess):
    """Times the looks until the response, which follows the choice by ``motor_delay``."""

    def __init__(self, n_items: int, motor_delay: float) -> None:
        if n_items:
            seen = many_channels.stimulus(n_items) + TIMING + Channels(chosen=n_items)
        else:  # the gaze that counts is the subject's, which one variant moves for itself
            seen = Channels(world=STIMULUS + CHANCES) + TIMING + RESPONSE
        super().__init__(seen, report_of(n_items), {"looking_ms": 0, "since_choice": 0})
        self._motor_delay = motor_delay

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        item, step_ms = looks.number_of(x.gaze), 1000 * dt
        looks.add(out.looks, item, state.looking_ms, step_ms)
        state.looking_ms += step_ms * (item > 0)
        if not out.chosen_item:
            out.chosen_item = looks.number_of(x.chosen)
        state.since_choice += dt * (out.chosen_item > 0)
        answered = state.since_choice > self._motor_delay + dt / 2
        if answered:
            out.rt_ms = state.looking_ms + x.transition_ms
        out.done = answered or x.is_last_chance
