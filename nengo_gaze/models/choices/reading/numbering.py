"""Telling from a table's headers whether its items are numbered, and how many there are."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.models.choices import columns as pair
from nengo_gaze.models.choices.items.columns import MOST_ITEMS
from nengo_gaze.tables.entries.spellings import is_absent
from nengo_gaze.tables.headers.matching import Headers
from nengo_gaze.tables.headers.names import squashed
from nengo_gaze.tables.opening import Opened
from nengo_gaze.tables.options import NO_COLUMN
from nengo_gaze.tables.sheet import Sheet

_VALUE, _GLAM_VALUE = re.compile(r"item(\d+)value"), re.compile(r"itemvalue(\d+)")


def count_items(opened: Opened) -> tuple[Opened, int]:
    """The table, with GLAM's items renumbered, and its number of items: 0 for left and right."""
    mapped = [name for name, header in opened.options.renames.items() if header != NO_COLUMN]
    if pair.VALUES[0] in mapped:
        return opened, 0
    opened = replace(opened, sheets=[_from_glam(sheet) for sheet in opened.sheets])
    sides = Headers(pair.INPUTS, (), {})
    if not _numbers(mapped, _VALUE) and any(sides.sees(s, pair.INPUTS) for s in opened.sheets):
        return opened, 0
    return opened, max(_count(sheet, mapped) for sheet in opened.sheets)


def _numbers(headers: Sequence[str], pattern: re.Pattern[str]) -> dict[int, str]:
    return {int(found[1]): h for h in headers if (found := pattern.fullmatch(squashed(h)))}


def _count(sheet: Sheet, mapped: Sequence[str]) -> int:
    numbers = _numbers([*sheet.entries, *mapped], _VALUE)
    if 0 in numbers and numbers[0] in sheet.entries and not _numbers(mapped, _VALUE):
        raise InputError(
            f"{sheet.at_header}, column {numbers[0]}: items are numbered from 1. Renumber them, "
            "and their choices and fixations too."
        )
    if (count := max(numbers, default=0)) > MOST_ITEMS:
        raise InputError(
            f"{sheet.at_header}, column {numbers[count]}: a trial holds at most {MOST_ITEMS} "
            "items. Leave out the larger sets, with their columns."
        )
    return count and max(count, 2)


def _from_glam(sheet: Sheet) -> Sheet:
    """GLAM numbers items and choices from 0. With only two, it is read as left and right."""
    entries, numbers = sheet.entries, _numbers(list(sheet.entries), _GLAM_VALUE)
    if not numbers.keys() >= {0, 1, 2} or is_absent(entries[numbers[2]]).all():
        return sheet
    entries = entries.rename(
        columns={header: f"item_{n + 1}_value" for n, header in numbers.items()}
    )
    for header in (header for header in entries if squashed(header) == "choice"):
        chosen = pd.to_numeric(entries[header], errors="coerce") + 1
        entries[header] = chosen.astype(object).where(chosen.notna(), entries[header])
        entries = entries.rename(columns={header: "chosen_item"})
    return replace(sheet, entries=entries).noting("the GLAM layout, with items renumbered from 1")
