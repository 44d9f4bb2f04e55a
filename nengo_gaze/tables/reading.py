"""One sheet's columns as numbers, and as they go into a result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, nearest
from nengo_gaze.machine.files import beside
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.parsing import as_identifiers, numbers_if_lossless, typed
from nengo_gaze.tables.entries.spellings import NINES, default_of, is_absent
from nengo_gaze.tables.entries.values import EntryError, Values
from nengo_gaze.tables.headers.components import pair_components
from nengo_gaze.tables.headers.matching import Headers
from nengo_gaze.tables.headers.names import IDENTIFIERS, is_identifier, split_time_unit, squashed
from nengo_gaze.tables.notes import counted
from nengo_gaze.tables.options import MISSED, Source, column_option
from nengo_gaze.tables.rows import missed
from nengo_gaze.tables.rows.other_rows import NO_INPUTS, rows_without_inputs
from nengo_gaze.tables.sheet import NoTrialsError, Sheet

_OTHER_UNITS = {
    "_deg": ("rad", "px", "pixel", "cm", "mm"),
    "_cm": ("mm", "m", "px", "pixel", "deg"),
}


@dataclass(frozen=True)
class Wanted:
    """The columns to look for. `Table` says what each kind is."""

    inputs: Sequence[Column]
    outputs: Sequence[Column]
    details: Sequence[Column] = ()
    extras: Sequence[Column] = ()


class ParsedSheet:
    """Reads one file of a `Table`, which describes the attributes that they share."""

    def __init__(self, sheet: Sheet, headers: Headers, wanted: Wanted) -> None:
        self._wanted, inputs = wanted, (*wanted.inputs, *wanted.details)
        self.sheet, self.found = sheet, headers.match(sheet)
        self.unread: dict[str, str] = {}
        self.cautions: list[str] = []
        self._skip_other_rows(headers)
        if not wanted.details and (responses := missed.gorilla_responses(self.sheet)) is not None:
            self.sheet = self.sheet.without(~responses, "of the Gorilla log that are not responses")
        self._timed_out, self._flags = missed.timed_out(self.sheet)
        pair_components(self.sheet, self.found, (*wanted.outputs, *wanted.extras))
        self.sources = self.found.sources

        layout = self.found.layout
        self.notes = [*self.sheet.notes, *([layout.name] if layout else [])]
        self._numbers: dict[str, Array] = {}
        self._missed: dict[str, Array] = {}
        self.rows = pd.DataFrame(
            {column.name: self._input(column) for column in inputs}, self.sheet.entries.index
        )
        self._observe(wanted.outputs)
        self.kept = self._keep(inputs, wanted.outputs)
        for name in (c.name for c in inputs if c.kind == "file" and c.name in self.sources):
            self.rows[name] = self.kept[name].map(self._located, na_action="ignore").to_numpy()
        self.extras = pd.DataFrame(
            {column.name: self._extra(column) for column in wanted.extras}, self.rows.index
        )

    def unused(self) -> list[str]:
        """The headers that are read as none of ours."""
        used = {source.header for source in self.sources.values()} | set(self._flags)
        return [header for header in self.sheet.entries if header not in used]

    def hint(self, name: str) -> str:
        """How to map a column that was not found."""
        guess = nearest(name, map(str, self.unused())) or "YOURS"
        return f" If your table has another name for it, use {column_option(name, guess)}."

    def _located(self, file: str) -> str:
        """A relative path is tried from the table's folder first."""
        return beside(file.strip(), Path(self.sheet.name).parent)

    def _skip_other_rows(self, headers: Headers) -> None:
        whole, found, wanted = self.sheet, self.found, self._wanted
        if len(whole.entries) == 0:
            raise NoTrialsError(f"{whole.name} has no trials. Add a row below the header.")
        others = rows_without_inputs(whole, found, wanted.inputs, bool(wanted.details))
        if whole.was_found and others.all():
            raise NoTrialsError(f"{whole.name} has no row with any of the model's inputs.")
        if others.all() or not others.any():
            return
        self.sheet = whole.without(others, NO_INPUTS)
        self.found = headers.match(self.sheet)
        for column in wanted.outputs:
            if (source := self.found.sources.get(column.name)) is not None:
                absent = is_absent(whole.entries[source.header])
                if absent[~others].all() and (~absent).sum() >= len(self.sheet.entries) / 2 + 1:
                    self.unread[column.name] = (
                        f"{whole.at(int(np.argmin(absent)))}, column {source.header}: this column "
                        "has entries only in rows that have none of the model's inputs. Put each "
                        "response in the same row as its trial's inputs."
                    )

    def _read(self, column: Column, is_output: bool = False) -> Array | None:
        """The column's numbers, or None if the table does not have it."""
        name = column.name
        if rivals := self.found.rivals.get(name):
            raise InputError(
                f"{self.sheet.at_header}: columns {rivals[0]!r} and {rivals[1]!r} both read as "
                f"{name}. Rename one, or choose, as in {column_option(name, rivals[0])}."
            )
        if (source := self.sources.get(name)) is None:
            return None
        if column.kind == "file":
            self._numbers[name] = np.where(is_absent(self.sheet.entries[source.header]), np.nan, 0)
            return self._numbers[name]
        self._check_unit(column, source)
        answers = (*self._wanted.outputs[:1], *self._wanted.extras)
        responses = [self.sources[c.name] for c in answers if c.words and c.name in self.sources]
        if any(each.is_sign and each.header == source.header for each in responses):
            source = replace(source, signed=True)
        entries = [self.sheet.entries[each.header] for each in responses]
        try:
            values = Values(self.sheet, column, source, is_output, entries)
        except EntryError as error:
            raise InputError(
                f"{self.sheet.at(error.row)}, column {source.header}: {error}"
            ) from None
        renamed = squashed(source.header) != squashed(name)
        if renamed or values.notes:
            how = f" ({', '.join(values.notes)})" * bool(values.notes)
            self.notes.append(f"{source.header}{f' as {name}' * renamed}{how}")
        self._numbers[name], self._missed[name] = values.numbers, values.missed
        return values.numbers

    def _check_unit(self, column: Column, source: Source) -> None:
        if (under := self.sheet.units.get(source.header)) is None:
            return
        named, stated = (split_time_unit(f"x {each}")[1] for each in (source.header, under))
        others = next((v for end, v in _OTHER_UNITS.items() if column.name.endswith(end)), ())
        if under.removesuffix("s").removesuffix("ian") in others or (
            column.is_time and named and stated and named != stated
        ):
            raise InputError(
                f"{self.sheet.at_header}, column {source.header}: the unit written under this "
                f"header is {under}, which does not fit {column.name}. Convert the column, or "
                "correct its header."
            )

    def _input(self, column: Column) -> Array:
        numbers = self._read(column)
        if numbers is None:
            if column.required:
                problem = f"there is no column {column.name}. Add it.{self.hint(column.name)}"
                raise InputError(f"{self.sheet.at_header}: {problem}")
            return np.full(len(self.sheet.entries), default_of(column))
        if column.required and np.isnan(numbers).any():
            where = self.sheet.at(int(np.argmax(np.isnan(numbers))))
            header = self.sources[column.name].header
            raise InputError(f"{where}, column {header}: it is empty. Give a value.")
        return np.where(np.isnan(numbers), default_of(column), numbers)

    def _extra(self, column: Column) -> Array:
        """An extra that cannot be read is an error only if the user has mapped it."""
        n_notes, numbers = len(self.notes), None
        try:
            numbers = self._read(column, is_output=True)
        except InputError:
            if column.name in self.found.mapped:
                raise
        del self.notes[n_notes:]
        if numbers is None:
            self.sources.pop(column.name, None)
            return np.full(len(self.rows), np.nan)
        numbers[self._timed_out] = np.nan
        if self._wanted.outputs[0].name not in self.sources:  # only then does it stand in
            self._drop_placeholders(column)
        return numbers

    def _observe(self, outputs: Sequence[Column]) -> None:
        for column in (column for column in outputs if column.name not in self.unread):
            try:
                self._read(column, is_output=True)
            except InputError as error:
                self.unread[column.name] = str(error)
        read = [column for column in outputs if column.name in self._numbers]
        # A time of 9999 is a code, whatever the others, on a row that has no other response.
        if answers := [self._numbers[column.name] for column in read if column.words]:
            for name in (column.name for column in read if column.is_time):
                coded = np.isnan(answers).all(axis=0) & np.isin(self._numbers[name], NINES)
                if coded.any() and MISSED not in self.sources[name].codes.values():
                    self.notes.append(f"{name} of {self._numbers[name][coded][0]:.0f} as missing")
                    self._numbers[name][coded] = np.nan
        self._drop_timeouts(read, outputs[:1])
        for column in (c for c in read if c.words and (c == outputs[0] or c.name == "correct")):
            self._drop_placeholders(column)

    def _drop_timeouts(self, read: Sequence[Column], answers: Sequence[Column]) -> None:
        """A program logs the time limit as the reaction time, and the response as an error."""
        names = {column.name for column in read if column in answers} | {"rt_ms", "correct"}
        names &= self._numbers.keys()
        for answer in (self._numbers[column.name] for column in answers if column in read):
            if pd.Series(answer[self._timed_out]).nunique() > 1:  # these are real, if slow
                self._timed_out &= np.isnan(answer)
        if names and self._timed_out.any():
            for name in names:
                self._numbers[name][self._timed_out] = np.nan
            rows = counted(self._timed_out.sum(), "row")
            self.notes.append(
                f"a missed response, according to {' and '.join(self._flags)}, in {rows}"
            )

    def _drop_placeholders(self, column: Column) -> None:
        """A response that is the same wherever the time says "missed" is no response.

        Programs score a missed trial as an error, so an error needs only to have no time.
        """
        numbers, coded = self._numbers[column.name], self._missed.get("rt_ms")
        if coded is None or coded.all():
            return
        is_stated = MISSED in self.sources[column.name].codes.values()
        untimed = np.isnan(self._numbers["rt_ms"])
        errors = untimed & (numbers == 0)
        if column.name == "correct" and errors.any() and not is_stated and not untimed.all():
            numbers[errors] = np.nan
            keep = column_option(column.name, f"{self.sources[column.name].header}:{MISSED}=NA")
            self.cautions.append(
                "A response that is marked as an error but has no reaction time is treated as "
                f"missed in {counted(errors.sum(), 'row')}. If these are real errors, use {keep}."
            )
        filled = coded & ~np.isnan(numbers)
        if len(np.unique(numbers[filled])) == 1:
            numbers[filled] = np.nan
            self.notes.append(
                f"no {column.name} where the time is missing in {counted(filled.sum(), 'row')}"
            )

    def _keep(self, inputs: Sequence[Column], outputs: Sequence[Column]) -> pd.DataFrame:
        entries, found = self.sheet.entries, self.found
        ours: dict[str, dict[str, pd.Series]] = {header: {} for header in entries}
        for prefix, columns in (("", inputs), ("observed_", outputs)):
            for column in (column for column in columns if column.name in self._numbers):
                header, numbers = self.sources[column.name].header, self._numbers[column.name]
                ours[header][prefix + column.name] = (
                    as_identifiers(entries[header]).where(numbers == 0)
                    if column.kind == "file"
                    else typed(numbers, column)
                )
        for name in (n for n in IDENTIFIERS if n in self.sources and n not in self._numbers):
            header = self.sources[name].header
            ours[header][name] = as_identifiers(entries[header])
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
            while name in reserved or name in kept or (name != header and name in entries):
                count += 1
                name = f"{stem}_{count}"
            kept[name] = other_column(entries[header], header, self.sheet.is_text)
        return pd.DataFrame(kept)


def other_column(entries: pd.Series, header: str, is_text: bool) -> pd.Series:
    """A column that no model reads, as it goes into a result."""
    if is_identifier(header):
        return as_identifiers(entries)
    return numbers_if_lossless(entries) if is_text else entries
