"""One trial's eye tracker, which also watches the hand."""

from typing import Any

from nengo_gaze.behaviour.looks import MOST_LOGGED
from nengo_gaze.models.action_fields import layout as reach
from nengo_gaze.models.agent.channels import RESPONSE, WORLD
from nengo_gaze.models.agent.world import LEAD_IN
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

REPORT = Channels(
    done=1,
    rt_ms=1,
    chosen=2,
    dwell_ms=2,
    n_fixations=1,
    first_gaze=2,
    last_gaze=2,
    first_ms=1,
    last_ms=1,
    n_shifts=1,
    shifts_ms=1,
    head_deg=1,
    hand=reach.POSE,
    look_sides=MOST_LOGGED,
    look_onsets_ms=MOST_LOGGED,
    looks_ms=MOST_LOGGED,
)
"""Looks and shifts are counted until the hand starts, and ``rt_ms`` is 0 until then."""


class Observer(TrialProcess):
    """Times looks and gaze shifts until the hand starts, and then notes where it arrives."""

    def __init__(self, await_reach: bool) -> None:
        super().__init__(WORLD + RESPONSE, REPORT, {"flight_ms": 0})
        self._await_reach = await_reach

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        out.hand = x.hand
        out.done = x.hand.touched > 0 if self._await_reach else x.hand.onset > 0
        if not x.hand.onset:
            _time_looks(x.fovea, out, 1000 * dt)
            _log_look(out, 1000 * (t - dt - LEAD_IN))
            if x.in_flight < 0.5 and state.flight_ms:
                out.n_shifts += 1
                out.shifts_ms += state.flight_ms
            out.head_deg = max(out.head_deg, abs(x.body.head[0]))
        elif not out.rt_ms:
            out.rt_ms, out.chosen = 1000 * (t - LEAD_IN), (x.chosen[0] > 0.5, x.chosen[1] > 0.5)
        state.flight_ms = state.flight_ms + 1000 * dt if x.in_flight > 0.5 else 0.0


def _time_looks(fovea: Any, out: Any, step_ms: float) -> None:
    if fovea[0] > out.last_gaze[0] or fovea[1] > out.last_gaze[1]:
        if not out.n_fixations:
            out.first_gaze = fovea
        out.last_gaze, out.last_ms = fovea, 0
        out.n_fixations += 1
    for side in range(2):
        out.dwell_ms[side] += step_ms * fovea[side]
    out.last_ms += step_ms * fovea[0] + step_ms * fovea[1]
    if out.n_fixations == 1:
        out.first_ms = out.last_ms


def _log_look(out: Any, now_ms: float) -> None:
    look = int(out.n_fixations) - 1
    if 0 <= look < MOST_LOGGED:
        if not out.looks_ms[look]:
            out.look_sides[look], out.look_onsets_ms[look] = out.last_gaze[1], now_ms
        out.looks_ms[look] = out.last_ms
