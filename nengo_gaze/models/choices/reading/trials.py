"""Reading a table of choices, whether its rows are trials, fixations or interest areas."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.models.choices.columns import AREA, CORRECT, FIXATION, SIDES, VALUES
from nengo_gaze.models.choices.reading.fixations import (
    FIXATION_KEYS,
    SECOND_FILE,
    FixationTable,
    refuse_unplaced_looks,
)
from nengo_gaze.models.choices.reading.joining import TOLD_APART, by_trial, trial_numbers
from nengo_gaze.models.choices.reading.look_times import TIMING_KEYS, check_dwells
from nengo_gaze.models.choices.reading.responses import VALUE_SCALE, observe, settle_choices
from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tables.headers.mapping import NO_COLUMN, option
from nengo_gaze.tables.opening import Opened, TableLike, open_table
from nengo_gaze.tables.table import Table, headers_for

_DWELL, _AREA = (column.name for column in AREA)
_LENGTH = FIXATION[0].name
_AREA_KEYS = {_DWELL, _AREA, "area_dwell_s"}


def read_choices(
    source: TableLike,
    renames: Mapping[str, str],
    inputs: Sequence[Column],
    outputs: Sequence[Column],
) -> tuple[Table, FixationTable | None]:
    """A table with one row per trial, and its fixations if it has any."""

    def without(*names: str) -> dict[str, str]:
        return {name: yours for name, yours in renames.items() if name not in names}

    if SECOND_FILE in renames:
        fixations = FixationTable(source, without(*_AREA_KEYS), inputs, outputs)
        return fixations.table, fixations
    headers = headers_for(
        (*inputs, *FIXATION, *AREA), (*outputs, CORRECT), without(VALUE_SCALE, *TIMING_KEYS)
    )
    opened = open_table(source, headers.knows, renames)
    check_looks_wanted(opened, renames)
    found = {
        column.name
        for column in (*inputs, *FIXATION, *AREA)
        if renames.get(column.name) != NO_COLUMN
        and any(headers.sees(sheet, [column]) for sheet in opened.sheets)
    }

    def has(keys: set[str]) -> bool:
        """It does if the user maps one of these columns, or if one file has two of them."""
        if any(renames.get(name, NO_COLUMN) != NO_COLUMN for name in keys):
            return True
        if keys == FIXATION_KEYS and renames.get(_LENGTH) == NO_COLUMN:
            return False
        details = [column for column in (*FIXATION, *AREA) if column.name in keys & found]
        sheets = [s for s in opened.sheets if not s.was_found or headers.sees(s, inputs)]
        return any(sum(headers.sees(s, [c]) for c in details) > 1 for s in sheets or opened.sheets)

    if has(FIXATION_KEYS):
        if found.isdisjoint(VALUES):
            sheet = opened.sheets[0]
            raise InputError(
                f"{sheet.at_header}: there are fixations, but no {' or '.join(VALUES)}. Map those "
                "with --column, or give the table of trials and add "
                f"{option(SECOND_FILE, sheet.name)}."
            )
        fixations = FixationTable(opened, without(*_AREA_KEYS), inputs, outputs)
        return fixations.table, fixations
    refuse_timing(renames)
    if has(_AREA_KEYS):
        table = _by_area(opened, without(VALUE_SCALE, *FIXATION_KEYS), inputs, outputs)
    else:
        of_trials = without(VALUE_SCALE, *FIXATION_KEYS, *_AREA_KEYS)
        table = Table(opened, inputs, outputs, of_trials, extras=[CORRECT])
    check_dwells(table)
    settle_choices(table, renames.get(VALUE_SCALE))
    return table, None


def check_looks_wanted(opened: Opened, renames: Mapping[str, str]) -> None:
    """Refuse a tracker's file whose looks cannot be read, unless the user does without them."""
    if all(renames.get(name) != NO_COLUMN for name in FIXATION_KEYS):
        refuse_unplaced_looks(opened, f"To do without looks, use {option(_LENGTH, NO_COLUMN)}.")


def refuse_timing(renames: Mapping[str, str]) -> None:
    """For a table that has no single fixations."""
    for name in sorted(TIMING_KEYS & renames.keys()):
        raise InputError(
            f"{option(name, renames[name])}: the table has no single fixations to cut. Give a file "
            "that has them, or leave this out."
        )


def _by_area(
    opened: Opened, renames: Mapping[str, str], inputs: Sequence[Column], outputs: Sequence[Column]
) -> Table:
    """The trials of an interest-area report, which has each item's dwell time and no order."""
    areas = Table(opened, inputs, outputs, renames, details=AREA, extras=[CORRECT])
    for name in (name for name in (_DWELL, _AREA) if name not in areas.sources):
        areas.refuse([Fault(np.ones(1, bool), (name,), f"there is no column {name}. Add it.")])
    trial = trial_numbers(areas, _AREA)
    table = by_trial(areas, trial, inputs, AREA)
    labels = pd.DataFrame(
        {"trial": trial, "label": areas.sheet.entries[areas.sources[_AREA].header]}
    )
    twice = (labels.duplicated() & areas.rows[_AREA].notna()).to_numpy()
    areas.refuse([Fault(twice, (_AREA,), f"it comes twice in a trial. {TOLD_APART}")])
    named = {column.name: column for column in outputs}
    for index, side in enumerate(SIDES):
        dwell = areas.rows[_DWELL].where(areas.rows[_AREA] == index).groupby(trial).sum(min_count=1)
        observe(table, named[f"{side}_dwell_ms"], dwell.to_numpy())
    table.cautions.append(
        f"Joined {len(trial):,} interest areas into the dwell times of {len(table.rows):,} trials. "
        "For the looks themselves, give a fixation report."
    )
    return table
