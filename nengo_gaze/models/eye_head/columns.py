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
    _angle(
        "target_azimuth",
        "the target's direction in space, to the right of straight ahead",
        180,
        None,
    ),
    _angle(
        "target_elevation",
        "the target's direction in space, above the horizon",
        _MAX_ELEVATION,
        None,
    ),
)
INITIAL_EYE_COLUMNS = (
    _angle(
        "initial_eye_azimuth", "the eye's starting direction in the head; right is positive", 90
    ),
    _angle(
        "initial_eye_elevation",
        "the eye's starting direction in the head; up is positive",
        _MAX_ELEVATION,
    ),
    _angle(
        "initial_eye_torsion",
        "the eye's starting torsion, measured out of Listing's plane",
        _MAX_TORSION,
    ),
)
INITIAL_HEAD_COLUMNS = (
    _angle(
        "initial_head_azimuth", "the head's starting direction in space; right is positive", 180
    ),
    _angle(
        "initial_head_elevation",
        "the head's starting direction in space; up is positive",
        _MAX_ELEVATION,
    ),
    _angle(
        "initial_head_torsion", "the head's starting torsion, in Fick coordinates", _MAX_TORSION
    ),
)
LANDING_COLUMNS = (
    Column("gaze_azimuth_deg", "the final direction of gaze in space; right is positive"),
    Column("gaze_elevation_deg", "the final direction of gaze in space; up is positive"),
    Column("head_azimuth_deg", "the head's final direction in space; right is positive"),
    Column("head_elevation_deg", "the head's final direction in space; up is positive"),
    Column(
        "eye_torsion_deg",
        "the eye's final torsion, measured out of Listing's plane; clockwise is positive",
    ),
    Column(
        "head_torsion_deg", "the head's final torsion, in Fick coordinates; clockwise is positive"
    ),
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
