"""The columns of a table of numbered items."""

import dataclasses
import math

import numpy as np
import pandas as pd

from nengo_gaze.behaviour import looks
from nengo_gaze.models.choices import columns as pair
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column

MOST_ITEMS = 25

_RING_DEG, _GRID_DEG = 15.0, (10.0, 9.0)

LOOKS = tuple(
    Column(c.name, c.meaning, "count") if c.name == "fixated" else c for c in looks.COLUMNS
)


def names(count: int, part: str) -> list[str]:
    """Such as ``item_1_value``, for each item."""
    return [f"{item}_{part}" for item in pair.item_names(count)]


def labels(count: int) -> list[str]:
    """Of a signal with a dimension for each item."""
    return [f"item {number}" for number in range(1, count + 1)]


def of_items(rows: pd.DataFrame, part: str) -> Array:
    """A (trials, items) array of one column of every item."""
    return rows.filter(regex=rf"^item_\d+_{part}$").to_numpy(float, copy=True)


def value_columns(count: int) -> tuple[Column, ...]:
    """The first two items are in every trial."""
    return tuple(
        dataclasses.replace(
            pair.INPUTS[0],
            name=name,
            meaning="the value of the item" + "; empty if the trial lacks this item" * (index > 1),
            may_be_empty=index > 1,
        )
        for index, name in enumerate(names(count, "value"))
    )


def output_columns(count: int) -> tuple[Column, ...]:
    """Those of both models."""
    return (
        Column(
            "chosen_item",
            "the number of the chosen item",
            "count",
            low=1,
            high=count,
            aliases=("choice",),
        ),
        Column("rt_ms", "the time from the items' appearance to the response"),
        Column("n_fixations", "the number of looks at the items, including the last", "count"),
        Column("n_items_seen", "the number of different items that were looked at", "count"),
        Column("first_item", "the item looked at first", "count", low=1, high=count),
        Column("last_item", "the item looked at last", "count", low=1, high=count),
        *(
            Column(name, "the total time spent looking at the item")
            for name in names(count, "dwell_ms")
        ),
    )


def fixation_columns(count: int) -> tuple[Column, ...]:
    """What a table with one row per fixation adds."""
    numbers = tuple(map(str, range(1, count + 1)))
    return tuple(
        dataclasses.replace(c, choices=numbers, codes=numbers) if c.choices else c
        for c in pair.FIXATION
    )


def lead_of_best(rows: pd.DataFrame) -> Array:
    """The best value less the mean of the others, which says how easy a trial is."""
    values = of_items(rows, "value")
    best, count = np.nanmax(values, axis=1), np.isfinite(values).sum(axis=1)
    return best - (np.nansum(values, axis=1) - best) / (count - 1)


def of_item(table: Array, numbers: pd.Series) -> Array:
    """Each trial's entry in a (trials, items) array for an item's number, or NaN for none."""
    index = numbers.to_numpy(float, na_value=np.nan) - 1
    found = table[np.arange(len(table)), np.nan_to_num(index).astype(int)]
    return np.where(np.isnan(index), np.nan, found)


def default_layout(count: int) -> Array:
    """Two items stand left and right, three in a triangle, and more in rows from the top left."""
    if count <= 3:
        angles = np.radians([180, 0] if count == 2 else [210, 90, -30])
        return (_RING_DEG * np.column_stack([np.cos(angles), np.sin(angles)])).round(2)
    width = math.ceil(math.sqrt(count))
    row, column = np.divmod(np.arange(count), width)
    return np.column_stack([column - (width - 1) / 2, row[-1] / 2 - row]) * _GRID_DEG


def places(rows: pd.DataFrame) -> Array:
    """Each item's azimuth and elevation, as (trials, items, 2), and NaN for those not there."""
    there = np.isfinite(of_items(rows, "value"))
    found, unplaced = np.zeros((*there.shape, 2)), np.ones(len(rows), dtype=bool)
    if "item_1_azimuth_deg" in rows:
        given = np.stack([of_items(rows, f"{each}_deg") for each in ("azimuth", "elevation")], -1)
        found, unplaced = np.nan_to_num(given), np.isnan(given[..., 0]).all(axis=1)
    counts = there.sum(axis=1)
    for count in np.unique(counts[unplaced]):
        own = unplaced & (counts == count)
        found[there & own[:, None]] = np.tile(default_layout(count), (own.sum(), 1))
    return np.where(there[..., None], found, np.nan)
