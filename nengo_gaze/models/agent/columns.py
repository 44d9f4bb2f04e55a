"""The agent's columns, and the rule that spans them."""

import dataclasses
from collections.abc import Iterator

import numpy as np
import pandas as pd

from nengo_gaze.models.choices import columns as choice
from nengo_gaze.models.choices.columns import SIDES
from nengo_gaze.models.choices.items import columns as items
from nengo_gaze.models.deadline import DEADLINE, deadlines_ms
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tasks.timeline import Timeline, event

LEAST_SEPARATION_DEG = 20.0
"""Nearer items would merge in the reach field."""

PLACES = [f"{side}_{angle}_deg" for side in SIDES for angle in ("azimuth", "elevation")]
SOUND_PLACE = ["auditory_azimuth_deg", "auditory_elevation_deg"]

LONGEST_MS, LONGEST_REACH_MS = 600_000, 2000

SOUND = (
    Column(
        SOUND_PLACE[0],
        "the horizontal direction of a sound in space; empty if there is no sound",
        may_be_empty=True,
        low=-60,
        high=60,
    ),
    Column(
        SOUND_PLACE[1],
        "the vertical direction of the sound in space",
        default=0.0,
        low=-20,
        high=20,
    ),
    Column(
        "auditory_onset_ms",
        "when the sound starts, counting from the items' appearance",
        default=0.0,
        low=0,
        high=LONGEST_MS,
    ),
    Column(
        "auditory_duration_ms", "how long the sound lasts", default=300.0, low=0, high=LONGEST_MS
    ),
)
INPUTS = (
    Column(
        "left_azimuth_deg",
        "the horizontal direction of the left item in space",
        default=-15.0,
        low=-45,
        high=45,
    ),
    Column(
        "right_azimuth_deg",
        "the horizontal direction of the right item in space",
        default=15.0,
        low=-45,
        high=45,
    ),
    *choice.INPUTS,
    *(
        Column(
            f"{side}_elevation_deg",
            f"the vertical direction of the {side} item in space",
            default=0.0,
            low=-20,
            high=20,
        )
        for side in SIDES
    ),
    *SOUND,
    DEADLINE,
)

_MEANINGS = {
    "rt_ms": "the time from the items' appearance to the start of the reach",
    "last_fixation": "the last item looked at before the reach",
    "last_fixation_ms": "the length of the last fixation, up to the start of the reach",
}
OUTPUTS = (
    *(dataclasses.replace(c, meaning=_MEANINGS.get(c.name, c.meaning)) for c in choice.OUTPUTS),
    Column("reached", "the item that the hand touched", "category", choices=SIDES),
    Column(
        "endpoint_error_deg",
        "the angle between the hand and the chosen item, at the moment of touch",
    ),
    Column("gaze_shift_ms", "the mean duration of the gaze shifts"),
    Column("head_turn_deg", "the farthest that the head turned to either side"),
)


def faults(rows: pd.DataFrame) -> Iterator[Fault]:
    """The right item must stand well to the right of the left one."""
    apart = rows["right_azimuth_deg"] - rows["left_azimuth_deg"]
    yield Fault(
        (apart < LEAST_SEPARATION_DEG).to_numpy(),
        ("left_azimuth_deg", "right_azimuth_deg"),
        f"the right item must be at least {LEAST_SEPARATION_DEG:g} degrees to the right of the "
        "left one. Move them apart.",
    )


def places(rows: pd.DataFrame, n_items: int) -> Array:
    """Each item's azimuth and elevation, as (trials, items, 2)."""
    return items.places(rows) if n_items else rows[PLACES].to_numpy(float).reshape(-1, 2, 2)


def timeline(rows: pd.DataFrame, n_items: int, fixation_time: float) -> Timeline:
    """The fixation point, the sound and each item. With ``n_items`` of 0, left and right."""
    count, placed = len(rows), places(rows, n_items)
    onset_ms = rows["auditory_onset_ms"].round()
    length_ms = rows["auditory_duration_ms"].round() * rows["auditory_azimuth_deg"].notna()
    azimuth, elevation = rows[SOUND_PLACE].fillna(0).to_numpy(float).T
    events = {
        "fixation": event(count, on_ms=-np.inf if n_items else 0, off_ms=1000 * fixation_time),
        "sound": event(
            count,
            on_ms=onset_ms,
            off_ms=onset_ms + length_ms,
            azimuth=azimuth,
            elevation=elevation,
            is_sound=True,
        ),
    }
    for item, name in enumerate(choice.item_names(n_items)):
        azimuth, elevation = placed[:, item].T
        shown, on_ms = rows[f"{name}_value"].notna(), rows[f"{name}_onset_ms"] if n_items else 0
        events[name] = event(count, shown, on_ms=on_ms, azimuth=azimuth, elevation=elevation)
    return Timeline(events)


def time_limits(rows: pd.DataFrame, time_limit: float, await_reach: bool) -> Array:
    """A reach that starts by the deadline has time to arrive."""
    limits = (deadlines_ms(rows, np.inf) + LONGEST_REACH_MS * await_reach + 1) / 1000
    return np.where(np.isinf(limits), time_limit, limits)
