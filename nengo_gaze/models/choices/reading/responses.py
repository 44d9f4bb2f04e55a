"""What people chose, and whether it follows what the table calls values."""

import math

import numpy as np

from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.models.choices.columns import CORRECT, OUTPUTS, SIDES, VALUES
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.parsing import typed
from nengo_gaze.tables.options import column_option
from nengo_gaze.tables.table import Table

AS_GIVEN, _COSTS, _ANGLES = _SCALES = ("as-given", "costs", "angles")
_TOOLBOX_ANGLES = np.arange(-15, 16, 5)
_LEAST_TRIALS = 20
_USUAL_SHARE = 0.7
"""Where values differ by more than their median gap, people take the better more often still."""


def add_observed(table: Table, column: Column, numbers: Array) -> None:
    """Give the table what people did, worked out from its other columns."""
    table.kept[f"observed_{column.name}"] = typed(numbers, column)
    table.unread.pop(column.name, None)


def interpret_choices(table: Table, scale: str | None) -> None:
    """Convert the values as ``scale`` says, and take the choices from accuracy if need be.

    Without a ``scale``, raise if the choices show that the values are something else.
    """
    if scale is not None:
        _convert(table, scale)
    if "choice" not in {*table.sources, *table.unread} and CORRECT.name in table.sources:
        _choices_from_accuracy(table)
    if scale is None:
        _check_choices_follow_values(table)


def _convert(table: Table, scale: str) -> None:
    if scale not in _SCALES:
        raise InputError(
            f"{column_option('values', scale)}: {unknown_name('kind', scale, _SCALES)}"
        )
    if scale == AS_GIVEN:
        return
    for side, name in zip(SIDES, VALUES, strict=True):
        given = table.rows[name]
        original = f"{side}_cost" if scale == _COSTS else f"{side}_angle_deg"
        if original not in table.kept:
            table.kept.insert(table.kept.columns.get_loc(name), original, given)
        table.rows[name] = table.kept[name] = 0 - given if scale == _COSTS else _of_angles(given)
    table.notes.append("values as -cost" if scale == _COSTS else "values as (15 - |angle|) / 5")


def _of_angles(angles: Array) -> Array:
    """As in Tavares, Perona and Rangel (2017)."""
    return (15 - np.abs(angles)) / 5


def _choices_from_accuracy(table: Table) -> None:
    correct, header = table.extras[CORRECT.name].to_numpy(), table.sources[CORRECT.name].header
    gap = (table.rows[VALUES[1]] - table.rows[VALUES[0]]).to_numpy()
    known = (gap != 0) & ~np.isnan(correct)
    choices = np.where(known, (gap > 0) == (correct == 1), np.nan)
    is_one_sided = len(set(choices[known])) == 1 and len(set(correct[known])) == 2
    if is_one_sided and known.sum() >= _LEAST_TRIALS / 2:
        table.unread["choice"] = (
            f"{table.sheet.at_header}, column {header}: this column seems to say which side is "
            "better, and not whether that side was chosen. Name the column of choices with "
            f"{column_option('choice', 'YOURS')}."
        )
    elif known.any():
        add_observed(table, OUTPUTS[0], choices)
        ties = f" (left empty in the {n:,} with equal values)" if (n := (gap == 0).sum()) else ""
        table.notes.append(f"choices worked out from {header} and the better item{ties}")


def _check_choices_follow_values(table: Table) -> None:
    values, header = table.rows[VALUES].to_numpy(), table.sources[VALUES[0]].header
    choices = table.kept.get("observed_choice")
    sides = np.full(len(values), np.nan)
    if choices is not None:
        sides = choices.map({"left": 0.0, "right": 1.0}).to_numpy(dtype=float, na_value=np.nan)
    share, error = _share_of_better(values, sides)
    is_unfollowed = share - 3 * error < 0.5 and share + 2 * error < _USUAL_SHARE
    near_share, near_error = _share_of_better(_of_angles(values), sides)
    are_angles = (values < 0).any() and (
        (is_unfollowed and near_share - 3 * near_error > max(0.5, 1 - share))
        or (
            header == "item_left"
            and np.isin(values, _TOOLBOX_ANGLES).all()
            and not share > _USUAL_SHARE
        )
    )
    if are_angles:
        problem = "these seem to be angles, where the angle nearer to 0 is the better one"
        remedy = f"Use {column_option('values', _ANGLES)} to convert them to (15 - |angle|) / 5"
    elif is_unfollowed:
        problem = (
            "the choices do not follow these values: where one was clearly higher, it was chosen "
            f"in {share:.0%} of trials"
        )
        example = column_option(VALUES[0], "YOURS")
        remedy = f"If other columns hold the values, name them, as in {example}"
        if share + 3 * error < 0.5:
            codes = column_option("choice", "YOURS:left=CODE,right=CODE")
            remedy = (
                f"If lower is better, use {column_option('values', _COSTS)}. If left and right "
                f"are swapped, state your codes for them with {codes}"
            )
    else:
        return
    headers = " and ".join(str(table.sources[name].header) for name in VALUES)
    raise InputError(
        f"{table.sheet.at_header}, columns {headers}: {problem}. {remedy}. If the values are "
        f"correct as they are, use {column_option('values', AS_GIVEN)}."
    )


def _share_of_better(values: Array, sides: Array) -> tuple[float, float]:
    """How often the higher value won where the gap is wide, and that share's error by chance."""
    gaps = np.where(np.isnan(sides), 0, values[:, 1] - values[:, 0])
    if not gaps.any():
        return math.nan, math.nan
    is_wide = np.abs(gaps) >= np.median(np.abs(gaps[gaps != 0]))
    if is_wide.sum() < _LEAST_TRIALS:
        return math.nan, math.nan
    return float(np.mean((gaps > 0)[is_wide] == sides[is_wide])), 0.5 / math.sqrt(is_wide.sum())
