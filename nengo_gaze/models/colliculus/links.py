"""The weights onto the map, which the network and the equations share."""

import numpy as np

from nengo_gaze.models.colliculus.layout import N_FIXATION, N_SITES
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.process import Array

FROM_VISUAL, PER_FIXATION_DRIVE = 7.62, 0.346
PER_RAMP_CEILING, FROM_HOLD, FROM_NIGRA = 2.23, 0.812, 10.0

IS_FIXATION = np.arange(N_SITES) < N_FIXATION


def from_visual(p: ColliculusParameters) -> Array:
    """From each site of `VISUAL` to the same site of the map."""
    return np.where(IS_FIXATION, PER_FIXATION_DRIVE * p.fixation_drive, FROM_VISUAL)


def from_frontal(p: ColliculusParameters) -> float:
    """Likewise, from the movement cells of `FRONTAL`."""
    return PER_RAMP_CEILING * p.ramp_ceiling
