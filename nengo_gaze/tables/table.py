"""A user's table of trials, checked against a model's columns."""

import dataclasses
import difflib
import os
import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, nearest, unknown_name
from nengo_gaze.process import Array
from nengo_gaze.tables.cells import header_key, numbers_if_lossless, parse_cell, typed
from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tables.text import read_sheet

TableLike: TypeAlias = pd.DataFrame | str | os.PathLike

_UNIT = re.compile(r"_(deg|degs|degrees|rad|radians|ms|msec|s|sec|secs|seconds|cm|mm|m)$")


class Table:
    """Reads ``source`` and refuses it, by line and column, unless every input is usable.

    Parameters
    ----------
    source : DataFrame or path
    inputs, outputs : sequence of Column
    renames : mapping
        From our name for a column to the user's.

    Attributes
    ----------
    rows : DataFrame
        Every input as floats, with the defaults filled in.
    kept : DataFrame
        All of the user's columns, for the result. Those named like an output
        are called ``observed_NAME``.
    """

    def __init__(
        self,
        source: TableLike,
        inputs: Sequence[Column],
        outputs: Sequence[Column],
        renames: Mapping[str, str] | None = None,
    ) -> None:
        renames = renames or {}
        known = [column.name for column in (*inputs, *outputs)]
        self._aliases = {column.name: column.aliases for column in (*inputs, *outputs)}
        self._from_file = not isinstance(source, pd.DataFrame)
        if isinstance(source, pd.DataFrame):
            self._cells, self._decimal_marks = source.reset_index(drop=True), "."
            self._source = self._header = "the table"
            self._row_word, self._row_names = "row", list(source.index)
        elif isinstance(source, str | os.PathLike):
            expected = [*known, *renames.values(), *chain(*self._aliases.values())]
            sheet = read_sheet(Path(source).expanduser(), expected)
            self._cells, self._decimal_marks = sheet.cells, sheet.decimal_marks
            self._source, self._header = str(source), f"{source}, line {sheet.header_line}"
            self._row_word, self._row_names = "line", sheet.lines
        else:
            raise InputError(f"a table is a DataFrame or a path, not {type(source).__name__}.")

        self._theirs = self._match_headers(known, renames)
        if len(self._cells) == 0:
            raise InputError(f"{self._source} has no trials. Add a row below the header.")
        self.rows = pd.DataFrame({column.name: self._input(column) for column in inputs})
        self._refuse_near_misses(inputs)
        self.kept = self._keep(inputs, outputs, renames)

    def refuse(self, faults: Iterable[Fault]) -> None:
        """Raise for the first row that has a fault."""
        found = [(int(np.argmax(fault.rows)), fault) for fault in faults if np.any(fault.rows)]
        if found:
            row, fault = min(found, key=lambda pair: pair[0])
            missing = [name for name in fault.columns if name not in self._theirs]
            hint = self._hint(missing[0]) if len(missing) == len(fault.columns) else ""
            raise self._error(row, fault.columns, fault.problem + hint)

    def _error(self, row: int, columns: Sequence[str], problem: str) -> InputError:
        names = " and ".join(str(self._theirs.get(name, name)) for name in columns)
        where = f"{self._source}, {self._row_word} {self._row_names[row]}"
        return InputError(f"{where}, column{'s' * (len(columns) > 1)} {names}: {problem}")

    def _hint(self, name: str) -> str:
        unused = [str(header) for header in self._cells if header not in self._theirs.values()]
        guess = nearest(name, unused) or "YOURS"
        return f" If your table has another name for it, use --column {name}={guess}."

    def _match_headers(self, known: list[str], renames: Mapping[str, str]) -> dict[str, str]:
        """The user's header for each of our columns that the table has."""
        headers = list(self._cells.columns)
        for name in renames:
            if name not in known:
                raise unknown_name("--column name", name, known)
        for header in self._cells.columns[self._cells.columns.duplicated()]:
            raise InputError(f"{self._header}: two columns are named {header!r}. Rename one.")
        claimed = {header_key(header) for header in renames.values()}
        theirs = {}
        for name in known:
            wanted = renames.get(name, name)
            matches = [header for header in headers if header_key(header) == header_key(wanted)]
            if name in renames and not matches:
                error = unknown_name("column", wanted, map(str, headers))
                raise InputError(f"{self._header}: --column {name}={wanted}: {error}")
            if not matches:
                free = set(self._aliases[name]) - claimed
                matches = [header for header in headers if header_key(header) in free]
            if len(matches) > 1 and wanted not in renames.values():
                raise InputError(
                    f"{self._header}: columns {matches[0]!r} and {matches[1]!r} both read as "
                    f"{name}. Rename one, or choose with --column {name}=YOURS."
                )
            if matches and (name in renames or name not in claimed):
                theirs[name] = wanted if wanted in matches else matches[0]
        return theirs

    def _refuse_near_misses(self, inputs: Sequence[Column]) -> None:
        """A misspelt optional column would otherwise give way to its default, unnoticed."""
        absent = [column.name for column in inputs if column.name not in self._theirs]
        for header in self._cells:
            key = header_key(header)
            meant = [name for name in absent if _resembles(key, name)]
            if meant and header not in self._theirs.values():
                name = nearest(key, meant)
                raise InputError(
                    f"{self._header}, column {header}: this is not read, but looks like {name}. "
                    f"If it is that, in the same unit, use --column {name}={shlex.quote(header)}. "
                    "Otherwise convert it, or give it a name that is less alike."
                )

    def _parse(self, column: Column) -> Array:
        codes, distinct = pd.factorize(self._cells[self._theirs[column.name]])
        numbers = np.full(len(distinct) + 1, np.nan)  # the code -1 marks an empty cell
        for code, cell in enumerate(distinct):
            try:
                numbers[code] = parse_cell(cell, column, self._decimal_marks)
            except ValueError as error:
                row = int(np.argmax(codes == code))
                raise self._error(row, [column.name], str(error)) from None
        return numbers[codes]

    def _input(self, column: Column) -> Array:
        default = parse_cell(column.default, column)
        if column.name not in self._theirs:
            if column.required:
                problem = f"there is no column {column.name}. Add it.{self._hint(column.name)}"
                raise InputError(f"{self._header}: {problem}")
            return np.full(len(self._cells), default)
        numbers = self._parse(column)
        if column.required:
            self.refuse([Fault(np.isnan(numbers), (column.name,), "it is empty. Give a value.")])
        return np.where(np.isnan(numbers), default, numbers)

    def _keep(
        self, inputs: Sequence[Column], outputs: Sequence[Column], renames: Mapping[str, str]
    ) -> pd.DataFrame:
        written = {"repeat", *(column.name for column in outputs)}
        mapped = {f"observed_{name}" if name in written else name for name in renames}
        kept: dict[str, pd.Series] = {}

        def add(name: str, values: pd.Series, is_ours: bool) -> None:
            stem = f"observed_{name}" if name in written else name
            # A name goes first to a column mapped to it, then to one that already has it.
            taken = set(kept)
            if not (is_ours and name in renames):
                taken |= mapped | (set(self._cells) if stem != name else set())
            unique, count = stem, 1
            while unique in taken:
                count += 1
                unique = f"{stem}_{count}"
            kept[unique] = values

        for header, cells in self._cells.items():
            ours = [c for c in (*inputs, *outputs) if self._theirs.get(c.name, ...) == header]
            for column in ours:
                try:
                    add(column.name, typed(self._parse(column), column), True)
                except InputError:  # observed behaviour is not needed for a run
                    add(column.name, cells, True)
            if not ours:
                add(header, numbers_if_lossless(cells) if self._from_file else cells, False)
        return pd.DataFrame(kept)


def _resembles(key: str, name: str) -> bool:
    """Whether ``key`` is ``name`` with a slip of the pen, or with its unit changed or left out."""
    if key == name:  # mapped to another of our columns
        return False
    stem = _UNIT.sub("", name)
    if re.findall(r"\d+", key) != re.findall(r"\d+", name):  # target_4 is no slip for target_1
        return False
    return difflib.SequenceMatcher(None, _UNIT.sub("", key), stem).ratio() >= 0.9


def read_trials(path: Path, inputs: Sequence[Column], outputs: Sequence[Column]) -> pd.DataFrame:
    """A ``trials.csv`` that we wrote, with the types that its columns had."""
    observed = [dataclasses.replace(c, name=f"observed_{c.name}") for c in outputs]
    columns = {c.name: c for c in (*inputs, *outputs, *observed, Column("repeat", "", "count"))}
    sheet = read_sheet(path, columns)
    trials = {}
    for name, cells in sheet.cells.items():
        try:
            column = columns[name]
            trials[name] = typed(cells.map(partial(parse_cell, column=column)).to_numpy(), column)
        except (KeyError, ValueError):
            trials[name] = numbers_if_lossless(cells)
    return pd.DataFrame(trials)
