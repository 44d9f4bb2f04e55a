"""The columns of a scene, and the rules that span them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from nengo_gaze.models.agent import columns as pair
from nengo_gaze.models.choices.items import columns as items
from nengo_gaze.models.choices.items.columns import names, of_items
from nengo_gaze.models.deadline import DEADLINE
from nengo_gaze.tables.columns import Column, Fault

LEAST_SEPARATION_DEG = 4.0
"""A saccade's own error could not tell nearer items apart."""

VIEW_DEG = {"azimuth": 45.0, "elevation": 30.0}


def inputs(count: int) -> tuple[Column, ...]:
    """Without places, a trial's items take the default layout."""
    places = [
        Column(name, f"the item's {angle} in space; {note}", may_be_empty=True)
        for angle, note in [
            ("azimuth", "if empty, the default layout is used"),
            ("elevation", "if empty, it is 0"),
        ]
        for name in names(count, f"{angle}_deg")
    ]
    onsets = [
        Column(name, "when the item appears", default=0.0, low=0, high=pair.LONGEST_MS)
        for name in names(count, "onset_ms")
    ]
    return (*items.value_columns(count), *places, *onsets, *pair.SOUND, DEADLINE)


def outputs(count: int) -> tuple[Column, ...]:
    """Those of ``addm``, and where the hand went."""
    return (
        *items.output_columns(count),
        Column(
            "reached_item",
            "the number of the item in the hand's direction; empty if several items lie in that "
            "direction",
            "count",
        ),
        Column(
            "endpoint_error_deg",
            "the angle between the hand and the chosen item, at the moment of touch",
        ),
    )


def faults(rows: pd.DataFrame) -> Iterator[Fault]:
    """Items are all placed or none is, lie in view and apart, and two are there from the start."""
    there, places = np.isfinite(of_items(rows, "value")), items.places(rows)
    count, azimuths = there.shape[1], of_items(rows, "azimuth_deg")
    is_placed = (np.isfinite(azimuths) | np.isfinite(of_items(rows, "elevation_deg"))).any(axis=1)
    of_azimuth = names(count, "azimuth_deg")
    for item, name in enumerate(of_azimuth):
        unplaced = is_placed & there[:, item] & np.isnan(azimuths[:, item])
        yield Fault(
            unplaced,
            (name,),
            "it is empty. Give a position for every item in the trial, or for none of them.",
        )
    for axis, (angle, limit) in enumerate(VIEW_DEG.items()):
        for item, name in enumerate(names(count, f"{angle}_deg")):
            problem = (
                f"the item is out of view. Keep it within {limit:g} degrees of straight ahead."
            )
            yield Fault(np.abs(places[:, item, axis]) > limit, (name,), problem)
    for one, other in zip(*np.triu_indices(count, 1), strict=True):
        yield Fault(
            np.hypot(*(places[:, one] - places[:, other]).T) < LEAST_SEPARATION_DEG,
            (of_azimuth[one], of_azimuth[other]),
            f"items {one + 1} and {other + 1} overlap. Put them {LEAST_SEPARATION_DEG:g} degrees "
            "apart or more.",
        )
    yield Fault(
        (there & (of_items(rows, "onset_ms") == 0)).sum(axis=1) < 2,
        tuple(names(2, "onset_ms")),
        "a lone item would be chosen at once. Show two or more from time zero.",
    )
