"""One trial's world, which shows targets and cue, and its observer, which awaits a contact."""

import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze.models.action_fields import layout
from nengo_gaze.models.action_fields.layout import POSE, RESPONSE, SCENE
from nengo_gaze.noise import KEY_SIZE
from nengo_gaze.process import Array, BatchProcess, Channels, State

TIMING = Channels(key=KEY_SIZE, target_onset=1, cue_onset=1)
"""Follows the scene, in the settings and in the world's output."""

REPORT = Channels(done=1, time=1, poses=RESPONSE.size)
PLASTIC_REPORT = REPORT + Channels(
    cue=layout.PLASTIC_RESPONSE.sizes["cue"], eligibility=layout.PLASTIC_RESPONSE.sizes["motor"]
)

_TRACE_TIME, _TRACE_RATE = 1.25, 2.0
"""An eligibility trace fades in 1.25 s, and full activity raises it by 2 a second, up to 1."""

_ONSETS, _TOUCHES = (slice(POSE[name], RESPONSE.size, POSE.size) for name in ("onset", "touched"))


def first_mover(poses: Array) -> Array:
    """The index of the effector that started first: the hand's, if neither has."""
    eye, hand = poses[:, _ONSETS].T
    return 1 - ((eye > 0) & ((eye < hand) | (hand == 0)))


class World(BatchProcess):
    """Switches the targets and the cue on. They stay on."""

    def __init__(self, scene: Channels) -> None:
        super().__init__(scene.size + TIMING.size, scene.size + TIMING.size)

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        waiting = t[:, None] - dt / 2 < x[:, -2:]
        if not waiting.any():
            return x
        world = x.copy()
        world[waiting[:, 0], SCENE["targets"]] = 0
        world[waiting[:, 1], SCENE["cue"]] = 0
        return world


class Observer(BatchProcess):
    """Ends the trial when the effector that started first touches a target."""

    def __init__(self, world_size: int) -> None:
        super().__init__(world_size + RESPONSE.size, REPORT.size)

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        return _report(t, x[:, -RESPONSE.size :])


class LearningObserver(BatchProcess):
    """Also reports what Eq 1 needs: the cue neurons' activity and the eligibility traces."""

    def __init__(self, world_size: int) -> None:
        super().__init__(world_size + layout.PLASTIC_RESPONSE.size, PLASTIC_REPORT.size)

    def initial_state(self) -> dict[str, ArrayLike]:
        return {"trace": np.zeros(PLASTIC_REPORT.sizes["eligibility"])}

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        channels, trace = layout.PLASTIC_RESPONSE, state["trace"]
        response = x[:, -channels.size :]
        trace *= 1 - dt / _TRACE_TIME
        trace += _TRACE_RATE * dt * response[:, channels["motor"]]
        np.minimum(trace, 1, out=trace)
        return _report(t, response[:, : RESPONSE.size], response[:, channels["cue"]], trace)


def _report(t: Array, poses: Array, *more: Array) -> Array:
    eye, hand = poses[:, _TOUCHES].T
    done = eye + hand > 0
    if done.any():
        done = np.where(first_mover(poses), hand, eye) > 0
    return np.concatenate([done[:, None], t[:, None], poses, *more], axis=1)
