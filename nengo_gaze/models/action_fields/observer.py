"""One trial's observer, which awaits a contact."""

import math
from typing import Any

from nengo_gaze.behaviour.tracker import GazeObserver
from nengo_gaze.models.action_fields.layout import LEARNED, LESSON_SCENE, POSE, RESPONSE, SCENE
from nengo_gaze.models.action_fields.links import LESSON_TIME
from nengo_gaze.models.action_fields.world import TIMING
from nengo_gaze.process import Array, Channels
from nengo_gaze.steps import TrialProcess

REPORT = Channels(done=1, time=1, aim=1, poses=RESPONSE)
"""``time`` is that of the first mover's contact, or 0, and ``aim`` its target's azimuth then."""

LESSON_REPORT = REPORT + LEARNED


def first_mover(poses: Array) -> Array:
    """For each trial, the index of the effector that started first: the hand's, if neither has."""
    both = RESPONSE.split(poses)
    return 1 - is_eye_first(POSE.split(both.eye), POSE.split(both.hand))


def is_eye_first(eye: Any, hand: Any) -> Any:
    """Whether the eye has started, and did so before the hand."""
    return (eye.onset > 0) & ((eye.onset < hand.onset) | (hand.onset == 0))


class Observer(GazeObserver):
    """Ends the trial when the effector that started first touches a target, or when both have."""

    measures_velocity = False  # gaze is the direction from the start, where it has none

    def __init__(self) -> None:
        super().__init__(SCENE + TIMING + RESPONSE, REPORT)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        _report(t, x, out)
        out.done = x.eye.touched * x.hand.touched > 0 if x.await_both else out.time > 0

    def eye(self, x: Any) -> tuple[float, float, float, float]:
        started = 1.0 * (x.eye.onset > 0)
        azimuth = math.degrees(math.atan2(x.eye.x, x.eye.y)) if x.eye.onset else 0.0
        return azimuth, 0.0, started, 0.0 if x.eye.touched else started


class LearningObserver(TrialProcess):
    """Waits for the reward after a contact, and reports what the connections learned from it."""

    def __init__(self) -> None:
        super().__init__(LESSON_SCENE + TIMING + RESPONSE + LEARNED, LESSON_REPORT)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        _report(t, x, out)
        out.done = t + dt / 2 > (out.time + LESSON_TIME if out.time else x.deadline)
        if out.done:
            out.cue_activity, out.cue_learned = x.cue_activity, x.cue_learned
            out.value_learned = x.value_learned


def _report(t: float, x: Any, out: Any) -> None:
    out.poses.eye, out.poses.hand = x.eye, x.hand
    touched = round(x.eye.touched if is_eye_first(x.eye, x.hand) else x.hand.touched)
    if touched and not out.time:
        target = x.targets[touched - 1]
        out.time, out.aim = t, math.degrees(math.atan2(target.x, target.y))
