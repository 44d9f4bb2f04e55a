"""Rotations as unit quaternions: tuples of four, scalar last as in SciPy.

The entries are numbers in a step, and arrays in a batch. Axes and angles are those of `geometry`.
"""

from typing import Any

import numpy as np

Quaternion = tuple[Any, Any, Any, Any]
Vector = tuple[Any, Any, Any]

_RADIANS, _DEGREES = np.pi / 180, 180 / np.pi

# Reaches rounding error for torsion up to 45 degrees on an eye turned by up to 90.
_ROLL_ITERATIONS = 16


def unpacked(entries: Any) -> Quaternion:
    """From an array whose first axis has four."""
    return entries[0], entries[1], entries[2], entries[3]


def compose(second: Quaternion, first: Quaternion) -> Quaternion:
    """The rotation ``first`` followed by ``second``."""
    a, b, c, d = second
    x, y, z, w = first
    return (
        d * x + a * w + b * z - c * y,
        d * y + b * w + c * x - a * z,
        d * z + c * w + a * y - b * x,
        d * w - a * x - b * y - c * z,
    )


def inverse(rotation: Quaternion) -> Quaternion:
    """The opposite rotation."""
    x, y, z, w = rotation
    return -x, -y, -z, w


def normalised(rotation: Quaternion) -> Quaternion:
    """Without the error in length that a chain of products gathers."""
    x, y, z, w = rotation
    length = np.sqrt(x * x + y * y + z * z + w * w)
    return x / length, y / length, z / length, w / length


def about(axis: Any, angle: Any) -> Quaternion:
    """The rotation by ``angle`` radians about a unit ``axis``."""
    sine = np.sin(angle / 2)
    return axis[0] * sine, axis[1] * sine, axis[2] * sine, np.cos(angle / 2)


def axis_and_angle(rotation: Quaternion) -> tuple[Vector, Any]:
    """The inverse of `about`, the short way round. No rotation has the axis zero."""
    x, y, z, w = rotation
    sine = np.sqrt(x * x + y * y + z * z)
    length = np.copysign(sine + (sine == 0), w)
    return (x / length, y / length, z / length), 2 * np.arctan2(sine, abs(w))


def direction(azimuth: Any, elevation: Any) -> Vector:
    """The unit vector at these angles."""
    right, up = azimuth * _RADIANS, elevation * _RADIANS
    return np.cos(up) * np.cos(right), -np.cos(up) * np.sin(right), np.sin(up)


def angles(x: Any, y: Any, z: Any) -> tuple[Any, Any]:
    """The azimuth and elevation of a vector."""
    return _DEGREES * np.arctan2(-y, x), _DEGREES * np.arctan2(z, np.sqrt(x * x + y * y))


def pointing(orientation: Quaternion) -> tuple[Any, Any]:
    """The azimuth and elevation of the line of sight."""
    x, y, z, w = orientation
    return angles(1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y))


def seen_from(orientation: Quaternion, azimuth: Any, elevation: Any) -> tuple[Any, Any]:
    """A target's angles in the frame of ``orientation``."""
    return pointing(compose(inverse(orientation), fick(azimuth, elevation)))


def fick(azimuth: Any, elevation: Any) -> Quaternion:
    """A turn and then a nod."""
    turn, nod = -azimuth * _RADIANS / 2, -elevation * _RADIANS / 2
    sin_turn, cos_turn, sin_nod, cos_nod = np.sin(turn), np.cos(turn), np.sin(nod), np.cos(nod)
    return -sin_turn * sin_nod, cos_turn * sin_nod, sin_turn * cos_nod, cos_turn * cos_nod


def listing(azimuth: Any, elevation: Any) -> Quaternion:
    """The orientation in Listing's plane that looks this way."""
    x, y, z = direction(azimuth, elevation)
    half_turn, meridian = np.arctan2(np.sqrt(y * y + z * z), x) / 2, np.arctan2(z, y)
    sine = np.sin(half_turn)
    return 0 * sine, -sine * np.sin(meridian), sine * np.cos(meridian), np.cos(half_turn)


def rolled(orientation: Quaternion, degrees: Any) -> Quaternion:
    """Turned about its own line of sight, which gives `fick` that torsion."""
    half = degrees * _RADIANS / 2
    return compose(orientation, (np.sin(half), 0.0, 0.0, np.cos(half)))


def out_of_plane(orientation: Quaternion, torsion: Any) -> Quaternion:
    """An orientation from `listing`, rolled until it has this `listing_torsion`."""
    cosine, half_roll = orientation[3], 0.0 * torsion
    for _ in range(_ROLL_ITERATIONS):
        half_angle = np.arccos(cosine * np.cos(half_roll)) + 1e-300
        sine = torsion * _RADIANS / 2 * (np.sin(half_angle) / half_angle) / cosine
        half_roll = np.arcsin(np.minimum(np.maximum(sine, -1.0), 1.0))
    return rolled(orientation, 2 * _DEGREES * half_roll)


def listing_torsion(orientation: Quaternion) -> Any:
    """Degrees out of Listing's plane: the forward component of axis times angle."""
    axis, angle = axis_and_angle(orientation)
    return _DEGREES * angle * axis[0]


def fick_torsion(orientation: Quaternion) -> Any:
    """Degrees of roll about the line of sight in a Fick gimbal."""
    x, y, z, w = orientation
    return _DEGREES * np.arctan2(2 * (y * z + w * x), 1 - 2 * (x * x + y * y))
