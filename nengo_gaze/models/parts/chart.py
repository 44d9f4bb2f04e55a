"""Where a map's sites, electrodes and lesions lie in a drawing, for the GUI and for films."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap
from numpy.typing import ArrayLike

from nengo_gaze.models.parts.sites import Sites, point_of
from nengo_gaze.process import Array

HEAT = ListedColormap(colormaps["Blues"](np.linspace(0.03, 1, 16)))
"""From no activity to the most. Few shades keep a frame small, and hide the noise of spikes."""

_ARC = np.radians(8)
"""The most that one straight piece of a cell's edge turns through."""


class Chart(ABC):
    """A map's picture, within 1 of the origin. Right and up are positive."""

    @abstractmethod
    def point(self, places: ArrayLike) -> Array:
        """Where directions lie. The last axis has azimuth and elevation, in degrees."""

    @abstractmethod
    def cells(self, places: Array) -> list[Array]:
        """The corners of the patch that each of a unit's sites stands for."""


class Disc(Chart):
    """A map whose sites lie on rings about the fovea, which is magnified as it is on the map."""

    def __init__(self, sites: Sites) -> None:
        assert sites.places is not None and sites.distances is not None
        self._degrees = np.concatenate([[0], np.geomspace(0.05, 180, 150)])
        ray = self._degrees[:, None] * [1, 0]
        steps = [sites.distances(ray[n], ray[n + 1 : n + 2])[0] for n in range(len(ray) - 1)]
        self._radii = np.cumsum([0, *steps])
        self._radii /= self._rings(sites.places)[1][-1]

    def radius(self, degrees: ArrayLike) -> Array:
        """How far from the centre an eccentricity lies."""
        return np.interp(np.asarray(degrees, dtype=float), self._degrees, self._radii)

    def point(self, places: ArrayLike) -> Array:
        size = np.linalg.norm(np.asarray(places, dtype=float), axis=-1, keepdims=True)
        return self.radius(size) * np.asarray(places) / np.maximum(size, 1e-9)

    def cells(self, places: Array) -> list[Array]:
        rings, edges = self._rings(places)
        cells = []
        for ring, (across, up) in zip(rings, places, strict=True):
            half = np.pi / (rings == ring).sum()
            angles = np.arctan2(up, across) + np.linspace(-half, half, 2 + int(2 * half / _ARC))
            arc = np.column_stack([np.cos(angles), np.sin(angles)])
            inner = edges[ring] * arc[:: -1 if edges[ring] else len(arc)]
            cells.append(np.vstack([min(edges[ring + 1], 1) * arc, inner]))
        return cells

    def _rings(self, places: Array) -> tuple[Array, Array]:
        """Each site's ring, and the radii that bound the rings."""
        degrees, rings = np.unique(np.hypot(*places.T).round(4), return_inverse=True)
        radii = self.radius(degrees)
        halves = np.diff(radii) / 2 if len(radii) > 1 else radii / 2
        edges = np.concatenate([radii[:1] - halves[0], radii + np.append(halves, halves[-1])])
        return rings, np.maximum(edges, 0)


class Strip(Chart):
    """A map along the horizon, with its sites evenly spaced."""

    HALF_HEIGHT = 0.3

    def __init__(self, places: Array) -> None:
        self.azimuths = np.unique(places[:, 0])
        self._half = 1 / len(self.azimuths)
        self._centres = np.linspace(self._half - 1, 1 - self._half, len(self.azimuths))

    def point(self, places: ArrayLike) -> Array:
        across = np.interp(np.asarray(places, dtype=float)[..., 0], self.azimuths, self._centres)
        return np.stack([across, np.zeros_like(across)], axis=-1)

    def cells(self, places: Array) -> list[Array]:
        corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [self._half, self.HALF_HEIGHT]
        return [centre + corners for centre in self.point(places)]


@dataclass(frozen=True)
class Mark:
    """Where an electrode or a lesion acts.

    Attributes
    ----------
    unit : str
    reached : (sites,) array
        A mask of the unit's sites. It is empty if the unit is no map.
    point : tuple or None
        The direction at which it was aimed, if it was.
    strength : float
        An electrode's current now, or the share of cells that a lesion silences.
    """

    unit: str
    reached: Array
    point: tuple[float, float] | None = None
    strength: float = 0.0

    @classmethod
    def at(cls, unit: str, site: str, sites: Sites, strength: float = 0.0) -> "Mark":
        """For the two parts of ``UNIT:SITE``, once a run has accepted them."""
        if sites.places is None or site in sites.parts:
            return cls(unit, np.zeros(0, dtype=bool), None, strength)
        one_at_each = sites.sort(np.eye(len(sites.places)))
        return cls(unit, sites.select(site, one_at_each), point_of(site), strength)
