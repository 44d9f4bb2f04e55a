"""The map's sites and units."""

from typing import Any

import numpy as np

from nengo_gaze.models.eye_head.equations import POSE_LABELS
from nengo_gaze.models.parts.lifelike import Lifelike
from nengo_gaze.models.parts.sites import Sites
from nengo_gaze.process import Array, Channels

SCALE_MM, FOVEA_DEG = 1.4, 3.0
"""Of the monkey's map (Ottes, Van Gisbergen and Eggermont, 1986)."""

SPACING_MM, N_RINGS = 1 / 3, 13
FIXATION_DEG, FIELD_DEG = 1.5, 45.0
"""Fixation cells lie within the first. The map goes on past the second, so that hills are whole."""

ELECTRODE_MM, LESION_MM = 0.45, (0.2, 0.9)
"""A lesion fades out. With a sharp edge, the few sites within it would lie to one side."""


def distance_mm(azimuth: Any, elevation: Any, other_azimuth: Any, other_elevation: Any) -> Any:
    """How far apart two retinal places lie on the map. It needs no join between the sides."""
    one, other = np.hypot(azimuth, elevation), np.hypot(other_azimuth, other_elevation)
    apart = np.hypot(azimuth - other_azimuth, elevation - other_elevation)
    return SCALE_MM * apart / np.sqrt((one + FOVEA_DEG) * (other + FOVEA_DEG))


def _places() -> Array:
    """Each ring has an even number of sites, so the map is its own mirror image both ways."""
    places = [np.zeros(1, dtype=complex)]
    for ring in range(1, N_RINGS + 1):
        radius = FOVEA_DEG * np.expm1(ring * SPACING_MM / SCALE_MM)
        count = 2 * round(np.pi * SCALE_MM * radius / (radius + FOVEA_DEG) / SPACING_MM)
        places.append(radius * np.exp(2j * np.pi * (np.arange(count) + ring % 2 / 2) / count))
    joined = np.concatenate(places)
    return np.column_stack([joined.real, joined.imag]).round(9) + 0.0


PLACES = _places()
"""Each site's azimuth and elevation on the retina, in degrees, from the fovea outward."""

N_SITES = len(PLACES)
N_FIXATION = int((np.hypot(*PLACES.T) < FIXATION_DEG).sum())
N_MOVING = N_SITES - N_FIXATION
VECTORS = PLACES[N_FIXATION:]
"""The saccade that each buildup or burst site stands for."""


def distances_mm(place: Any, places: Array = PLACES) -> Array:
    """From a retinal place to each site."""
    return distance_mm(place[0], place[1], places[:, 0], places[:, 1])


def _areas() -> Array:
    radii = np.hypot(*PLACES.T)
    round_mm = 2 * np.pi * SCALE_MM * radii / (radii + FOVEA_DEG)
    areas = SPACING_MM * round_mm / np.bincount(RINGS)[RINGS]
    return np.where(RINGS == 0, np.pi * SPACING_MM**2 / 4, areas)


RINGS = np.rint(SCALE_MM * np.log1p(np.hypot(*PLACES.T) / FOVEA_DEG) / SPACING_MM).astype(int)
SITE_MM2 = _areas()
"""Each site's area. Sums over the map are weighted by it, so that no ring is favoured."""

OPPOSITE = np.array([distances_mm(-place).argmin() for place in PLACES])
"""Each site's mirror image through the fovea."""

COARSE = PLACES[(RINGS % 2 == 0) & ((np.arange(N_SITES) - np.searchsorted(RINGS, RINGS)) % 2 == 0)]
"""Every other site of every other ring, for what varies slowly over the map."""

SACCADE = Channels(goal=2, go=1)


def labels(places: Array) -> list[str]:
    """A name for each site."""
    return [f"({azimuth:.1f}°, {elevation:.1f}°)" for azimuth, elevation in places]


def sites(
    places: Array, reach: float = ELECTRODE_MM, spread: tuple[float, float] | None = None
) -> Sites:
    """Where an electrode can go in a unit with these sites."""
    halves = {"left": places[:, 0] < 0, "right": places[:, 0] > 0}
    return Sites(halves, places, reach=reach, distances=distances_mm, spread=spread)


MAP_SIGNALS = {
    "FIXATION": labels(PLACES[:N_FIXATION]),
    "BUILDUP": labels(VECTORS),
    "BURST": labels(VECTORS),
    "PAUSE": ["holding the burst cells"],
    "RESET": ["clearing the map"],
}
SIGNALS = {**MAP_SIGNALS, "BODY": list(POSE_LABELS)}

SITES = {
    "FIXATION": sites(PLACES[:N_FIXATION]),
    **dict.fromkeys(("BUILDUP", "BURST"), sites(VECTORS)),
}
AREAS = {
    "FIXATION": "rostral SC",
    **dict.fromkeys(("BUILDUP", "BURST"), "SC"),
    "PAUSE": "omnipause neurons",
    "BODY": "brainstem",
}

LIFELIKE = Lifelike(
    neurons=8,
    peak_rates={"FIXATION": (100, 200), "BUILDUP": (150, 300), "BURST": (300, 400)},
    regularisation=0.05,
)
