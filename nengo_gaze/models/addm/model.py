"""Rows of items' values in; a choice, its time and its fixations out."""

import copy
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nengo_gaze import noise
from nengo_gaze.behaviour import looks
from nengo_gaze.errors import InputError
from nengo_gaze.models.addm.channels import AREAS, IMPOSED, SIGNALS, URGENCY
from nengo_gaze.models.addm.equations import MAX_DRIFT, AttentionalDDMEquations, drift_scales
from nengo_gaze.models.addm.fit_plan import AttentionalPlan, ManyChoicePlan
from nengo_gaze.models.addm.many import channels as many_channels
from nengo_gaze.models.addm.many import equations as many_equations
from nengo_gaze.models.addm.many import world as many_world
from nengo_gaze.models.addm.many.network import ManyChoice
from nengo_gaze.models.addm.network import AttentionalDDM
from nengo_gaze.models.addm.observer import Observer, report_of
from nengo_gaze.models.addm.parameters import ATTENTIONAL, VALUE_DRIVEN, AttentionalDDMParameters
from nengo_gaze.models.addm.schedule import (
    SCHEDULE,
    RecordedFixations,
    lognormal_schedules,
    recorded_fixations,
    value_gaps,
)
from nengo_gaze.models.addm.world import LEAD_IN, World, scheduled_looks
from nengo_gaze.models.beside import beside
from nengo_gaze.models.choices import columns
from nengo_gaze.models.choices.base import ItemsModel
from nengo_gaze.models.choices.items import columns as items
from nengo_gaze.models.choices.items.summary import plot_summary as plot_items
from nengo_gaze.models.choices.reading.fixations import FixationTable
from nengo_gaze.models.choices.report import choice_looks, choice_outcomes
from nengo_gaze.models.choices.summary import plot_summary
from nengo_gaze.models.deadline import DEADLINE, deadlines_ms
from nengo_gaze.models.parts.lifelike import Lifelike
from nengo_gaze.process import Array, BatchProcess
from nengo_gaze.tables import Column

_NEVER_MS = 1e9
_FIRST_STREAM = 4


class AttentionalDDMModel(ItemsModel):
    """The paper's choice between two snacks, or that of Krajbich and Rangel (2011) among more.

    A left and a right item drive one diffusion between two barriers. Numbered items race.
    """

    name = "addm"
    title = "a choice between two items, biased toward the one that is looked at"
    citation = "Krajbich, Armel and Rangel (2010), Nature Neuroscience 13, 1292-1298"
    defaults = AttentionalDDMParameters()
    signals = SIGNALS
    areas = AREAS
    lifelike = Lifelike(recalibrate=AttentionalDDM.allow_for_lifelike_noise)
    fit_plan = AttentionalPlan
    experiments = beside("paper.claims", "EXPERIMENTS")
    cell_experiments = beside("paper.cell_claims", "EXPERIMENTS")
    for_items = beside("model", "ManyChoiceModel")
    needs_items = ("preview", "unseen_value", "new_look")
    lead_in = LEAD_IN
    inputs = (
        *columns.INPUTS,
        *(
            Column(
                name,
                f"the length of every look at the {side} item; if empty, the lengths are drawn at "
                "random",
                may_be_empty=True,
                low=1,
                high=600_000,
            )
            for name, side in zip(IMPOSED, columns.SIDES, strict=True)
        ),
        DEADLINE,
    )
    outputs = columns.OUTPUTS

    recorded: RecordedFixations | None = None
    _fixations: FixationTable | None = None

    def __init__(self, params: Any = None, n_items: int = 0) -> None:
        super().__init__(params, n_items)
        if self.n_items and self.params.variant != ATTENTIONAL:
            raise InputError(f"the variant {self.params.variant} needs left_value and right_value.")
        if self.params.urgency and not self.n_items:
            self.signals = {**self.signals, **URGENCY}  # type: ignore[misc]

    def _numbered_attributes(self) -> dict[str, Any]:
        return {
            "title": "a choice among items, biased toward the one that is looked at",
            "citation": "Krajbich and Rangel (2011), PNAS 108, 13852",
            "inputs": (*items.value_columns(self.n_items), DEADLINE),
            "outputs": items.output_columns(self.n_items),
            "signals": many_channels.signals(self.n_items),
            "lifelike": Lifelike(
                regularisation=0.05, recalibrate=ManyChoice.allow_for_lifelike_noise
            ),
            "fit_plan": ManyChoicePlan,
            "lead_in": many_world.LEAD_IN,
        }

    def _use_fixations(self, fixations: FixationTable) -> str:
        if not self.params.table_fixations:
            return (
                "The model draws its own fixations from its log-normal distributions, and not "
                "from the table."
            )
        self.recorded, self._fixations = recorded_fixations(fixations, self.n_items), fixations
        self.observed_looks = None if self.n_items else fixations.looks
        return "The model draws its own fixations from them."

    def narrowed(self, trials: Array) -> Self:
        if self._fixations is None:
            return self
        model = copy.copy(self)
        model.recorded = recorded_fixations(self._fixations.part(trials), self.n_items)
        model._fixations = model.observed_looks = None
        return model

    def scales(self, rows: pd.DataFrame) -> Array:
        scales_of = many_equations.drift_scales if self.n_items else drift_scales
        return scales_of(columns.item_values(rows, self.n_items), self.params)

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        values, recorded = columns.item_values(rows, self.n_items), self.recorded
        draw = recorded.schedules if recorded else lognormal_schedules
        schedules = draw(value_gaps(rows, self.n_items), keys, self.params)
        if not self.n_items:
            imposed_ms = rows[IMPOSED].fillna(0).to_numpy()
            deadlines = deadlines_ms(rows, _NEVER_MS)[:, None]
            return np.hstack([schedules, values, imposed_ms, deadlines, keys])
        first_items = recorded.first_items if recorded else np.ones(self.n_items)
        new_look = recorded.new_look if recorded else None
        odds = (np.isfinite(values) * (first_items + 1e-9)).cumsum(axis=1)
        chance = noise.uniform(keys, 0, 1, _FIRST_STREAM)
        return many_world.settings_of(self.n_items).join(
            len(rows),
            **vars(SCHEDULE.split(schedules)),
            present=np.isfinite(values),
            values=np.nan_to_num(values),
            first_item=(odds < chance * odds[:, -1:]).sum(axis=1),
            new_look=self.params.new_look if new_look is None else new_look,
            key=keys,
        )

    def time_limits(self, rows: pd.DataFrame) -> Array:
        return deadlines_ms(rows, 1000 * self.params.time_limit) / 1000

    def world(self) -> BatchProcess:
        return many_world.World(self.n_items) if self.n_items else World(self.params.variant)

    def network(self, seed: int) -> AttentionalDDM | ManyChoice:
        if self.n_items:
            return ManyChoice(self.n_items, self.params, MAX_DRIFT * self.scale, seed=seed)
        return AttentionalDDM(self.params, MAX_DRIFT * self.scale, seed=seed)

    def equations(self) -> BatchProcess:
        if self.n_items:
            return many_equations.ManyChoiceEquations(self.params, self.n_items)
        return AttentionalDDMEquations(self.params)

    def observer(self) -> BatchProcess:
        return Observer(self.n_items, self.params.motor_delay)

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        return choice_outcomes(rows, report_of(self.n_items).split(reports), self.n_items)

    def looks(self, settings: Array, reports: Array) -> pd.DataFrame | None:
        report = report_of(self.n_items).split(reports)
        if self.n_items:
            return choice_looks(report, self.n_items)
        if self.params.variant == VALUE_DRIVEN:  # it makes its own, which nothing logs
            return None
        made = looks.read(report.looks, len(columns.SIDES))
        ends_ms = np.rint(made.dwell_ms.sum(axis=1))
        return looks.table(scheduled_looks(settings, int(made.count.max()), ends_ms))

    def response_times(self, trials: pd.DataFrame) -> pd.Series:
        """The time on no item is added to ``rt_ms``, and is not simulated."""
        dwells = [f"{item}_dwell_ms" for item in columns.item_names(self.n_items)]
        return trials[dwells].sum(axis=1, min_count=1)

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return plot_items(trials, rows) if self.n_items else plot_summary(trials)


class ManyChoiceModel(AttentionalDDMModel):
    """``addm`` with its items always numbered. Subclass it to change how it treats those."""

    n_items = 2
