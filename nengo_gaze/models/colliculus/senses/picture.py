"""A picture on the retina: each site samples its priority map round the present gaze."""

import math
from typing import Any

import numpy as np

from nengo_gaze.models.colliculus.channels import GRID, IMAGE, Slots
from nengo_gaze.models.colliculus.circuit.wiring import Kernel, gaussian
from nengo_gaze.models.colliculus.layout import N_SITES, PLACES, SITE_MM2, size_deg
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.models.colliculus.senses.retina import (
    NERVE,
    POOL_MM,
    Retina,
    change_of,
    deliver,
    on_screen,
    send,
    situation,
)
from nengo_gaze.models.eye_head.quaternions import unpacked
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

SITE_MM, BLUR_MM = 0.17, 0.3
"""The s.d. of the part of the picture that a site sees, and of the blur that follows on the map."""

SURROUND = 0.73
"""A picture's weight in the surround that divides `VISUAL`, against a light's."""

_LEAST_CELLS, _REACH = 0.5, 3
_VIEW = Channels(nerve=NERVE, sensed=N_SITES, recognised=N_SITES)


def retina_for(params: ColliculusParameters, slots: Slots) -> TrialProcess:
    """One that can see all that there is room for."""
    return (PictureRetina if slots.n_pictures else Retina)(params, slots)


class PictureRetina(TrialProcess):
    """A `Retina` that adds pictures to the lights, after the same delays. All of one is wanted."""

    def __init__(self, params: ColliculusParameters, slots: Slots) -> None:
        self.params, self._lights = params, Retina(params, slots)
        own = Channels(
            of=(slots.n_pictures, _VIEW), lights=IMAGE, sampled=N_SITES, around=N_SITES, across=GRID
        )
        super().__init__(situation(slots), IMAGE, self._lights.state | {"views": own})
        eccentricities, blur = np.hypot(*PLACES.T), gaussian(BLUR_MM) * SITE_MM2
        self._places, self._sizes = PLACES, size_deg(SITE_MM, eccentricities)
        self._blur = Kernel(blur / blur.sum(axis=1, keepdims=True))
        # As for a light, whose bump gives its own site a surround of 1.
        pool = SURROUND * gaussian(POOL_MM) * SITE_MM2 / (2 * np.pi * params.visual_width**2)
        self._pool = Kernel(pool)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        p, views = self.params, state.views
        self._lights.step(t, x, state, views.lights, dt)
        out.flat, latest = views.lights.flat, p.visual_delay + p.feature_delay
        is_new = False
        for index in range(len(x.pictures)):
            picture, view = x.pictures[index], views.of[index]
            nerve = view.nerve
            send(t, picture, picture, x.pose, not state.is_settled, nerve, latest)
            is_sensed, is_recognised = deliver(nerve, t + dt / 2, p.visual_delay, latest)
            if is_sensed:
                self._sample(picture, change_of(nerve, nerve.sensed), views, view.sensed)
            if is_recognised:
                self._sample(picture, change_of(nerve, nerve.recognised), views, view.recognised)
            is_new |= is_sensed
            for site in range(N_SITES):
                out.senses[site, 0] += view.sensed[site]
                out.features[site, 0] += p.picture_salience * view.recognised[site]
        if is_new:
            views.around = 0
            for index in range(len(x.pictures)):
                for site in range(N_SITES):
                    self._pool.send(site, views.of[index].sensed[site], views.around)
        for site in range(N_SITES):
            out.senses[site, 2] += views.around[site]

    def _sample(self, picture: Any, change: Any, views: Any, image: Any) -> None:
        views.sampled, eye = 0, unpacked(change.eye)
        for site in range(N_SITES if change.intensity else 0):
            azimuth, elevation = on_screen(eye, self._places[site])
            mean = _mean_round(picture, azimuth, elevation, self._sizes[site], views.across)
            self._blur.send(site, change.intensity * mean, views.sampled)
        # Far sites see much of the picture, so without the root a small object would be lost.
        for site in range(N_SITES):
            image[site] = math.sqrt(views.sampled[site])


def _mean_round(picture: Any, azimuth: float, elevation: float, size: float, across: Any) -> float:
    """Of the priority under a Gaussian. It is 0 beyond the picture's edges."""
    x, x_spread, left, right = _cells(azimuth, size, picture.sides[0])
    y, y_spread, top, bottom = _cells(-elevation, size, picture.sides[1])
    for column in range(left, right):
        across[column] = math.exp(-0.5 * ((column - x) / x_spread) ** 2)
    total = 0.0
    for row in range(top, bottom):
        down = math.exp(-0.5 * ((row - y) / y_spread) ** 2)
        for column in range(left, right):
            total += down * across[column] * picture.priority[row, column]
    return total / (2 * math.pi * x_spread * y_spread)


def _cells(place: float, size: float, side: float) -> tuple[float, float, int, int]:
    """A Gaussian's centre and s.d. in cells of the map, and the range that it reaches."""
    centre, spread = GRID * (place / side + 0.5) - 0.5, max(GRID * size / side, _LEAST_CELLS)
    first, last = math.floor(centre - _REACH * spread), math.ceil(centre + _REACH * spread)
    return centre, spread, max(first, 0), min(last + 1, GRID)
