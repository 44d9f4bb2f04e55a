"""From a file's bytes to its text, in whichever encoding it was saved."""

import codecs
import re
from pathlib import Path

from nengo_gaze.errors import InputError, option
from nengo_gaze.tables import limits

_BINARY_STARTS = (
    b"PK\x03\x04",
    b"PAR1",
    b"\xd0\xcf\x11\xe0",
    b"\x1f\x8b",
    b"MATLAB 5",
    b"MATLAB 7",
)
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: Path) -> bytes:
    """A file's contents, unless it is beyond the limit."""
    try:
        limits.check_size(str(path), path.stat().st_size, limits.MAX_BYTES, "bytes")
        with path.open("rb") as file:
            data = file.read(limits.MAX_BYTES + 1)  # a pipe does not tell its size
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    limits.check_size(str(path), len(data), limits.MAX_BYTES, "bytes")
    return data


def read_text(path: Path, form: str = "CSV") -> str:
    """A file's text, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    return decode(read_bytes(path), str(path), form=form)[0]


def decode(
    data: bytes, name: str, stated: str | None = None, remedy: str = "", form: str = "CSV"
) -> tuple[str, str]:
    """The text, and the name of its encoding. ``remedy`` says how the user can state that."""
    if data.startswith(_BINARY_STARTS):
        raise InputError(f"{name} is not a text file that can be read. Save it as {form} in UTF-8.")
    encoding = stated or encoding_of(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise unknown_encoding(encoding) from None
    except UnicodeDecodeError as error:
        failed = encoding
        text, encoding = data.decode("cp1252", errors="replace"), "Windows-1252"
        if stated or failed != "utf-8" or not _is_western(data, text):
            before = data[: error.start].decode(failed, errors="replace")
            raise InputError(
                f"{name}, line {_last_line(before)}: the text is in an encoding that is mixed or "
                f"not known. Save it as {form} in UTF-8{remedy}."
            ) from None
    if "\0" in text:
        line = _last_line(text.partition("\0")[0])
        raise InputError(f"{name}, line {line}: there is a NUL byte. Save it as {form} in UTF-8.")
    return text.removesuffix("\x1a"), re.sub(r"utf-(\d+).*", r"UTF-\1", encoding)


def encoding_remedy() -> str:
    """The end of a message about a table that cannot be decoded."""
    return f", or name its code page, as in {option('columns', {'encoding': 'cp1251'})}"


def unknown_encoding(name: str) -> InputError:
    """The error for a code page that Python does not have."""
    return InputError(f"unknown encoding {name!r}. Give one such as cp1251 or gbk.")


def encoding_of(data: bytes) -> str:
    """The Unicode encoding that a file's first bytes suggest."""
    for mark, name in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return name
    start = data[:200]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8"


def _is_western(data: bytes, text: str) -> bool:
    """Whether Windows-1252 is a safe guess: other scripts give runs of accents in it."""
    partly_utf8 = not data.decode("utf-8", errors="ignore").isascii()
    return not (partly_utf8 or re.search("[^\0-\x7f]{3}|\N{REPLACEMENT CHARACTER}", text))


def _last_line(text: str) -> int:
    return len(re.findall(r"\r\n?|\n", text)) + 1
