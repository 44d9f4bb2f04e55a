"""A user's table of trials, checked against a model's columns."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Self

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, nearest
from nengo_gaze.process import Array
from nengo_gaze.tables.cells import as_identifiers, numbers_if_lossless, typed
from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tables.headers import Headers, Matches
from nengo_gaze.tables.lookalikes import refuse_lookalikes
from nengo_gaze.tables.mapping import MISSED, NO_COLUMN, option
from nengo_gaze.tables.names import IDENTIFIERS, is_identifier, squashed
from nengo_gaze.tables.opening import FILE_OPTIONS, TableLike, open_sheet
from nengo_gaze.tables.sheet import Sheet
from nengo_gaze.tables.spellings import default_of
from nengo_gaze.tables.values import NINES, CellError, Values


class Table:
    """Reads ``source`` and refuses it, by line and column, unless every input is usable.

    Parameters
    ----------
    source : DataFrame or path
    inputs, outputs : sequence of Column
    renames : mapping
        What ``--column`` says: from our name for a column to the user's.

    Attributes
    ----------
    rows : DataFrame
        Every input as floats, with the defaults filled in.
    kept : DataFrame
        All of the user's columns, for the result. What people did is ``observed_NAME``,
        typed, in our spelling and units, and empty where they gave no response.
        Identifiers are text.
    unread : dict
        Why each output that the table seems to hold could not be read. A run does not need
        these, so they raise only in `refuse_unread`. They have no ``observed_NAME``.
    notes : list of str
        What was recognised and converted.
    sheet : Sheet
        The cells as they were found.
    """

    def __init__(
        self,
        source: TableLike,
        inputs: Sequence[Column],
        outputs: Sequence[Column],
        renames: Mapping[str, str] | None = None,
    ) -> None:
        outputs = [replace(column, recorded=True) for column in outputs]
        self.sheet, self._found = find_columns(source, inputs, outputs, renames or {})
        self._sources = self._found.sources
        if len(self.sheet.cells) == 0:
            raise InputError(f"{self.sheet.name} has no trials. Add a row below the header.")

        layout = self._found.layout
        self.notes = [*self.sheet.notes, *([layout.name] if layout else [])]
        self.unread: dict[str, str] = {}
        self._numbers: dict[str, Array] = {}
        self.rows = pd.DataFrame(
            {column.name: self._input(column) for column in inputs}, self.sheet.cells.index
        )
        absent = [c for c in inputs if c.name not in {*self._sources, *self._found.mapped}]
        refuse_lookalikes(self.sheet, self._unused(), absent)
        self._observe(outputs)
        self.kept = self._keep(inputs, outputs)

    @property
    def remarks(self) -> list[str]:
        """A line on what was recognised and converted, and one for each column left `unread`."""
        account = [f"Read the table with: {'; '.join(self.notes)}."] * bool(self.notes)
        return account + [f"Not read as {name}: {why}" for name, why in self.unread.items()]

    def refuse_unread(self, names: Iterable[str] | None = None) -> None:
        """Raise if any of these outputs, or any at all, is in the table but could not be read."""
        for name in self.unread if names is None else names:
            if name in self.unread:
                leave = f"To do without it, use {option(name, NO_COLUMN)}."
                raise InputError(f"{self.unread[name]} {leave}")

    def refuse(self, faults: Iterable[Fault]) -> None:
        """Raise for the first row that has a fault."""
        found = [(int(np.argmax(fault.rows)), fault) for fault in faults if np.any(fault.rows)]
        if found:
            row, fault = min(found, key=lambda pair: pair[0])
            missing = [name for name in fault.columns if name not in self._sources]
            hint = self._hint(missing[0]) if len(missing) == len(fault.columns) else ""
            raise self._error(row, fault.columns, fault.problem + hint)

    def condensed(self, firsts: Array, rows: pd.DataFrame, kept: pd.DataFrame) -> Self:
        """A copy in which each row sums up several of these, and is placed at its ``firsts``."""
        table = copy.copy(self)
        table.sheet = replace(self.sheet, places=[self.sheet.places[row] for row in firsts])
        table.rows, table.kept = rows.reset_index(drop=True), kept.reset_index(drop=True)
        return table

    def _error(self, row: int, columns: Sequence[str], problem: str) -> InputError:
        sources = self._sources
        names = " and ".join(str(sources[n].header) if n in sources else n for n in columns)
        where = f"{self.sheet.at(row)}, column{'s' * (len(columns) > 1)} {names}"
        return InputError(f"{where}: {problem}")

    def _unused(self) -> list[str]:
        used = {source.header for source in self._sources.values()}
        return [header for header in self.sheet.cells if header not in used]

    def _hint(self, name: str) -> str:
        guess = nearest(name, map(str, self._unused())) or "YOURS"
        return f" If your table has another name for it, use {option(name, guess)}."

    def _read(self, column: Column, is_output: bool = False) -> Array | None:
        """The column's numbers, or None if the table does not have it."""
        name = column.name
        if rivals := self._found.rivals.get(name):
            raise InputError(
                f"{self.sheet.at_header}: columns {rivals[0]!r} and {rivals[1]!r} both read as "
                f"{name}. Rename one, or choose, as in {option(name, rivals[0])}."
            )
        if (source := self._sources.get(name)) is None:
            return None
        try:
            values = Values(self.sheet, column, source, is_output)
        except CellError as error:
            raise self._error(error.row, [name], str(error)) from None
        renamed = squashed(source.header) != squashed(name)
        if renamed or values.notes:
            how = f" ({', '.join(values.notes)})" * bool(values.notes)
            self.notes.append(f"{source.header}{f' as {name}' * renamed}{how}")
        self._numbers[name] = values.numbers
        return values.numbers

    def _input(self, column: Column) -> Array:
        numbers = self._read(column)
        if numbers is None:
            if column.required:
                problem = f"there is no column {column.name}. Add it.{self._hint(column.name)}"
                raise InputError(f"{self.sheet.at_header}: {problem}")
            return np.full(len(self.sheet.cells), default_of(column))
        if column.required:
            self.refuse([Fault(np.isnan(numbers), (column.name,), "it is empty. Give a value.")])
        return np.where(np.isnan(numbers), default_of(column), numbers)

    def _observe(self, outputs: Sequence[Column]) -> None:
        for column in outputs:
            try:
                self._read(column, is_output=True)
            except InputError as error:
                self.unread[column.name] = str(error)
        read = [column for column in outputs if column.name in self._numbers]
        # A time of 9999 is a code, whatever the others, on a row that has no other response.
        if answers := [self._numbers[column.name] for column in read if column.words]:
            for name in (column.name for column in read if column.is_time):
                coded = np.isnan(answers).all(axis=0) & np.isin(self._numbers[name], NINES)
                if coded.any() and MISSED not in self._sources[name].codes.values():
                    self.notes.append(f"{name} of {self._numbers[name][coded][0]:.0f} as missing")
                    self._numbers[name][coded] = np.nan

    def _keep(self, inputs: Sequence[Column], outputs: Sequence[Column]) -> pd.DataFrame:
        cells, found = self.sheet.cells, self._found
        ours: dict[str, dict[str, pd.Series]] = {header: {} for header in cells}
        for prefix, columns in (("", inputs), ("observed_", outputs)):
            for column in (column for column in columns if column.name in self._numbers):
                values = typed(self._numbers[column.name], column)
                ours[self._sources[column.name].header][prefix + column.name] = values
        for name in (n for n in IDENTIFIERS if n in self._sources and n not in self._numbers):
            header = self._sources[name].header
            ours[header][name] = as_identifiers(cells[header])
            if squashed(header) != name:
                self.notes.append(f"{header} as {name}")
                if name not in found.mapped:  # the user will look for it under their own name
                    ours[header][header] = ours[header][name]

        written = {column.name for column in outputs}
        reserved = {name for named in ours.values() for name in named}
        reserved |= {column.name for column in inputs} | {f"observed_{name}" for name in written}
        kept: dict[str, pd.Series] = {}
        for header, named in ours.items():
            if named:
                kept |= named
                continue
            stem = header
            if header in written or header == "repeat":
                is_spare = header == "repeat" or header in self._numbers
                stem = f"{'observed' if is_spare else 'unread'}_{header}"
            name, count = stem, 1
            while name in reserved or name in kept or (name != header and name in cells):
                count += 1
                name = f"{stem}_{count}"
            kept[name] = other_column(cells[header], header, self.sheet.is_text)
        return pd.DataFrame(kept)


def find_columns(
    source: TableLike,
    inputs: Sequence[Column],
    outputs: Sequence[Column],
    renames: Mapping[str, str],
) -> tuple[Sheet, Matches]:
    """Open a table and match its headers, for a model that must see its layout before reading."""
    columns = {name: header for name, header in renames.items() if name not in FILE_OPTIONS}
    headers = Headers(inputs, [replace(column, recorded=True) for column in outputs], columns)
    sheet = open_sheet(source, headers.knows, renames)
    return sheet, headers.match(sheet)


def other_column(cells: pd.Series, header: str, is_text: bool) -> pd.Series:
    """A column that no model reads, as it goes into a result."""
    if is_identifier(header):
        return as_identifiers(cells)
    return numbers_if_lossless(cells) if is_text else cells
