"""Rows of two items in; looks, a choice and a reach out."""

import copy
from collections.abc import Iterable, Mapping
from typing import ClassVar, Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nengo_gaze.models import looks
from nengo_gaze.models.action_fields import layout as reach
from nengo_gaze.models.addm.equations import MAX_DRIFT, drift_scales
from nengo_gaze.models.agent import columns
from nengo_gaze.models.agent.channels import AREAS, SIGNALS, SITES
from nengo_gaze.models.agent.equations import AgentEquations
from nengo_gaze.models.agent.fit_plan import AgentPlan
from nengo_gaze.models.agent.network import Agent
from nengo_gaze.models.agent.observer import REPORT, Observer
from nengo_gaze.models.agent.parameters import AgentParameters
from nengo_gaze.models.agent.summary import plot_summary
from nengo_gaze.models.agent.world import LEAD_IN, SETTINGS, World
from nengo_gaze.models.antisaccade.layout import PEAK_RATES_HZ
from nengo_gaze.models.beside import beside
from nengo_gaze.models.choices import people
from nengo_gaze.models.choices.columns import VALUES
from nengo_gaze.models.choices.items.model import PairModel
from nengo_gaze.models.choices.reading.trials import read_choices
from nengo_gaze.models.parts.lifelike import Lifelike
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Fault
from nengo_gaze.tables.table import Table, TableLike


class AgentModel(PairModel):
    """The choice between two snacks, with no fixation given."""

    name = "agent"
    title = "all five models in one loop, which orients, looks back and forth, decides and reaches"
    citation = "No paper has this model. Its trials are those of Krajbich, Armel and Rangel (2010)"
    defaults = AgentParameters()
    signals = SIGNALS
    areas, sites = AREAS, SITES
    lifelike = Lifelike(
        peak_rates={**PEAK_RATES_HZ, **reach.LIFELIKE.peak_rates},
        unit_neurons={unit: 2 for unit in reach.LIFELIKE.peak_rates if unit in SIGNALS},
        recalibrate=Agent.allow_for_lifelike_noise,
    )
    positions: ClassVar = {"eye": ("BODY", "degrees"), "hand": ("HAND", "centimeters")}
    fit_plan = AgentPlan
    experiments = beside("paper.claims", "EXPERIMENTS")
    cell_experiments = beside("paper.cell_claims", "EXPERIMENTS")
    for_items = beside("many.model", "SceneModel")
    needs_items = ("urgency", "preview", "unseen_value", "distance_cost")
    lead_in = LEAD_IN
    inputs, outputs = columns.INPUTS, columns.OUTPUTS

    def design(self) -> pd.DataFrame:
        return people.rating_pairs().iloc[::8]

    def read(self, source: TableLike, renames: Mapping[str, str]) -> tuple[Table, Self]:
        table, fixations = read_choices(source, renames, self.inputs, self.outputs)
        informed, use = copy.copy(self), "The agent makes its own."
        informed.remarks = fixations.remarks(use) if fixations else table.remarks
        return table, informed

    def faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        return columns.faults(rows)

    def scales(self, rows: pd.DataFrame) -> Array:
        return drift_scales(rows[VALUES].to_numpy(), self.params.choice)

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        items = {"places": rows[columns.PLACES], "values": rows[VALUES]}
        return SETTINGS.join(len(rows), key=keys, **items, **columns.sound_settings(rows))

    def time_limits(self, rows: pd.DataFrame) -> Array:
        return columns.time_limits(rows, self.params.time_limit, self.params.await_reach)

    def world(self) -> World:
        return World(self.params.fixation_time)

    def network(self, seed: int) -> Agent:
        return Agent(self.params, MAX_DRIFT * self.scale, own_noise=False, seed=seed)

    def equations(self) -> AgentEquations:
        return AgentEquations(self.params)

    def observer(self) -> Observer:
        return Observer(self.params.await_reach)

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        report = REPORT.split(reports)
        hand, choice = reach.POSE.split(report.hand), report.chosen.argmax(axis=1)
        responded, chose = report.rt_ms > 0, report.chosen.any(axis=1)
        looked, touched = responded & (report.n_fixations > 0), hand.touched > 0
        aim = np.where(choice, rows["right_azimuth_deg"], rows["left_azimuth_deg"])
        outcomes = {
            "choice": (chose, choice),
            "rt_ms": (responded, np.rint(report.rt_ms)),
            "n_fixations": (responded, report.n_fixations),
            "first_fixation": (looked, report.first_gaze.argmax(axis=1)),
            "last_fixation": (looked, report.last_gaze.argmax(axis=1)),
            "left_dwell_ms": (responded, np.rint(report.dwell_ms[:, 0])),
            "right_dwell_ms": (responded, np.rint(report.dwell_ms[:, 1])),
            "first_fixation_ms": (looked, np.rint(report.first_ms)),
            "last_fixation_ms": (looked, np.rint(report.last_ms)),
            "reached": (touched, np.rint(hand.touched) - 1),
            "endpoint_error_deg": (touched & chose, np.abs(reach.azimuth(hand.x, hand.y) - aim)),
            "gaze_shift_ms": (
                looked & (report.n_shifts > 0),
                np.rint(report.shifts_ms / np.maximum(report.n_shifts, 1)),
            ),
            "head_turn_deg": (responded, report.head_deg),
        }
        return {name: np.where(known, values, np.nan) for name, (known, values) in outcomes.items()}

    def looks(self, settings: Array, reports: Array) -> pd.DataFrame:
        report = REPORT.split(reports)
        onsets_ms, lengths_ms = np.rint([report.look_onsets_ms, report.looks_ms])
        return looks.table(report.look_sides, onsets_ms, lengths_ms)

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return plot_summary(trials)
