"""A table with one row per fixation, or a table of trials with a file of fixations beside it."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.models.choices.columns import FIXATION, INPUTS, OUTPUTS, VALUES
from nengo_gaze.process import Array
from nengo_gaze.tables.cells import typed
from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tables.mapping import NO_COLUMN, option
from nengo_gaze.tables.names import IDENTIFIERS
from nengo_gaze.tables.sheet import Sheet
from nengo_gaze.tables.table import Table, TableLike, find_columns

SECOND_FILE = "fixations"
"""The name by which ``--column`` gives a file of fixations, as the aDDM-Toolbox keeps them."""

_LENGTH, _ITEM, _ORDER = _OF_FIXATION = [column.name for column in FIXATION]
_FIXATION_KEYS = {*_OF_FIXATION, "fixation_s"}
_OBSERVED = {name: f"observed_{name}" for name in ("choice", "rt_ms")}
_TOLD_APART = (
    f"Trials are told apart by {', '.join(IDENTIFIERS)}; "
    "if yours has another name, use --column, as in --column subject=YOURS."
)


def open_table(
    source: TableLike,
    renames: Mapping[str, str],
    inputs: Sequence[Column] = INPUTS,
    outputs: Sequence[Column] = OUTPUTS,
) -> tuple[Sheet, bool]:
    """The table's cells, and whether fixations come with it.

    They do if the user maps a fixation's length, item or place, or the table has two of those.
    """
    if SECOND_FILE in renames:
        return find_columns(source, inputs, outputs, of_trials(renames))[0], True
    sheet, matches = find_columns(source, (*inputs, *FIXATION), outputs, renames)
    found = {*matches.sources, *matches.rivals}
    mapped = any(renames.get(name, NO_COLUMN) != NO_COLUMN for name in _FIXATION_KEYS)
    has_fixations = mapped or len(found & _FIXATION_KEYS) >= 2
    if has_fixations and found.isdisjoint(VALUES):
        raise InputError(
            f"{sheet.at_header}: there are fixations, but no {' or '.join(VALUES)}. Map those with "
            f"--column, or give the table of trials and add {option(SECOND_FILE, sheet.name)}."
        )
    return sheet, has_fixations


def of_trials(renames: Mapping[str, str]) -> dict[str, str]:
    """The part of a mapping that applies to a table with one row per trial."""
    others = {*_FIXATION_KEYS, SECOND_FILE}
    return {name: yours for name, yours in renames.items() if name not in others}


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

    def __init__(
        self,
        source: TableLike,
        renames: Mapping[str, str],
        inputs: Sequence[Column] = INPUTS,
        outputs: Sequence[Column] = OUTPUTS,
    ) -> None:
        if SECOND_FILE in renames:
            table = Table(source, inputs, outputs, of_trials(renames))
            shared = {*_FIXATION_KEYS, *IDENTIFIERS, "encoding", "decimal"} & renames.keys()
            fixations = Table(renames[SECOND_FILE], FIXATION, (), {n: renames[n] for n in shared})
            table.notes += [note for note in fixations.notes if note not in table.notes]
            trial, trial_of_look = np.arange(len(table.rows)), _joined(table, fixations)
        else:
            table = fixations = Table(source, (*inputs, *FIXATION), outputs, renames)
            by_trial = table.kept.groupby(_identifiers(table), sort=False)
            trial = trial_of_look = by_trial.ngroup().to_numpy()
        table.refuse_unread(["rt_ms"])  # the time on neither item is sampled from it
        rows = fixations.rows.assign(trial=trial_of_look)
        fixations.refuse(_fixation_faults(rows, fixations.kept))
        names, total_ms = [each.name for each in inputs], rows.groupby("trial")[_LENGTH].sum()
        table.refuse(_trial_faults(table.kept, names, trial, total_ms))
        self.cautions = list(_cautions(rows, trial.max() + 1))

        rows = rows.dropna(subset=_ITEM).sort_values(["trial", _ORDER], kind="stable")
        look = rows[["trial", _ITEM]].diff().ne(0).any(axis=1).cumsum()
        self.looks = rows.groupby(look).agg(
            trial=("trial", "first"), side=(_ITEM, "first"), ms=(_LENGTH, "sum")
        )

        others = table.kept.drop(columns=_OF_FIXATION, errors="ignore").groupby(trial)
        kept = others.first().loc[:, (others.nunique() <= 1).all()]
        measures = self._measures().reindex(kept.index)
        for column in (column for column in OUTPUTS if column.name in measures):
            kept[f"observed_{column.name}"] = typed(measures[column.name].to_numpy(), column)
            table.unread.pop(column.name, None)
        firsts = np.unique(trial, return_index=True)[1]
        self.table = table.condensed(firsts, table.rows[names].iloc[firsts], kept)
        self.trials = kept.rename(columns={f"observed_{c.name}": c.name for c in OUTPUTS})

    def remarks(self, use: str) -> list[str]:
        """What the user should know. ``use`` says what the model does with the fixations."""
        held = f"The table holds {len(self.looks):,} fixations in {len(self.trials):,} trials."
        return [f"{held} {use}", *self.table.remarks, *self.cautions]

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


def _identifiers(table: Table) -> list[str]:
    """The columns that together tell one trial from another."""
    if "trial" not in table.kept:
        raise InputError(
            f"{table.sheet.at_header}: there is no column trial to say which fixations belong "
            "together. Add it, or use --column trial=YOURS."
        )
    empty = {name: table.kept[name].isna().to_numpy() for name in IDENTIFIERS if name in table.kept}
    used = [name for name in empty if name == "trial" or not empty[name].all()]
    table.refuse(Fault(empty[n], (n,), f"this row has no {n}. Give it one.") for n in used)
    return used


def _joined(trials: Table, fixations: Table) -> Array:
    """The row of ``trials`` that each fixation belongs to."""
    shared = [name for name in _identifiers(trials) if name in _identifiers(fixations)]
    keys, wanted = (pd.MultiIndex.from_frame(each.kept[shared]) for each in (trials, fixations))
    trials.refuse([Fault(keys.duplicated(), ("trial",), f"it comes twice. {_TOLD_APART}")])
    rows = keys.get_indexer(wanted)
    problem = f"{trials.sheet.name} has no such trial. Add it there, or remove its fixations."
    fixations.refuse([Fault(rows < 0, tuple(shared), problem)])
    return rows


def _fixation_faults(rows: pd.DataFrame, kept: pd.DataFrame) -> Iterator[Fault]:
    for name in (_LENGTH, _ITEM):
        missing = np.full(len(rows), name not in kept)
        yield Fault(missing, (name,), f"there is no column {name}. Add it.")
    order, on_item = rows[_ORDER], rows[_ITEM].notna()
    yield Fault(np.full(len(rows), not on_item.any()), (_ITEM,), "no row is on an item. Give one.")
    untimed = on_item & rows[_LENGTH].isna()
    yield Fault(untimed.to_numpy(), (_LENGTH,), "it is empty. Give the fixation's length.")
    repeated = order.notna() & rows.duplicated(["trial", _ORDER])
    yield Fault(repeated.to_numpy(), (_ORDER,), f"it comes twice in a trial. {_TOLD_APART}")
    unplaced = on_item & order.isna() & order.notna().any()
    yield Fault(unplaced.to_numpy(), (_ORDER,), "it is empty. Number every fixation or none.")


def _trial_faults(
    kept: pd.DataFrame, inputs: list[str], trial: Array, total_ms: pd.Series
) -> Iterator[Fault]:
    for name, header in ({name: name for name in inputs} | _OBSERVED).items():
        if header in kept:
            cells = kept[header]
            differs = cells.notna() & (cells != cells.groupby(trial).transform("first"))
            yield Fault(differs.to_numpy(), (name,), f"it changes within a trial. {_TOLD_APART}")
    if "observed_rt_ms" in kept:
        yield Fault(
            kept["observed_rt_ms"].to_numpy() < total_ms.reindex(trial).to_numpy() / 2,
            ("rt_ms",),
            "it is far shorter than the trial's fixations. Check which are in seconds, and "
            "which in milliseconds.",
        )


def _cautions(rows: pd.DataFrame, n_trials: int) -> Iterator[str]:
    on_item = rows[_ITEM].notna()
    if n_elsewhere := (~on_item).sum():
        yield f"Rows on neither item, which are no fixations: {n_elsewhere:,}."
    if n_blind := n_trials - rows["trial"][on_item].nunique():
        yield f"Trials with no fixation on an item: {n_blind:,}."
    starts = rows.groupby("trial")[_ORDER].min()
    if n_late := (starts > starts.min()).sum():
        yield (
            f"Trials that lack their first fixation: {n_late:,}. "
            "Check that no mistyped subject or trial has split one in two."
        )
