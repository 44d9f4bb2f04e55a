"""Eye position: between `IOR`, whose sites stay on the screen, and the sites on the retina."""

import math
from typing import Any

import numpy as np

from nengo_gaze.models.colliculus.channels import N_COARSE
from nengo_gaze.models.colliculus.circuit.ior import N_PLACES
from nengo_gaze.models.colliculus.layout import COARSE, SCREEN_PLACES, screen_step, size_deg
from nengo_gaze.models.colliculus.senses.retina import eye_of, on_screen
from nengo_gaze.models.eye_head.equations import POSE, has_moved
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

TO_REMAP = Channels(pose=POSE, wanted=1, memory=N_PLACES)
REMAPPED = Channels(gazed=N_PLACES, seen=N_COARSE)
"""The feature cells' sum at the sites of `IOR` that gaze is on, and its output on the retina."""

GAZE_STEPS, SITE_STEPS, COARSE_MM = 0.5, 0.5, 0.25
"""The s.d. of gaze's bump and of a site's field, in steps between sites, and of a retinal site."""

_LEAST, _REACHED = 0.02, 32
"""The least weight that is passed on, and more retinal sites than any field reaches."""


class Remapping(TrialProcess):
    """From `TO_REMAP` to `REMAPPED`. It remembers nothing, and passes nothing on in flight."""

    def __init__(self) -> None:
        ways = Channels(
            gaze=2, is_settled=1, near=N_PLACES, count=N_PLACES, to=(N_PLACES, _REACHED, 2)
        )
        super().__init__(TO_REMAP, REMAPPED, {"remapping": ways})
        self._places, self._steps = SCREEN_PLACES, screen_step(*SCREEN_PLACES.T)
        self._coarse, self._sizes = COARSE, size_deg(COARSE_MM, np.hypot(*COARSE.T))

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        own = state.remapping
        in_flight = has_moved(x.pose, own)
        if in_flight:
            own.near, own.count = 0, 0
        elif not own.is_settled:
            self._aim(x.pose, own)
        own.is_settled, out.seen = not in_flight, 0
        for site in range(N_PLACES):
            out.gazed[site] = own.near[site] * x.wanted
            for way in range(int(own.count[site]) if x.memory[site] else 0):
                out.seen[int(own.to[site, way, 0])] += own.to[site, way, 1] * x.memory[site]

    def _aim(self, pose: Any, own: Any) -> None:
        """Each retinal site takes the mean of the fields over its own part of the screen."""
        for site in range(N_PLACES):
            width = GAZE_STEPS * self._steps[site]
            own.near[site] = self._bump(site, pose.gaze[0], pose.gaze[1], width**2)
        eye = eye_of(pose)
        for target in range(N_COARSE):
            azimuth, elevation = on_screen(eye, self._coarse[target])
            for site in range(N_PLACES):
                field = (SITE_STEPS * self._steps[site]) ** 2
                both = field + self._sizes[target] ** 2
                weight, count = field / both * self._bump(site, azimuth, elevation, both), own.count
                if weight > _LEAST and count[site] < _REACHED:
                    way = own.to[site, int(count[site])]
                    way[0], way[1], count[site] = target, weight, count[site] + 1

    def _bump(self, site: int, azimuth: float, elevation: float, variance: float) -> float:
        across, up = azimuth - self._places[site, 0], elevation - self._places[site, 1]
        return math.exp(-0.5 * (across**2 + up**2) / variance)
