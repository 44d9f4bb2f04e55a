"""The layouts that the field passes around. Each is written as a user would write ``columns``."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Layout:
    """A table that has every header in ``signature`` is read with ``columns``.

    A header in ``third_item`` shows a choice among more items than a left and a right one.
    """

    name: str
    signature: tuple[str, ...]
    columns: Mapping[str, str]
    third_item: str | None = None


_TOOLBOX = "the aDDM-Toolbox layout"
_TOOLBOX_ITEMS = {"fixated": "fix_item:left=1,right=2,missed=0,missed=3"}
_KRAJBICH = "the layout of Krajbich et al. (2010)"
_ONE_IS_LEFT = {"choice": "choice:left=1,right=0"}

LAYOUTS = (
    Layout(
        _TOOLBOX,
        ("parcode", "item_left", "item_right"),
        {
            "subject": "parcode",
            "left_value": "item_left",
            "right_value": "item_right",
            "choice": "choice:left=-1,right=1",
            **_TOOLBOX_ITEMS,
        },
    ),
    Layout(_TOOLBOX, ("parcode", "fix_item", "fix_time"), {"subject": "parcode", **_TOOLBOX_ITEMS}),
    Layout(
        "the GLAM layout",
        ("item_value_0", "item_value_1"),
        {
            "left_value": "item_value_0",
            "right_value": "item_value_1",
            "choice": "choice:left=0,right=1",
        },
        third_item="item_value_2",
    ),
    Layout(_KRAJBICH, ("event_duration", "roi"), _ONE_IS_LEFT),
    Layout(_KRAJBICH, ("leftrating", "rightrating", "fix_num"), _ONE_IS_LEFT),
)
