"""Unit quaternions as plain (..., 4) arrays, scalar last as in SciPy.

These run on every time step. They are elementwise, so that no trial's result
depends on the size of its batch, down to the last bit.
"""

import numpy as np

from nengo_gaze.process import Array


def components(vectors: Array) -> list[Array]:
    """The entries along the last axis."""
    return [vectors[..., i] for i in range(vectors.shape[-1])]


def compose(second: Array, first: Array) -> Array:
    """The rotation ``first`` followed by ``second``."""
    a, b, c, d = components(second)
    x, y, z, w = components(first)
    product = (
        d * x + a * w + b * z - c * y,
        d * y + b * w + c * x - a * z,
        d * z + c * w + a * y - b * x,
        d * w - a * x - b * y - c * z,
    )
    return np.stack(product, axis=-1)


def inverse(quaternion: Array) -> Array:
    """The opposite rotation."""
    return quaternion * (-1.0, -1.0, -1.0, 1.0)


def about(axis: Array, angle: Array) -> Array:
    """The rotation by ``angle`` radians about a unit ``axis``."""
    half = angle[..., None] / 2
    return np.concatenate([axis * np.sin(half), np.cos(half)], axis=-1)


def line_of_sight(quaternion: Array) -> Array:
    """The unit vector to which the rotation takes straight ahead."""
    x, y, z, w = components(quaternion)
    return np.stack([1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)], axis=-1)


def listing_torsion(quaternion: Array) -> Array:
    """Degrees out of Listing's plane: the forward component of axis times angle."""
    x, y, z, w = components(quaternion)
    sine = np.sqrt(x * x + y * y + z * z)
    angle = np.copysign(2 * np.arctan2(sine, np.abs(w)), w)
    return np.degrees(angle * x / np.where(sine > 0, sine, 1))


def fick_torsion(quaternion: Array) -> Array:
    """Degrees of roll about the line of sight in a Fick gimbal."""
    x, y, z, w = components(quaternion)
    return np.degrees(np.arctan2(2 * (y * z + w * x), 1 - 2 * (x * x + y * y)))
