"""A table with one row per fixation, or a table of trials with a file of fixations beside it."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from typing import Self

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.models.choices.columns import FIXATION, item_names
from nengo_gaze.models.choices.reading.joining import (
    by_trial,
    joined,
    trial_keys_hint,
    trial_numbers,
)
from nengo_gaze.models.choices.reading.look_times import (
    check_dwells,
    cut_looks,
)
from nengo_gaze.models.choices.reading.responses import (
    add_observed,
)
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Fault
from nengo_gaze.tables.headers.names import IDENTIFIERS, squashed
from nengo_gaze.tables.notes import Routine
from nengo_gaze.tables.opening import Opened
from nengo_gaze.tables.options import NO_COLUMN, column_option
from nengo_gaze.tables.reading import Wanted
from nengo_gaze.tables.rows.missed import aborted_trial_remarks
from nengo_gaze.tables.table import Table

_LENGTH, _ITEM, _ORDER = _OF_FIXATION = [column.name for column in FIXATION]
FIXATION_KEYS = {*_OF_FIXATION, "fixation_s"}


class FixationTable:
    """Checks a table of fixations, and sums up each of its trials.

    ``renames`` are those of its columns. With ``n_items`` of 0 the items are left and right.

    Attributes
    ----------
    looks : DataFrame
        Each look's ``trial`` (a row of ``trials``), item (``fixated``, from 0) and
        ``fixation_ms``, in order. Successive fixations on one item are one look, as in the paper.
    table : Table
        One row per trial, with the columns that are constant within trials.
    trials : DataFrame
        Its kept columns, with what people did under the names of the model's outputs.
    cautions : list of str
        What was left out, or looks amiss.
    """

    def __init__(
        self, opened: Opened, renames: Mapping[str, str], wanted: Wanted, n_items: int
    ) -> None:
        inputs, outputs, details = wanted.inputs, wanted.outputs, wanted.details
        if opened.fixations:
            table, fixations = _two_tables(opened, opened.fixations, renames, wanted)
            trial_of_look = joined(table, fixations)
        else:
            fixations = Table(
                opened, inputs, outputs, renames, details=details, extras=wanted.extras
            )
            trial_of_look = trial_numbers(fixations, _ORDER)
            table = by_trial(fixations, trial_of_look, inputs, details)
        table.refuse_unread(["rt_ms"])  # the time on neither item is sampled from it
        rows = fixations.rows.assign(trial=trial_of_look)
        fixations.refuse(_fixation_faults(rows, fixations.kept))
        cut_ms = cut_looks(table, fixations, rows, opened.options)
        is_outside = np.isnan(cut_ms) & rows[_ITEM].notna()
        rows = rows.assign(**{_LENGTH: cut_ms})[rows["trial"] >= 0]
        self.cautions = list(_cautions(rows, is_outside[rows.index], len(table.rows)))

        rows = rows.dropna(subset=[_ITEM, _LENGTH]).sort_values(["trial", _ORDER], kind="stable")
        look = rows[["trial", _ITEM]].diff().ne(0).any(axis=1).cumsum()
        self.looks = rows.groupby(look).agg({"trial": "first", _ITEM: "first", _LENGTH: "sum"})
        measures = _measures(self.looks, item_names(n_items)).reindex(table.rows.index)
        for column in (column for column in outputs if column.name in measures):
            add_observed(table, column, measures[column.name].to_numpy())
        events = opened.options.looks_from, opened.options.looks_until
        check_dwells(table, is_stated=events != (None, None))
        self.table, self._outputs = table, outputs
        self._rows = np.arange(len(table.rows))

    @property
    def trials(self) -> pd.DataFrame:
        names = {f"observed_{column.name}": column.name for column in self._outputs}
        return self.table.kept.iloc[self._rows].rename(columns=names)

    def remarks(self, use: str) -> list[str]:
        """What the user should know. ``use`` says what the model does with the fixations."""
        held = f"The table holds {len(self.looks):,} fixations in {len(self._rows):,} trials."
        return [Routine(f"{held} {use}"), *self.table.remarks, *self.cautions]

    def part(self, trials: Array) -> Self:
        """A copy with the ``trials`` and ``looks`` of these rows alone."""
        part = copy.copy(self)
        part._rows = self._rows[trials]
        part.looks = self.looks[self.looks["trial"].isin(part._rows)]
        return part


def _measures(looks: pd.DataFrame, items: Sequence[str]) -> pd.DataFrame:
    """Every output of a model of choice that follows from a trial's looks."""
    measures = looks.groupby("trial").agg(
        n_fixations=(_ITEM, "size"),
        n_items_seen=(_ITEM, "nunique"),
        first_fixation=(_ITEM, "first"),
        last_fixation=(_ITEM, "last"),
        first_fixation_ms=(_LENGTH, "first"),
        last_fixation_ms=(_LENGTH, "last"),
    )
    for end in ("first", "last"):
        measures[f"{end}_item"] = measures[f"{end}_fixation"] + 1
    for index, item in enumerate(items):
        lengths = looks[_LENGTH].where(looks[_ITEM] == index, 0)
        measures[f"{item}_dwell_ms"] = lengths.groupby(looks["trial"]).sum()
    return measures


def refuse_unplaced_looks(opened: Opened, remedy: str) -> None:
    """Raise if a tracker's file has fixations that cannot be placed in its areas."""
    for log in (sheet.log for sheet in opened.sheets if sheet.log and sheet.log.problem):
        raise InputError(f"{log.problem} {remedy}".strip())


def _two_tables(
    trials: Opened, looks: Opened, renames: Mapping[str, str], wanted: Wanted
) -> tuple[Table, Table]:
    """The table of trials, with what there is to say of both, and the table of fixations."""
    of_trials = {name: yours for name, yours in renames.items() if name not in FIXATION_KEYS}
    of_looks = {n: yours for n, yours in renames.items() if n in {*FIXATION_KEYS, *IDENTIFIERS}}
    for name in set(IDENTIFIERS) & renames.keys():  # only one of the two may need the mapping
        has_it = [_has_header(each, renames[name]) for each in (trials, looks)]
        if any(has_it) and not all(has_it):
            del (of_trials, of_looks)[has_it.index(False)][name]
    refuse_unplaced_looks(looks, "")
    table = Table(trials, wanted.inputs, wanted.outputs, of_trials, extras=wanted.extras)
    fixations = Table(looks, (), (), of_looks, details=wanted.details)
    table.notes += [note for note in fixations.notes if note not in table.notes]
    table.skipped.update({f"of fixations {why}": n for why, n in fixations.skipped.items()})
    table.cautions += fixations.cautions
    if keys := [name for name in IDENTIFIERS if name in fixations.kept]:
        table.cautions += aborted_trial_remarks(fixations.kept.drop_duplicates(keys), "their looks")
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
    problem = (
        "no fixation is on an item. Check that the interest areas cover the items and are named "
        f"after them. To ignore the fixations, use {column_option(_LENGTH, NO_COLUMN)}."
    )
    yield Fault(np.full(len(rows), not on_item.any()), (_ITEM,), problem)
    untimed = on_item & rows[_LENGTH].isna()
    yield Fault(untimed.to_numpy(), (_LENGTH,), "it is empty. Give the fixation's length.")
    repeated = order.notna() & (rows["trial"] >= 0) & rows.duplicated(["trial", _ORDER])
    yield Fault(
        repeated.to_numpy(),
        (_ORDER,),
        f"this number appears twice in one trial. {trial_keys_hint()}",
    )
    unplaced = on_item & order.isna() & order.notna().any()
    yield Fault(unplaced.to_numpy(), (_ORDER,), "it is empty. Number every fixation or none.")


def _cautions(rows: pd.DataFrame, is_outside: pd.Series, n_trials: int) -> Iterator[str]:
    on_item = rows[_ITEM].notna()
    if n_elsewhere := (~on_item).sum():
        yield Routine(
            f"Rows that are on neither item, and so are not counted as fixations: {n_elsewhere:,}."
        )
    if n_blind := n_trials - rows["trial"][on_item & ~is_outside].nunique():
        yield f"Trials with no fixation on an item: {n_blind:,}."
    starts = rows.groupby("trial")[_ORDER].min()
    if n_late := (starts > starts.min()).sum():
        yield (
            f"Trials that lack their first fixation: {n_late:,}. Check whether a mistyped subject "
            "or trial label has split a trial in two."
        )
