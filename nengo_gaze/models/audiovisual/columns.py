"""The table's columns, and the rules that span them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.models.audiovisual.channels import PLANS
from nengo_gaze.models.audiovisual.parameters import FIELD_DEG
from nengo_gaze.models.eye_head.columns import LANDING_COLUMNS
from nengo_gaze.process import Array
from nengo_gaze.tables import Column, Fault
from nengo_gaze.tasks.timeline import Timeline, event

SENSES = ("visual", "auditory")
STIMULI = (*SENSES, "second_light")
AXES = ("azimuth", "elevation")
USUAL_RELIABILITY = {"light": 0.5, "sound": 0.4}
"""That of a stimulus whose intensity is 1."""

_LONGEST_MS = 60_000


def _usual_reliability(name: str) -> float:
    return USUAL_RELIABILITY["sound" if name == "auditory" else "light"]


def _stimulus(name: str, thing: str, onset_ms: float = 200.0) -> list[Column]:
    place = {"low": -FIELD_DEG, "high": FIELD_DEG}
    time = {"low": 0, "high": _LONGEST_MS}
    fields: dict[str, tuple[str, dict]] = {
        "azimuth_deg": (
            f"the stimulus's direction to the right of the fovea; empty if there is no {thing}",
            {"may_be_empty": True, **place},
        ),
        "elevation_deg": ("the stimulus's direction above the fovea", {"default": 0.0, **place}),
        "onset_ms": (f"when the {thing} comes on", {"default": onset_ms, **time}),
        "duration_ms": ("how long the stimulus stays on", {"default": 300.0, **time}),
        "reliability": (
            "how reliable the stimulus's position is",
            {"default": _usual_reliability(name), "low": 0, "high": 1},
        ),
    }
    return [Column(f"{name}_{field}", meaning, **more) for field, (meaning, more) in fields.items()]


def _travel(sense: str, thing: str) -> list[Column]:
    span: dict[str, Any] = {"default": 0.0, "low": -2 * FIELD_DEG, "high": 2 * FIELD_DEG}
    return [
        Column(
            f"{sense}_travel_{axis}_deg", f"how far {way} the {thing} moves while it is on", **span
        )
        for axis, way in zip(AXES, ("right", "up"), strict=True)
    ]


FORCED_REPORT = Column(
    "forced_report_ms",
    "when the judgement common_cause must be reported; if empty, it is reported after the stimuli "
    "end",
    may_be_empty=True,
    low=1,
    high=2 * _LONGEST_MS,
)
INPUTS = (
    *_stimulus("visual", "light"),
    *_stimulus("auditory", "sound"),
    *_travel("visual", "light"),
    *_travel("auditory", "sound"),
    *_stimulus("second_light", "second light", onset_ms=500.0),
    FORCED_REPORT,
)
OUTPUTS = (
    Column(
        "common_cause",
        "whether the light and the sound were judged to have one source, after both ended or at "
        "forced_report_ms; empty if there was only one stimulus",
        "truth",
    ),
    Column(
        "winner",
        "the plan that had won when GO triggered the gaze shift",
        "category",
        choices=PLANS,
    ),
    Column(
        "goal_azimuth_deg", "the horizontal direction held in GOAL when GO triggers the gaze shift"
    ),
    Column(
        "goal_elevation_deg", "the vertical direction held in GOAL when GO triggers the gaze shift"
    ),
    Column("rt_ms", "the time from the first stimulus's onset to the start of the gaze shift"),
    *LANDING_COLUMNS,
)


def present(rows: pd.DataFrame, stimulus: str) -> Array:
    """Which rows have one of `STIMULI`."""
    placed = rows[f"{stimulus}_azimuth_deg"].notna()
    return (placed & (rows[f"{stimulus}_duration_ms"] > 0)).to_numpy()


def timeline(rows: pd.DataFrame) -> Timeline:
    """The thesis's task."""
    events = {}
    for name in STIMULI:
        onset = rows[f"{name}_onset_ms"].round()
        events[name] = event(
            len(rows),
            present(rows, name),
            on_ms=onset,
            off_ms=onset + rows[f"{name}_duration_ms"].round(),
            intensity=rows[f"{name}_reliability"] / _usual_reliability(name),
            azimuth=rows[f"{name}_azimuth_deg"],
            elevation=rows[f"{name}_elevation_deg"],
            is_sound=name == "auditory",
        )
    return Timeline(events)


def travel(rows: pd.DataFrame) -> Array:
    """How far each of `STIMULI` moves, as (trials, stimuli, axes)."""
    names = [f"{name}_travel_{axis}_deg" for name in STIMULI for axis in AXES]
    return rows.reindex(columns=names).fillna(0).to_numpy(float).reshape(len(rows), -1, len(AXES))


def faults(rows: pd.DataFrame) -> Iterator[Fault]:
    """The rows that describe no possible trial."""
    places = tuple(f"{sense}_azimuth_deg" for sense in SENSES)
    placed = rows[list(places)].notna().any(axis=1).to_numpy()
    yield Fault(~placed, places, "there is no stimulus. Give an azimuth for a light or a sound.")
    yield Fault(
        placed & ~present(rows, "visual") & ~present(rows, "auditory"),
        tuple(f"{sense}_duration_ms" for sense in SENSES),
        "there is no stimulus. Give the light or the sound a duration above 0.",
    )
    for name in STIMULI:
        azimuth = f"{name}_azimuth_deg"
        yield Fault(
            (rows[azimuth].isna() & (rows[f"{name}_elevation_deg"] != 0)).to_numpy(),
            (azimuth,),
            "there is an elevation but no azimuth. Give both or neither.",
        )
    for sense in SENSES:
        for axis in AXES:
            start, travel = f"{sense}_{axis}_deg", f"{sense}_travel_{axis}_deg"
            yield Fault(
                np.abs(rows[start] + rows[travel]).to_numpy() > FIELD_DEG,
                (start, travel),
                f"the stimulus would end beyond ±{FIELD_DEG:g} degrees. Shorten its travel.",
            )
    first_end = rows["visual_onset_ms"] + rows["visual_duration_ms"]
    follows = present(rows, "visual") & (rows["second_light_onset_ms"] >= first_end).to_numpy()
    yield Fault(
        present(rows, "second_light") & ~follows,
        ("second_light_onset_ms",),
        "the model sees one light at a time. Give a first light, and start the second once "
        "that has ended.",
    )
