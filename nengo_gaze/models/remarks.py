"""Remarks on how a table was read, which commands print and Python functions warn about."""

import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

from nengo_gaze.errors import InputRemark
from nengo_gaze.models.base import Model
from nengo_gaze.tables.notes import Routine, counted
from nengo_gaze.tables.outliers import outlier_remarks
from nengo_gaze.tables.table import Table

_MOST_LISTED = 60


def table_remarks(table: Table, model: Model) -> list[str]:
    """The model's own remarks, then outliers, what was not read, and the defaults it took."""
    unread = table.unused_by_model()
    empty = {
        column: int(table.kept[column.name].isna().sum())
        for column in model.inputs
        if column.default is not None and column.name in table.kept
    }
    kept = [str(name) for name, is_kept in unread.items() if is_kept]
    dropped = [str(name) for name, is_kept in unread.items() if not is_kept]
    absent = [
        f"{column.name} {_shown(column.default)}"
        for column in model.inputs
        if column.default is not None and column.name not in table.kept
    ]
    filled = [
        f"{column.name} {_shown(column.default)} in {counted(count, 'trial')}"
        for column, count in empty.items()
        if count
    ]
    return [
        *model.remarks,
        *outlier_remarks(table, model.inputs, model.outputs),
        *_listing("Kept, but not read by the model", kept),
        *_listing("Not read by the model, and not kept in the results", dropped),
        *map(
            Routine,
            _listing("These columns are not in the table, so their defaults are used", absent),
        ),
        *map(Routine, _listing("These entries are empty, so their defaults are used", filled)),
    ]


def warn_of(remarks: Sequence[str]) -> None:
    """Tell a caller in Python, if any of the remarks is not `Routine`."""
    if all(isinstance(remark, Routine) for remark in remarks):
        return
    ours, frame, level = f"{Path(__file__).parents[1]}{os.sep}", sys._getframe(), 1
    while frame.f_back and (
        frame.f_code.co_filename.startswith(ours) or frame.f_globals.get("__name__") == "contextlib"
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn("\n".join(remarks), InputRemark, stacklevel=level)


def _shown(default: float | str | None) -> str:
    return f"{default:g}" if isinstance(default, float) else str(default)


def _listing(label: str, names: Sequence[str]) -> list[str]:
    """One remark that lists the names, or none if there are none."""
    n_more = len(names) - _MOST_LISTED
    more = f" and {n_more:,} more" * (n_more > 0)
    return [f"{label}: {', '.join(names[:_MOST_LISTED])}{more}."] if names else []
