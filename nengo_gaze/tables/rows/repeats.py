"""Rows that repeat one trial: joined where they agree, and refused where they do not."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.process import Array
from nengo_gaze.tables.entries.parsing import as_identifiers, factorized, numbered, runs
from nengo_gaze.tables.entries.spellings import is_absent
from nengo_gaze.tables.headers.names import SOURCE_FILE, is_trial_key, squashed
from nengo_gaze.tables.options import NO_COLUMN, column_option
from nengo_gaze.tables.sheet import Sheet
from nengo_gaze.tables.where import Condition

_TIME, _VIEWER_TRIAL = "observed_rt_ms", "TRIAL_INDEX"
_WITHIN_TRIAL = re.compile(
    r"fixnum|fixationms|current(fix|sac|msg)(index|duration)|sampleindex|ia(id|label)"
)
"""Columns that only a table with several rows to a trial has."""
_ROWS_SAMPLED, _MOST_LABELS = 5000, 30


def varying(entries: pd.DataFrame, trial: Array) -> list[str]:
    """The columns that have two values within some trial. An empty entry is no value."""
    names = []
    for name, column in entries.items():
        codes = factorized(column)[0]
        filled, some = codes >= 0, np.zeros(trial.max() + 1, dtype=codes.dtype)
        some[trial[filled]] = codes[filled]
        if (some[trial[filled]] != codes[filled]).any():
            names.append(name)
    return names


def trial_keys(kept: pd.DataFrame) -> list[str]:
    """The columns that together tell one trial from another."""
    others = ("trialindex", "trialid") if "trial" in kept else ()  # these may count screens
    return [
        name
        for name in kept
        if is_trial_key(name) and (squashed(name) not in others or name == _VIEWER_TRIAL)
    ]


def trial_of_rows(
    sheet: Sheet, kept: pd.DataFrame, inputs: Sequence[str], outputs: Sequence[str]
) -> Array | None:
    """Each row's trial, or None if every row is one. ``outputs`` has the response first."""
    given = [name for name in inputs if name in kept]
    observed = [name for output in outputs if (name := f"observed_{output}") in kept]
    keys, has_time = trial_keys(kept), _TIME in kept and kept[_TIME].notna().any()
    is_long = any(_WITHIN_TRIAL.fullmatch(squashed(name)) for name in kept)
    answered = kept[observed[0]].notna().to_numpy() if observed else np.zeros(len(kept), bool)

    if "trial" not in kept:
        return _unnumbered(sheet, kept, keys + given, observed, answered) if has_time else None
    unnumbered = pd.Series(kept.index.where(kept["trial"].isna()))
    by_key = numbered(kept[keys].assign(**{"": unnumbered}))
    if by_key.max() + 1 == len(kept):
        return None
    by_input = numbered(kept[given].assign(**{"": by_key}))
    for trial in (by_key, by_input):
        n_repeats = len(kept) - trial.max() - 1
        if not n_repeats:
            return None
        if (has_time or is_long) and not varying(kept[given + observed], trial):
            return trial

    # A number may come again in a block that we cannot see, but not at once with the same inputs.
    are_neighbours = 2 * (np.diff(by_input) == 0).sum() > n_repeats
    is_copied = not observed and not varying(kept, by_input)
    if (are_neighbours and not is_copied) or _one_answer_each(by_input, answered):
        raise _refusal(sheet, by_input, answered)
    return None


def refuse_copied_files(kept: pd.DataFrame, compared: Sequence[str]) -> None:
    """Raise if two files hold the same responses to the same trials, as two exports would."""
    if _TIME not in kept or SOURCE_FILE not in kept:
        return
    names = [name for name in (*compared, "session", "block") if name in kept]
    rows = pd.Series(numbered(kept[names]))
    seen: dict[bytes, str] = {}
    for file, members in rows.groupby(kept[SOURCE_FILE], sort=False):
        first = seen.setdefault(members.to_numpy().tobytes(), file)
        if first != file and kept[_TIME][members.index].nunique() > 1:
            raise InputError(
                f"{first} and {file} hold the same trials. Give only one of them, or use "
                f"{Condition(SOURCE_FILE, (str(file),), is_negated=True)}."
            )


def _unnumbered(
    sheet: Sheet, kept: pd.DataFrame, names: list[str], observed: list[str], answered: Array
) -> Array | None:
    """With no trial numbers, only most of a table can show that neighbours are one trial."""
    by_time = runs(numbered(kept[[*names, _TIME]]))
    n_trials = by_time.max() + 1
    is_timed = kept[_TIME].notna().mean() > 0.5 and kept[_TIME].nunique() > 1
    if is_timed and 3 * n_trials <= 2 * len(kept):
        changing = varying(kept, by_time)
        if changing and set(changing).isdisjoint(observed):
            return by_time
    if _one_answer_each(by_input := runs(numbered(kept[names])), answered):
        raise _refusal(sheet, by_input, answered)
    return None


def _one_answer_each(trial: Array, answered: Array) -> bool:
    """Whether nearly every trial has rows with a response, and as many or more without."""
    sizes, answers = np.bincount(trial), np.bincount(trial, answered)
    return len(sizes) > 2 and ((answers > 0) & (sizes >= 2 * answers)).mean() > 0.7


def _refusal(sheet: Sheet, trial: Array, answered: Array) -> InputError:
    row = int(np.argmax(pd.Index(trial).duplicated()))
    first = sheet.at(int(np.argmax(trial == trial[row]))).removeprefix(f"{sheet.name}, ")
    condition = _picking_one(sheet, trial, answered) or Condition("COLUMN", ("VALUE",))
    return InputError(
        f"{sheet.at(row)}: this row is for the same trial as {first}, but its entries differ. "
        f"Keep one row of each trial, as in {condition}. If they are different trials, name the "
        f"column that tells them apart, as in {column_option('subject', 'YOURS')}, or use "
        f"{column_option('trial', NO_COLUMN)}."
    )


def _picking_one(sheet: Sheet, trial: Array, answered: Array) -> Condition | None:
    """The condition that best keeps one row of each trial, and that one with its response."""
    sampled = np.flatnonzero(trial < trial[:_ROWS_SAMPLED].max() + 1)[: 2 * _ROWS_SAMPLED]
    trial, answered, best = trial[sampled], answered[sampled], None
    for header, entries in sheet.entries.iloc[sampled].items():
        labels = as_identifiers(entries).fillna("")
        masks = {
            Condition(str(header), (label,)): (labels == label).to_numpy()
            for label in labels.value_counts().index[:_MOST_LABELS]
            if label and len(label) < 60
        }
        masks[Condition(str(header), ("",), is_negated=True)] = ~is_absent(entries)
        for condition, mask in masks.items():
            n_kept = np.bincount(trial[mask], minlength=trial.max() + 1)
            score = (
                int((n_kept == 1).sum() + answered[mask].sum() - (n_kept > 1).sum()),
                not condition.is_negated,
                "type" in squashed(header),
            )
            if (n_kept == 1).mean() > 0.7 and (best is None or score > best[0]):
                best = score, condition
    return best[1] if best else None
