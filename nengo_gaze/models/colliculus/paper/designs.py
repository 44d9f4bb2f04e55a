"""The experiments' tables, and what is measured in them. A place is a complex number of degrees."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nengo_gaze.models.colliculus.columns import place_columns

FIRST_ONLY = {"await_rest": False}


def polar(eccentricity: ArrayLike, direction_deg: ArrayLike) -> Any:
    """Directions run anticlockwise from the right."""
    return (np.asarray(eccentricity) * np.exp(1j * np.radians(direction_deg))).round(3)


def table(**columns: Any) -> pd.DataFrame:
    """``target`` and ``distractor`` are places, and the rest are columns."""
    for name in ("target", "distractor"):
        if name in columns:
            places = np.ravel(columns.pop(name))
            columns |= dict(zip(place_columns(name), (places.real, places.imag), strict=True))
    entries = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
    return pd.DataFrame(dict(zip(columns, entries, strict=True)))


def place(trials: pd.DataFrame, name: str) -> pd.Series:
    """Each trial's ``target``, ``distractor``, ``saccade`` or ``gaze``."""
    azimuth, elevation = (trials[each].astype(float) for each in place_columns(name))
    return azimuth + 1j * elevation


def error(trials: pd.DataFrame, goals: Any, name: str = "saccade") -> pd.Series:
    """As a share of the goal's eccentricity. With no saccade it is 1."""
    return ((place(trials, name) - goals).abs() / np.abs(goals)).fillna(1)


def site(unit: str, at: complex) -> str:
    """For an electrode or a lesion."""
    return f"{unit}:{at.real:g},{at.imag:g}"
