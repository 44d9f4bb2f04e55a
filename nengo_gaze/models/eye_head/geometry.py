"""Directions and orientations of the eye and head.

The axes are x forward, y left and z up. Angles are in degrees, and are positive
to the right, upward, and clockwise as the subject sees it.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from nengo_gaze.models.eye_head.quaternions import components, line_of_sight
from nengo_gaze.process import Array

# Reaches rounding error for torsion up to 45 degrees on an eye turned by up to 90.
_ROLL_ITERATIONS = 16


def direction(azimuth: ArrayLike, elevation: ArrayLike) -> Array:
    """The (..., 3) unit vectors at these angles."""
    right, up = np.broadcast_arrays(np.radians(azimuth), np.radians(elevation))
    return np.stack([np.cos(up) * np.cos(right), -np.cos(up) * np.sin(right), np.sin(up)], axis=-1)


def angles(vectors: Array) -> Array:
    """The (..., 2) azimuth and elevation of vectors of any length."""
    x, y, z = components(vectors)
    return np.degrees(np.stack([np.arctan2(-y, x), np.arctan2(z, np.hypot(x, y))], axis=-1))


def pointing(orientation: Rotation) -> Array:
    """The (..., 2) azimuth and elevation of an orientation's line of sight."""
    return angles(line_of_sight(orientation.as_quat()))


def seen_from(orientation: Rotation, target: ArrayLike) -> Array:
    """The azimuth and elevation of ``target`` in the frame of ``orientation``.

    For the eye's orientation in space, this is the retinal error (eq 11).
    """
    return pointing(orientation.inv() * fick(*components(np.asarray(target))))


def fick(azimuth: ArrayLike, elevation: ArrayLike, torsion: ArrayLike = 0.0) -> Rotation:
    """The orientation of a Fick gimbal, which turns, then nods, then rolls."""
    turns = np.stack(np.broadcast_arrays(azimuth, elevation, torsion), axis=-1)
    return Rotation.from_euler("ZYX", turns * (-1.0, -1.0, 1.0), degrees=True)


def listing(azimuth: ArrayLike, elevation: ArrayLike, torsion: ArrayLike = 0.0) -> Rotation:
    """The orientation that looks this way and lies ``torsion`` degrees out of Listing's plane."""
    azimuth, elevation, torsion = np.broadcast_arrays(azimuth, elevation, torsion)
    x, y, z = components(direction(azimuth, elevation))
    half_turn = np.arctan2(np.hypot(y, z), x) / 2
    sine, cosine = np.sin(half_turn), np.cos(half_turn)
    half_roll = _half_roll(cosine, np.radians(torsion))
    meridian = np.arctan2(z, y) - half_roll
    quaternion = (
        cosine * np.sin(half_roll),
        -sine * np.sin(meridian),
        sine * np.cos(meridian),
        cosine * np.cos(half_roll),
    )
    return Rotation.from_quat(np.stack(quaternion, axis=-1))


def _half_roll(cosine: Array, torsion: Array) -> Array:
    """Half of the roll about the line of sight that gives this Listing torsion, in radians."""
    half_roll = np.zeros_like(cosine)
    for _ in range(_ROLL_ITERATIONS if torsion.any() else 0):
        half_angle = np.arccos(cosine * np.cos(half_roll))
        half_roll = np.arcsin(np.clip(torsion / 2 * np.sinc(half_angle / np.pi) / cosine, -1, 1))
    return half_roll


def twist(orientations: Rotation) -> float:
    """How twisted a range of orientations is: Listing 0, Fick -1 and Helmholtz +1.

    It is the least-squares slope of ``r_x`` on ``r_y * r_z``, where ``r`` is the axis
    times the tangent of half the angle. It is NaN if no orientation is oblique.
    """
    quaternions = orientations.as_quat()
    x, y, z = components(quaternions[:, :3] / quaternions[:, 3:])
    obliqueness = y * z
    if np.abs(obliqueness).max() < 1e-12:
        return np.nan
    return float(np.sum(x * obliqueness) / np.sum(obliqueness**2))
