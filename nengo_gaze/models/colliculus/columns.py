"""The model's columns, and the rules that span them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nengo_gaze.models.colliculus.layout import FIELD_DEG
from nengo_gaze.process import Array
from nengo_gaze.tables import Column, Fault
from nengo_gaze.tasks.stimuli import HOLD, IGNORE, LOOK, ROLES
from nengo_gaze.tasks.timeline import Timeline, event

STIMULI = {"target": "light to look at", "distractor": "light to ignore", "auditory": "sound"}
AXES = ("azimuth", "elevation")

OFF_THE_MAP = (
    f"is off the map, which reaches {FIELD_DEG:g}° from the fovea in every direction. "
    "Bring it nearer."
)

_LONGEST_MS, _EARLIEST_MS = 60_000, -300


def place_columns(name: str) -> list[str]:
    """Those of a stimulus, of the ``saccade`` or of ``gaze``."""
    return [f"{name}_{axis}_deg" for axis in AXES]


def _stimulus(name: str, meaning: str) -> list[Column]:
    azimuth, elevation = place_columns(name)
    columns = [
        Column(
            azimuth,
            f"the horizontal direction of the {meaning}; leave both directions empty if there is "
            "none",
            may_be_empty=True,
        ),
        Column(
            elevation,
            "the stimulus's vertical direction; if only one of its two directions is given, the "
            "other is 0",
            may_be_empty=True,
        ),
        Column(
            f"{name}_intensity",
            "the stimulus's intensity; 1 is the usual strength, and 0 is off",
            default=1.0,
            low=0,
            high=10,
        ),
    ]
    if name != "target":
        onset = f"{name}_onset_ms"
        columns.append(
            Column(
                onset,
                "when the stimulus comes on, counting from time zero",
                default=0.0,
                low=_EARLIEST_MS,
                high=_LONGEST_MS,
            )
        )
    return columns


INPUTS = (
    *(column for name, meaning in STIMULI.items() for column in _stimulus(name, meaning)),
    Column(
        "gap_ms",
        "how long before time zero the fixation light goes off; if empty, it stays on",
        may_be_empty=True,
        low=-_LONGEST_MS,
        high=_LONGEST_MS,
    ),
    Column(
        "duration_ms",
        "the length of the trial, counting from time zero",
        default=800.0,
        low=1,
        high=_LONGEST_MS,
    ),
)
OUTPUTS = (
    Column("rt_ms", "the time from the target's onset (time zero) to the first saccade"),
    *(
        Column(name, "the horizontal (azimuth) or vertical (elevation) size of the first saccade")
        for name in place_columns("saccade")
    ),
    Column("n_saccades", "the number of saccades in the whole trial", "count"),
    *(
        Column(
            name,
            "the horizontal (azimuth) or vertical (elevation) direction of gaze when the trial "
            "ends",
        )
        for name in place_columns("gaze")
    ),
)


def present(rows: pd.DataFrame, name: str) -> Array:
    """Which rows have this stimulus."""
    return (
        rows[place_columns(name)].notna().any(axis=1) & (rows[f"{name}_intensity"] > 0)
    ).to_numpy()


def places(rows: pd.DataFrame, name: str) -> Array:
    """Each row's azimuth and elevation of a stimulus, with 0 for what is empty."""
    return rows[place_columns(name)].fillna(0).to_numpy(float)


def goals(rows: pd.DataFrame) -> Array:
    """Where each row asks gaze to go: to the target, or else to the sound. NaN is nowhere."""
    sound = np.where(present(rows, "auditory")[:, None], places(rows, "auditory"), np.nan)
    return np.where(present(rows, "target")[:, None], places(rows, "target"), sound)


def timeline(rows: pd.DataFrame) -> Timeline:
    """The sound is a goal only if there is no target."""
    count, (look, ignore, hold) = len(rows), map(ROLES.index, (LOOK, IGNORE, HOLD))
    roles: dict[str, ArrayLike] = {
        "target": look,
        "distractor": ignore,
        "auditory": np.where(present(rows, "target"), ignore, look),
    }
    events = {"fixation": event(count, on_ms=-np.inf, off_ms=-rows["gap_ms"], role=hold)}
    for name, role in roles.items():
        azimuth, elevation = places(rows, name).T
        events[name] = event(
            count,
            present(rows, name),
            on_ms=rows.get(f"{name}_onset_ms", 0),
            intensity=rows[f"{name}_intensity"],
            role=role,
            azimuth=azimuth,
            elevation=elevation,
            is_sound=name == "auditory",
        )
    return Timeline(events)


def faults(rows: pd.DataFrame) -> Iterator[Fault]:
    """Places off the map."""
    for name, meaning in STIMULI.items():
        is_off = np.hypot(*places(rows, name).T) > FIELD_DEG
        yield Fault(is_off, tuple(place_columns(name)), f"the {meaning} {OFF_THE_MAP}")
