"""Rows of a scene in; looks, a choice and a reach out."""

import copy
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nengo_gaze.models.action_fields import layout as reach
from nengo_gaze.models.addm.equations import MAX_DRIFT
from nengo_gaze.models.addm.many.equations import drift_scales
from nengo_gaze.models.agent.columns import sound_settings, time_limits
from nengo_gaze.models.agent.fit_plan import ScenePlan
from nengo_gaze.models.agent.many import channels, columns
from nengo_gaze.models.agent.many.equations import SceneEquations
from nengo_gaze.models.agent.many.network import SceneAgent
from nengo_gaze.models.agent.many.world import Observer, World, report_of, settings_of
from nengo_gaze.models.agent.parameters import AgentParameters
from nengo_gaze.models.agent.world import LEAD_IN
from nengo_gaze.models.choices.items import observer
from nengo_gaze.models.choices.items.columns import of_item, of_items, places
from nengo_gaze.models.choices.items.model import ItemsModel
from nengo_gaze.models.choices.items.reading import read_items
from nengo_gaze.models.colliculus import layout as colliculus
from nengo_gaze.models.parts.lifelike import Lifelike
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Fault
from nengo_gaze.tables.table import Table, TableLike

_NEVER = 1e6
_SAME_AZIMUTH_DEG = 3.0
_OF_HAND = [unit for unit in reach.LIFELIKE.peak_rates if unit in channels.AREAS]


class SceneModel(ItemsModel):
    """The form of ``agent`` for numbered items."""

    name = "agent"
    title = "an agent that looks around a scene with its own saccades, decides and reaches"
    citation = "No paper has this model. Its choice is that of Krajbich and Rangel (2011)"
    defaults = AgentParameters()
    areas, sites, lead_in, fit_plan = channels.AREAS, colliculus.SITES, LEAD_IN, ScenePlan
    positions: ClassVar = {"eye": ("BODY", "degrees"), "hand": ("HAND", "centimeters")}
    lifelike = Lifelike(
        peak_rates={**colliculus.LIFELIKE.peak_rates, **reach.LIFELIKE.peak_rates},
        unit_neurons=dict.fromkeys([*_OF_HAND, *colliculus.MAP_SIGNALS], 2),
        regularisation=0.05,
        recalibrate=SceneAgent.allow_for_lifelike_noise,
    )

    def __init__(self, params: Any = None, n_items: int = 2) -> None:
        super().__init__(params, n_items)
        self.report = report_of(n_items)
        vars(self).update(
            inputs=columns.inputs(n_items),
            outputs=columns.outputs(n_items),
            signals=channels.signals(n_items),
        )

    def read(self, source: TableLike, renames: Mapping[str, str]) -> tuple[Table, Self]:
        table, fixations = read_items(source, renames, self.inputs, self.outputs, self.n_items)
        informed, use = copy.copy(self), "The agent makes its own."
        informed.remarks = fixations.remarks(use) if fixations else table.remarks
        return table, informed

    def faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        return columns.faults(rows)

    def scales(self, rows: pd.DataFrame) -> Array:
        return drift_scales(of_items(rows, "value"), self.params.choice)

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        values = of_items(rows, "value")
        return settings_of(self.n_items).join(
            len(rows),
            places=np.nan_to_num(places(rows)).reshape(len(rows), -1),
            values=np.nan_to_num(values),
            onsets=np.where(np.isnan(values), _NEVER, of_items(rows, "onset_ms").round() / 1000),
            key=keys,
            **sound_settings(rows),
        )

    def time_limits(self, rows: pd.DataFrame) -> Array:
        return time_limits(rows, self.params.time_limit, self.params.await_reach)

    def world(self) -> World:
        return World(self.n_items, self.params.fixation_time)

    def network(self, seed: int) -> SceneAgent:
        drift = MAX_DRIFT * self.scale
        return SceneAgent(self.n_items, self.params, drift, own_noise=False, seed=seed)

    def equations(self) -> SceneEquations:
        return SceneEquations(self.params, self.n_items)

    def observer(self) -> Observer:
        return Observer(self.n_items, self.params.await_reach)

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        report, azimuths = self.report.split(reports), places(rows)[..., 0]
        found, hand = observer.outcomes(rows, report), reach.POSE.split(report.hand)
        ended = np.where(hand.touched > 0, reach.azimuth(hand.x, hand.y), np.nan)
        nearest = np.nan_to_num(np.abs(azimuths - ended[:, None]), nan=np.inf).argmin(axis=1)
        beside = np.abs(azimuths - azimuths[np.arange(len(rows)), nearest][:, None])
        is_alone = (beside < _SAME_AZIMUTH_DEG).sum(axis=1) == 1
        return found | {
            "reached_item": np.where(is_alone & (hand.touched > 0), nearest + 1, np.nan),
            "endpoint_error_deg": np.abs(
                ended - of_item(azimuths, pd.Series(found["chosen_item"]))
            ),
        }
