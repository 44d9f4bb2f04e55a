"""Which trial each row of looks belongs to, in one table or between two."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, option
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tables.entries.parsing import numbered, runs
from nengo_gaze.tables.headers.names import IDENTIFIERS, squashed
from nengo_gaze.tables.options import column_option
from nengo_gaze.tables.rows.repeats import trial_keys, varying
from nengo_gaze.tables.table import Table
from nengo_gaze.tables.where import Condition

_SCREEN = "trial_index"
_JSPSYCH = {"trialtype", "timeelapsed", "internalnodeid", "pluginversion"}


def trial_keys_hint() -> str:
    """The end of a message about rows that seem to be of one trial."""
    return (
        f"Trials are told apart by the columns {', '.join(IDENTIFIERS)}. If your table has "
        f"another name for one of these, use {option('columns')}, as in "
        f"{column_option('subject', 'YOURS')}."
    )


def trial_numbers(table: Table, order: str) -> Array:
    """Each row's trial, from 0. ``order`` is the column that tells a trial's rows apart."""
    trial = numbered(_keys(table))
    if order not in table.kept:
        _refuse_merged(table, trial)
    return trial


def by_trial(
    table: Table, trial: Array, inputs: Sequence[Column], details: Sequence[Column]
) -> Table:
    """A row for each trial, unless an input or the response changes within one."""
    headers = {column.name: column.name for column in inputs}
    headers |= {name: f"observed_{name}" for name in ("choice", "chosen_item", "rt_ms")}
    faults = []
    for name, header in headers.items():
        if (entries := table.kept.get(header)) is not None:
            differs = entries.notna() & (entries != entries.groupby(trial).transform("first"))
            faults += [
                Fault(
                    differs.to_numpy(),
                    (name,),
                    f"this value changes within a trial. {trial_keys_hint()}",
                )
            ]
    table.refuse(faults)
    trials = table.condensed(trial, inputs)
    trials.kept = trials.kept.drop(columns=[column.name for column in details], errors="ignore")
    return trials


def joined(trials: Table, looks: Table) -> Array:
    """The row of ``trials`` that each look belongs to, or -1 if its trial is not there."""
    ours, theirs = _keys(trials), _keys(looks)
    _refuse_screen_numbers(trials, looks)
    _refuse_screen_numbers(looks, trials)
    has_subjects = "subject" in ours and "subject" in theirs
    if has_subjects and not ours["subject"].isin(theirs["subject"]).any():
        # Files may be named after blocks. If trials then come twice, that is refused below.
        ours = ours.drop(columns=["subject"] * trials.has_subjects_from_names)
        theirs = theirs.drop(columns=["subject"] * looks.has_subjects_from_names)
    shared = [name for name in ours if name in theirs and name in (*IDENTIFIERS, "run")]
    keys = pd.MultiIndex.from_frame(ours[shared])
    lacking = [name for name in IDENTIFIERS if name in ours and name not in theirs]
    apart = f"{looks.sheet.name} has no {lacking[0]} to tell them apart. " if lacking else ""
    trials.refuse(
        [
            Fault(
                keys.duplicated(),
                ("trial",),
                f"this trial appears twice. {apart}{trial_keys_hint()}",
            )
        ]
    )
    rows = keys.get_indexer(pd.MultiIndex.from_frame(theirs[shared]))

    found = rows >= 0
    if not found.all():
        _refuse_recounted(trials, looks)
        _refuse_near_misses(trials, looks, ours[shared], theirs[shared], rows)
        trials.skipped[f"of fixations whose trial is not in {trials.sheet.name}"] = (~found).sum()
    changing = varying(theirs[found], rows[found])
    for name in sorted(changing, key=lambda name: name not in IDENTIFIERS):
        condition = Condition(name, (theirs[name][found].iloc[0],))
        raise InputError(
            f"{looks.sheet.at_header}: the same trial appears for more than one {name}, and "
            f"{trials.sheet.name} has no column {name} to say whose fixations are meant. Add that "
            f"column to the table of trials, or select one value, as in {condition}."
        )
    if "fix_num" not in looks.kept:
        _refuse_merged(looks, numbered(theirs))
    return rows


def _keys(table: Table) -> pd.DataFrame:
    """The columns that together tell one trial from another, with 1.0 as 1."""
    kept = table.kept
    if "trial" not in kept:
        raise InputError(
            f"{table.sheet.at_header}: there is no column trial to say which fixations belong "
            f"together. Add it, or use {column_option('trial', 'YOURS')}."
        )
    used = [name for name in trial_keys(kept) if name == "trial" or kept[name].notna().any()]
    table.refuse(
        Fault(kept[name].isna().to_numpy(), (name,), f"this row has no {name}. Give it one.")
        for name in IDENTIFIERS
        if name in used
    )
    return kept[used].apply(lambda entries: _rewritten(entries, r"^(-?\d+)[.,]0+$", r"\1"))


def _refuse_screen_numbers(table: Table, other: Table) -> None:
    """jsPsych's ``trial_index`` is a key only if the user names it, or the other table has it."""
    if table.sources["trial"].header != _SCREEN or "trial" in table.mapped:
        return
    own, others = (pd.to_numeric(each.kept["trial"], errors="coerce") for each in (table, other))
    has_gaps = (np.diff(np.unique(own.dropna())) > 1).sum() > own.nunique() / 2
    is_jspsych = has_gaps or not _JSPSYCH.isdisjoint(map(squashed, table.sheet.entries))
    is_shared = other.sources["trial"].header == _SCREEN and (
        others.isin(own).all() or (own.isin(others).all() and has_gaps)
    )
    if is_jspsych and not is_shared:
        raise InputError(
            f"{table.sheet.at_header}, column {_SCREEN}: jsPsych counts every screen in this "
            "column, so it cannot say which trial a fixation is in. Name the column that numbers "
            f"the trials as the other file does, with {column_option('trial', 'YOURS')}. If the "
            f"other file also counts screens, use {column_option('trial', _SCREEN)}."
        )


def _refuse_recounted(trials: Table, looks: Table) -> None:
    """A tracker's trials are counted anew if their labels repeat, as when one was run again."""
    if "trial_label" in looks.kept and "trial" not in looks.mapped:
        raise InputError(
            f"{looks.sheet.name} has more trials than {trials.sheet.name}, and some have the same "
            f"label. To match them by label, use {column_option('trial', 'trial_label')}, and "
            f"leave out the aborted ones, as with {Condition('trial_result', ('0',))}."
        )


def _rewritten(entries: pd.Series, pattern: str, replacement: str) -> pd.Series:
    return entries.map(
        {entry: re.sub(pattern, replacement, str(entry)) for entry in entries.unique()}
    )


def _refuse_merged(table: Table, trial: Array) -> None:
    """Raise if a trial's rows lie in separate stretches, which another column tells apart."""
    stretch = runs(trial)
    if stretch[-1] == trial.max() or 3 * (stretch[-1] + 1) > 2 * len(trial):
        return
    steady = table.kept.drop(columns=varying(table.kept, stretch))
    for name in varying(steady[[name for name in steady if name in table.unused()]], trial):
        raise InputError(
            f"{table.sheet.at_header}, column {name}: this column differs between fixations that "
            "have the same trial number. If it tells trials apart, say so, as in "
            f"{column_option('subject', name)} or {column_option('block', name)}. If it does not, "
            "sort the rows by trial."
        )


def _refuse_near_misses(
    trials: Table, looks: Table, ours: pd.DataFrame, theirs: pd.DataFrame, rows: Array
) -> None:
    """Looks are left out with their trial, but not because its label is written another way."""
    lost, name = rows < 0, trials.sheet.name
    unseen = ours.drop(index=np.unique(rows[~lost]))

    def among(keys: pd.DataFrame, others: pd.DataFrame) -> Array:
        return pd.MultiIndex.from_frame(keys).isin(pd.MultiIndex.from_frame(others))

    def loosely(keys: pd.DataFrame) -> pd.DataFrame:
        return keys.apply(
            lambda entries: _rewritten(entries.str.lower(), r"(?<!\d)0+(?=\d)|^sub-", "")
        )

    alike = lost & (among(loosely(theirs), loosely(unseen)) if len(unseen) else False)
    problem = f"{name} has no such trial. Write the labels in the same way in both tables."
    looks.refuse([Fault(lost if lost.all() else alike, tuple(ours), problem)])

    numbers = pd.to_numeric(theirs["trial"], errors="coerce")
    for shift in (1, -1) if len(unseen) and (numbers % 1 == 0).all() else ():
        moved = theirs.assign(trial=(numbers + shift).astype(int).astype(str))
        if among(moved, ours).all() and among(unseen, moved).any():
            problem = (
                f"{name} has no such trial, and its trial numbers seem to start from a different "
                "number."
            )
            looks.refuse(
                [
                    Fault(
                        lost,
                        ("trial",),
                        f"{problem} Number the trials in the same way in both tables.",
                    )
                ]
            )
