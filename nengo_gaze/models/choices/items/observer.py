"""Keeps count of the looks at numbered items."""

from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.behaviour import looks
from nengo_gaze.models.choices.items import columns
from nengo_gaze.process import Array, Channels

MOST_LOGGED = 2 * looks.MOST_LOGGED


def report(count: int) -> Channels:
    """How an observer's report begins. Items are numbered from 1, and ``rt_ms`` is 0 until then."""
    log = dict.fromkeys(("look_items", "look_onsets_ms", "looks_ms"), MOST_LOGGED)
    sums = dict.fromkeys(("done", "rt_ms", "chosen_item", "n_fixations", "last_item"), 1)
    return Channels(**sums, dwell_ms=count, **log)


def number_of(marks: Any) -> int:
    """That of the item that is most marked, if any is above a half, or else 0."""
    number, most = 0, 0.5
    for item in range(len(marks)):
        if marks[item] > most:
            number, most = item + 1, marks[item]
    return number


def log_look(fovea: Any, out: Any, now_ms: float, step_ms: float) -> None:
    """Successive fixations on one item are one look."""
    number = number_of(fovea)
    if not number:
        return
    if number != out.last_item:
        out.last_item, out.n_fixations = number, out.n_fixations + 1
    look = int(out.n_fixations) - 1
    out.dwell_ms[number - 1] += step_ms
    if look < MOST_LOGGED:
        if not out.looks_ms[look]:
            out.look_items[look], out.look_onsets_ms[look] = number, now_ms
        out.looks_ms[look] += step_ms


def outcomes(rows: pd.DataFrame, made: Any) -> dict[str, Array]:
    """The shared outputs, from a report that has been split."""
    there = np.isfinite(columns.of_items(rows, "value"))
    dwells = np.where(there, made.dwell_ms, np.nan).T
    items = {"chosen_item": made.chosen_item, "first_item": made.look_items[:, 0]}
    items["last_item"] = made.last_item
    found = {
        **{name: np.where(numbers > 0, numbers, np.nan) for name, numbers in items.items()},
        "rt_ms": made.rt_ms,
        "n_fixations": made.n_fixations,
        "n_items_seen": (made.dwell_ms > 0).sum(axis=1),
        **dict(zip(columns.names(len(dwells), "dwell_ms"), dwells, strict=True)),
    }
    return {name: np.where(made.rt_ms > 0, np.rint(each), np.nan) for name, each in found.items()}


def looks_table(made: Any) -> pd.DataFrame:
    """A row for each look in a report that has been split."""
    return looks.table(made.look_items, *np.rint([made.look_onsets_ms, made.looks_ms]))
