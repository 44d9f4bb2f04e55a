"""Remarks on how a table was read."""

import re
from collections.abc import Iterable

_ROWS = re.compile(r"(?<= in )([\d,]+) rows?")


class Routine(str):
    """A remark that needs no warning, since nothing was ignored or is in doubt.

    Any other remark is a plain string.
    """

    __slots__ = ()


def counted(count: int, thing: str) -> str:
    """Such as ``1 row`` or ``2,000 rows``."""
    return f"{count:,} {thing}{'s' * int(count != 1)}"


def merged(notes: Iterable[str]) -> list[str]:
    """The notes on several files, each once, and with their counts of rows added up."""
    totals: dict[tuple[str, ...], int] = {}
    for note in notes:
        before, *rest = _ROWS.split(note, maxsplit=1)
        key, count = (before, *rest[1:]), int(rest[0].replace(",", "")) if rest else 0
        totals[key] = totals.get(key, 0) + count
    return [counted(total, "row").join(parts) for parts, total in totals.items()]
