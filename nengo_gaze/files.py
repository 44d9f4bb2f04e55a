"""Output folders whose files appear whole or not at all."""

import contextlib
import os
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from nengo_gaze.errors import InputError


def check_folder(folder: Path, names: Sequence[str], force: bool) -> None:
    """Refuse a folder that cannot be written, or that holds a result unless ``force`` is set."""
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    except OSError as error:
        raise InputError(f"--out {folder}: {error.strerror}. Choose another folder.") from None
    if not existing.is_dir():
        raise InputError(f"--out {folder}: {existing} is a file. Choose a folder.")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"--out {folder}: {existing} cannot be written. Choose another folder.")
    earlier = [name for name in names if (folder / name).exists()]
    if earlier and not force:
        raise InputError(
            f"--out {folder} already holds {earlier[0]}. Choose another folder, "
            "or use --force to replace it."
        )


@contextlib.contextmanager
def staged(folder: Path, names: Sequence[str], force: bool) -> Iterator[Path]:
    """Yield a scratch folder, and move its files into ``folder`` if all goes well.

    Earlier files among ``names`` that were not written again are removed, so that
    the folder never mixes two results.
    """
    check_folder(folder, names, force)
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as scratch:
        yield Path(scratch)
        written = [path.name for path in Path(scratch).iterdir()]
        for name in written:
            Path(scratch, name).replace(folder / name)
        for name in set(names).difference(written):
            (folder / name).unlink(missing_ok=True)


def unused_folder(stem: Path) -> Path:
    """``stem``, or the first of ``stem-2``, ``stem-3``, ... that does not exist."""
    folder, count = stem, 1
    while folder.exists():
        count += 1
        folder = stem.with_name(f"{stem.name}-{count}")
    return folder
