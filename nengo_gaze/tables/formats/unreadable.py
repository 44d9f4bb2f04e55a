"""Files that labs have but we cannot read, each with the way to one that we can."""

import re

from nengo_gaze.errors import InputError
from nengo_gaze.tables.formats.stream import Stream
from nengo_gaze.tables.sheet import NoTrialsError

_AS_CSV = "Save its table as CSV"
_UNPACK = "Unpack it, and give its folder"
_OTHER = "Give the table of trials"

_BY_START = (
    (rb"SR_RESEARCH", "an EyeLink recording (EDF)", "Convert it with edf2asc, and give the .asc"),
    (rb"MATLAB 7\.3", "a MATLAB 7.3 file", "Save it again with save(..., '-v7')"),
    (rb"\x89HDF\r\n", "an HDF5 file", _AS_CSV),
    (rb"\x80[\x02-\x05]", "a Python pickle", _AS_CSV),
    (rb"\x93NUMPY", "a NumPy array", _AS_CSV),
    (rb"ARROW1\0|FEA1", "a Feather file", "Save it as Parquet or CSV"),
    (rb"SQLite format 3\0", "an SQLite database", _AS_CSV),
    (rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}", "a SAS file", _AS_CSV),
    (rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "a 7z, RAR or Zstandard archive", _UNPACK),
    (rb"version https://git-lfs", "a Git LFS pointer", "Fetch the file with git lfs pull"),
    (rb"(\xef\xbb\xbf)?\s*(?i:<!doctype html|<html|<\?xml)", "HTML or XML", _AS_CSV),
)
_NO_TABLES = (
    (rb"%PDF-", "a PDF document"),
    (rb"\{\\rtf", "a text document (RTF)"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture"),
)
_BY_SUFFIX = (
    (r"\.(edat|emrg)\d?", "an E-DataAid file", "Give the .txt log beside it, or export it as text"),
    (r"\.psydat", "PsychoPy's own copy of a session", "Give the .csv beside it"),
    (r"\.(docx?|odt|pptx?|pages)", "a document", _OTHER),
    (r"\.numbers", "a Numbers spreadsheet", _AS_CSV),
    (r"\.npz", "a set of NumPy arrays", _AS_CSV),
)


def refuse_unreadable(stream: Stream) -> None:
    """Raise if the file is of a kind that we know, and do not read."""
    kinds = [
        kind
        for suffix, *kind in _BY_SUFFIX
        if re.search(f"{suffix}$", stream.name.lower()) and "\0" in stream.start
    ]
    kinds += [kind for start, *kind in _BY_START if re.match(start, stream.head)]
    for what, remedy in kinds:
        raise InputError(f"{stream.name} is {what}, and cannot be read. {remedy}.")
    for start, what in _NO_TABLES:
        if re.match(start, stream.head):
            raise NoTrialsError(f"{stream.name} is {what}. {_OTHER}.")
