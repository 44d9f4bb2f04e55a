"""A table with one row per fixation, or a table of trials with a file of fixations beside it."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from typing import Self

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.models.choices.columns import CORRECT, FIXATION, INPUTS, OUTPUTS
from nengo_gaze.models.choices.reading.joining import TOLD_APART, by_trial, joined, trial_numbers
from nengo_gaze.models.choices.reading.look_times import (
    FROM,
    TIMING_KEYS,
    UNTIL,
    check_dwells,
    cut_looks,
)
from nengo_gaze.models.choices.reading.responses import VALUE_SCALE, observe, settle_choices
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tables.headers.mapping import NO_COLUMN, option
from nengo_gaze.tables.headers.names import IDENTIFIERS, squashed
from nengo_gaze.tables.opening import Opened, Selection, TableLike, narrowed, open_table
from nengo_gaze.tables.rows.missed import spoiled
from nengo_gaze.tables.table import Table, headers_for

SECOND_FILE = "fixations"
"""The name by which ``--column`` gives a file of fixations, as the aDDM-Toolbox keeps them."""

_LENGTH, _ITEM, _ORDER = _OF_FIXATION = [column.name for column in FIXATION]
FIXATION_KEYS = {*_OF_FIXATION, "fixation_s"}
_NO_ITEM = (
    "no fixation is on an item. Check that the areas cover the items and are named after them, "
    f"or do without looks, with {option(_LENGTH, NO_COLUMN)}."
)


class FixationTable:
    """Checks a table of fixations, and sums up each of its trials.

    Attributes
    ----------
    looks : DataFrame
        Each fixation's ``trial`` (a row of ``trials``), ``side`` and ``ms``, in order.
        Successive fixations on one item are joined, as in the paper.
    table : Table
        One row per trial, with the columns that are constant within trials.
    trials : DataFrame
        Its kept columns, with what people did under the names of the model's outputs.
    cautions : list of str
        What was left out, or looks amiss.
    """

    details: Sequence[Column] = FIXATION
    extras: Sequence[Column] = (CORRECT,)

    def __init__(
        self,
        source: TableLike,
        renames: Mapping[str, str],
        inputs: Sequence[Column] = INPUTS,
        outputs: Sequence[Column] = OUTPUTS,
    ) -> None:
        scale = renames.get(VALUE_SCALE)
        timing = {name: renames[name] for name in TIMING_KEYS & renames.keys()}
        renames = {n: yours for n, yours in renames.items() if n not in {VALUE_SCALE, *timing}}
        if SECOND_FILE in renames:
            table, fixations = _two_tables(
                source, renames, inputs, outputs, self.details, self.extras
            )
            trial_of_look = joined(table, fixations)
        else:
            fixations = Table(
                source, inputs, outputs, renames, details=self.details, extras=self.extras
            )
            trial_of_look = trial_numbers(fixations, _ORDER)
            table = by_trial(fixations, trial_of_look, inputs, self.details)
        table.refuse_unread(["rt_ms"])  # the time on neither item is sampled from it
        rows = fixations.rows.assign(trial=trial_of_look)
        fixations.refuse(_fixation_faults(rows, fixations.kept))
        cut_ms = cut_looks(table, fixations, rows, timing)
        is_outside = np.isnan(cut_ms) & rows[_ITEM].notna()
        rows = rows.assign(**{_LENGTH: cut_ms})[rows["trial"] >= 0]
        self.cautions = list(_cautions(rows, is_outside[rows.index], len(table.rows)))

        rows = rows.dropna(subset=[_ITEM, _LENGTH]).sort_values(["trial", _ORDER], kind="stable")
        look = rows[["trial", _ITEM]].diff().ne(0).any(axis=1).cumsum()
        self.looks = rows.groupby(look).agg(
            trial=("trial", "first"), side=(_ITEM, "first"), ms=(_LENGTH, "sum")
        )
        measures = self._measures().reindex(table.rows.index)
        for column in (column for column in outputs if column.name in measures):
            observe(table, column, measures[column.name].to_numpy())
        check_dwells(table, is_stated=bool(timing.keys() & {FROM, UNTIL}))
        self._settle(table, scale)
        self.table = table
        self.trials = table.kept.rename(columns={f"observed_{c.name}": c.name for c in outputs})

    def remarks(self, use: str) -> list[str]:
        """What the user should know. ``use`` says what the model does with the fixations."""
        held = f"The table holds {len(self.looks):,} fixations in {len(self.trials):,} trials."
        return [f"{held} {use}", *self.table.remarks, *self.cautions]

    def part(self, trials: Array) -> Self:
        """A copy with the ``trials`` and ``looks`` of these rows alone."""
        part = copy.copy(self)
        part.trials = self.trials.iloc[trials]
        part.looks = self.looks[self.looks["trial"].isin(part.trials.index)]
        return part

    def _settle(self, table: Table, scale: str | None) -> None:
        settle_choices(table, scale)

    def _measures(self) -> pd.DataFrame:
        right_ms = self.looks["ms"] * self.looks["side"]
        looks = self.looks.assign(left_ms=self.looks["ms"] - right_ms, right_ms=right_ms)
        return looks.groupby("trial").agg(
            n_fixations=("side", "size"),
            first_fixation=("side", "first"),
            last_fixation=("side", "last"),
            left_dwell_ms=("left_ms", "sum"),
            right_dwell_ms=("right_ms", "sum"),
            first_fixation_ms=("ms", "first"),
            last_fixation_ms=("ms", "last"),
        )


def refuse_unplaced_looks(opened: Opened, remedy: str) -> None:
    """Raise if a tracker's file has fixations that cannot be placed in its areas."""
    for log in (sheet.log for sheet in opened.sheets if sheet.log and sheet.log.problem):
        raise InputError(f"{log.problem} {remedy}".strip())


def _two_tables(
    source: TableLike,
    renames: Mapping[str, str],
    inputs: Sequence[Column],
    outputs: Sequence[Column],
    details: Sequence[Column],
    extras: Sequence[Column],
) -> tuple[Table, Table]:
    """The trials and their fixations. ``--where`` applies to whichever has its column."""
    of_trials = {n: each for n, each in renames.items() if n not in {*FIXATION_KEYS, SECOND_FILE}}
    shared = {*FIXATION_KEYS, *IDENTIFIERS, "encoding", "decimal"}
    of_looks = {name: yours for name, yours in renames.items() if name in shared}
    source, where = (source.source, source.where) if isinstance(source, Selection) else (source, ())
    opened = [
        open_table(source, headers_for(inputs, [*outputs, *extras], of_trials).knows, of_trials),
        open_table(renames[SECOND_FILE], headers_for(details, (), of_looks).knows, of_looks),
    ]
    for name in set(IDENTIFIERS) & renames.keys():  # only one of the two may need the mapping
        has_it = [_has_header(each, renames[name]) for each in opened]
        if any(has_it) and not all(has_it):
            del (of_trials, of_looks)[has_it.index(False)][name]
    refuse_unplaced_looks(opened[1], "")
    trials, looks = narrowed(opened, where, renames)
    table = Table(trials, inputs, outputs, of_trials, extras=extras)
    fixations = Table(looks, (), (), of_looks, details=details)
    table.notes += [note for note in fixations.notes if note not in table.notes]
    table.skipped.update({f"of fixations {why}": n for why, n in fixations.skipped.items()})
    table.cautions += fixations.cautions
    if keys := [name for name in IDENTIFIERS if name in fixations.kept]:
        table.cautions += spoiled(fixations.kept.drop_duplicates(keys), "their looks")
    table.other_unused = list(fixations.unused_by_model())
    table.sources |= {n: fixations.sources[n] for n in _OF_FIXATION if n in fixations.sources}
    return table, fixations


def _has_header(table: Opened, header: str) -> bool:
    return any(squashed(header) in {*map(squashed, sheet.entries)} - {""} for sheet in table.sheets)


def _fixation_faults(rows: pd.DataFrame, kept: pd.DataFrame) -> Iterator[Fault]:
    for name in (_LENGTH, _ITEM):
        missing = np.full(len(rows), name not in kept)
        yield Fault(missing, (name,), f"there is no column {name}. Add it.")
    order, on_item = rows[_ORDER], rows[_ITEM].notna()
    yield Fault(np.full(len(rows), not on_item.any()), (_ITEM,), _NO_ITEM)
    untimed = on_item & rows[_LENGTH].isna()
    yield Fault(untimed.to_numpy(), (_LENGTH,), "it is empty. Give the fixation's length.")
    repeated = order.notna() & (rows["trial"] >= 0) & rows.duplicated(["trial", _ORDER])
    yield Fault(repeated.to_numpy(), (_ORDER,), f"it comes twice in a trial. {TOLD_APART}")
    unplaced = on_item & order.isna() & order.notna().any()
    yield Fault(unplaced.to_numpy(), (_ORDER,), "it is empty. Number every fixation or none.")


def _cautions(rows: pd.DataFrame, is_outside: pd.Series, n_trials: int) -> Iterator[str]:
    on_item = rows[_ITEM].notna()
    if n_elsewhere := (~on_item).sum():
        yield f"Rows on neither item, which are no fixations: {n_elsewhere:,}."
    if n_blind := n_trials - rows["trial"][on_item & ~is_outside].nunique():
        yield f"Trials with no fixation on an item: {n_blind:,}."
    starts = rows.groupby("trial")[_ORDER].min()
    if n_late := (starts > starts.min()).sum():
        yield (
            f"Trials that lack their first fixation: {n_late:,}. "
            "Check that no mistyped subject or trial has split one in two."
        )
