"""Numbers that lie far from all the others, as a slip of the finger or a long pause does."""

from collections.abc import Iterator, Sequence

import numpy as np

from nengo_gaze.errors import option
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.table import Table

_USUAL_SHARE, _FAR, _UNUSUAL = 0.9, 5, 3
_LEAST_TRIALS, _MOST_NAMED = 10, 3


def is_usual(numbers: Array) -> Array:
    """A mask that is false for outliers, so that they can be left out of a mean or a spread."""
    middle, reach = _usual(numbers)
    return ~(np.abs(numbers - middle) > _UNUSUAL * (reach or np.inf))


def outlier_remarks(
    table: Table, inputs: Sequence[Column], outputs: Sequence[Column]
) -> Iterator[str]:
    """In a table of people's trials, a line for each input or recorded time that has outliers."""
    observed = [column for column in outputs if f"observed_{column.name}" in table.kept]
    if not observed or len(table.kept) < _LEAST_TRIALS:
        return
    for column in inputs:
        if column.kind == "number" and column.name in table.kept and not column.is_setting:
            numbers = table.kept[column.name].to_numpy(float, na_value=np.nan)
            middle, reach = _usual(numbers)
            far = np.abs(numbers - middle) > _FAR * (reach or np.inf)
            yield from _remark(table, column.name, numbers, far)
    times = [c.name for c in observed if c.name == "rt_ms"]
    for name in times or [c.name for c in observed if c.name.endswith("dwell_ms")]:
        numbers = table.kept[f"observed_{name}"].to_numpy(float, na_value=np.nan)
        if np.isfinite(numbers).sum() >= _LEAST_TRIALS:
            quick, slow = np.nanquantile(
                numbers, [1 - _USUAL_SHARE, _USUAL_SHARE], method="nearest"
            )
            far = (numbers > _FAR * slow) & (slow > 0)
            yield from _remark(table, name, numbers, far | (bool(times) & (numbers < quick / _FAR)))


def _usual(numbers: Array) -> tuple[float, float]:
    """The median, and the distance from it within which nine in ten lie."""
    known = np.asarray(numbers, dtype=float)
    known = known[np.isfinite(known)]
    if not len(known):
        return 0.0, 0.0
    middle = float(np.median(known))
    return middle, float(np.quantile(np.abs(known - middle), _USUAL_SHARE, method="lower"))


def _remark(table: Table, name: str, numbers: Array, far: Array) -> Iterator[str]:
    if not far.any():
        return
    rows, others = np.flatnonzero(far), numbers[~far]
    rows = rows[np.argsort(-np.abs(numbers[rows] - np.nanmedian(others)), kind="stable")]
    named = "; ".join(f"{numbers[row]:g} in {table.place(row)}" for row in rows[:_MOST_NAMED])
    more = f"; and {len(rows) - _MOST_NAMED:,} more" * (len(rows) > _MOST_NAMED)
    yield (
        f"Some values of {name} lie far from the others ({np.nanmin(others):g} to "
        f"{np.nanmax(others):g}): {named}{more}. Correct any that are mistakes, or leave their "
        f"trials out with {option('where')}."
    )
