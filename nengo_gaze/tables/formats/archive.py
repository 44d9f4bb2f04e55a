"""The members of gzip, bzip2, xz, zip and tar files. Nothing is unpacked to disk."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from nengo_gaze.errors import InputError
from nengo_gaze.tables import limits
from nengo_gaze.tables.formats.damage import damage_reported, damaged
from nengo_gaze.tables.formats.folders import is_table_name, tables_among
from nengo_gaze.tables.formats.stream import ARCHIVE_ERRORS, Stream

ZIP_START = re.compile(rb"PK(\x03\x04|\x05\x06)")

_COMPRESSIONS: dict[str, tuple[bytes, Callable[[Any], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9]1AY&SY", bz2.open),
    "xz": (rb"\xfd7zXZ\0", lzma.open),
}
_ENCRYPTED = 1


def decompressed(stream: Stream) -> tuple[str, Stream] | None:
    """The name of a compressed file's method, and what it holds."""
    for method, (start, open_file) in _COMPRESSIONS.items():
        if re.match(start, stream.head):
            _check_depth(stream)
            return method, Stream(open_file(stream), stream.name, archive=stream)
    return None


def open_zip(data: bytes, name: str) -> zipfile.ZipFile:
    """The archive, unless its list of members puts it beyond the limits."""
    limits.check_size(name, data.count(b"PK\x01\x02"), limits.MAX_FILES, "files")
    with damage_reported(name, "an xlsx workbook or a zip archive"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(member.file_size for member in archive.infolist())
    limits.check_size(name, size, limits.MAX_SAMPLE_BYTES, "bytes when unpacked")
    return archive


def zip_members(archive: zipfile.ZipFile, stream: Stream) -> Iterator[Stream]:
    """The members that may be tables. A lone member is one, whatever it is called."""
    _check_depth(stream)
    files = defaultdict(list)  # a zip may hold two members of one name
    for member in (each for each in archive.infolist() if not each.filename.endswith("/")):
        files[member.filename].append(member)
    for path in tables_among(files) or list(files) * (len(files) == 1):
        for member in files[path]:
            name = f"{stream.name}/{path}"
            if member.flag_bits & _ENCRYPTED:
                raise InputError(
                    f"{name} needs a password. Unpack the archive, and give its folder."
                )
            with damage_reported(stream.name, "a zip archive"):
                file = archive.open(member)
            yield Stream(file, name, member.file_size, stream)


def is_tar(stream: Stream) -> bool:
    """Whether it starts with a tar header."""
    return stream.head[257:262] == b"ustar" and b"\0" in stream.head[:257]


def tar_members(stream: Stream) -> Iterator[Stream]:
    """The members that may be tables, in the order in which they were packed."""
    _check_depth(stream)
    try:
        with tarfile.open(fileobj=stream, mode="r|") as archive:  # type: ignore[call-overload]
            for count, member in enumerate(archive, 1):
                limits.check_size(stream.name, count, limits.MAX_FILES, "files")
                if member.isfile() and is_table_name(member.name):
                    name = f"{stream.name}/{member.name}"
                    yield Stream(archive.extractfile(member), name, member.size, stream)
    except ARCHIVE_ERRORS as error:
        raise damaged(stream.name, "a tar archive", error) from None


def _check_depth(stream: Stream) -> None:
    what = "archives within each other"
    limits.check_size(stream.name, stream.depth + 1, limits.MAX_ARCHIVE_DEPTH, what)
