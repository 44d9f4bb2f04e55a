"""Directions and orientations of the eye and head.

The axes are x forward, y left and z up. Angles are in degrees, and are positive
to the right, upward, and clockwise as the subject sees it.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from nengo_gaze.models.eye_head import quaternions
from nengo_gaze.models.eye_head.quaternions import Quaternion
from nengo_gaze.process import Array


def components(vectors: ArrayLike) -> Array:
    """The same array with its last axis first, to unpack."""
    return np.moveaxis(np.asarray(vectors, dtype=float), -1, 0)


def as_quaternion(rotation: Rotation) -> Quaternion:
    """From SciPy's form to that of `quaternions`."""
    return quaternions.unpacked(components(rotation.as_quat()))


def as_rotation(quaternion: Quaternion) -> Rotation:
    """The inverse of `as_quaternion`."""
    return Rotation.from_quat(np.stack(quaternion, axis=-1))


def direction(azimuth: ArrayLike, elevation: ArrayLike) -> Array:
    """The (..., 3) unit vectors at these angles."""
    return np.stack(quaternions.direction(*np.broadcast_arrays(azimuth, elevation)), axis=-1)


def angles(vectors: Array) -> Array:
    """The (..., 2) azimuth and elevation of vectors of any length."""
    return np.stack(quaternions.angles(*components(vectors)), axis=-1)


def pointing(orientation: Rotation) -> Array:
    """The (..., 2) azimuth and elevation of an orientation's line of sight."""
    return np.stack(quaternions.pointing(as_quaternion(orientation)), axis=-1)


def seen_from(orientation: Rotation, target: ArrayLike) -> Array:
    """The azimuth and elevation of ``target`` in the frame of ``orientation``.

    For the eye's orientation in space, this is the retinal error (eq 11).
    """
    return np.stack(quaternions.seen_from(as_quaternion(orientation), *components(target)), axis=-1)


def fick(azimuth: ArrayLike, elevation: ArrayLike, torsion: ArrayLike = 0.0) -> Rotation:
    """The orientation of a Fick gimbal, which turns, then nods, then rolls."""
    azimuth, elevation, torsion = np.broadcast_arrays(azimuth, elevation, torsion)
    return as_rotation(
        quaternions.rolled(quaternions.fick(1.0 * azimuth, 1.0 * elevation), torsion)
    )


def listing(azimuth: ArrayLike, elevation: ArrayLike, torsion: ArrayLike = 0.0) -> Rotation:
    """The orientation that looks this way and lies ``torsion`` degrees out of Listing's plane."""
    azimuth, elevation, torsion = np.broadcast_arrays(azimuth, elevation, torsion)
    return as_rotation(quaternions.out_of_plane(quaternions.listing(azimuth, elevation), torsion))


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
