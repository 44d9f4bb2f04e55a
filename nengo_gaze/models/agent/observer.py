"""One trial's eye tracker, which also watches the hand."""

from typing import Any

from nengo_gaze.behaviour import looks
from nengo_gaze.behaviour.tracker import GazeObserver
from nengo_gaze.models.action_fields import layout as reach
from nengo_gaze.models.agent.channels import response
from nengo_gaze.models.agent.world import LEAD_IN
from nengo_gaze.models.choices.report import choice_report
from nengo_gaze.process import Channels


def report_of(n_items: int) -> Channels:
    """Looks and gaze shifts are counted until the hand starts."""
    return choice_report(n_items) + Channels(n_shifts=1, shifts_ms=1, head_deg=1, hand=reach.POSE)


class Observer(GazeObserver):
    """Times looks and gaze shifts until the hand starts, and then notes where it arrives."""

    most_saccades = 64

    def __init__(self, n_shown: int, n_items: int, await_reach: bool) -> None:
        seen = Channels(world=n_shown) + response(n_items or 2)
        super().__init__(seen, report_of(n_items), {"flight_ms": 0})
        self._await_reach = await_reach

    def eye(self, x: Any) -> tuple[float, float, float, float]:
        return x.body.gaze[0], x.body.gaze[1], x.body.shifts, x.body.moving

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        out.hand = x.hand
        out.done = x.hand.touched > 0 if self._await_reach else x.hand.onset > 0
        if not x.hand.onset:
            looks.add(out.looks, looks.number_of(x.fovea), 1000 * (t - dt - LEAD_IN), 1000 * dt)
            if x.in_flight < 0.5 and state.flight_ms:
                out.n_shifts += 1
                out.shifts_ms += state.flight_ms
            out.head_deg = max(out.head_deg, abs(x.body.head[0]))
        elif not out.rt_ms:
            out.rt_ms, out.chosen_item = 1000 * (t - LEAD_IN), looks.number_of(x.chosen)
        state.flight_ms = state.flight_ms + 1000 * dt if x.in_flight > 0.5 else 0.0
