"""The map's sites and units."""

import dataclasses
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


def size_deg(size_mm: float, eccentricity: Any) -> Any:
    """How much of the visual field a small distance on the map covers there."""
    return size_mm * (eccentricity + FOVEA_DEG) / SCALE_MM


def _rings(count: int, step: float, doubling_deg: float) -> Array:
    """Places round a centre, ``step`` apart as a share of their eccentricity plus ``doubling_deg``.

    Each ring has an even number of sites, so a map is its own mirror image both ways.
    """
    places = [np.zeros(1, dtype=complex)]
    for ring in range(1, count + 1):
        radius = doubling_deg * np.expm1(ring * step)
        size = 2 * round(np.pi * radius / (radius + doubling_deg) / step)
        places.append(radius * np.exp(2j * np.pi * (np.arange(size) + ring % 2 / 2) / size))
    joined = np.concatenate(places)
    return np.column_stack([joined.real, joined.imag]).round(9) + 0.0


PLACES = _rings(N_RINGS, SPACING_MM / SCALE_MM, FOVEA_DEG)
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

SCREEN_STEP_DEG, SCREEN_DOUBLING_DEG, SCREEN_RINGS = 3.2, 20.0, 6
"""Sites on the screen are this far apart at its middle, and twice as far at the second angle."""


def screen_step(azimuth: Any, elevation: Any) -> Any:
    """Degrees between neighbouring sites on the screen, at this place."""
    return SCREEN_STEP_DEG * (1 + np.hypot(azimuth, elevation) / SCREEN_DOUBLING_DEG)


def screen_distances(place: Any, places: Array) -> Array:
    """From a place on the screen to each site, in steps."""
    return np.hypot(*(places - place).T) / np.sqrt(screen_step(*place) * screen_step(*places.T))


SCREEN_PLACES = _rings(SCREEN_RINGS, SCREEN_STEP_DEG / SCREEN_DOUBLING_DEG, SCREEN_DOUBLING_DEG)
"""Those of `IOR`, which stay where they are when the eye moves."""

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
SCREEN_SITES = dataclasses.replace(sites(SCREEN_PLACES, 1.0), distances=screen_distances)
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
