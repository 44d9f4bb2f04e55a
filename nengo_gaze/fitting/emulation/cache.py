"""Keeps trained emulators in the user's cache, so that a table trains one only once."""

import contextlib
import zipfile
from pathlib import Path

import numpy as np

from nengo_gaze.errors import InputError
from nengo_gaze.machine.caches import own_cache
from nengo_gaze.machine.files import staged
from nengo_gaze.process import Array

_MOST_KEPT = 100


def _path(digest: str) -> Path:
    return own_cache() / "emulators" / f"{digest}.npz"


def load(digest: str) -> tuple[Array, Array] | None:
    """The weights and the training points, unless they are absent or damaged."""
    try:
        with np.load(_path(digest)) as stored:
            return stored["weights"], stored["training_points"]
    except (OSError, KeyError, ValueError, EOFError, zipfile.BadZipFile):
        return None


def keep(digest: str, weights: Array, training_points: Array) -> None:
    """The oldest make room. A cache that cannot be written only costs time."""
    path = _path(digest)
    with contextlib.suppress(OSError, InputError):
        with staged(path.parent, [path.name], force=True) as scratch:
            np.savez(scratch / path.name, weights=weights, training_points=training_points)
        for old in sorted(path.parent.glob("*.npz"), key=lambda p: p.stat().st_mtime)[:-_MOST_KEPT]:
            old.unlink()
