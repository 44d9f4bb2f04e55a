"""The trials behind figures 4 to 9 of Daemi (2016), as tables."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nengo_gaze.models.eye_head.columns import (
    INITIAL_EYE_COLUMNS,
    INITIAL_HEAD_COLUMNS,
    TARGET_COLUMNS,
)
from nengo_gaze.models.eye_head.geometry import angles, pointing
from nengo_gaze.models.eye_head.kinematics import solve_gaze_shift
from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.process import Array

SCREEN_DISTANCE_CM = 100.0  # Ours: the thesis gives none.
SCREEN_EDGE_CM = 40.0
GRID_EDGE_DEG = 40.0


def on_screen(right_cm: ArrayLike, up_cm: ArrayLike) -> Array:
    """The azimuth and elevation of points on the screen (eq 9)."""
    parts = np.broadcast_arrays(SCREEN_DISTANCE_CM, np.negative(right_cm), up_cm)
    return angles(np.stack(parts, axis=-1))


def shifts(
    targets: ArrayLike, eye: ArrayLike | None = None, head: ArrayLike | None = None
) -> pd.DataFrame:
    """A table from (rows, 2) arrays of azimuth and elevation."""
    groups = ((TARGET_COLUMNS, targets), (INITIAL_EYE_COLUMNS, eye), (INITIAL_HEAD_COLUMNS, head))
    return pd.DataFrame(
        {
            column.name: values
            for columns, part in groups
            if part is not None
            for column, values in zip(columns[:2], np.transpose(part), strict=True)
        }
    )


def grid(side: int = 9) -> pd.DataFrame:
    """Shifts from straight ahead to a square of targets, row by row from the bottom."""
    steps = np.linspace(-GRID_EDGE_DEG, GRID_EDGE_DEG, side)
    return shifts(np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2))


def across_screen(from_cm: Array, to_cm: Array, params: EyeHeadParameters) -> pd.DataFrame:
    """Shifts from heights on the screen's left edge to heights on its right edge.

    Each starts in the pose that a shift from straight ahead would leave.
    """
    start = solve_gaze_shift(on_screen(-SCREEN_EDGE_CM, from_cm), params=params)
    targets = on_screen(SCREEN_EDGE_CM, to_cm)
    return shifts(targets, pointing(start.final_eye), pointing(start.final_head))


def same_retinal_error(from_cm: Array, error: ArrayLike, params: EyeHeadParameters) -> pd.DataFrame:
    """Shifts from the starts of `across_screen`, all with one retinal error."""
    start = solve_gaze_shift(on_screen(-SCREEN_EDGE_CM, from_cm), params=params)
    targets = solve_gaze_shift(error, start.final_eye, start.final_head, params).target
    return shifts(targets, pointing(start.final_eye), pointing(start.final_head))
