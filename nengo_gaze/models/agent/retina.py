"""The world as the body meets it. This node closes the loop."""

import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze.models.action_fields.layout import place
from nengo_gaze.models.agent.channels import STIMULUS, VIEW
from nengo_gaze.models.audiovisual.equations import separation
from nengo_gaze.models.eye_head.geometry import listing, seen_from
from nengo_gaze.models.eye_head.node import POSE
from nengo_gaze.process import Array, BatchProcess, Channels, State

SITUATION = STIMULUS + Channels(pose=POSE.size)

REACH_CM = 40.0
"""How far the items stand from the hand."""

_STILL_DEG = 1e-7
"""Gaze that moves less in a step has landed, even if the head turns on."""


class Retina(BatchProcess):
    """From `SITUATION` to `VIEW`. Nothing new is seen while gaze is in flight."""

    def __init__(self, fovea_radius: float) -> None:
        super().__init__(SITUATION.size, VIEW.size)
        self._fovea_radius = fovea_radius

    def initial_state(self) -> dict[str, ArrayLike]:
        return {"view": np.zeros(VIEW.size), "gaze": np.zeros(2), "seen": np.zeros(6), "fresh": 0}

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        now = SITUATION.split(x)
        gaze, places = now.pose[:, POSE["gaze"]], np.hstack([now.places, now.sound_place])
        in_flight = np.abs(gaze - state["gaze"]) @ np.ones(2) > _STILL_DEG
        state["gaze"][...] = gaze
        state["fresh"][in_flight | (np.abs(places - state["seen"]) @ np.ones(6) > 0)] = 0
        # Rotations are slow, so places are worked out only when they have changed.
        if len(stale := np.flatnonzero(~in_flight & (state["fresh"] == 0))):
            state["view"][stale] = self._look(places[stale], now.pose[stale])
            state["seen"][stale], state["fresh"][stale] = places[stale], 1

        views = state["view"].copy()
        view = VIEW.split(views)
        view.in_flight[...] = in_flight
        view.fovea *= (now.shown * ~in_flight)[:, None]
        view.noise[:, 0] = now.noise[:, 0] * (view.fovea[:, 0] + view.fovea[:, 1]) / np.sqrt(dt)
        view.noise[:, 1] = now.noise[:, 1] * now.shown
        return views

    def _look(self, places: Array, poses: Array) -> Array:
        pose = POSE.split(poses)
        eye = listing(pose.gaze[:, 0], pose.gaze[:, 1], pose.gaze_torsion)
        left, right, sound = (seen_from(eye, each) for each in np.split(places, 3, axis=1))
        off = np.column_stack([separation(each, np.zeros(2)) for each in (left, right)])
        return VIEW.join(
            len(places),
            places=np.hstack([left, right]),
            sound_place=sound,
            fovea=(off <= self._fovea_radius) & (off.argmin(axis=1)[:, None] == np.arange(2)),
            targets=np.stack(place(places[:, [0, 2]], REACH_CM), axis=-1).reshape(-1, 4),
        )
