"""The table columns that say where a gaze shift starts and lands."""

from collections.abc import Mapping, Sequence

import pandas as pd
from scipy.spatial.transform import Rotation

from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.eye_head.geometry import fick, listing, seen_from
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column

# Straight up and down have no azimuth.
_MAX_ELEVATION = 89
_MAX_TORSION = 45


def _angle(name: str, meaning: str, limit: float, default: float | None = 0.0) -> Column:
    return Column(f"{name}_deg", meaning, default=default, low=-limit, high=limit)


TARGET_COLUMNS = (
    _angle("target_azimuth", "Target in space, right of straight ahead", 180, None),
    _angle("target_elevation", "Target in space, above the horizon", _MAX_ELEVATION, None),
)
INITIAL_EYE_COLUMNS = (
    _angle("initial_eye_azimuth", "Eye in the head at the start, rightward", 90),
    _angle("initial_eye_elevation", "Eye in the head at the start, upward", _MAX_ELEVATION),
    _angle("initial_eye_torsion", "Eye out of Listing's plane at the start", _MAX_TORSION),
)
INITIAL_HEAD_COLUMNS = (
    _angle("initial_head_azimuth", "Head in space at the start, rightward", 180),
    _angle("initial_head_elevation", "Head in space at the start, upward", _MAX_ELEVATION),
    _angle("initial_head_torsion", "Head's Fick torsion at the start", _MAX_TORSION),
)
LANDING_COLUMNS = (
    Column("gaze_azimuth_deg", "Final gaze in space, rightward"),
    Column("gaze_elevation_deg", "Final gaze in space, upward"),
    Column("head_azimuth_deg", "Final head in space, rightward"),
    Column("head_elevation_deg", "Final head in space, upward"),
    Column("eye_torsion_deg", "Final eye out of Listing's plane, clockwise"),
    Column("head_torsion_deg", "Final Fick torsion of the head, clockwise"),
)


def landing(poses: Array) -> dict[str, Array]:
    """Each of `LANDING_COLUMNS` by name, from a (trials, `POSE`) array."""
    pose = POSE.split(poses)
    parts = (*pose.gaze.T, *pose.head.T, pose.eye_torsion, pose.head_torsion)
    return {column.name: part for column, part in zip(LANDING_COLUMNS, parts, strict=True)}


def values(table: pd.DataFrame, columns: Sequence[Column]) -> Array:
    """Some columns of a table as a (rows, columns) array."""
    return table[[column.name for column in columns]].to_numpy(dtype=float)


def landed_orientations(trials: Mapping[str, Array] | pd.DataFrame) -> dict[str, Rotation]:
    """The whole orientations of ``eye`` in head, ``head`` and ``gaze``, from landing columns."""
    landed = values(pd.DataFrame(trials), LANDING_COLUMNS)
    head_azimuth, head_elevation, eye_torsion, head_torsion = landed[:, 2:].T
    head = fick(head_azimuth, head_elevation, head_torsion)
    eye_azimuth, eye_elevation = seen_from(head, landed[:, :2]).T
    eye = listing(eye_azimuth, eye_elevation, eye_torsion)
    return {"eye": eye, "head": head, "gaze": head * eye}
