"""Keeping the rows that the user names in ``where``."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, nearest, option, unknown_name
from nengo_gaze.process import Array
from nengo_gaze.tables.entries.parsing import as_identifiers, entry_text, word_of
from nengo_gaze.tables.entries.spellings import ABSENT
from nengo_gaze.tables.headers.names import FALLBACK_NAMES, squashed, usual_names, without_origin
from nengo_gaze.tables.notes import Routine, counted
from nengo_gaze.tables.rows import missed
from nengo_gaze.tables.sheet import Sheet

WhereLike: TypeAlias = str | Iterable[str] | Mapping[str, Any]
"""``"block=1,2"``, several such texts, or ``{"block": [1, 2]}``."""

_MOST_LISTED = 12


@dataclass(frozen=True)
class Condition:
    """A column holds one of some values or, if ``is_negated``, none of them."""

    column: str
    values: tuple[str, ...]
    is_negated: bool = False

    @property
    def text(self) -> str:
        """What `parse_where` reads as this condition."""
        return f"{self.column}{'!' * self.is_negated}={','.join(self.values)}"

    def __str__(self) -> str:
        return option("where", self.text)


def parse_where(where: WhereLike | None) -> tuple[Condition, ...]:
    """The conditions, all of which a row must meet."""
    if isinstance(where, Mapping):
        return tuple(Condition(str(name), _texts(values)) for name, values in where.items())
    conditions = []
    for text in where if isinstance(where, Iterable) and not isinstance(where, str) else [where]:
        if text is None:
            continue
        name, equals, values = str(text).partition("=")
        if not (equals and name.rstrip("! ")) or name.endswith(("<", ">")):
            raise InputError(
                f"{option('where')} {text!r} must have the form COLUMN=A,B or COLUMN!=A."
            )
        listed = tuple(value.strip() for value in values.removeprefix("=").split(","))
        conditions.append(Condition(name.removesuffix("!").strip(), listed, name.endswith("!")))
    return tuple(conditions)


def keep_where(
    tables: Sequence[list[Sheet]], where: Sequence[Condition], renames: Mapping[str, str]
) -> tuple[list[list[Sheet]], list[str]]:
    """The rows that meet the conditions, and notes. A table that lacks a column keeps its rows."""
    whole, tables, notes = tables, list(tables), []
    for condition in where:
        found = [entries for table in whole for _, entries in _columns(table, condition, renames)]
        if all(entries is None for entries in found):
            known = dict.fromkeys(str(h) for table in whole for each in table for h in each.entries)
            raise InputError(f"{condition}: {unknown_name('column', condition.column, known)}")
        held = list(pd.concat([entries for entries in found if entries is not None]).unique())
        wanted, unmet = _wanted(condition.values, held)
        if unmet and not condition.is_negated:
            raise InputError(f"{condition}: {_no_row(unmet[0], held)}")
        notes += [f"no row that has {value!r} in {condition.column}" for value in unmet]
        for index, table in enumerate(tables):
            columns = _columns(table, condition, renames)
            if any(entries is not None for _, entries in columns):
                tables[index] = [_kept(*each, condition, wanted) for each in columns]
    for table in tables if where else ():
        if not any(len(sheet.entries) for sheet in table):
            asked = option("where", [condition.text for condition in where])
            raise InputError(
                f"{asked} leaves no row of {table[0].name}. Remove or widen a condition."
            )
    return tables, notes


def _texts(values: Any) -> tuple[str, ...]:
    is_single = isinstance(values, str) or not isinstance(values, Iterable)
    return tuple(map(entry_text, [values] if is_single else values))


def _columns(
    table: list[Sheet], condition: Condition, renames: Mapping[str, str]
) -> list[tuple[Sheet, pd.Series | None]]:
    """Each sheet with its entries in the column, which may go by the user's name or by ours."""
    name = condition.column
    others = [str(renames.get(name, name)), *usual_names(name), *FALLBACK_NAMES.get(name, ())]
    columns = []
    for sheet in table:
        headers = list(sheet.entries)
        alike = [
            header
            for each in (name, *others)
            for header in headers
            if squashed(each) in (squashed(header), squashed(without_origin(header)))
        ]
        places = [headers.index(header) for header in [name] * (name in headers) + alike]
        entries = as_identifiers(sheet.entries.iloc[:, places[0]]).fillna("") if places else None
        columns.append((sheet, entries if entries is None else entries.rename(headers[places[0]])))
    return columns


def _wanted(values: tuple[str, ...], held: list[str]) -> tuple[set[str], list[str]]:
    """The entries that the values name, and the values that name none."""
    whole = {entry for entry in held if tuple(map(str.strip, entry.split(","))) == values}
    if whole and len(values) > 1:  # the comma is part of a label
        return whole, []
    by_word: dict[str, set[str]] = {}
    for entry in held:
        by_word.setdefault("" if word_of(entry) in ABSENT else word_of(entry), set()).add(entry)
    wanted, unmet = set(), []
    for value in values:
        entries = by_word.get("" if word_of(value) in ABSENT else word_of(value), set())
        is_label = value in entries and value and not value.lstrip("+-")[:1].isdecimal()
        wanted |= {value} if is_label else entries
        unmet += [value] * (not entries)
    return wanted, unmet


def _no_row(value: str, held: list[str]) -> str:
    guess = nearest(value, held[:1000])
    listed = ", ".join(repr(entry[:40]) for entry in held[:_MOST_LISTED])
    more = " and others" * (len(held) > _MOST_LISTED)
    hint = f" Did you mean {guess!r}?" if guess else ""
    return f"no row has {value!r}.{hint} The column holds {listed}{more}."


def _kept(sheet: Sheet, entries: pd.Series | None, condition: Condition, wanted: set[str]) -> Sheet:
    if entries is None:
        unwanted: Array = np.full(len(sheet.entries), ("" in wanted) == condition.is_negated)
        return sheet.without(unwanted, f"in files with no column {condition.column}")
    kept = entries.isin(wanted).to_numpy() != condition.is_negated
    if not condition.is_negated:
        kept = missed.with_timeouts(sheet, kept, condition.column)
    n_lost = missed.n_trials_lost(sheet, kept)
    whole = (
        f"; this removes every row of {counted(n_lost, 'trial')}, which may be trials with a "
        "missed response"
    )
    sheet = replace(sheet, selected_by=sheet.selected_by | {str(entries.name)})
    return sheet.without(~kept, f"by {condition}{whole}" if n_lost else Routine(f"by {condition}"))
