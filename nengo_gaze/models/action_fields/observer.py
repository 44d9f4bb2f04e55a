"""One trial's observer, which awaits a contact."""

from typing import Any

from nengo_gaze.models.action_fields.layout import PLASTIC_RESPONSE, POSE, RESPONSE
from nengo_gaze.process import Array, Channels
from nengo_gaze.steps import TrialProcess

REPORT = Channels(done=1, time=1, poses=RESPONSE)
PLASTIC_REPORT = REPORT + Channels(
    cue=PLASTIC_RESPONSE.sizes["cue"], eligibility=PLASTIC_RESPONSE.parts["motor"]
)

_TRACE_TIME, _TRACE_RATE = 1.25, 2.0
"""An eligibility trace fades in 1.25 s, and full activity raises it by 2 a second, up to 1."""


def first_mover(poses: Array) -> Array:
    """For each trial, the index of the effector that started first: the hand's, if neither has."""
    both = RESPONSE.split(poses)
    return 1 - _is_eye_first(POSE.split(both.eye), POSE.split(both.hand))


def _is_eye_first(eye: Any, hand: Any) -> Any:
    return (eye.onset > 0) & ((eye.onset < hand.onset) | (hand.onset == 0))


class Observer(TrialProcess):
    """Ends the trial when the effector that started first touches a target."""

    def __init__(self, world_size: int) -> None:
        super().__init__(Channels(world=world_size) + RESPONSE, REPORT)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        _report(t, x, out)


class LearningObserver(TrialProcess):
    """Also reports what Eq 1 needs: the cue neurons' activity and the eligibility traces."""

    def __init__(self, world_size: int) -> None:
        super().__init__(Channels(world=world_size) + PLASTIC_RESPONSE, PLASTIC_REPORT)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        _report(t, x, out)
        out.cue, trace = x.cue, out.eligibility
        for field in range(trace.shape[0]):
            for site in range(trace.shape[1]):
                kept = trace[field, site] * (1 - dt / _TRACE_TIME)
                trace[field, site] = min(kept + _TRACE_RATE * dt * x.motor[field, site], 1.0)


def _report(t: float, x: Any, out: Any) -> None:
    out.time, out.poses.eye, out.poses.hand = t, x.eye, x.hand
    out.done = (x.eye.touched if _is_eye_first(x.eye, x.hand) else x.hand.touched) > 0
