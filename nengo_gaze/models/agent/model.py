"""Rows of items in; looks, a choice and a reach out."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nengo_gaze.models.action_fields import layout as reach
from nengo_gaze.models.addm.equations import MAX_DRIFT, drift_scales
from nengo_gaze.models.addm.many.equations import drift_scales as many_drift_scales
from nengo_gaze.models.agent import columns
from nengo_gaze.models.agent.channels import AREAS, SIGNALS, SITES
from nengo_gaze.models.agent.equations import AgentEquations
from nengo_gaze.models.agent.fit_plan import AgentPlan, ScenePlan
from nengo_gaze.models.agent.many import channels as many_channels
from nengo_gaze.models.agent.many import columns as many_columns
from nengo_gaze.models.agent.many.equations import SceneEquations
from nengo_gaze.models.agent.many.network import SceneAgent
from nengo_gaze.models.agent.network import Agent
from nengo_gaze.models.agent.observer import Observer, report_of
from nengo_gaze.models.agent.parameters import AgentParameters
from nengo_gaze.models.agent.world import LEAD_IN, SceneWorld, World, settings_of
from nengo_gaze.models.antisaccade.layout import PEAK_RATES_HZ
from nengo_gaze.models.beside import beside
from nengo_gaze.models.choices.base import ItemsModel
from nengo_gaze.models.choices.columns import item_values
from nengo_gaze.models.choices.items import columns as items
from nengo_gaze.models.choices.items.summary import plot_summary as plot_items
from nengo_gaze.models.choices.reading.fixations import FixationTable
from nengo_gaze.models.choices.report import choice_looks, choice_outcomes
from nengo_gaze.models.choices.summary import plot_summary
from nengo_gaze.models.colliculus import layout as colliculus
from nengo_gaze.models.parts.lifelike import Lifelike
from nengo_gaze.process import Array, BatchProcess
from nengo_gaze.tables.columns import Fault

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
        events = columns.timeline(rows, self.n_items, self.params.fixation_time).packed()
        values = np.nan_to_num(item_values(rows, self.n_items))
        return settings_of(self.n_items).join(len(rows), events=events, values=values, key=keys)

    def time_limits(self, rows: pd.DataFrame) -> Array:
        return columns.time_limits(rows, self.params.time_limit, self.params.await_reach)

    def world(self) -> BatchProcess:
        return SceneWorld(self.n_items) if self.n_items else World()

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
        return Observer(self.world().default_size_out, self.n_items, self.params.await_reach)

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        report = report_of(self.n_items).split(reports)
        found, hand = choice_outcomes(rows, report, self.n_items), reach.POSE.split(report.hand)
        ended = np.where(hand.touched > 0, reach.azimuth(hand.x, hand.y), np.nan)
        azimuths = columns.places(rows, self.n_items)[..., 0]
        aim = items.of_item(azimuths, pd.Series(report.chosen_item).replace(0, np.nan))
        found["endpoint_error_deg"] = np.abs(ended - aim)
        if self.n_items:
            return found | {"reached_item": _item_at(ended, azimuths)}
        has_shifted = (found["n_fixations"] > 0) & (report.n_shifts > 0)
        shift_ms = np.rint(report.shifts_ms / np.maximum(report.n_shifts, 1))
        return found | {
            "reached": np.where(hand.touched > 0, np.rint(hand.touched) - 1, np.nan),
            "gaze_shift_ms": np.where(has_shifted, shift_ms, np.nan),
            "head_turn_deg": np.where(report.rt_ms > 0, report.head_deg, np.nan),
        }

    def looks(self, settings: Array, reports: Array) -> pd.DataFrame:
        return choice_looks(report_of(self.n_items).split(reports), self.n_items)

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return plot_items(trials, rows) if self.n_items else plot_summary(trials)


class SceneModel(AgentModel):
    """``agent`` with its items always numbered. Subclass it to change how it treats those."""

    n_items = 2


def _item_at(ended: Array, azimuths: Array) -> Array:
    """The number of the item nearest to each hand's azimuth, or NaN if several are there."""
    nearest = np.nan_to_num(np.abs(azimuths - ended[:, None]), nan=np.inf).argmin(axis=1)
    apart = np.abs(azimuths - azimuths[np.arange(len(ended)), nearest][:, None])
    is_alone = (apart < _SAME_AZIMUTH_DEG).sum(axis=1) == 1
    return np.where(is_alone & np.isfinite(ended), nearest + 1, np.nan)
