"""What an observer reports of a choice among any number of items, and the outputs that follow."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

from nengo_gaze.behaviour import looks
from nengo_gaze.models.choices.columns import item_names, item_values
from nengo_gaze.process import Array, Channels


def choice_report(n_items: int, most_looks: int | None = None) -> Channels:
    """How a report begins. ``rt_ms`` is 0 until the response, and ``chosen_item`` counts from 1.

    With ``n_items`` of 0 the items are left and right. Numbered items draw more looks.
    """
    most_looks = most_looks or looks.MOST_LOGGED * (2 if n_items else 1)
    return Channels(done=1, rt_ms=1, chosen_item=1, looks=looks.record(n_items or 2, most_looks))


def choice_outcomes(rows: pd.DataFrame, report: SimpleNamespace, n_items: int) -> dict[str, Array]:
    """The outputs that the models share, from a report that has been split."""
    made = looks.read(report.looks, n_items or 2)
    chosen, first, last = (
        np.where(item > 0, item, np.nan)
        for item in (report.chosen_item, made.first.item, made.last.item)
    )
    found = {"rt_ms": report.rt_ms, "n_fixations": made.count}
    dwells_ms = np.where(np.isfinite(item_values(rows, n_items)), made.dwell_ms, np.nan)
    for item, dwell_ms in zip(item_names(n_items), dwells_ms.T, strict=True):
        found[f"{item}_dwell_ms"] = dwell_ms
    if n_items:
        found |= {"chosen_item": chosen, "first_item": first, "last_item": last}
        found["n_items_seen"] = (made.dwell_ms > 0).sum(axis=1)
    else:
        found |= {"choice": chosen - 1, "first_fixation": first - 1, "last_fixation": last - 1}
        for name, look in [("first_fixation_ms", made.first), ("last_fixation_ms", made.last)]:
            found[name] = np.where(made.count > 0, look.length_ms, np.nan)
    return {name: np.where(report.rt_ms > 0, np.rint(each), np.nan) for name, each in found.items()}


def choice_looks(report: SimpleNamespace, n_items: int) -> pd.DataFrame:
    """A row for each look in a report that has been split."""
    return looks.table(looks.read(report.looks, n_items or 2).log, numbered=n_items > 0)
