"""The wording of what was recognised in a table."""

import re
from collections.abc import Iterable

_ROWS = re.compile(r"(?<= in )([\d,]+) rows?")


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
