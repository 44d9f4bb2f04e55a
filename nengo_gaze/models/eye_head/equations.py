"""The body: a process that takes a goal and a go signal, and moves the eye and head."""

import math
from typing import Any

import numpy as np

from nengo_gaze.behaviour.tracker import STILL_DEG
from nengo_gaze.errors import check_number
from nengo_gaze.models.eye_head import quaternions, time_course
from nengo_gaze.models.eye_head.kinematics import solve
from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.models.eye_head.quaternions import Quaternion, pointing, unpacked
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

COMMAND = Channels(goal=2, go=1, reset=1, rest_eye=3, rest_head=3)
"""The input. ``goal`` is the retinal error's azimuth and elevation, in degrees.

``rest_eye`` (Listing) and ``rest_head`` (Fick) are azimuth, elevation and torsion:
the pose taken on the first step and during a reset.
"""

POSE = Channels(
    gaze=2, head=2, eye=2, eye_torsion=1, head_torsion=1, gaze_torsion=1, goal=2, shifts=1, moving=1
)
"""The output, in degrees. Gaze and head are in space, and the eye is in the head.

The head's torsion is Fick's, and the other two are measured from Listing's plane.
``goal`` is that of the latest shift, and ``shifts`` counts launches since the last reset.
"""

POSE_LABELS = (
    *(
        f"{part} {angle} (deg)"
        for part in ("gaze", "head", "eye")
        for angle in ("azimuth", "elevation")
    ),
    *(f"{part} torsion (deg)" for part in ("eye", "head", "gaze")),
    "goal azimuth (deg)",
    "goal elevation (deg)",
    "shifts (count)",
    "moving (0 or 1)",
)
"""A label for each dimension of `POSE`."""

ON = 0.5
"""The level above which ``go`` and ``reset`` count as on."""

_AHEAD = (0.0, 0.0, 0.0, 1.0)

# A spiking goal needs time to rise, and may be collapsing by the end of the wait.
_GOAL_WINDOW = (0.3, 0.8)


class EyeHeadProcess(TrialProcess):
    """Plays out saccade, head turn and VOR. It takes `COMMAND` and gives `POSE`.

    ``go`` must fall between launches. A launch in mid-movement starts from the pose
    last given out, which is the one from which its goal was seen. ``reset`` overrides
    ``go``: it stops the movement, returns to rest and forgets every shift.

    Parameters
    ----------
    params : EyeHeadParameters, optional
    trigger_time : float
        Seconds for which ``go`` must stay on before a shift is launched. Its goal is
        the mean input from 30% to 80% of that wait.
    once : bool
        Ignore ``go`` from the first launch until a reset.
    """

    def __init__(
        self,
        params: EyeHeadParameters | None = None,
        *,
        trigger_time: float = 0.0,
        once: bool = False,
    ) -> None:
        check_number("trigger_time", trigger_time, 0, math.inf)
        state = {
            "BODY": POSE,
            "started": 0,
            "rest": Channels(eye=3, head=3),
            "eye": _AHEAD,
            "head": _AHEAD,
            "go_steps": 0,
            "goal_sum": np.zeros(2),
            "plan": time_course.PLAN,
            "movement_steps": 0,
        }
        super().__init__(COMMAND, POSE, state)
        self.params = params or EyeHeadParameters()
        self.trigger_time = trigger_time
        self.once = once

    @property
    def _head_phase(self) -> float:
        return time_course.head_phase_at_vor(self.params)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        pose, reset = state.BODY, x.reset > ON
        if not state.started or (reset and not _is_at_rest(x, state)):
            _rest(x, state)
        if x.go > ON and not reset and not (self.once and pose.shifts):
            self._trigger(x, state, dt)
        else:
            state.go_steps = 0
        if pose.moving:
            _move(state, state.movement_steps * dt)
        out.flat = pose

    def _trigger(self, x: Any, state: Any, dt: float) -> None:
        waited, wait = state.go_steps, round(self.trigger_time / dt)
        first, last = round(_GOAL_WINDOW[0] * wait), round(_GOAL_WINDOW[1] * wait)
        state.go_steps += 1
        if waited == 0:
            state.goal_sum = 0
        if first <= waited <= last:
            state.goal_sum = state.goal_sum[0] + x.goal[0], state.goal_sum[1] + x.goal[1]
        if waited == wait:
            count = last - first + 1
            self._launch(state.goal_sum[0] / count, state.goal_sum[1] / count, state)

    def jump(self, azimuth: float, elevation: float, state: Any) -> None:
        """In place of `step`: plan a shift to this retinal error, and go straight to its end."""
        self._launch(azimuth, elevation, state)
        _move(state, state.plan.end)

    def _launch(self, azimuth: float, elevation: float, state: Any) -> None:
        eye, head = unpacked(state.eye), unpacked(state.head)
        shift = solve(azimuth, elevation, eye, head, self.params)
        state.plan = time_course.lay_out(shift, self.params, self._head_phase)
        state.movement_steps = 0
        state.BODY.goal, state.BODY.moving = (azimuth, elevation), True
        state.BODY.shifts += 1


def has_moved(pose: Any, state: Any) -> bool:
    """Whether gaze has moved since this was last asked of a state with a ``gaze``."""
    moved = abs(pose.gaze[0] - state.gaze[0]) + abs(pose.gaze[1] - state.gaze[1]) > STILL_DEG
    state.gaze = pose.gaze
    return moved


def _is_at_rest(x: Any, state: Any) -> bool:
    """A reset that is held costs nothing after its first step."""
    same = not state.BODY.shifts
    for i in range(3):
        same &= x.rest_eye[i] == state.rest.eye[i] and x.rest_head[i] == state.rest.head[i]
    return same


def _rest(x: Any, state: Any) -> None:
    eye, head = x.rest_eye, x.rest_head
    state.started, state.rest.eye, state.rest.head, state.BODY = True, eye, head, 0
    _take_pose(
        quaternions.out_of_plane(quaternions.listing(eye[0], eye[1]), eye[2]),
        quaternions.rolled(quaternions.fick(head[0], head[1]), head[2]),
        state,
    )


def _move(state: Any, time: float) -> None:
    plan = state.plan
    head = time_course.head_at(plan, time)
    if time < plan.vor_onset:
        eye = time_course.eye_in_saccade(plan, time)
    else:
        eye = time_course.eye_in_vor(plan, head, time)
    _take_pose(eye, head, state)
    state.movement_steps += 1
    state.BODY.moving = time < plan.end


def _take_pose(eye: Quaternion, head: Quaternion, state: Any) -> None:
    pose, gaze = state.BODY, quaternions.compose(head, eye)
    state.eye, state.head = eye, head
    pose.gaze, pose.gaze_torsion = pointing(gaze), quaternions.listing_torsion(gaze)
    pose.eye, pose.eye_torsion = pointing(eye), quaternions.listing_torsion(eye)
    pose.head, pose.head_torsion = pointing(head), quaternions.fick_torsion(head)
