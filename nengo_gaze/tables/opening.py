"""From whatever the user gave as a table to its sheets: one for each file."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeAlias, Union

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.tables import limits
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.parsing import is_number
from nengo_gaze.tables.entries.spellings import is_absent
from nengo_gaze.tables.formats import folders
from nengo_gaze.tables.formats.detect import Reader
from nengo_gaze.tables.formats.stream import Stream
from nengo_gaze.tables.formats.tobii import reader as tobii
from nengo_gaze.tables.headers.matching import Headers
from nengo_gaze.tables.headers.names import (
    FALLBACK_NAMES,
    SOURCE_FILE,
    header_key,
    squashed,
    usual_names,
)
from nengo_gaze.tables.options import ColumnOptions, in_seconds, without_codes
from nengo_gaze.tables.sheet import Knows, Sheet, frame_sheet
from nengo_gaze.tables.where import Condition, WhereLike, keep_where, parse_where

TableLike: TypeAlias = Union[
    pd.DataFrame, str, os.PathLike, Sequence["TableLike"], Sheet, "Opened", "Selection"
]
"""A DataFrame, a file, a folder, or a list of those. The rest are stages on the way."""

_EARLIER_FILE = f"earlier_{SOURCE_FILE}"
_DECIMAL_AND_THOUSANDS = {"point": ".,", "comma": ",."}
_UNIT = re.compile(
    r"(in_)?(m?s|m?secs?|(milli)?seconds?|degs?|degrees?|rad|radians|[cm]?m|px|pixels?|hz|"
    r"ratings?|points?|a_?u|units?|percent|eur|euros?|usd|dollars?|gbp)"
)
_ROWS_SAMPLED = 100


@dataclass(frozen=True)
class Selection:
    """A table with the conditions of ``where``."""

    source: TableLike
    where: tuple[Condition, ...]


@dataclass(frozen=True)
class Opened:
    """A table whose files have been read.

    Attributes
    ----------
    sheets : list of Sheet
        One for each file.
    options : ColumnOptions
    left_out : list of str
        The files that were found beside them, and are no tables.
    notes : list of str
    fixations : Opened or None
        The second table, if the options name one.
    """

    sheets: list[Sheet]
    options: ColumnOptions
    left_out: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    fixations: "Opened | None" = None


@dataclass(frozen=True)
class AlsoRead:
    """What a model reads in a table beyond its inputs and outputs.

    Attributes
    ----------
    options : sequence of str
        The fields of `ColumnOptions` that it acts on, besides those on files.
    columns : sequence of Column
        Further columns of any row.
    fixations : sequence of Column
        Those of a row that is a fixation. They may be in a second table.
    headers : str
        A regular expression for further headers, as `squashed` gives them.
    """

    options: Sequence[str] = ()
    columns: Sequence[Column] = ()
    fixations: Sequence[Column] = ()
    headers: str = ""


NOTHING_ELSE = AlsoRead()


def selection(source: TableLike, where: WhereLike | None) -> TableLike:
    """What to give a model's ``read``, so that it sees only the rows that ``where`` names."""
    if isinstance(source, list | tuple) and len(source) == 1:
        (source,) = source
    conditions = parse_where(where)
    return Selection(source, conditions) if conditions else source


def open_table(
    source: TableLike,
    columns: Mapping[str, Any],
    inputs: Sequence[Column],
    outputs: Sequence[Column],
    also: AlsoRead = NOTHING_ELSE,
    trials_only: bool = False,
) -> Opened:
    """Parse the user's ``columns``, and open whichever of a table's files are not open yet.

    The model's columns serve to find the header row, and the right sheet of a workbook.
    A `Selection` applies to whichever of the two tables has its column. With
    ``trials_only`` a second table, of fixations, is left for later.
    """
    options = ColumnOptions.parse(columns, also.options)
    source, where = (source.source, source.where) if isinstance(source, Selection) else (source, ())
    in_same_table = also.fixations if options.fixations is None else ()
    if isinstance(source, Opened):
        tables = [replace(source, options=options)]
    else:
        expected = (*inputs, *also.columns, *in_same_table)
        knows = _recogniser(expected, outputs, options.headers.values(), also.headers)
        tables = [_open(source, knows, options)]
    if options.fixations is not None and not trials_only:
        of_trials = {name for c in (*inputs, *outputs) for name in (c.name, in_seconds(c))}
        knows = _recogniser(also.fixations, (), options.renames_without(*of_trials).values())
        tables.append(_open(options.fixations, knows, replace(options, sheet=None)))
    kept, notes = keep_where([table.sheets for table in tables], where, options.headers)
    trials, *second = (
        replace(table, sheets=sheets, notes=table.notes + notes)
        for table, sheets in zip(tables, kept, strict=True)
    )
    return replace(trials, fixations=second[0] if second else None)


def _recogniser(
    inputs: Sequence[Column], outputs: Sequence[Column], stated: Iterable[str], pattern: str = ""
) -> Knows:
    """Knows these columns' usual headers, those that the user has stated, and a pattern's."""
    usual, theirs = Headers(inputs, outputs, {}), {squashed(without_codes(h)) for h in stated}

    def knows(header: str) -> bool:
        key = squashed(header)
        return bool(key) and (
            key in theirs or usual.knows(header) or bool(re.fullmatch(pattern, key))
        )

    return knows


def _open(source: TableLike, knows: Knows, options: ColumnOptions) -> Opened:
    decimal = options.decimal
    if decimal is not None and decimal not in _DECIMAL_AND_THOUSANDS:
        raise unknown_name("decimal mark", decimal, _DECIMAL_AND_THOUSANDS)
    reader = Reader(knows, options.sheet, options.encoding, decimal)
    named, n_rows, headers = [], 0, set()
    for file, sheet in _sheets(source, reader):
        if tobii.is_tobii(sheet.entries):
            sheet = tobii.as_fixations(sheet, knows)
        named.append((file, _with_decimal(_with_units(sheet), decimal)))
        n_rows += len(sheet.entries)
        headers |= set(sheet.entries)
        if len(named) > 1:
            limits.check_shape(f"{_name(source)}, in all,", n_rows, len(headers))
    if not named:
        raise InputError(
            f"{_name(source)} holds no table of trials{some_in_brackets(reader.left_out)}. "
            "Give files such as CSV, xlsx or JSON."
        )
    is_many = len(named) > 1 or _is_folder(source)
    files = folders.made_unique([_within(file, source) if is_many else file for file, _ in named])
    sheets = [
        _with_file(sheet, file, is_many) for file, (_, sheet) in zip(files, named, strict=True)
    ]
    sheets = _with_subjects(sheets, files, "subject" in options.renames)
    return Opened(sheets, options, reader.left_out)


def holds_file(source: TableLike, renames: Mapping[str, object], path: Path) -> bool:
    """Whether a file is a table's, or one that ``columns`` names, or would join its folder."""

    def real(names: Iterable[object]) -> set[Path]:
        paths = (name for name in names if isinstance(name, str | os.PathLike))
        # Path's own raises for an unknown user, and a header may start with a tilde.
        return {Path(os.path.realpath(os.path.expanduser(each))) for each in paths}  # noqa: PTH111

    tables, (path,) = real(source if isinstance(source, list | tuple) else [source]), real([path])
    return path in tables | real(renames.values()) or path.parent in tables


def some_in_brackets(files: Sequence[str]) -> str:
    """A few of the files that were left out, in brackets."""
    more = f" and {len(files) - 3:,} more" * (len(files) > 3)
    return f" ({', '.join(files[:3])}{more})" * bool(files)


def _sheets(source: TableLike, reader: Reader) -> Iterator[tuple[str, Sheet]]:
    if isinstance(source, Sheet):
        yield source.name, source
    elif isinstance(source, pd.DataFrame):
        yield "", frame_sheet(source, "the table", source.index)
    elif isinstance(source, list | tuple):
        paths = [os.path.realpath(each) for each in source if isinstance(each, str | os.PathLike)]
        for path in pd.Index(paths)[pd.Index(paths).duplicated()]:
            raise InputError(f"{path} is given twice. Give each file once.")
        for number, each in enumerate(source, 1):
            for file, sheet in _sheets(each, reader):
                label = f"table {number}"
                yield file or label, sheet if file else replace(sheet, name=label, at_header=label)
    elif not isinstance(source, str | os.PathLike):
        raise InputError(f"a table is a DataFrame or a path, not {type(source).__name__}.")
    elif _is_folder(source):
        paths = folders.tables_among(folders.files_under(Path(source).expanduser()))
        for path in paths:
            yield from reader.read_found(_streams(str(Path(source, path))))
    else:
        for stream in _streams(str(source)):
            yield from reader.read(stream)


def _streams(name: str) -> Iterator[Stream]:
    """The one stream of a file, which stays open until the next is asked for."""
    try:
        file = Path(name).expanduser().open("rb")
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"{name}: {getattr(error, 'strerror', error)}. Check the path.") from None
    with file:
        yield Stream(file, name, os.fstat(file.fileno()).st_size)


def _is_folder(source: TableLike) -> bool:
    try:
        return (
            isinstance(source, str | os.PathLike)
            and source != ""
            and Path(source).expanduser().is_dir()
        )
    except (OSError, RuntimeError):  # opening it gives the reason
        return False


def _name(source: TableLike) -> str:
    return str(source) if isinstance(source, str | os.PathLike) else "the list of tables"


def _with_decimal(sheet: Sheet, decimal: str | None) -> Sheet:
    if decimal is None or sheet.thousands_mark:
        return sheet
    marks = _DECIMAL_AND_THOUSANDS[decimal]
    notes = [note for note in sheet.notes if note != "decimal commas"] + [f"decimal {decimal}s"]
    return replace(sheet, decimal_marks=marks[0], thousands_mark=marks[1], notes=notes)


def _within(file: str, source: TableLike) -> str:
    """A file's path from the folder or the archive that the user gave."""
    if isinstance(source, str | os.PathLike) and Path(source) in Path(file).parents:
        file = str(Path(file).relative_to(source))
    return file.replace(os.sep, "/")


def _with_file(sheet: Sheet, file: str, is_many: bool) -> Sheet:
    """Add the columns that the file's name gives, unless the table has its own."""
    added = {
        name: entry
        for name, entry in folders.bids_columns(file).items()
        if not _headers(sheet, (name, *usual_names(name)))
    }
    notes = [f"{', '.join(added)} from BIDS names"] * bool(added)
    if is_many:
        sheet = replace(sheet, entries=sheet.entries.rename(columns={SOURCE_FILE: _EARLIER_FILE}))
        added = {SOURCE_FILE: file, **added}
    return _with_columns(sheet, added, notes)


def _with_subjects(sheets: list[Sheet], files: list[str], is_stated: bool) -> list[Sheet]:
    """Each file is a subject of its own, unless it has a column that names the subject."""
    names = ("subject", *usual_names("subject"), *FALLBACK_NAMES["subject"])
    nameless = [
        index
        for index, sheet in enumerate(sheets)
        if sheet.name_column
        or (
            len(sheets) > 1
            and not is_stated
            and all(is_absent(sheet.entries.iloc[:, n]).all() for n in _headers(sheet, names))
        )
    ]
    sheets, labels = list(sheets), folders.short_names([files[index] for index in nameless])
    for index, label in zip(nameless, labels, strict=True):
        sheet, column = sheets[index], sheets[index].name_column or "subject"
        notes = ["each file's name as its subject"] * (not sheet.name_column)
        entries = sheet.entries.drop(columns=sheet.entries.columns[_headers(sheet, [column])])
        sheet = replace(sheet, entries=entries, name_column=column)
        sheets[index] = _with_columns(sheet, {column: label}, notes)
    return sheets


def _headers(sheet: Sheet, names: Sequence[str]) -> list[int]:
    """Where the columns with any of these names are."""
    wanted = set(map(squashed, names))
    return [index for index, header in enumerate(sheet.entries) if squashed(header) in wanted]


def _with_columns(sheet: Sheet, added: Mapping[str, str], notes: list[str]) -> Sheet:
    if not added:
        return sheet
    entries = pd.concat(
        [pd.DataFrame(added, sheet.entries.index, dtype=object), sheet.entries], axis=1
    )
    return replace(sheet, entries=entries, notes=sheet.notes + notes)


def _with_units(sheet: Sheet) -> Sheet:
    """Take the first row for units if it has no number, and names a unit above numbers."""
    if len(sheet.entries) < 2:
        return sheet
    first = {
        n: str(entry) for n, entry in enumerate(sheet.entries.iloc[0]) if pd.isna(entry) is not True
    }
    if any(map(is_number, first.values())):
        return sheet
    units = {n: key for n, entry in first.items() if _UNIT.fullmatch(key := header_key(entry))}
    below = sheet.entries.iloc[1:_ROWS_SAMPLED]
    if not any(below.iloc[:, n].dropna().map(str).map(is_number).any() for n in units):
        return sheet
    sheet = sheet.without(np.arange(len(sheet.entries)) == 0, "of units")
    return replace(sheet, units={sheet.entries.columns[n]: unit for n, unit in units.items()})
