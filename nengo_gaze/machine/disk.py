"""Whether a folder can take what is to be written to it."""

import errno
import os
import shutil
import tempfile
from pathlib import Path

from nengo_gaze.errors import NoRoomError, bytes_in_words, option

FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
"""The errors of a full disk, a spent quota and ``ulimit -f``."""

_FIGURES_BYTES = 1_000_000
_ENTRY_BYTES = 8


def check_room(folder: Path, n_entries: int = 0, more_bytes: int = 0) -> None:
    """Refuse to start on a result whose figures, table and other files would not fit."""
    needed = _FIGURES_BYTES + _ENTRY_BYTES * n_entries + more_bytes
    if needed > (free := free_bytes(folder)):
        raise NoRoomError(
            f"no space for the result in {folder}: it needs about {bytes_in_words(needed)}, "
            f"and {bytes_in_words(free)} is free. {remedy()}"
        )
    if (error := write_error(folder)) and error.errno in FULL:
        raise NoRoomError(f"no space for the result in {folder}: {error.strerror}. {remedy(error)}")


def remedy(error: OSError | None = None) -> str:
    """What to do about a lack of space."""
    folder = option("output folder")
    if error and error.errno == errno.EFBIG:
        return f"Raise 'ulimit -f', or give an {folder} on a disk that takes larger files."
    return f"Free some space, or give an {folder} on another disk."


def free_bytes(folder: Path) -> float:
    """The room on the disk that ``folder`` is on, or would be made on."""
    usage = shutil.disk_usage(nearest_existing(folder))
    return usage.free if usage.total else float("inf")  # some network mounts report nothing


def write_error(folder: Path) -> OSError | None:
    """What stops a small file from being written. Only trying shows a quota."""
    try:
        with tempfile.TemporaryFile(dir=nearest_existing(folder)) as file:
            file.write(os.urandom(8192))
    except OSError as error:
        return error
    return None


def nearest_existing(path: Path) -> Path:
    """``path``, or the first of its parents that exists."""
    return next(each for each in (path, *path.absolute().parents) if each.exists())
