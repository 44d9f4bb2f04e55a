"""Everything that the option ``columns`` can say, as typed values."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from nengo_gaze.errors import InputError, option, unknown_name
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.parsing import word_of

NO_COLUMN = "-"
MISSED = "missed"
SIGNED = "signed"
SIGNS = ("positive", "negative")
"""Codes that stand for a number's sign."""

LOOK_TIMING = ("fixation_start", "looks_from", "looks_until")

_WITH_CODES = re.compile(r"(.+?):\s*(\w+\s*=[^,]+(?:,\s*\w+\s*=[^,]+)*)")


@dataclass(frozen=True)
class ColumnOptions:
    """The user's ``columns``, sorted by meaning. A field is None if it was not given.

    Attributes
    ----------
    renames : mapping
        From our name for a column to the user's header or to a constant, with any codes.
        `parse_renames` makes each a `Source`, once the model's columns are known.
    sheet, encoding, decimal : str
        How to open the files.
    fixations : table
        A second table with a row for each fixation, as the aDDM-Toolbox keeps them.
    looks_from, looks_until : str
        The events between which looks count.
    fixation_start : str
        The header of the times at which fixations began.
    values : str
        What the items' values are, such as ``"costs"``.
    modality : str
        The header that says which stimuli a trial had, with any codes.
    """

    renames: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    fixations: Any = None
    looks_from: str | None = None
    looks_until: str | None = None
    fixation_start: str | None = None
    values: str | None = None
    modality: str | None = None

    @classmethod
    def parse(cls, columns: Mapping[str, Any], understood: Collection[str] = ()) -> Self:
        """Every model takes the first three options, and those that are ``understood``.

        Any other name is that of a column, so a user's model may have one called ``modality``.
        """
        names = {"sheet", "encoding", "decimal", *understood}
        options = {
            name: value if name == "fixations" else str(value)
            for name, value in columns.items()
            if name in names and value is not None
        }
        renames = {name: str(value) for name, value in columns.items() if name not in names}
        return cls(renames, **options)

    @property
    def look_timing(self) -> dict[str, str]:
        """Those that were given of the options that say when looks count."""
        return {name: text for name in LOOK_TIMING if (text := getattr(self, name)) is not None}

    @property
    def headers(self) -> dict[str, str]:
        """Whatever may name a header in the table, by our name for it."""
        modality = {} if self.modality is None else {"modality": self.modality}
        return {**self.renames, **self.look_timing, **modality}

    def renames_without(self, *names: str) -> dict[str, str]:
        """The `renames` of all other columns."""
        return {name: yours for name, yours in self.renames.items() if name not in names}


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


def without_codes(text: str) -> str:
    """The header in ``YOURS:left=1,right=2``."""
    return found[1].strip() if (found := _WITH_CODES.fullmatch(text)) else text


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
            raise InputError(f"{column_option(column.name, text)}: {error}")
        if codes.setdefault(word_of(code), ours) != ours:
            raise InputError(
                f"{column_option(column.name, text)}: {code} is given two meanings. Give each "
                "code only one."
            )
    return Source(found[1].strip(), unit, codes, signed)


def parse_renames(renames: Mapping[str, str], columns: Sequence[Column]) -> dict[str, Source]:
    """The `Source` of each column that the user has mapped. ``rt_s`` is ``rt_ms`` in seconds."""
    known = {c.name: (c, "ms" if c.is_time else None) for c in columns}
    known |= {in_seconds(c): (c, "s") for c in columns if c.is_time and in_seconds(c) not in known}
    sources = {}
    for name, text in renames.items():
        if name not in known:
            raise unknown_name(f"{option('columns')} name", name, known)
        column, unit = known[name]
        if column.name in sources:
            raise InputError(
                f"{option('columns')} gives both {column.name} and {in_seconds(column)}. Drop one."
            )
        sources[column.name] = parse_source(text, column, unit)
    return sources


def in_seconds(column: Column) -> str:
    """The name by which a time is mapped if the table has it in seconds."""
    return column.name.removesuffix("_ms") + "_s"


def column_option(name: str, yours: object) -> str:
    """One item of ``columns`` for a message, as this user would type it."""
    return option("columns", {name: str(yours)})


def unit_options(column: Column, header: object) -> str:
    """How to state the unit of a time."""
    return (
        f"{column_option(in_seconds(column), header)} for seconds, or "
        f"{column_option(column.name, header)} for milliseconds"
    )
