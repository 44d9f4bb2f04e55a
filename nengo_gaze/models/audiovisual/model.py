"""Rows of light and sound in; a causal judgement and a gaze shift out."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nengo_gaze.models.audiovisual import columns
from nengo_gaze.models.audiovisual.channels import AREAS, SIGNALS
from nengo_gaze.models.audiovisual.collicular import mapping
from nengo_gaze.models.audiovisual.collicular.equations import MappedEquations
from nengo_gaze.models.audiovisual.columns import present
from nengo_gaze.models.audiovisual.equations import AudioVisualEquations
from nengo_gaze.models.audiovisual.fit_plan import AudioVisualPlan
from nengo_gaze.models.audiovisual.modality import MODALITY, apply_modality
from nengo_gaze.models.audiovisual.network import AudioVisual
from nengo_gaze.models.audiovisual.observer import REPORT, Observer
from nengo_gaze.models.audiovisual.paper import designs
from nengo_gaze.models.audiovisual.parameters import COLLICULUS, FIELD_DEG, AudioVisualParameters
from nengo_gaze.models.audiovisual.populations.lifelike import LIFELIKE
from nengo_gaze.models.audiovisual.settings import time_limits, trial_settings
from nengo_gaze.models.audiovisual.summary import plot_summary
from nengo_gaze.models.audiovisual.world import LEAD_IN, World
from nengo_gaze.models.beside import beside
from nengo_gaze.models.deadline import DEADLINE
from nengo_gaze.models.eye_head.columns import landing
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.ports import widen
from nengo_gaze.models.task_model import Rule, Senses, TaskModel
from nengo_gaze.process import Array
from nengo_gaze.tables import Fault, input_rows
from nengo_gaze.tables.opening import AlsoRead, Opened
from nengo_gaze.tables.table import Table
from nengo_gaze.tasks.stimuli import LOOK
from nengo_gaze.tasks.timeline import Timeline


class AudioVisualModel(TaskModel):
    """Chapters 2 to 4 of the thesis as one model."""

    name = "audiovisual"
    title = "causal inference on a light and a sound, and the gaze shift that follows"
    citation = "Daemi (2016), doctoral thesis, chapters 2 and 3"
    defaults = AudioVisualParameters()
    signals = SIGNALS
    areas = AREAS
    positions: ClassVar = {"eye": ("BODY", "degrees")}
    lifelike = LIFELIKE
    fit_plan = AudioVisualPlan
    experiments = beside("paper.claims", "EXPERIMENTS")
    cell_experiments = beside("paper.cell_claims", "EXPERIMENTS")
    lead_in = LEAD_IN
    inputs = (*columns.INPUTS, DEADLINE)
    outputs = columns.OUTPUTS
    also_reads = AlsoRead(options=[MODALITY])
    senses = Senses(
        light=(LOOK,),
        sound=(LOOK,),
        fields=("elevation_deg", "intensity"),
        settling=LEAD_IN,
        columns=(columns.FORCED_REPORT, DEADLINE),
    )

    def __init__(self, params: Any = None) -> None:
        super().__init__(params)
        if self.params.motor == COLLICULUS:
            vars(self).update(signals=mapping.SIGNALS, sites=mapping.SITES, areas=mapping.AREAS)

    def design(self) -> pd.DataFrame:
        return designs.thesis()

    def read_sheets(self, opened: Opened) -> tuple[Table, Self]:
        table, informed = super().read_sheets(opened)
        if not self.user_task:
            apply_modality(table, opened.options.modality)
        informed.remarks = table.remarks
        return table, informed

    def paper_timeline(self, rows: pd.DataFrame) -> Timeline:
        return columns.timeline(rows)

    def paper_faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        return columns.faults(rows)

    def stimulus_faults(self, timeline: Timeline, rows: pd.DataFrame) -> Iterable[Rule]:
        events = timeline.events
        for axis in columns.AXES:
            problem = (
                f"{self.name} senses only within ±{FIELD_DEG:g}°. Move the stimulus nearer to "
                "straight ahead."
            )
            yield np.abs(getattr(events, axis)) > FIELD_DEG, [f"{axis}_deg"], problem
        for is_sound, (kind, usual) in enumerate(columns.USUAL_RELIABILITY.items()):
            own = events.is_sound == is_sound
            problem = (
                f"an intensity of {1 / usual:g} already makes a {kind}'s position fully reliable. "
                "Give that intensity or less."
            )
            yield own & (events.intensity * usual > 1), ["intensity"], problem
            problem = (
                f"{self.name} senses one {kind} at a time. Start this one after the other has "
                "ended."
            )
            yield own & (timeline.overlaps() & own[:, None]).any(axis=2), ["on_ms"], problem

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        task = self.user_task
        own = {"ends": task.ends(rows)} if task else {"travel": columns.travel(rows)}
        return trial_settings(self.timeline(rows), rows, keys, self.params, **own)

    def time_limits(self, rows: pd.DataFrame) -> Array:
        task = self.user_task
        return task.ends(rows) if task else time_limits(self.timeline(rows), rows, self.params)

    def world(self) -> World:
        stimuli = self.user_task.stimuli if self.user_task else columns.STIMULI
        return World(len(stimuli), self.lead_in)

    def network(self, seed: int) -> AudioVisual:
        network = AudioVisual(self.params, seed=seed)
        widen(network, inputs=[network.lapse])
        return network

    def equations(self) -> AudioVisualEquations:
        kind = MappedEquations if self.params.motor == COLLICULUS else AudioVisualEquations
        return kind(self.params)

    def observer(self) -> Observer:
        return Observer()

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        report = REPORT.split(reports)
        pose = POSE.split(report.pose)
        landed = landing(report.pose).items()
        movement = {
            "winner": report.winner,
            "goal_azimuth_deg": pose.goal[:, 0],
            "goal_elevation_deg": pose.goal[:, 1],
            "rt_ms": np.rint(report.rt * 1000),
            **{name: np.where(pose.moving > 0.5, np.nan, each) for name, each in landed},
        }
        answered = (report.responded if self.user_task else report.done) > 0.5
        timeline = self.timeline(rows)
        sounds = timeline.events.is_sound > 0
        paired = (timeline.shown & sounds).any(axis=1) & (timeline.shown & ~sounds).any(axis=1)
        judged = answered & paired & (report.judged > 0.5)
        outcomes = {name: np.where(answered, values, np.nan) for name, values in movement.items()}
        return {"common_cause": np.where(judged, report.fused, np.nan), **outcomes}

    def response_times(self, trials: pd.DataFrame) -> pd.Series:
        """In the thesis's task, ``rt_ms`` counts from the first onset."""
        if self.user_task:
            return trials["rt_ms"]
        onsets = self.timeline(input_rows(trials, self.inputs)).events.on.min(axis=1)
        return trials["rt_ms"] + np.rint(1000 * onsets)

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return plot_summary(trials, rows, present(rows, "visual"), present(rows, "auditory"))
