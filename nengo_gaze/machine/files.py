"""Output folders that one run at a time writes, and whose files appear whole or not at all."""

import contextlib
import itertools
import logging
import os
import shutil
import tempfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from nengo_gaze.errors import InputError, option
from nengo_gaze.machine import disk, signals
from nengo_gaze.machine.locks import locked

_ATTEMPTS = 20


def check_folder(folder: Path, names: Sequence[str], force: bool) -> None:
    """Refuse a folder that cannot be written, or that holds a result unless ``force`` is set."""
    try:
        existing = disk.nearest_existing(folder)
    except OSError as error:
        raise InputError(f"{_named(folder)}: {error.strerror}. Choose another folder.") from None
    if not existing.is_dir() and existing.exists():  # a run that failed may have just removed it
        raise InputError(f"{_named(folder)}: {existing} is a file. Choose a folder.")
    if not os.access(existing, os.W_OK | os.X_OK) and existing.exists():
        raise InputError(f"{_named(folder)}: {existing} cannot be written. Choose another folder.")
    earlier = [name for name in names if (folder / name).exists()]
    if earlier and not force:
        raise InputError(
            f"{_named(folder)} already holds {earlier[0]}. Choose another folder, "
            f"or use {option('force', True)} to replace it."
        )


def check_file(path: Path, force: bool, named: str | None = None) -> None:
    """Refuse a file that exists, unless ``force`` is set. The message calls it ``named``."""
    if path.exists() and not force:
        raise InputError(
            f"{named or path} exists. Choose another name, or use {option('force', True)} "
            "to replace it."
        )


def beside(file: str, folder: Path) -> str:
    """A path that another file names: from that one's folder if it is there, or else as it is."""
    path = os.path.expanduser(file)  # noqa: PTH111  (Path's raises for an unknown user)
    return str(folder / path) if os.path.isfile(folder / path) else path  # noqa: PTH113


@contextlib.contextmanager
def claimed(folder: Path, names: Sequence[str], force: bool) -> Iterator[Path]:
    """Keep other processes and threads from writing those files in ``folder``.

    If another has claimed one, ``force`` waits its turn. Folders made here go again if left empty.
    """
    with signals.orderly(), contextlib.ExitStack() as stack:
        check_folder(folder, names, force)
        stack.enter_context(_tidied(folder))
        for name in sorted(set(names)):  # in one order, so that two never hold half each
            if _claim(stack, folder, name, force):
                for left_by_the_killed in folder.glob(f".partial-{_tag(name)}-*"):
                    shutil.rmtree(left_by_the_killed, ignore_errors=True)
        check_folder(folder, names, force)  # another may have finished meanwhile
        yield folder


@contextlib.contextmanager
def claimed_new(stem: Path, names: Sequence[str]) -> Iterator[Path]:
    """Make and claim ``stem``, or the first of ``stem-2``, ``stem-3``, ... that does not exist."""
    check_folder(stem.parent, (), force=False)
    with _tidied(stem.parent):
        for count in itertools.count(1):
            folder = stem.with_name(f"{stem.name}-{count}") if count > 1 else stem
            with contextlib.suppress(FileExistsError):
                _make(folder)
                break
        try:
            with claimed(folder, names, force=False):
                yield folder
        finally:
            with contextlib.suppress(OSError):
                folder.rmdir()


@contextlib.contextmanager
def staged(folder: Path, names: Sequence[str], force: bool) -> Iterator[Path]:
    """Yield a scratch folder, and move its files into ``folder`` if all goes well.

    Earlier files among ``names`` that were not written again are removed, so that
    the folder never mixes two results.
    """
    try:
        with (
            claimed(folder, names, force),
            tempfile.TemporaryDirectory(prefix=f".partial-{_tag(names[0])}-", dir=folder) as made,
        ):
            scratch = Path(made)
            yield scratch
            check_folder(folder, names, force)  # for file systems without locks
            with signals.postponed():
                written = [path.name for path in scratch.iterdir()]
                for name in written:
                    (scratch / name).replace(folder / name)
                for name in set(names).difference(written):
                    (folder / name).unlink(missing_ok=True)
    except OSError as error:
        if error.errno in disk.FULL:  # a failed write does not say where
            error.filename = str(folder)
        raise


def _claim(stack: contextlib.ExitStack, folder: Path, name: str, force: bool) -> bool:
    lock, wait = folder / f".claim-{_tag(name)}", False
    for _ in range(_ATTEMPTS):
        try:
            with contextlib.suppress(FileExistsError):
                _make(folder)
            return stack.enter_context(locked(lock, wait))
        except FileNotFoundError:  # a run that failed has just removed the empty folder
            continue
        except BlockingIOError:
            if not force:
                raise InputError(
                    f"{_named(folder)} is in use by another run. Choose another folder, "
                    f"or use {option('force', True)} to replace its result once it ends."
                ) from None
            logging.getLogger(__name__).warning("nengo-gaze: waiting for the run in %s", folder)
            wait = True
    raise InputError(f"{_named(folder)} cannot be made. Choose another folder.")


def _make(folder: Path) -> None:
    """Make a folder that does not exist, though other runs make and remove its parents."""
    for _ in range(_ATTEMPTS):
        with contextlib.suppress(FileExistsError, FileNotFoundError):
            folder.parent.mkdir(parents=True, exist_ok=True)
        with contextlib.suppress(FileNotFoundError):
            return folder.mkdir()
    raise InputError(f"{_named(folder)} cannot be made. Choose another folder.")


@contextlib.contextmanager
def _tidied(folder: Path) -> Iterator[None]:
    missing = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        yield
    finally:
        for path in missing:
            with contextlib.suppress(OSError):
                path.rmdir()


def _named(folder: Path) -> str:
    """In Python it may be any call's ``out``, ``folder`` or ``path``, so no keyword is named."""
    return f"{option('output folder')} {folder}"


def _tag(name: str) -> str:
    """Short and plain, whatever the name."""
    return f"{zlib.crc32(os.fsencode(name.lower())):08x}"
