"""Rows of light and sound in; a causal judgement and a gaze shift out."""

from collections.abc import Iterable, Mapping
from typing import Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nengo_gaze import noise
from nengo_gaze.models.audiovisual.channels import PLANS, SIGNALS
from nengo_gaze.models.audiovisual.equations import AudioVisualEquations
from nengo_gaze.models.audiovisual.fit_plan import AudioVisualPlan
from nengo_gaze.models.audiovisual.modality import MODALITY, apply_modality
from nengo_gaze.models.audiovisual.network import AudioVisual
from nengo_gaze.models.audiovisual.observer import REPORT, Observer
from nengo_gaze.models.audiovisual.paper import designs
from nengo_gaze.models.audiovisual.parameters import FIELD_DEG, AudioVisualParameters
from nengo_gaze.models.audiovisual.summary import plot_summary
from nengo_gaze.models.audiovisual.world import LEAD_IN, SCHEDULE, SETTINGS, World
from nengo_gaze.models.base import Model
from nengo_gaze.models.beside import beside
from nengo_gaze.models.eye_head.columns import LANDING_COLUMNS, landing
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.process import Array
from nengo_gaze.tables import Column, Fault
from nengo_gaze.tables.table import Table, TableLike

_SENSES = ("visual", "auditory")
_LONGEST_MS = 60_000
_AFTERMATH = 0.2
"""Seconds that a trial lasts at least beyond its stimuli, for the final decision."""


def _stimulus_columns(sense: str, thing: str, reliability: float) -> list[Column]:
    place = {"low": -FIELD_DEG, "high": FIELD_DEG}
    time = {"low": 0, "high": _LONGEST_MS}
    fields: dict[str, tuple[str, dict]] = {
        "azimuth_deg": (
            f"right of the fovea; empty for no {thing}",
            {"may_be_empty": True, **place},
        ),
        "elevation_deg": ("above the fovea", {"default": 0.0, **place}),
        "onset_ms": (f"when the {thing} comes on", {"default": 200.0, **time}),
        "duration_ms": ("how long it stays on", {"default": 300.0, **time}),
        "reliability": (
            "how far its place is trusted",
            {"default": reliability, "low": 0, "high": 1},
        ),
    }
    return [Column(f"{sense}_{name}", meaning, **more) for name, (meaning, more) in fields.items()]


def _present(rows: pd.DataFrame, sense: str) -> Array:
    return (rows[f"{sense}_azimuth_deg"].notna() & (rows[f"{sense}_duration_ms"] > 0)).to_numpy()


def _schedules(rows: pd.DataFrame) -> dict[str, Array]:
    schedules = {}
    for sense, other in zip(_SENSES, reversed(_SENSES), strict=True):
        present = _present(rows, sense)
        onset = np.where(present, rows[f"{sense}_onset_ms"], rows[f"{other}_onset_ms"]).round()
        schedules[sense] = SCHEDULE.join(
            len(rows),
            onset=onset / 1000,
            offset=(onset + present * rows[f"{sense}_duration_ms"].round()) / 1000,
            reliability=rows[f"{sense}_reliability"],
            place=rows[[f"{sense}_azimuth_deg", f"{sense}_elevation_deg"]].fillna(0),
        )
    return schedules


class AudioVisualModel(Model):
    """Chapters 2 to 4 of the thesis as one model."""

    name = "audiovisual"
    title = "causal inference on a light and a sound, and the gaze shift that follows"
    citation = "Daemi (2016), doctoral thesis, chapters 2 and 3"
    defaults = AudioVisualParameters()
    signals = SIGNALS
    fit_plan = AudioVisualPlan
    experiments = beside("paper.claims", "EXPERIMENTS")
    lead_in = LEAD_IN
    inputs = (
        *_stimulus_columns("visual", "light", 0.5),
        *_stimulus_columns("auditory", "sound", 0.4),
    )
    outputs = (
        Column(
            "common_cause",
            "one source, judged after both have ended; empty with one stimulus",
            "truth",
        ),
        Column("winner", "the plan released when GO fires", "category", choices=PLANS),
        Column("goal_azimuth_deg", "GOAL when GO fires"),
        Column("goal_elevation_deg", "GOAL when GO fires"),
        Column("rt_ms", "from the first onset to GO, plus any non-decision time"),
        *LANDING_COLUMNS,
    )

    def design(self) -> pd.DataFrame:
        return designs.thesis()

    def read(self, source: TableLike, renames: Mapping[str, str]) -> tuple[Table, Self]:
        others = {name: yours for name, yours in renames.items() if name != MODALITY}
        table, informed = super().read(source, others)
        apply_modality(table, renames.get(MODALITY))
        informed.remarks = table.remarks
        return table, informed

    def faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        places = tuple(f"{sense}_azimuth_deg" for sense in _SENSES)
        placed = rows[list(places)].notna().any(axis=1).to_numpy()
        yield Fault(
            ~placed, places, "there is no stimulus. Give an azimuth for a light or a sound."
        )
        yield Fault(
            placed & ~_present(rows, "visual") & ~_present(rows, "auditory"),
            tuple(f"{sense}_duration_ms" for sense in _SENSES),
            "there is no stimulus. Give the light or the sound a duration above 0.",
        )
        for sense in _SENSES:
            yield Fault(
                (
                    rows[f"{sense}_azimuth_deg"].isna() & (rows[f"{sense}_elevation_deg"] != 0)
                ).to_numpy(),
                (f"{sense}_azimuth_deg",),
                "there is an elevation but no azimuth. Give both or neither.",
            )

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        p, schedules = self.params, _schedules(rows)
        light, sound = (SCHEDULE.split(schedules[sense]).place for sense in _SENSES)
        errors, (lapse, delay) = noise.normal(keys, 0, 4), noise.uniform(keys, 0, 2, stream=1).T
        light += p.visual_noise * errors[:, :2]
        sound += p.auditory_noise * errors[:, 2:]
        # A guess puts the sound at the light, or as often half the field away from it.
        guessed = (lapse < p.lapse_rate) & _present(rows, "visual")
        away = np.where(lapse < p.lapse_rate / 2, 0, np.copysign(FIELD_DEG, -light[:, 0]))
        sound[guessed] = (light + np.outer(away, [1, 0]))[guessed]
        for place in (light, sound):
            np.clip(place, -FIELD_DEG, FIELD_DEG, out=place)
        delay = p.non_decision_time - p.non_decision_spread * np.log(delay)
        return SETTINGS.join(len(rows), **schedules, delay=delay)

    def time_limits(self, rows: pd.DataFrame) -> Array:
        offsets = [schedule[:, SCHEDULE["offset"]] for schedule in _schedules(rows).values()]
        return np.max(offsets, axis=0) + max(self.params.response_window, _AFTERMATH)

    def world(self) -> World:
        return World()

    def network(self, seed: int) -> AudioVisual:
        return AudioVisual(self.params, seed=seed)

    def equations(self) -> AudioVisualEquations:
        return AudioVisualEquations(self.params)

    def observer(self) -> Observer:
        return Observer()

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        report = REPORT.split(reports)
        goal = POSE.split(report.pose).goal
        movement = {
            "winner": report.winner,
            "goal_azimuth_deg": goal[:, 0],
            "goal_elevation_deg": goal[:, 1],
            "rt_ms": np.rint(report.rt * 1000),
            **landing(report.pose),
        }
        answered = report.done > 0.5
        judged = answered & _present(rows, "visual") & _present(rows, "auditory")
        outcomes = {name: np.where(answered, values, np.nan) for name, values in movement.items()}
        return {"common_cause": np.where(judged, report.fused, np.nan), **outcomes}

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return plot_summary(trials, rows, _present(rows, "visual"), _present(rows, "auditory"))
