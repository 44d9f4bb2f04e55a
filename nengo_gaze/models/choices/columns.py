"""The columns of a table of choices."""

from collections.abc import Sequence

import pandas as pd

from nengo_gaze.process import Array
from nengo_gaze.tables import Column

SIDES = ("left", "right")

_LARGEST_VALUE = 1e12

VALUES = [f"{side}_value" for side in SIDES]
INPUTS = tuple(
    Column(
        name,
        f"worth of the {side} item; also read from {side}rating",
        low=-_LARGEST_VALUE,
        high=_LARGEST_VALUE,
    )
    for name, side in zip(VALUES, SIDES, strict=True)
)
OUTPUTS = (
    Column("choice", "the item whose barrier was reached", "category", choices=SIDES),
    Column("rt_ms", "both dwell times, plus the time on neither item"),
    Column("n_fixations", "looks at an item, the last included", "count"),
    Column("first_fixation", "the item looked at first", "category", choices=SIDES),
    Column("last_fixation", "the item looked at when the choice fell", "category", choices=SIDES),
    Column("left_dwell_ms", "total time on the left item"),
    Column("right_dwell_ms", "total time on the right item"),
    Column("first_fixation_ms", "length of the first fixation"),
    Column("last_fixation_ms", "length of the last fixation, which the choice cuts short"),
)

_ELSEWHERE = "fixation fix cross center centre middle background outside elsewhere other neither"

CORRECT = Column(
    "correct",
    "the better item was chosen; it stands in for the choice",
    "truth",
    spellings=(("correct", "true"), ("incorrect", "false"), ("error", "false")),
)

FIXATION = (
    Column(
        "fixation_ms",
        "its length",
        may_be_empty=True,
        low=0,
        recorded=True,
        aliases=(
            "event_duration",
            "fix_time",
            "fix_dur",
            "fix_duration",
            "fixation_duration",
            "current_fix_duration",
        ),
    ),
    Column(
        "fixated",
        "its item; empty for neither",
        "category",
        may_be_empty=True,
        choices=SIDES,
        codes=("1", "2"),
        aliases=(
            "roi",
            "aoi",
            "fix_item",
            "fix_loc",
            "fixated_item",
            "current_fix_interest_area_label",
        ),
        neither=tuple(_ELSEWHERE.split()),
    ),
    Column(
        "fix_num",
        "its place in the trial",
        may_be_empty=True,
        aliases=("fix_index", "fixation_index", "fixation_number", "current_fix_index"),
    ),
)
"""What a table with one row per fixation adds."""

AREA = (
    Column(
        "area_dwell_ms",
        "all time in the area",
        may_be_empty=True,
        low=0,
        recorded=True,
        aliases=("ia_dwell_time", "dwell_time", "total_duration_of_fixations"),
    ),
    Column(
        "area",
        "its item; empty for neither",
        "category",
        may_be_empty=True,
        choices=SIDES,
        aliases=("ia_label", "aoi", "interest_area"),
        neither=tuple(_ELSEWHERE.split()),
    ),
)
"""What a table with one row per trial and interest area adds."""


def item_names(n_items: int) -> Sequence[str]:
    """How each item's columns start: ``item_1`` and so on, or with 0 ``left`` and ``right``."""
    return [f"item_{number}" for number in range(1, n_items + 1)] or SIDES


def item_values(rows: pd.DataFrame, n_items: int) -> Array:
    """A (trials, items) array, NaN for an item that the trial lacks."""
    return rows[[f"{item}_value" for item in item_names(n_items)]].to_numpy(float)
