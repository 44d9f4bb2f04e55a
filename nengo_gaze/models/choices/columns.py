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
        f"the value of the {side} item; the column may also be named {side}rating",
        low=-_LARGEST_VALUE,
        high=_LARGEST_VALUE,
    )
    for name, side in zip(VALUES, SIDES, strict=True)
)
OUTPUTS = (
    Column(
        "choice",
        "the chosen item, whose decision barrier was reached first",
        "category",
        choices=SIDES,
    ),
    Column(
        "rt_ms", "the reaction time: both dwell times, plus the time spent looking at neither item"
    ),
    Column("n_fixations", "the number of looks at the items, including the last", "count"),
    Column("first_fixation", "the item looked at first", "category", choices=SIDES),
    Column(
        "last_fixation", "the item looked at when the choice was made", "category", choices=SIDES
    ),
    Column("left_dwell_ms", "the total time spent looking at the left item"),
    Column("right_dwell_ms", "the total time spent looking at the right item"),
    Column("first_fixation_ms", "the length of the first fixation"),
    Column("last_fixation_ms", "the length of the last fixation, which the choice cuts short"),
)

_ELSEWHERE = "fixation fix cross center centre middle background outside elsewhere other neither"

CORRECT = Column(
    "correct",
    "whether the better item was chosen; it can be given in place of the choice",
    "truth",
    spellings=(("correct", "true"), ("incorrect", "false"), ("error", "false")),
)

FIXATION = (
    Column(
        "fixation_ms",
        "how long the fixation lasted",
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
        "the item that was looked at; empty for neither",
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
        "the fixation's number in the trial",
        may_be_empty=True,
        aliases=("fix_index", "fixation_index", "fixation_number", "current_fix_index"),
    ),
)
"""What a table with one row per fixation adds."""

AREA = (
    Column(
        "area_dwell_ms",
        "the total time spent looking at the interest area",
        may_be_empty=True,
        low=0,
        recorded=True,
        aliases=("ia_dwell_time", "dwell_time", "total_duration_of_fixations"),
    ),
    Column(
        "area",
        "the item that was looked at; empty for neither",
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
