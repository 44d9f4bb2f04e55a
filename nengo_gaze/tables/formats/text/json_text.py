"""From JSON or JSON Lines to a sheet."""

import json
import re
from typing import Any

from nengo_gaze.errors import InputError
from nengo_gaze.tables import limits
from nengo_gaze.tables.formats.nested import nested_sheet
from nengo_gaze.tables.sheet import Knows, Sheet
from nengo_gaze.tables.text import decode, encoding_remedy

_START = re.compile(r'\s*(\[\s*([\[{\]]|"[^\n]*\]\s*\n\s*\[)|\{\s*["}])')
_TITLE_LINE = re.compile(r"\s*\{[^\n]*\}\s*\n\s*[^\s\[{]")
_COMMENT = re.compile(r"^(//|#|```).*", re.MULTILINE)
_ESCAPE = re.compile(r"\\\\|\\ud[89ab]..\\ud[c-f]..|(\\ud[89a-f]..)", re.IGNORECASE)
"""Group 1 matches half of a surrogate pair, which JavaScript leaves when it cuts an emoji."""
_GAP = re.compile(r"[\s,]*")


def is_json(start: str) -> bool:
    """Whether text starts as JSON does, and not only with a line of it above a table."""
    start = _COMMENT.sub("", start)
    return bool(_START.match(start)) and not _TITLE_LINE.match(start)


def read_json(data: bytes, name: str, knows: Knows, encoding: str | None) -> Sheet:
    """Read one document, or several in a row."""
    text, _ = decode(data, name, encoding, encoding_remedy())
    text = _ESCAPE.sub(lambda found: r"\ufffd" if found[1] else found[0], _COMMENT.sub("", text))
    limits.check_size(name, sum(map(text.count, ",{[")), limits.MAX_JSON_VALUES, "values")
    # Numbers stay text, so that a long identifier loses no digit.
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, strict=False)
    documents: list[Any] = []
    end = 0
    try:
        while (start := _GAP.match(text, end).end()) < len(text):  # type: ignore[union-attr]
            document, end = decoder.raw_decode(text, start)
            documents.append(document)
        sheet = nested_sheet(_numbered(documents), name, knows)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}: this is not valid JSON ({error.msg}, at character "
            f"{error.colno}). It may be cut short. Mend it, or save it again."
        ) from None
    except RecursionError:
        raise limits.beyond(name, limits.MAX_DEPTH, "levels within each other") from None
    return sheet.noting("JSON" if len(documents) == 1 else "JSON Lines")


def _numbered(documents: list[Any]) -> list[Any]:
    """JATOS writes each person's list of trials on a line of its own, with no name."""
    are_lists = all(
        isinstance(each, list) and len(each) > 1 and isinstance(each[0], dict) for each in documents
    )
    if len(documents) == 1 or not are_lists:
        return documents
    return [
        [{"json_document": str(count), **row} for row in each if isinstance(row, dict)]
        for count, each in enumerate(documents, 1)
    ]
