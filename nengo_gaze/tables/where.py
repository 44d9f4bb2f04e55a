"""``--where``: keeping the rows that the user names."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, nearest, unknown_name
from nengo_gaze.process import Array
from nengo_gaze.tables import missed
from nengo_gaze.tables.cells import as_identifiers, cell_text, word_of
from nengo_gaze.tables.names import LAST_RESORTS, squashed, usual_names, without_origin
from nengo_gaze.tables.notes import counted
from nengo_gaze.tables.sheet import Sheet
from nengo_gaze.tables.spellings import ABSENT

WhereLike: TypeAlias = str | Iterable[str] | Mapping[str, Any]
"""``"block=1,2"``, several such texts, or ``{"block": [1, 2]}``."""

_MOST_LISTED = 12


@dataclass(frozen=True)
class Condition:
    """A column holds one of some values or, if ``is_negated``, none of them."""

    column: str
    values: tuple[str, ...]
    is_negated: bool = False

    def __str__(self) -> str:
        text = f"{self.column}{'!' * self.is_negated}={','.join(self.values)}"
        return f"--where {shlex.quote(text)}"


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
            raise InputError(f"--where {text!r} must have the form COLUMN=A,B or COLUMN!=A.")
        listed = tuple(value.strip() for value in values.removeprefix("=").split(","))
        conditions.append(Condition(name.removesuffix("!").strip(), listed, name.endswith("!")))
    return tuple(conditions)


def keep_where(
    tables: Sequence[list[Sheet]], where: Sequence[Condition], renames: Mapping[str, str]
) -> tuple[list[list[Sheet]], list[str]]:
    """The rows that meet the conditions, and notes. A table that lacks a column keeps its rows."""
    whole, tables, notes = tables, list(tables), []
    for condition in where:
        found = [cells for table in whole for _, cells in _columns(table, condition, renames)]
        if all(cells is None for cells in found):
            known = dict.fromkeys(str(h) for table in whole for each in table for h in each.cells)
            raise InputError(f"{condition}: {unknown_name('column', condition.column, known)}")
        held = list(pd.concat([cells for cells in found if cells is not None]).unique())
        wanted, unmet = _wanted(condition.values, held)
        if unmet and not condition.is_negated:
            raise InputError(f"{condition}: {_no_row(unmet[0], held)}")
        notes += [f"no row that has {value!r} in {condition.column}" for value in unmet]
        for index, table in enumerate(tables):
            columns = _columns(table, condition, renames)
            if any(cells is not None for _, cells in columns):
                tables[index] = [_kept(*each, condition, wanted) for each in columns]
    for table in tables if where else ():
        if not any(len(sheet.cells) for sheet in table):
            options = " ".join(map(str, where))
            raise InputError(f"{options} leaves no row of {table[0].name}. Ask for less.")
    return tables, notes


def _texts(values: Any) -> tuple[str, ...]:
    is_single = isinstance(values, str) or not isinstance(values, Iterable)
    return tuple(map(cell_text, [values] if is_single else values))


def _columns(
    table: list[Sheet], condition: Condition, renames: Mapping[str, str]
) -> list[tuple[Sheet, pd.Series | None]]:
    """Each sheet with its cells in the column, which may go by the user's name or by ours."""
    name = condition.column
    others = [str(renames.get(name, name)), *usual_names(name), *LAST_RESORTS.get(name, ())]
    columns = []
    for sheet in table:
        headers = list(sheet.cells)
        alike = [
            header
            for each in (name, *others)
            for header in headers
            if squashed(each) in (squashed(header), squashed(without_origin(header)))
        ]
        places = [headers.index(header) for header in [name] * (name in headers) + alike]
        cells = as_identifiers(sheet.cells.iloc[:, places[0]]).fillna("") if places else None
        columns.append((sheet, cells if cells is None else cells.rename(headers[places[0]])))
    return columns


def _wanted(values: tuple[str, ...], held: list[str]) -> tuple[set[str], list[str]]:
    """The cells that the values name, and the values that name none."""
    whole = {cell for cell in held if tuple(map(str.strip, cell.split(","))) == values}
    if whole and len(values) > 1:  # the comma is part of a label
        return whole, []
    by_word: dict[str, set[str]] = {}
    for cell in held:
        by_word.setdefault("" if word_of(cell) in ABSENT else word_of(cell), set()).add(cell)
    wanted, unmet = set(), []
    for value in values:
        cells = by_word.get("" if word_of(value) in ABSENT else word_of(value), set())
        is_label = value in cells and value and not value.lstrip("+-")[:1].isdecimal()
        wanted |= {value} if is_label else cells
        unmet += [value] * (not cells)
    return wanted, unmet


def _no_row(value: str, held: list[str]) -> str:
    guess = nearest(value, held[:1000])
    listed = ", ".join(repr(cell[:40]) for cell in held[:_MOST_LISTED])
    more = " and others" * (len(held) > _MOST_LISTED)
    hint = f" Did you mean {guess!r}?" if guess else ""
    return f"no row has {value!r}.{hint} The column holds {listed}{more}."


def _kept(sheet: Sheet, cells: pd.Series | None, condition: Condition, wanted: set[str]) -> Sheet:
    if cells is None:
        unwanted: Array = np.full(len(sheet.cells), ("" in wanted) == condition.is_negated)
        return sheet.without(unwanted, f"in files with no column {condition.column}")
    kept = cells.isin(wanted).to_numpy() != condition.is_negated
    if not condition.is_negated:
        kept = missed.with_timeouts(sheet, kept, condition.column)
    n_lost = missed.n_trials_lost(sheet, kept)
    whole = f"; it leaves no row of {counted(n_lost, 'trial')}, which may be missed responses"
    sheet = replace(sheet, selected_by=sheet.selected_by | {str(cells.name)})
    return sheet.without(~kept, f"by {condition}{whole * bool(n_lost)}")
