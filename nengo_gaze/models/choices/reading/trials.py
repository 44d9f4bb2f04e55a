"""Reading a table of choices, whether its rows are trials, fixations or interest areas."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, option
from nengo_gaze.models.choices.columns import AREA, CORRECT, FIXATION, SIDES, item_names
from nengo_gaze.models.choices.items import columns as items
from nengo_gaze.models.choices.reading.fixations import (
    FIXATION_KEYS,
    FixationTable,
    refuse_unplaced_looks,
)
from nengo_gaze.models.choices.reading.joining import by_trial, trial_keys_hint, trial_numbers
from nengo_gaze.models.choices.reading.look_times import check_dwells
from nengo_gaze.models.choices.reading.responses import (
    AS_GIVEN,
    add_observed,
    interpret_choices,
)
from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tables.headers.matching import Headers
from nengo_gaze.tables.opening import AlsoRead, Opened
from nengo_gaze.tables.options import LOOK_TIMING, NO_COLUMN, column_option
from nengo_gaze.tables.reading import Wanted
from nengo_gaze.tables.table import Table

_DWELL, _AREA = (column.name for column in AREA)
_LENGTH, _ITEM = (column.name for column in FIXATION[:2])
_AREA_KEYS = {_DWELL, _AREA, "area_dwell_s"}

ALSO_READ = AlsoRead(
    options=("fixations", "values", *LOOK_TIMING),
    columns=(*AREA, CORRECT),
    fixations=FIXATION,
    headers=r"item\d+[a-z]+|itemvalue\d+|chosenitem",
)


def read_choices(
    opened: Opened, inputs: Sequence[Column], outputs: Sequence[Column], n_items: int = 0
) -> tuple[Table, FixationTable | None]:
    """A table with one row per trial, and its fixations if it has any.

    With ``n_items`` of 0 the items are left and right. Only those can be read from a report of
    interest areas, have their values converted, or have their choices taken from accuracy.
    """
    options, fixations = opened.options, None
    if n_items and options.values not in (None, AS_GIVEN):
        raise InputError(
            f"{option('columns')} values: the values of numbered items cannot be converted. Leave "
            "this option out."
        )
    wanted = Wanted(inputs, outputs, FIXATION, (CORRECT,))
    if n_items:
        wanted = Wanted(inputs, outputs, items.fixation_columns(n_items))
    area_keys = set() if n_items else _AREA_KEYS

    row = "fixation" if opened.fixations else _kind_of_row(opened, wanted, n_items)
    if row == "fixation":
        fixations = FixationTable(opened, options.renames_without(*area_keys), wanted, n_items)
        table = fixations.table
    else:
        for name, event in options.look_timing.items():
            raise InputError(
                f"{column_option(name, event)}: the table has no individual fixations to trim. "
                "Give a file that has them, or leave this option out."
            )
        if row == "area":
            table = _by_area(opened, options.renames_without(*FIXATION_KEYS), inputs, outputs)
        else:
            renames = options.renames_without(*FIXATION_KEYS, *area_keys)
            table = Table(opened, inputs, outputs, renames, extras=wanted.extras)
            table.cautions += _unused_mappings(options.renames)
        check_dwells(table)

    if n_items:
        _refuse_absent_items(table, fixations)
    else:
        interpret_choices(table, options.values)
    return table, fixations


def _kind_of_row(
    opened: Opened, wanted: Wanted, n_items: int
) -> Literal["trial", "fixation", "area"]:
    """A row is a fixation or an area if a file has two of its columns.

    With a left and a right item, it is enough that the user maps one.
    """
    renames, inputs, areas = opened.options.renames, wanted.inputs, () if n_items else AREA
    headers = Headers(
        (*inputs, *wanted.details, *areas), (*wanted.outputs, *wanted.extras), renames
    )
    declined = {name for name, yours in renames.items() if yours == NO_COLUMN}
    if declined.isdisjoint(FIXATION_KEYS):
        remedy = f"To ignore the fixations, use {column_option(_LENGTH, NO_COLUMN)}."
        refuse_unplaced_looks(opened, remedy)
    sheets = [s for s in opened.sheets if not s.was_found or headers.sees(s, inputs)]

    def is_mapped(keys: set[str]) -> bool:
        return not n_items and bool(keys & renames.keys() - declined)

    def has_two(columns: Sequence[Column]) -> bool:
        columns = [column for column in columns if column.name not in declined]
        return any(sum(headers.sees(s, [c]) for c in columns) > 1 for s in sheets or opened.sheets)

    if is_mapped(FIXATION_KEYS) or (_LENGTH not in declined and has_two(wanted.details)):
        names = [f"{item}_value" for item in item_names(n_items)[:2]]
        values = [column for column in inputs if column.name in set(names) - declined]
        if not any(headers.sees(sheet, values) for sheet in opened.sheets):
            sheet = opened.sheets[0]
            raise InputError(
                f"{sheet.at_header}: there are fixations, but no {' or '.join(names)}. Name your "
                f"columns of values, as in {column_option(names[0], 'YOURS')}, or give the table "
                f"of trials and add {column_option('fixations', sheet.name)}."
            )
        return "fixation"
    return "area" if is_mapped(_AREA_KEYS) or has_two(areas) else "trial"


def _unused_mappings(renames: Mapping[str, str]) -> list[str]:
    """A remark on each column of fixations that is mapped in a table of trials."""
    return [
        f"{column_option(name, yours)} has no effect: each row was read as a trial. A table of "
        f"fixations needs both {_LENGTH} and {_ITEM}."
        for name, yours in renames.items()
        if name in FIXATION_KEYS and yours != NO_COLUMN
    ]


def _refuse_absent_items(table: Table, fixations: FixationTable | None) -> None:
    """People can neither look at nor choose an item that the trial lacks."""
    absent = np.isnan(items.of_items(table.rows, "value"))
    problem = "that item has no value in this trial. Give it one."
    if fixations:
        trial, item = fixations.looks[["trial", "fixated"]].to_numpy(int).T
        rows = np.isin(np.arange(len(absent)), trial[absent[trial, item]])
        table.refuse([Fault(rows, ("fixated",), problem)])
    if (chosen := table.kept.get("observed_chosen_item")) is not None:
        table.refuse([Fault(items.of_item(absent, chosen) == 1, ("chosen_item",), problem)])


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
    areas.refuse(
        [
            Fault(
                twice,
                (_AREA,),
                f"this interest area appears twice in one trial. {trial_keys_hint()}",
            )
        ]
    )
    named = {column.name: column for column in outputs}
    for index, side in enumerate(SIDES):
        dwell = areas.rows[_DWELL].where(areas.rows[_AREA] == index).groupby(trial).sum(min_count=1)
        add_observed(table, named[f"{side}_dwell_ms"], dwell.to_numpy())
    table.cautions.append(
        f"Joined {len(trial):,} interest areas into the dwell times of {len(table.rows):,} "
        "trials. To use the individual fixations, give a fixation report."
    )
    return table
