"""Files that only save time. We do without those that cannot be written, or are damaged."""

import atexit
import contextlib
import functools
import hashlib
import logging
import os
import shutil
import sys
import tempfile
import time
import uuid
from pathlib import Path

from nengo_gaze.machine import disk

_LEAST_BYTES = 100_000_000
"""A cache that fills its disk would stop the run."""

_CHECKSUM_BYTES = 32

IMPORTED_AT = time.time()
"""A source file that is newer may not hold the code that is running."""


def spare_matplotlib() -> None:
    """Give it a scratch folder before it is imported. It would take one itself, with a warning."""
    if not os.environ.get("MPLCONFIGDIR") and disk.write_error(_user_cache() / "matplotlib"):
        with contextlib.suppress(OSError):
            os.environ["MPLCONFIGDIR"] = tempfile.mkdtemp(prefix="nengo-gaze-")
            atexit.register(shutil.rmtree, os.environ["MPLCONFIGDIR"], ignore_errors=True)


@functools.cache
def do_without_unwritable() -> None:
    """Turn off Nengo's cache of decoders if it cannot be written, and say what is lost."""
    import nengo  # the command's help does without it

    lost = []
    decoders = nengo.rc["decoder_cache"]
    writes = decoders.getboolean("enabled") and not decoders.getboolean("readonly")
    if writes and not _has_room(Path(decoders["path"])):
        decoders["enabled"] = "False"
        lost.append(f"decoders ({decoders['path']})")

    # `steps.cache` passes over these in silence. It is not asked, since Numba is slow to import.
    folders = [Path(__file__).parent.parent / "__pycache__", _user_cache() / "numba"]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        folders = [Path(chosen)]
    if all(map(disk.write_error, folders)):
        lost.append("compiled code (set NUMBA_CACHE_DIR to a writable folder)")

    if lost:
        logging.getLogger(__name__).warning(
            "nengo-gaze: cannot write the cache of %s, so runs start more slowly.",
            " or of ".join(lost),
        )


def own_cache() -> Path:
    """The folder for what this package has worked out, and can work out again."""
    return Path(os.environ.get("NENGO_GAZE_CACHE") or _user_cache() / "nengo-gaze")


def fetch(path: Path) -> bytes | None:
    """What `keep` wrote, unless it is absent or damaged."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return content if checksum == hashlib.sha256(content).digest() else None


def keep(path: Path, content: bytes, pattern: str, most: int) -> bool:
    """Write a file whole, if that can be done. Of those that match ``pattern``, the newest stay."""
    partial = path.with_name(f"{uuid.uuid4().hex}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(hashlib.sha256(content).digest() + content)
        partial.replace(path)
    except OSError:
        return False
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
    with contextlib.suppress(OSError):
        for old in sorted(path.parent.glob(pattern), key=os.path.getmtime)[:-most]:
            old.unlink()
    return True


def _has_room(folder: Path) -> bool:
    return disk.write_error(folder) is None and disk.free_bytes(folder) >= _LEAST_BYTES


def _user_cache() -> Path:
    home = Path(os.path.expanduser("~"))  # noqa: PTH111  (Path's raises for a user with no home)
    if sys.platform == "darwin":
        return home / "Library" / "Caches"
    return Path(os.environ.get("XDG_CACHE_HOME") or home / ".cache")
