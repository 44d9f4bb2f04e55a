"""What ``--column NAME=YOURS`` can say: a header, its unit, and the meaning of its codes."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.parsing import word_of

NO_COLUMN = "-"
MISSED = "missed"
SIGNED = "signed"
SIGNS = ("positive", "negative")
"""Codes that stand for a number's sign."""

_WITH_CODES = re.compile(r"(.+?):\s*(\w+\s*=[^,]+(?:,\s*\w+\s*=[^,]+)*)")


@dataclass(frozen=True)
class Source:
    """Where one of our columns is in a user's table, and how it is written there.

    ``unit`` is ``"ms"`` or ``"s"`` for a time, if it is known. ``codes`` leads from an entry
    to our word for it, or to `MISSED`. A time is ``signed`` if its sign tells the response.
    """

    header: str
    unit: str | None = None
    codes: Mapping[str, str] = field(default_factory=dict)
    signed: bool | None = None

    @property
    def is_sign(self) -> bool:
        """Whether only the sign of its numbers is read."""
        return self.codes.keys() >= set(SIGNS)


def parse_source(text: str, column: Column, unit: str | None = None) -> Source:
    """Read ``YOURS``, or ``YOURS:left=1,right=2,missed=0``."""
    found = _WITH_CODES.fullmatch(text)
    if not found:
        return Source(text, unit)
    codes: dict[str, str] = {}
    signed = None
    for pair in found[2].split(","):
        ours, _, code = (part.strip().lower() for part in pair.partition("="))
        if ours == SIGNED and column.is_time and code in ("yes", "no"):
            signed = code == "yes"
            continue
        if ours not in (*column.words, MISSED):
            error = unknown_name("value", ours, [*column.words, MISSED])
            raise InputError(f"{option(column.name, text)}: {error}")
        if codes.setdefault(word_of(code), ours) != ours:
            raise InputError(f"{option(column.name, text)}: {code} has two meanings. Give it one.")
    return Source(found[1].strip(), unit, codes, signed)


def parse_renames(renames: Mapping[str, str], columns: Sequence[Column]) -> dict[str, Source]:
    """The `Source` of each column that the user has mapped. ``rt_s`` is ``rt_ms`` in seconds."""
    known = {c.name: (c, "ms" if c.is_time else None) for c in columns}
    known |= {in_seconds(c): (c, "s") for c in columns if c.is_time and in_seconds(c) not in known}
    sources = {}
    for name, text in renames.items():
        if name not in known:
            raise unknown_name("--column name", name, known)
        column, unit = known[name]
        if column.name in sources:
            raise InputError(
                f"--column gives both {column.name} and {in_seconds(column)}. Drop one."
            )
        sources[column.name] = parse_source(str(text), column, unit)
    return sources


def in_seconds(column: Column) -> str:
    """The name by which a time is mapped if the table has it in seconds."""
    return column.name.removesuffix("_ms") + "_s"


def option(name: str, yours: object) -> str:
    """The option as it must be typed in a shell."""
    return f"--column {name}={shlex.quote(str(yours))}"


def unit_options(column: Column, header: object) -> str:
    """How to state the unit of a time."""
    return (
        f"{option(in_seconds(column), header)} for seconds, or "
        f"{option(column.name, header)} for milliseconds"
    )
