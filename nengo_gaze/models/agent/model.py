"""Rows of items in; looks, a choice and a reach out."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nengo_gaze.behaviour import looks
from nengo_gaze.models.action_fields import layout as reach
from nengo_gaze.models.addm.equations import MAX_DRIFT, drift_scales
from nengo_gaze.models.addm.many.equations import drift_scales as many_drift_scales
from nengo_gaze.models.agent import columns
from nengo_gaze.models.agent.channels import AREAS, SIGNALS, SITES
from nengo_gaze.models.agent.equations import AgentEquations
from nengo_gaze.models.agent.fit_plan import AgentPlan, ScenePlan
from nengo_gaze.models.agent.many import channels as many_channels
from nengo_gaze.models.agent.many import columns as many_columns
from nengo_gaze.models.agent.many import world as many_world
from nengo_gaze.models.agent.many.equations import SceneEquations
from nengo_gaze.models.agent.many.network import SceneAgent
from nengo_gaze.models.agent.network import Agent
from nengo_gaze.models.agent.observer import REPORT, Observer
from nengo_gaze.models.agent.parameters import AgentParameters
from nengo_gaze.models.agent.summary import plot_summary
from nengo_gaze.models.agent.world import LEAD_IN, SETTINGS, World
from nengo_gaze.models.antisaccade.layout import PEAK_RATES_HZ
from nengo_gaze.models.beside import beside
from nengo_gaze.models.choices.base import ItemsModel
from nengo_gaze.models.choices.columns import item_values
from nengo_gaze.models.choices.items import columns as items
from nengo_gaze.models.choices.items import observer as item_looks
from nengo_gaze.models.choices.items.summary import plot_summary as plot_items
from nengo_gaze.models.choices.reading.fixations import FixationTable
from nengo_gaze.models.colliculus import layout as colliculus
from nengo_gaze.models.parts.lifelike import Lifelike
from nengo_gaze.process import Array, BatchProcess
from nengo_gaze.tables.columns import Fault

_NEVER = 1e6
_SAME_AZIMUTH_DEG = 3.0


class AgentModel(ItemsModel):
    """The choice among snacks, with no fixation given.

    A left and a right item compete on a line of collicular cells, and numbered items on a map.
    """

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
    for_items = beside("model", "SceneModel")
    needs_items = ("urgency", "preview", "unseen_value", "distance_cost")
    lead_in = LEAD_IN
    inputs, outputs = columns.INPUTS, columns.OUTPUTS

    def _numbered_attributes(self) -> dict[str, Any]:
        of_hand = [unit for unit in reach.LIFELIKE.peak_rates if unit in many_channels.AREAS]
        return {
            "title": "an agent that looks around a scene with its own saccades, decides and "
            "reaches",
            "citation": "No paper has this model. Its choice is that of Krajbich and Rangel (2011)",
            "inputs": many_columns.inputs(self.n_items),
            "outputs": many_columns.outputs(self.n_items),
            "signals": many_channels.signals(self.n_items),
            "areas": many_channels.AREAS,
            "sites": colliculus.SITES,
            "lifelike": Lifelike(
                peak_rates={**colliculus.LIFELIKE.peak_rates, **reach.LIFELIKE.peak_rates},
                unit_neurons=dict.fromkeys([*of_hand, *colliculus.MAP_SIGNALS], 2),
                regularisation=0.05,
                recalibrate=SceneAgent.allow_for_lifelike_noise,
            ),
            "fit_plan": ScenePlan,
        }

    def _use_fixations(self, fixations: FixationTable) -> str:
        return "The agent makes its own."

    def design(self) -> pd.DataFrame:
        return super().design() if self.n_items else super().design().iloc[::8]

    def faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        return many_columns.faults(rows) if self.n_items else columns.faults(rows)

    def scales(self, rows: pd.DataFrame) -> Array:
        scales_of = many_drift_scales if self.n_items else drift_scales
        return scales_of(item_values(rows, self.n_items), self.params.choice)

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        values = item_values(rows, self.n_items)
        shared = {"values": np.nan_to_num(values), "key": keys, **columns.sound_settings(rows)}
        if not self.n_items:
            return SETTINGS.join(len(rows), places=rows[columns.PLACES], **shared)
        onsets = items.of_items(rows, "onset_ms").round() / 1000
        return many_world.settings_of(self.n_items).join(
            len(rows),
            places=np.nan_to_num(items.places(rows)).reshape(len(rows), -1),
            onsets=np.where(np.isnan(values), _NEVER, onsets),
            **shared,
        )

    def time_limits(self, rows: pd.DataFrame) -> Array:
        return columns.time_limits(rows, self.params.time_limit, self.params.await_reach)

    def world(self) -> BatchProcess:
        hold = self.params.fixation_time
        return many_world.World(self.n_items, hold) if self.n_items else World(hold)

    def network(self, seed: int) -> Agent | SceneAgent:
        drift = MAX_DRIFT * self.scale
        if self.n_items:
            return SceneAgent(self.n_items, self.params, drift, own_noise=False, seed=seed)
        return Agent(self.params, drift, own_noise=False, seed=seed)

    def equations(self) -> BatchProcess:
        if self.n_items:
            return SceneEquations(self.params, self.n_items)
        return AgentEquations(self.params)

    def observer(self) -> BatchProcess:
        waits = self.params.await_reach
        return many_world.Observer(self.n_items, waits) if self.n_items else Observer(waits)

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        if self.n_items:
            return _scene_outcomes(rows, many_world.report_of(self.n_items).split(reports))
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
        if self.n_items:
            return item_looks.looks_table(many_world.report_of(self.n_items).split(reports))
        report = REPORT.split(reports)
        onsets_ms, lengths_ms = np.rint([report.look_onsets_ms, report.looks_ms])
        return looks.table(report.look_sides, onsets_ms, lengths_ms)

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return plot_items(trials, rows) if self.n_items else plot_summary(trials)


class SceneModel(AgentModel):
    """``agent`` with its items always numbered. Subclass it to change how it treats those."""

    n_items = 2


def _scene_outcomes(rows: pd.DataFrame, report: Any) -> dict[str, Array]:
    azimuths = items.places(rows)[..., 0]
    found, hand = item_looks.outcomes(rows, report), reach.POSE.split(report.hand)
    ended = np.where(hand.touched > 0, reach.azimuth(hand.x, hand.y), np.nan)
    nearest = np.nan_to_num(np.abs(azimuths - ended[:, None]), nan=np.inf).argmin(axis=1)
    apart = np.abs(azimuths - azimuths[np.arange(len(rows)), nearest][:, None])
    is_alone = (apart < _SAME_AZIMUTH_DEG).sum(axis=1) == 1
    aim = items.of_item(azimuths, pd.Series(found["chosen_item"]))
    return found | {
        "reached_item": np.where(is_alone & (hand.touched > 0), nearest + 1, np.nan),
        "endpoint_error_deg": np.abs(ended - aim),
    }
