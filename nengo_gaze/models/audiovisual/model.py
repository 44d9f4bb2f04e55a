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
from nengo_gaze.models.audiovisual.parameters import COLLICULUS, AudioVisualParameters
from nengo_gaze.models.audiovisual.settings import time_limits, trial_settings
from nengo_gaze.models.audiovisual.summary import plot_summary
from nengo_gaze.models.audiovisual.world import LEAD_IN, World
from nengo_gaze.models.base import Model
from nengo_gaze.models.beside import beside
from nengo_gaze.models.deadline import DEADLINE
from nengo_gaze.models.eye_head.columns import landing
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.ports import widen
from nengo_gaze.process import Array
from nengo_gaze.tables import Fault, input_rows
from nengo_gaze.tables.opening import AlsoRead, Opened
from nengo_gaze.tables.table import Table


class AudioVisualModel(Model):
    """Chapters 2 to 4 of the thesis as one model."""

    name = "audiovisual"
    title = "causal inference on a light and a sound, and the gaze shift that follows"
    citation = "Daemi (2016), doctoral thesis, chapters 2 and 3"
    defaults = AudioVisualParameters()
    signals = SIGNALS
    areas = AREAS
    positions: ClassVar = {"eye": ("BODY", "degrees")}
    fit_plan = AudioVisualPlan
    experiments = beside("paper.claims", "EXPERIMENTS")
    cell_experiments = beside("paper.cell_claims", "EXPERIMENTS")
    lead_in = LEAD_IN
    inputs = (*columns.INPUTS, DEADLINE)
    outputs = columns.OUTPUTS
    also_reads = AlsoRead(options=[MODALITY])

    def __init__(self, params: Any = None) -> None:
        super().__init__(params)
        if self.params.motor == COLLICULUS:
            vars(self).update(signals=mapping.SIGNALS, sites=mapping.SITES, areas=mapping.AREAS)

    def design(self) -> pd.DataFrame:
        return designs.thesis()

    def read_sheets(self, opened: Opened) -> tuple[Table, Self]:
        table, informed = super().read_sheets(opened)
        apply_modality(table, opened.options.modality)
        informed.remarks = table.remarks
        return table, informed

    def faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        return columns.faults(rows)

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        return trial_settings(rows, keys, self.params)

    def time_limits(self, rows: pd.DataFrame) -> Array:
        return time_limits(rows, self.params)

    def world(self) -> World:
        return World()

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
        goal = POSE.split(report.pose).goal
        movement = {
            "winner": report.winner,
            "goal_azimuth_deg": goal[:, 0],
            "goal_elevation_deg": goal[:, 1],
            "rt_ms": np.rint(report.rt * 1000),
            **landing(report.pose),
        }
        answered = report.done > 0.5
        paired = present(rows, "visual") & present(rows, "auditory")
        judged = answered & paired & (report.judged > 0.5)
        outcomes = {name: np.where(answered, values, np.nan) for name, values in movement.items()}
        return {"common_cause": np.where(judged, report.fused, np.nan), **outcomes}

    def response_times(self, trials: pd.DataFrame) -> pd.Series:
        """``rt_ms`` counts from the first onset."""
        rows = input_rows(trials, self.inputs)
        onsets = [rows[f"{name}_onset_ms"].where(present(rows, name)) for name in columns.STIMULI]
        return trials["rt_ms"] + np.fmin(*onsets).round().to_numpy()

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return plot_summary(trials, rows, present(rows, "visual"), present(rows, "auditory"))
