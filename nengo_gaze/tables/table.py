"""A user's table of trials, checked against a model's columns."""

import copy
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Self

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tables.entries.parsing import as_identifiers
from nengo_gaze.tables.headers.lookalikes import lookalikes, refuse_lookalikes
from nengo_gaze.tables.headers.matching import Headers
from nengo_gaze.tables.headers.names import IDENTIFIERS, SOURCE_FILE
from nengo_gaze.tables.notes import Routine, counted, merged
from nengo_gaze.tables.opening import Opened, TableLike, open_table, some_in_brackets
from nengo_gaze.tables.options import NO_COLUMN, column_option
from nengo_gaze.tables.reading import ParsedSheet, Wanted
from nengo_gaze.tables.rows import missed, repeats
from nengo_gaze.tables.sheet import NoTrialsError, stacked
from nengo_gaze.tables.stored import input_rows


class Table:
    """Reads ``source`` and refuses it, by line and column, unless every input is usable.

    Each file is read by itself, with its own names and units. Rows that are no trials are
    skipped, and rows that repeat a trial are joined.

    Parameters
    ----------
    source : DataFrame, path of a file or a folder, or a list of those
    inputs, outputs : sequence of Column
    renames : mapping
        The user's ``columns``: from our name for a column to the user's.
    details : sequence of Column
        Further inputs, for a table that has several rows to a trial. The rows then stay apart.
    extras : sequence of Column
        What people did that is no output, and may stand in for one.

    Attributes
    ----------
    rows : DataFrame
        Every input as floats, with the defaults filled in.
    kept : DataFrame
        All of the user's columns, for the result. What people did is ``observed_NAME``,
        typed, in our spelling and units, and empty where they gave no response.
        Identifiers are text.
    extras : DataFrame
        Each extra as floats, NaN where the table does not have it.
    sources : dict
        Where each of our columns was found.
    unread : dict
        Why each output that the table seems to hold could not be read. A run does not need
        these, so they raise only in `refuse_unread`. They have no ``observed_NAME``.
    notes : list of str
        What was recognised and converted.
    skipped : Counter
        How many rows were left out, by reason.
    cautions : list of str
        What else was left out or joined.
    sheet : Sheet
        The entries as they were found. ``sheets`` has each file's, before any rows are joined.
    mapped : set of str
        Those of our names that the user or a layout has mapped.
    also_read : set of str
        Headers that are none of the model's columns, and were put to use all the same.
    other_unused : list of str
        The headers that were not read in a second table, such as one of fixations.
    """

    def __init__(
        self,
        source: TableLike,
        inputs: Sequence[Column],
        outputs: Sequence[Column],
        renames: Mapping[str, str] | None = None,
        *,
        details: Sequence[Column] = (),
        extras: Sequence[Column] = (),
    ) -> None:
        outputs = [replace(column, recorded=True) for column in outputs]
        columns = (*inputs, *details), (*outputs, *extras)
        opened = open_table(source, renames or {}, *columns)
        renames = opened.options.renames
        headers = Headers(*columns, renames)
        self.cautions: list[str] = []
        self._parts = parts = self._read(opened, headers, Wanted(inputs, outputs, details, extras))

        self.sheets = [part.sheet for part in parts]
        self.sheet, self.mapped = stacked(self.sheets), parts[0].found.mapped
        self.also_read: set[str] = {SOURCE_FILE, "repeat", *missed.NORMAL_ENDINGS}
        for sheet in self.sheets:
            self.also_read |= {sheet.name_column or "", *(sheet.log.columns if sheet.log else ())}
            self.also_read |= sheet.selected_by
        self.other_unused: list[str] = []
        self.cautions += merged(caution for part in parts for caution in part.cautions)
        self.rows = pd.concat([part.rows for part in parts], ignore_index=True)
        self.extras = pd.concat([part.extras for part in parts], ignore_index=True)
        self.kept = _stacked([part.kept for part in parts])
        self.sources = {name: each for part in parts[::-1] for name, each in part.sources.items()}
        self.unread = {name: why for part in parts[::-1] for name, why in part.unread.items()}
        self.notes = [counted(len(parts), "file")] * (len(parts) > 1) + opened.notes
        self.notes += merged(note for part in parts for note in part.notes)

        self._refuse_defaults((*inputs, *details))
        self._compare_files(inputs, outputs)
        if not details and renames.get("trial") != NO_COLUMN:
            self._join_repeats(inputs, outputs)

    @property
    def remarks(self) -> list[str]:
        """Lines on what was recognised and converted, what was left out, and what is `unread`."""
        account = [Routine(f"Read the table with: {'; '.join(self.notes)}.")] * bool(self.notes)
        skipped = [  # a routine reason makes a routine remark
            type(why)(f"Skipped {counted(n, 'row')} {why}.") for why, n in self.skipped.items()
        ]
        unread = [f"Not read as {name}: {why}" for name, why in self.unread.items()]
        return (
            account
            + skipped
            + self.cautions
            + list(missed.aborted_trial_remarks(self.kept))
            + unread
        )

    @property
    def has_subjects_from_names(self) -> bool:
        """Whether any subject was taken from the name of its file."""
        return any(sheet.name_column == "subject" for sheet in self.sheets)

    def place(self, row: int) -> str:
        """Where a trial is, with its own number if it has one."""
        label = self.kept["trial"].iloc[row] if "trial" in self.kept else None
        return self.sheet.at(row) if pd.isna(label) else f"trial {label} ({self.sheet.at(row)})"

    def refuse_unread(self, names: Iterable[str] | None = None) -> None:
        """Raise if any of these outputs, or any at all, is in the table but could not be read."""
        for name in self.unread if names is None else names:
            if name in self.unread:
                leave = f"To ignore this column, use {column_option(name, NO_COLUMN)}."
                raise InputError(f"{self.unread[name]} {leave}")

    def refuse(self, faults: Iterable[Fault]) -> None:
        """Raise for the first row that has a fault."""
        found = [(int(np.argmax(fault.rows)), fault) for fault in faults if np.any(fault.rows)]
        if found:
            row, fault = min(found, key=lambda pair: pair[0])
            missing = [name for name in fault.columns if name not in self.sources]
            hint = self._parts[0].hint(missing[0]) if len(missing) == len(fault.columns) else ""
            raise self._error(row, fault.columns, fault.problem + hint)

    def unused(self) -> list[str]:
        """The user's headers that are read as none of ours."""
        return list(dict.fromkeys(header for part in self._parts for header in part.unused()))

    def unused_by_model(self) -> dict[str, bool]:
        """Each header that has no effect and no remark of its own, and whether it is `kept`."""
        names = [n for n in (*self.unused(), *self.other_unused) if n not in self.also_read]
        spare = ("", "observed_", "unread_")
        return {name: any(f"{start}{name}" in self.kept for start in spare) for name in names}

    def condensed(self, trial: Array, inputs: Sequence[Column]) -> Self:
        """A copy with a row for each ``trial``, which numbers the rows as `numbered` does.

        It has the columns that are constant within trials, and is placed at their first rows.
        """
        table, firsts = copy.copy(self), np.unique(trial, return_index=True)[1]
        table.sheet = self.sheet.of_rows(firsts)
        constant = self.kept.drop(columns=repeats.varying(self.kept, trial))
        table.kept = constant.groupby(trial).first().reset_index(drop=True)
        table.extras = self.extras.groupby(trial).first().reset_index(drop=True)
        table.rows = input_rows(table.kept, inputs)
        return table

    def _read(self, opened: Opened, headers: Headers, wanted: Wanted) -> list[ParsedSheet]:
        parts, left_out = [], list(opened.left_out)
        self.skipped: Counter[str] = Counter()
        for sheet in opened.sheets:
            if sheet.skipped and not len(sheet.entries) and len(opened.sheets) > 1:
                self.skipped += sheet.skipped
                continue
            try:
                if sheet.was_found and not headers.sees(sheet, wanted.inputs or wanted.details):
                    raise NoTrialsError
                parts.append(ParsedSheet(headers.with_settings(sheet), headers, wanted))
                self.skipped += parts[-1].sheet.skipped
            except NoTrialsError:
                if not sheet.was_found:
                    raise
                left_out.append(sheet.name)
        if not parts:  # so let the likeliest file say what it lacks
            likeliest = max(opened.sheets, key=lambda each: sum(map(headers.knows, each.entries)))
            likeliest = replace(headers.with_settings(likeliest), was_found=False)
            return [ParsedSheet(likeliest, headers, wanted)]
        outputs = {column.name for column in (*wanted.outputs, *wanted.extras)}
        silent = [part for part in parts if outputs.isdisjoint({*part.sources, *part.unread})]
        if len(silent) < len(parts):  # such as the conditions that the sessions were run from
            left_out += [part.sheet.name for part in silent if part.sheet.was_found]
            parts = [part for part in parts if not (part.sheet.was_found and part in silent)]
        if left_out:
            files = counted(len(left_out), "file")
            self.cautions.append(f"Left out {files} with no trials{some_in_brackets(left_out)}.")
        return parts

    def _error(self, row: int, columns: Sequence[str], problem: str) -> InputError:
        sources = self.sources
        names = " and ".join(str(sources[n].header) if n in sources else n for n in columns)
        where = f"{self.sheet.at(row)}, column{'s' * (len(columns) > 1)} {names}"
        return InputError(f"{where}: {problem}")

    def _refuse_defaults(self, inputs: Sequence[Column]) -> None:
        """Let no input take its default while another column seems to hold it."""
        parts, mapped = self._parts, self.mapped
        unused = self.unused()
        # A label such as pro_left, or a block called pro, says more than it was read for.
        labelled = [*IDENTIFIERS, *(column.name for column in inputs if column.choices)]
        unused += [self.sources[name].header for name in labelled if name in self.sources]
        absent = [column for column in inputs if column.name not in {*self.sources, *mapped}]
        refuse_lookalikes(self.sheet, unused, [c for c in absent if not c.is_setting])
        self.cautions += lookalikes(self.sheet, unused, [c for c in absent if c.is_setting])
        for part in parts:
            lacking = [c for c in inputs if c.name in self.sources.keys() - part.sources.keys()]
            refuse_lookalikes(part.sheet, part.unused(), lacking)
            for column in (column for column in lacking if column.words and column.default):
                raise InputError(
                    f"{part.sheet.at_header}: there is no column {column.name}, which other "
                    "files have. Add it, or run this file by itself."
                )

    def _compare_files(self, inputs: Sequence[Column], outputs: Sequence[Column]) -> None:
        if len(self._parts) == 1:
            return
        names = [column.name for column in inputs]
        for name in ("subject", *names, *(column.name for column in outputs)):
            lacking = [part.sheet.name for part in self._parts if name not in part.sources]
            if lacking and name in self.sources:
                files = counted(len(lacking), "file")
                self.cautions.append(f"There is no {name} in {files}{some_in_brackets(lacking)}.")
        names += ["subject"] * (not self.has_subjects_from_names)
        repeats.refuse_copied_files(self.kept, names + [f"observed_{c.name}" for c in outputs])

    def _join_repeats(self, inputs: Sequence[Column], outputs: Sequence[Column]) -> None:
        names = [[column.name for column in columns] for columns in (inputs, outputs)]
        if len(self.rows) < 2:
            return
        trial = repeats.trial_of_rows(self.sheet, self.kept, *names)
        if trial is None:
            return
        joined = self.condensed(trial, inputs)
        dropped = [str(name) for name in self.kept if name not in joined.kept]
        self.cautions.append(
            f"Joined {len(self.rows):,} rows into {counted(len(joined.rows), 'trial')}, because "
            "they repeat the same trials"
            + f". Columns that vary within a trial were left out{some_in_brackets(dropped)}"
            * bool(dropped)
            + "."
        )
        vars(self).update(vars(joined))


def _stacked(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """A column that is text in one file and numbers in another is text in all."""
    if len(frames) == 1:
        return frames[0]
    kinds: dict[str, set[bool]] = {}
    for frame in frames:
        for name, entries in frame.items():
            if entries.notna().any():
                kinds.setdefault(name, set()).add(entries.dtype.kind == "O")
    whole = pd.concat(frames, ignore_index=True)
    for name in (name for name, seen in kinds.items() if len(seen) > 1):
        whole[name] = as_identifiers(whole[name])
    return whole
