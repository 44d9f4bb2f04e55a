"""Locks on files, which the system drops when their process ends, however it ends."""

import contextlib
import os
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

if sys.platform != "win32":
    import fcntl

_held: set[tuple[int, int, Path]] = set()


@contextlib.contextmanager
def locked(path: Path, wait: bool) -> Iterator[bool]:
    """Hold a lock file, and remove it afterwards. The thread that holds it may take it again.

    Yields whether this call shut others out, which some file systems cannot do.

    Raises
    ------
    BlockingIOError
        If another holds it, unless ``wait`` is set.
    """
    path = path.parent.resolve() / path.name
    holder = os.getpid(), threading.get_ident(), path
    if holder in _held or sys.platform == "win32":
        yield False
        return
    while True:
        with path.open("ab") as file:  # NFS locks only what is open for writing
            exclusive = _lock(file.fileno(), wait)
            if exclusive and not _is_at(file.fileno(), path):
                continue  # its last holder removed it meanwhile
            _held.add(holder)
            try:
                yield exclusive
            finally:
                _held.remove(holder)
                with contextlib.suppress(OSError):
                    path.unlink()
            return


def _lock(descriptor: int, wait: bool) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except BlockingIOError:
        raise
    except OSError:  # mounted without locks
        return False
    return True


def _is_at(descriptor: int, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False
