"""The parts of a unit at which an electrode or a lesion can be aimed."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nengo_gaze.errors import InputError
from nengo_gaze.process import Array

_OPPOSITES = {
    "left": ("left", "right"),
    "azimuth": ("right", "left"),
    "elevation": ("up", "down"),
}
_ON_A_MAP = re.compile(r"([+-]?\d+(?:\.\d+)?) ?(?:°|deg|mm)")
_LEAST_COSINE = 0.5


@dataclass(frozen=True)
class Sites:
    """A site is the cells whose preferred input moves the unit's value in its direction.

    Attributes
    ----------
    named : mapping
        Each site's direction in the unit's value.
    places : (dimensions, 2) array, optional
        For a map, the azimuth and elevation in degrees that each dimension stands for.
    reach : float
        Over how many neighbouring places an electrode acts, each way. It stops at the midline.
    parts : sequence of str
        Labels of subnetworks that are each a site, where the value does not tell them apart.
    distances : callable, optional
        For a map with two dimensions: from a point and ``places`` to their distances on it.
        ``reach`` is then such a distance.
    spread : (float, float), optional
        On such a map, a lesion silences all cells within the first distance and none beyond
        the second, as a drug that diffuses would. Otherwise it silences those within ``reach``.
    """

    named: Mapping[str, ArrayLike] = field(default_factory=dict)
    places: Array | None = None
    reach: float = 1.0
    parts: Sequence[str] = ()
    distances: Callable[[Any, Array], Array] | None = None
    spread: tuple[float, float] | None = None

    @classmethod
    def of_labels(cls, labels: Sequence[str]) -> Self:
        """From the labels of a unit's dimensions, as in `Model.signals`."""
        positions = [float(found[1]) for label in labels if (found := _ON_A_MAP.match(label))]
        if len(positions) == len(labels):
            return cls.of_map(positions)
        named: dict[str, ArrayLike] = {}
        for label, axis in zip(labels, np.eye(len(labels)), strict=True):
            words = re.findall(r"\w+", label.partition(" (")[0].lower())
            side = [word for word in words if word in ("left", "right")]
            kinds = [k for k in _OPPOSITES if k in words and (k != "left" or len(labels) == 1)]
            if kinds or len(labels) == 1:
                names = _OPPOSITES[kinds[0]] if kinds else ("on", "off")
                named |= dict(zip(names, (axis, -axis), strict=True))
            else:
                named["-".join(side or words)] = axis
        return cls(named)

    @classmethod
    def of_map(cls, azimuths_deg: ArrayLike, reach: float = 1.0) -> Self:
        """A map along the horizon, with its halves as ``left`` and ``right``."""
        azimuths = np.asarray(azimuths_deg, dtype=float)
        places = np.column_stack([azimuths, np.zeros_like(azimuths)])
        return cls({"left": azimuths < 0, "right": azimuths > 0}, places, reach)

    def sort(self, preferred: Array) -> pd.DataFrame:
        """Each cell's ``site`` and ``place``, from the (cells, dimensions) values they prefer."""
        lengths = np.linalg.norm(preferred, axis=1, keepdims=True)
        headings = preferred / np.maximum(lengths, 1e-12)
        scores = [headings @ np.asarray(each, dtype=float) for each in self.named.values()]
        best = np.argmax([np.full(len(headings), _LEAST_COSINE), *scores], axis=0)
        place = np.where(headings.max(axis=1) > _LEAST_COSINE, headings.argmax(axis=1), -1)
        return pd.DataFrame({"site": np.array(["", *self.named])[best], "place": place})

    def choices(self, cells: pd.DataFrame) -> list[str]:
        """The sites that have any of these cells, as a user would write them."""
        names = [name for name in (*self.parts, *self.named) if (cells["site"] == name).any()]
        return names + ["AZIMUTH,ELEVATION"] * (self.places is not None)

    def select(self, site: str, cells: pd.DataFrame) -> Array:
        """A mask of the cells, as `sort` gives them, that are at a site. No site means all."""
        mask = cells["site"] == site.lower() if site else np.ones(len(cells))
        if self.places is not None and (point := point_of(site)):
            mask = cells["place"].isin(np.flatnonzero(self._near(point, self.places)))
        if not np.any(mask):
            choices = " or ".join(self.choices(cells))
            others = f"Choose {choices}, or the whole unit." if choices else "Name the unit alone."
            raise InputError(f"it has no cells at the site {site!r}. {others}")
        return np.asarray(mask, dtype=bool)

    def dose(self, site: str, cells: pd.DataFrame) -> Array:
        """Each cell's chance of being silenced by a full lesion at a site."""
        mask, point = self.select(site, cells), point_of(site)
        if not (point and self.spread and self.distances and self.places is not None):
            return 1.0 * mask
        by_place = np.interp(self.distances(point, self.places), self.spread, (1, 0))
        return np.where(cells["place"] >= 0, by_place[cells["place"]], 0)

    def _near(self, point: tuple[float, float], places: Array) -> Array:
        if self.distances:
            apart, sizes = self.distances(point, places), np.hypot(*places.T)
            if apart.min() > self.reach:
                raise InputError(
                    f"{point[0]:g},{point[1]:g} is off its map, which runs from {sizes.min():.0f} "
                    f"to {sizes.max():.0f} degrees from the fovea."
                )
            return apart <= self.reach
        nearest = np.linalg.norm(places - point, axis=1).argmin()
        side = np.sign(places[:, 0]) == np.sign(places[nearest, 0])
        return side & (np.abs(np.arange(len(side)) - nearest) <= self.reach)


def point_of(site: str) -> tuple[float, float] | None:
    """The azimuth and elevation that a site names, if it is no word."""
    try:
        azimuth, elevation = map(float, site.split(","))
    except ValueError:
        return None
    if not (abs(azimuth) <= 180 and abs(elevation) <= 90):
        raise InputError(
            f"{site} is not a valid direction. Give an azimuth within 180, and an elevation "
            "within 90."
        )
    return azimuth, elevation
