"""The weights onto the map, which the network and the equations share."""

import numpy as np

from nengo_gaze.models.colliculus.layout import N_FIXATION, N_SITES, RINGS
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.process import Array

FROM_VISUAL, PER_FIXATION_DRIVE = 8.7, 0.895
PER_RAMP_CEILING, FROM_NIGRA = 2.23, 10.0

BESIDE_FOVEA = 0.65
"""The share of the visual weight that the first ring of buildup sites has."""

IS_FIXATION = np.arange(N_SITES) < N_FIXATION


def from_visual(p: ColliculusParameters) -> Array:
    """From each site of `VISUAL` to the same site of the map."""
    to_buildup = FROM_VISUAL * np.where(RINGS[N_FIXATION] == RINGS, BESIDE_FOVEA, 1)
    return np.where(IS_FIXATION, PER_FIXATION_DRIVE * p.fixation_drive, to_buildup)


def from_frontal(p: ColliculusParameters) -> float:
    """Likewise, from the movement cells of `FRONTAL`."""
    return PER_RAMP_CEILING * p.ramp_ceiling
