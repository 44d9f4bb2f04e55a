"""The paper's subjects: what they did, and the values that we fitted to that."""

from typing import NamedTuple

import numpy as np

from nengo_gaze.process import Array


class Spread(NamedTuple):
    """A normal distribution."""

    mean: float
    deviation: float


PEOPLE = (
    (270.0, 208.0, 23.0),
    (288.16, 265.20, 16.15),
    (279.21, 201.96, 39.07),
    (280.91, 201.92, 23.73),
    (249.27, 211.65, 12.02),
    (242.40, 216.66, 17.02),
    (288.44, 193.66, 28.86),
    (251.79, 175.53, 24.79),
    (349.42, 221.36, 34.58),
    (213.58, 172.77, 24.92),
    (307.50, 326.99, 21.81),
)
"""Correct and error reaction time in ms, and errors in percent, by group (Cutsuridis, Fig. 5).
The times are medians, but means for the average subject, which comes first."""

WITHIN_SUBJECT_SD_MS = (56.0, 46.0)
"""Of correct and of error reaction times."""

CONDUCTANCE_RANGE = (0.04, 0.24)
"""A trial's synaptic conductance is clipped to this, in mS/cm2."""

FITS = {
    "ramps": (
        (0.134, 0.471, 0.663, 0.266),
        (0.332, 0.084, 0.509, 0.235),
        (0.417, 0.339, 0.516, 0.229),
        (0.189, 0.405, 0.535, 0.175),
        (0.208, 0.311, 0.721, 0.301),
        (0.385, 0.216, 0.793, 0.4),
        (0.156, 0.476, 0.515, 0.132),
        (0.022, 0.618, 0.772, 0.075),
        (0.091, 0.396, 0.329, 0.089),
        (0.258, 0.719, 1.383, 0.556),
        (0.251, 0.049, 0.381, 0.271),
    ),
    "cortex": (
        (0.005, 0.141, 0.124, 0.027),
        (0.077, 0.017, 0.105, 0.019),
        (0.07, 0.114, 0.109, 0.025),
        (0.004, 0.137, 0.11, 0.023),
        (0.006, 0.092, 0.135, 0.032),
        (0.059, 0.058, 0.138, 0.037),
        (0.0, 0.179, 0.108, 0.021),
        (0.001, 0.172, 0.135, 0.031),
        (0.053, 0.081, 0.084, 0.01),
        (0.025, 0.199, 0.217, 0.07),
        (0.078, 0.005, 0.094, 0.023),
    ),
}
"""By group, the mean and s.d. of the reactive and then the planned input's slope (per ms) or
conductance (mS/cm2). ``scripts/fit_antisaccade_groups.py`` prints them."""


def speeds(drive: str, drawn: Array) -> Array:
    """Turn draws from a group's distributions into slopes, or into conductances."""
    return np.abs(drawn) if drive == "ramps" else np.clip(drawn, *CONDUCTANCE_RANGE)
