"""Reading a table of numbered items, whether its rows are trials or fixations."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.models.choices import columns as pair
from nengo_gaze.models.choices.items import columns
from nengo_gaze.models.choices.items.columns import MOST_ITEMS
from nengo_gaze.models.choices.reading.fixations import FIXATION_KEYS, SECOND_FILE, FixationTable
from nengo_gaze.models.choices.reading.look_times import TIMING_KEYS, check_dwells
from nengo_gaze.models.choices.reading.responses import VALUE_SCALE
from nengo_gaze.models.choices.reading.trials import check_looks_wanted, refuse_timing
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.spellings import is_absent
from nengo_gaze.tables.headers.mapping import NO_COLUMN
from nengo_gaze.tables.headers.names import squashed
from nengo_gaze.tables.opening import TableLike, open_table
from nengo_gaze.tables.sheet import Sheet
from nengo_gaze.tables.table import Table, headers_for

_VALUE, _GLAM_VALUE = re.compile(r"item(\d+)value"), re.compile(r"itemvalue(\d+)")
_OF_ITEMS = re.compile(r"item\d+[a-z]+|itemvalue\d+|chosenitem")


def survey(
    source: TableLike,
    renames: Mapping[str, str],
    inputs: Sequence[Column],
    outputs: Sequence[Column],
) -> tuple[TableLike, int]:
    """The table, opened, and its number of items. That is 0 for a left and a right one.

    ``inputs`` and ``outputs`` are the model's for those two.
    """
    known = (*inputs, *pair.FIXATION, *pair.AREA), (*outputs, pair.CORRECT)
    usual, theirs = (
        headers_for(*known, {}),
        {squashed(str(h).partition(":")[0]) for h in renames.values()},
    )

    def knows(header: str) -> bool:
        key = squashed(header)
        return usual.knows(header) or key in theirs - {""} or bool(_OF_ITEMS.fullmatch(key))

    opened, count = open_table(source, knows, renames), 0
    mapped = [name for name, header in renames.items() if header != NO_COLUMN]
    if pair.VALUES[0] not in mapped:
        opened = replace(opened, sheets=[_from_glam(sheet) for sheet in opened.sheets])
        if _numbers(mapped, _VALUE) or not any(usual.sees(s, pair.INPUTS) for s in opened.sheets):
            count = max(_count(sheet, mapped) for sheet in opened.sheets)
    return opened, count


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


class ItemFixations(FixationTable):
    """A table of fixations on numbered items. In ``looks``, the first item's ``side`` is 0."""

    extras = ()

    def __init__(
        self,
        source: TableLike,
        renames: Mapping[str, str],
        inputs: Sequence[Column],
        outputs: Sequence[Column],
        count: int,
    ) -> None:
        self.details, self._count = columns.fixation_columns(count), count
        super().__init__(source, renames, inputs, outputs)

    def _measures(self) -> pd.DataFrame:
        looks = self.looks.assign(item=self.looks["side"] + 1)
        dwells = looks.groupby(["trial", "side"])["ms"].sum().unstack()
        dwells = dwells.reindex(columns=range(self._count)).fillna(0)
        summed = looks.groupby("trial")["item"].agg(
            n_fixations="size", n_items_seen="nunique", first_item="first", last_item="last"
        )
        return summed.join(dwells.set_axis(columns.names(self._count, "dwell_ms"), axis=1))

    def _settle(self, table: Table, scale: str | None) -> None:
        absent = np.isnan(columns.of_items(table.rows, "value"))
        stray = self.looks[absent[self.looks["trial"], self.looks["side"].astype(int)]]
        numbers = (stray.groupby("trial")["side"].first() + 1).reindex(table.rows.index)
        table.refuse(columns.absent_item_faults(table.rows, numbers, "fixated"))


def read_items(
    source: TableLike,
    renames: Mapping[str, str],
    inputs: Sequence[Column],
    outputs: Sequence[Column],
    count: int,
) -> tuple[Table, ItemFixations | None]:
    """A table with one row per trial, and its fixations if it has any."""
    if renames.get(VALUE_SCALE, "as-given") != "as-given":
        raise InputError(f"--column {VALUE_SCALE}: numbered items' values are taken as they are.")
    renames = {name: yours for name, yours in renames.items() if name != VALUE_SCALE}
    details, is_long = columns.fixation_columns(count), SECOND_FILE in renames
    if not is_long:
        columns_only = {name: yours for name, yours in renames.items() if name not in TIMING_KEYS}
        headers = headers_for((*inputs, *details), outputs, columns_only)
        source = open_table(source, headers.knows, renames)
        check_looks_wanted(source, renames)
        wanted = [column for column in details if renames.get(column.name) != NO_COLUMN]
        is_long = any(sum(headers.sees(s, [c]) for c in wanted) > 1 for s in source.sheets)
        is_long &= renames.get("fixation_ms") != NO_COLUMN
    fixations = ItemFixations(source, renames, inputs, outputs, count) if is_long else None
    of_trials = {name: yours for name, yours in renames.items() if name not in FIXATION_KEYS}
    if fixations:
        table = fixations.table
    else:
        refuse_timing(renames)
        check_dwells(table := Table(source, inputs, outputs, of_trials))
    if (chosen := table.kept.get("observed_chosen_item")) is not None:
        table.refuse(columns.absent_item_faults(table.rows, chosen, "chosen_item"))
    return table, fixations
