"""The bytes of a file or of an archive's member, read once and within the limits."""

import codecs
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from typing import Protocol

from nengo_gaze.errors import InputError
from nengo_gaze.tables import limits
from nengo_gaze.tables.formats.damage import damaged
from nengo_gaze.tables.text import decode, encoding_of, encoding_remedy, unknown_encoding

ARCHIVE_ERRORS = (
    EOFError,
    OSError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)

_HEAD_BYTES = 2**18
_BLOCK_BYTES = 2**23


class Readable(Protocol):
    """An open file of any kind."""

    def read(self, size: int, /) -> bytes:
        """At most so many bytes, and none at the end."""


class Stream:
    """An open file whose start can be looked at before a reader is chosen.

    Attributes
    ----------
    name : str
        For messages. A member of an archive is named as if that were a folder.
    head : bytes
    start : str
        The head as text, however poorly that fits.
    depth : int
        How many archives it lies in.
    n_held : int
        Of the outermost file: the bytes that were read whole, from it and all that it holds.
    """

    def __init__(
        self, file: Readable, name: str, size: int = 0, archive: "Stream | None" = None
    ) -> None:
        self._file, self.name, self._size = file, name, size
        self._outermost: Stream = archive._outermost if archive else self
        self.depth: int = archive.depth + 1 if archive else 0
        self.n_held = self._n_passed = 0
        self._unit = "bytes when unpacked" if archive else "bytes"
        self._unread = b""
        self.head = self._unread = self.read(_HEAD_BYTES)
        self.start = self.head.decode(encoding_of(self.head), errors="replace")

    def read(self, size: int, /) -> bytes:
        """The next ``size`` bytes, or as many as are left."""
        parts, self._unread = [self._unread[:size]], self._unread[size:]
        size -= len(parts[0])
        try:
            while size > 0 and (part := self._file.read(min(size, _BLOCK_BYTES))):
                parts.append(part)
                size -= len(part)
                self._count(len(part))
        except ARCHIVE_ERRORS as error:
            raise damaged(self.name, "an archive" if self.depth else "a file", error) from None
        return b"".join(parts)

    def whole(self) -> bytes:
        """All of it, unless that is beyond the limit."""
        limits.check_size(self.name, self._size, limits.MAX_BYTES, self._unit)
        data = io.BytesIO()
        while block := self.read(_BLOCK_BYTES):  # neither a pipe nor gzip tells its size
            data.write(block)
            limits.check_size(self.name, data.tell(), limits.MAX_BYTES, self._unit)
        outermost = self._outermost
        outermost.n_held += data.tell()
        limits.check_size(outermost.name, outermost.n_held, limits.MAX_UNPACKED_BYTES, self._unit)
        return data.getvalue()

    def blocks(self, stated: str | None) -> Iterator[bytes]:
        """Text too large to hold, in whole lines that end in ``\\n``. `text_of` decodes them.

        A last line without its end comes as a block of its own.
        """
        limits.check_size(self.name, self._size, limits.MAX_SAMPLE_BYTES, self._unit)
        encoding = stated or encoding_of(self.head)
        try:
            b"".decode(encoding)
            decoder = codecs.getincrementaldecoder(encoding)()
        except LookupError:
            raise unknown_encoding(encoding) from None
        rest = b""
        while block := self.read(_BLOCK_BYTES):
            try:
                block = block if encoding == "utf-8" else decoder.decode(block).encode()
            except UnicodeError:
                problem = f"the text is not all in {encoding}. Save it in UTF-8{encoding_remedy()}."
                raise InputError(f"{self.name}: {problem}") from None
            block = rest + block
            if b"\n" not in block:
                block = block.replace(b"\r", b"\n")
            end = block.rfind(b"\n") + 1
            rest = block[end:]
            limits.check_size(self.name, len(rest), limits.MAX_LINE_BYTES, "bytes in a line")
            if end:
                yield block[:end]
        if rest:
            yield rest

    def text_of(self, part: bytes) -> str:
        """A piece of one of the `blocks`."""
        try:
            return part.decode()
        except UnicodeDecodeError:
            return decode(part, self.name, remedy=encoding_remedy())[0]

    def _count(self, n_bytes: int) -> None:
        self._n_passed += n_bytes
        limits.check_size(self.name, self._n_passed, limits.MAX_SAMPLE_BYTES, self._unit)
