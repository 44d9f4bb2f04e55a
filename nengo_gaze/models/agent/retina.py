"""The world as the body meets it. This node closes the loop."""

import math
from typing import Any

import numpy as np

from nengo_gaze.models.action_fields.layout import place
from nengo_gaze.models.agent.channels import STIMULUS, VIEW
from nengo_gaze.models.audiovisual.equations import angle_between
from nengo_gaze.models.eye_head.equations import POSE, has_moved
from nengo_gaze.models.eye_head.quaternions import listing, out_of_plane, seen_from
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

SITUATION = STIMULUS + Channels(pose=POSE)

REACH_CM = 40.0
"""How far the items stand from the hand."""


class Retina(TrialProcess):
    """From `SITUATION` to `VIEW`. Nothing new is seen while gaze is in flight."""

    def __init__(self, fovea_radius: float) -> None:
        seen = Channels(fresh=1, places=(2, 2), sound_place=2, fovea=2)
        super().__init__(SITUATION, VIEW, {"gaze": np.zeros(2), "seen": seen})
        self._fovea_radius = fovea_radius

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        self.see(x, x.pose, has_moved(x.pose, state), state, out, dt)

    def see(self, x: Any, pose: Any, in_flight: bool, state: Any, out: Any, dt: float) -> None:
        """The step, for a caller that holds the stimulus and the pose apart."""
        seen = state.seen
        # Rotations are slow, so places are worked out only when they have changed.
        if in_flight:
            seen.fresh = False
        elif not seen.fresh or places_changed(x, seen):
            self._look(x, pose, seen, out)
        visible = 0.0 if in_flight else x.shown
        out.in_flight, out.fovea = in_flight, (visible * seen.fovea[0], visible * seen.fovea[1])
        out.noise[0] = x.noise[0] * (out.fovea[0] + out.fovea[1]) / math.sqrt(dt)
        out.noise[1] = x.noise[1] * x.shown

    def _look(self, x: Any, pose: Any, seen: Any, out: Any) -> None:
        locate(x, pose, seen, out)
        nearest, least = 0, math.inf
        for item in range(2):
            out.targets[item, 0], out.targets[item, 1] = place(x.places[item, 0], REACH_CM)
            off = angle_between(out.places[item], (0.0, 0.0))
            if off < least:
                nearest, least = item, off
        seen.fovea = 0
        seen.fovea[nearest] = least <= self._fovea_radius


def locate(x: Any, pose: Any, seen: Any, out: Any) -> None:
    """Put each item and the sound on the retina, and note in ``seen`` where they were in space."""
    seen.fresh, seen.places, seen.sound_place = True, x.places, x.sound_place
    eye = out_of_plane(listing(pose.gaze[0], pose.gaze[1]), pose.gaze_torsion)
    out.sound_place = seen_from(eye, x.sound_place[0], x.sound_place[1])
    for item in range(len(x.places)):
        angles = seen_from(eye, x.places[item, 0], x.places[item, 1])
        out.places[item, 0], out.places[item, 1] = angles


def places_changed(x: Any, seen: Any) -> bool:
    """Whether an item or the sound has moved since the last `locate`."""
    changed = False
    for axis in range(2):
        changed |= x.sound_place[axis] != seen.sound_place[axis]
        for item in range(len(x.places)):
            changed |= x.places[item, axis] != seen.places[item, axis]
    return changed
