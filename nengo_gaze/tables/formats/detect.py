"""Giving a file to its reader. Its contents tell the format, whatever it is called."""

import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from nengo_gaze.errors import InputError
from nengo_gaze.tables import limits
from nengo_gaze.tables.formats import archive
from nengo_gaze.tables.formats.binary import labelled
from nengo_gaze.tables.formats.binary.matlab import MATLAB_START, read_matlab
from nengo_gaze.tables.formats.binary.other_workbook import OLD_OFFICE_START, read_other_workbook
from nengo_gaze.tables.formats.binary.parquet import read_parquet
from nengo_gaze.tables.formats.binary.r_data import R_START, read_r
from nengo_gaze.tables.formats.binary.workbook import read_workbook
from nengo_gaze.tables.formats.eyelink import is_eyelink, read_eyelink
from nengo_gaze.tables.formats.stream import Stream
from nengo_gaze.tables.formats.text.delimited import read_delimited
from nengo_gaze.tables.formats.text.eprime import is_eprime, read_eprime
from nengo_gaze.tables.formats.text.json_text import is_json, read_json
from nengo_gaze.tables.formats.tobii import reader as tobii
from nengo_gaze.tables.formats.unreadable import refuse_unreadable
from nengo_gaze.tables.sheet import Knows, NoTrialsError, Sheet

_ODS_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"


@dataclass
class Reader:
    """Reads any number of files, as the user's ``sheet``, ``encoding`` and ``decimal`` say.

    ``left_out`` gathers the names of files that were only found, and are no tables.
    """

    knows: Knows
    title: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    left_out: list[str] = field(default_factory=list)
    _n_files: int = 0

    def read(self, stream: Stream) -> Iterator[tuple[str, Sheet]]:
        """Each table in a file, beside the name of the file or member that holds it."""
        self._n_files += 1
        limits.check_size(stream.name, self._n_files, limits.MAX_FILES, "files beside it")
        refuse_unreadable(stream)
        if packed := archive.decompressed(stream):
            yield from ((name, sheet.noting(packed[0])) for name, sheet in self.read(packed[1]))
        elif archive.is_tar(stream):
            yield from self.read_found(archive.tar_members(stream))
        elif archive.ZIP_START.match(stream.head):
            yield from self._read_zip(stream)
        elif is_eyelink(stream.start) and self.title is None:
            yield from ((stream.name, sheet) for sheet in read_eyelink(stream, self.encoding))
        else:
            yield stream.name, self._read_table(stream)

    def read_found(self, streams: Iterable[Stream]) -> Iterator[tuple[str, Sheet]]:
        """The same for the files of a folder or an archive."""
        for stream in streams:
            try:
                for name, sheet in self.read(stream):
                    yield name, replace(sheet, was_found=True)
            except NoTrialsError:
                self.left_out.append(stream.name)

    def _read_zip(self, stream: Stream) -> Iterator[tuple[str, Sheet]]:
        data = stream.whole()
        members = archive.open_zip(data, stream.name)
        paths = members.namelist()
        if "xl/workbook.bin" in paths or _ODS_TYPE in stream.head[:200]:
            self._check_workbook(stream.name, members)
            yield stream.name, read_other_workbook(data, stream.name, self.knows, self.title)
        elif "[Content_Types].xml" in paths:
            self._check_workbook(stream.name, members)
            yield stream.name, read_workbook(data, stream.name, self.knows, self.title)
        else:
            yield from self.read_found(archive.zip_members(members, stream))

    def _check_workbook(self, name: str, members: zipfile.ZipFile | None = None) -> None:
        size = sum(part.file_size for part in members.infolist()) if members else 0
        limits.check_size(name, size, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
        if self.decimal == "comma":  # it would turn a true 1.125 into 1125
            raise InputError(
                f"{name} is a workbook, whose numbers have no decimal mark to state. "
                "Turn any that are stored as text into numbers."
            )

    def _read_table(self, stream: Stream) -> Sheet:
        name, head, knows, encoding = stream.name, stream.head, self.knows, self.encoding
        if head.startswith(OLD_OFFICE_START):
            self._check_workbook(name)
            return read_other_workbook(stream.whole(), name, knows, self.title)
        if re.match(MATLAB_START, head):
            return read_matlab(stream.whole(), name, knows, self.title)
        if re.match(R_START, head):
            return read_r(stream.whole(), name, knows, self.title)
        if self.title is not None:
            raise InputError(f"{name} is not an xlsx workbook, so it has no sheet {self.title!r}.")
        if head.startswith(b"PAR1") and b"\0" in head:
            return read_parquet(stream.whole(), name)
        if re.match(labelled.STATA_START, head):
            return labelled.read_stata(stream.whole(), name)
        if re.match(labelled.SPSS_START, head):
            return labelled.read_spss(stream.whole(), name)
        if is_eprime(stream.start):
            return read_eprime(stream.whole(), name, encoding)
        if is_json(stream.start):
            return read_json(stream.whole(), name, knows, encoding)
        if header := tobii.sample_header(stream.start):
            return tobii.read_tobii(stream, *header, knows, encoding)
        return read_delimited(stream.whole(), name, knows, encoding)
