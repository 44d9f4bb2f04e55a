"""The body: a process that takes a goal and a go signal, and moves the eye and head."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from nengo_gaze.errors import check_number
from nengo_gaze.models.eye_head import quaternions
from nengo_gaze.models.eye_head.geometry import angles, fick, listing
from nengo_gaze.models.eye_head.kinematics import solve_gaze_shift
from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.models.eye_head.time_course import PLAN, orientations_at, plan_movement
from nengo_gaze.process import Array, BatchProcess, Channels, State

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

# A spiking goal needs time to rise, and may be collapsing by the end of the wait.
_GOAL_WINDOW = (0.3, 0.8)


class EyeHeadProcess(BatchProcess):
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
        super().__init__(COMMAND.size, POSE.size)
        self.params = params or EyeHeadParameters()
        self.trigger_time = trigger_time
        self.once = once

    def initial_state(self) -> dict[str, ArrayLike]:
        return {
            "BODY": np.zeros(POSE.size),
            "started": 0,
            "rest": np.zeros(6),
            "eye": np.zeros(4),
            "head": np.zeros(4),
            "go_steps": 0,
            "goal_sum": np.zeros(2),
            "plan": np.zeros(PLAN.size),
            "movement_steps": 0,
        }

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        command = COMMAND.split(np.asarray(x, dtype=float))
        reset = command.reset > ON
        if reset.any() or not state["started"].all():
            self._rest(reset, np.hstack([command.rest_eye, command.rest_head]), state)
        self._trigger((command.go > ON) & ~reset, command.goal, state, dt)
        self._move(state, dt)
        return state["BODY"].copy()

    def _rest(self, reset: Array, rest: Array, state: State) -> None:
        # A reset that is held costs nothing after its first step.
        away = (state["BODY"][:, POSE["shifts"]] > 0) | (rest != state["rest"]).any(axis=1)
        trials = np.flatnonzero((state["started"] == 0) | (reset & away))
        if len(trials):
            state["started"][trials] = 1
            state["rest"][trials] = rest[trials]
            state["BODY"][trials] = 0
            eye, head = listing(*rest[trials, :3].T), fick(*rest[trials, 3:].T)
            _take_pose(trials, eye.as_quat(), head.as_quat(), state)

    def _trigger(self, go: Array, goal: Array, state: State, dt: float) -> None:
        if self.once:
            go = go & (state["BODY"][:, POSE["shifts"]] == 0)
        waited = np.where(go, state["go_steps"], -1)
        state["go_steps"][:] = waited + 1
        if not go.any():
            return
        wait = round(self.trigger_time / dt)
        first, last = (round(share * wait) for share in _GOAL_WINDOW)
        state["goal_sum"][waited == 0] = 0
        sampled = (first <= waited) & (waited <= last)
        state["goal_sum"][sampled] += goal[sampled]
        trials = np.flatnonzero(waited == wait)
        if len(trials):
            self._launch(trials, state["goal_sum"][trials] / (last - first + 1), state)

    def _launch(self, trials: Array, goal: Array, state: State) -> None:
        eye, head = (Rotation.from_quat(state[part][trials]) for part in ("eye", "head"))
        shift = solve_gaze_shift(goal, eye, head, self.params, strict=False)
        state["plan"][trials] = plan_movement(shift, self.params)
        state["movement_steps"][trials] = 0
        pose = POSE.split(state["BODY"])
        pose.goal[trials] = goal
        pose.shifts[trials] += 1
        pose.moving[trials] = 1

    def _move(self, state: State, dt: float) -> None:
        moving = state["BODY"][:, POSE["moving"]]
        trials = np.flatnonzero(moving)
        if len(trials):
            plans, time = state["plan"][trials], state["movement_steps"][trials] * dt
            eye, head = orientations_at(plans, time)
            _take_pose(trials, eye, head, state)
            state["movement_steps"][trials] += 1
            moving[trials] = time < plans[:, PLAN["end"]]


def _take_pose(trials: Array, eye: Array, head: Array, state: State) -> None:
    state["eye"][trials], state["head"][trials] = eye, head
    parts = np.stack([quaternions.compose(head, eye), eye, head])
    pose = POSE.split(state["BODY"])
    pose.gaze[trials], pose.eye[trials], pose.head[trials] = angles(
        quaternions.line_of_sight(parts)
    )
    pose.gaze_torsion[trials], pose.eye_torsion[trials] = quaternions.listing_torsion(parts[:2])
    pose.head_torsion[trials] = quaternions.fick_torsion(head)
