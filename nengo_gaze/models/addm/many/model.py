"""Rows of numbered items in; a choice, its time and its looks out."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nengo_gaze import noise
from nengo_gaze.errors import InputError
from nengo_gaze.models.addm.channels import AREAS
from nengo_gaze.models.addm.equations import MAX_DRIFT
from nengo_gaze.models.addm.fit_plan import ManyChoicePlan
from nengo_gaze.models.addm.many import channels
from nengo_gaze.models.addm.many.equations import ManyChoiceEquations, drift_scales
from nengo_gaze.models.addm.many.network import ManyChoice
from nengo_gaze.models.addm.many.world import LEAD_IN, Observer, World, settings_of
from nengo_gaze.models.addm.parameters import ATTENTIONAL, AttentionalDDMParameters
from nengo_gaze.models.addm.schedule import (
    SCHEDULE,
    RecordedFixations,
    lognormal_schedules,
    recorded_fixations,
)
from nengo_gaze.models.choices.items import columns, observer
from nengo_gaze.models.choices.items.model import ItemsModel
from nengo_gaze.models.choices.items.reading import ItemFixations, read_items
from nengo_gaze.models.deadline import DEADLINE, deadlines_ms
from nengo_gaze.models.parts.lifelike import Lifelike
from nengo_gaze.process import Array
from nengo_gaze.tables.table import Table, TableLike

_FIRST_STREAM = 4


@dataclass(frozen=True)
class _Habits:
    """Where people's looks went: how often first to each item, and how often to a new one."""

    first: Array
    new_look: float


class ManyChoiceModel(ItemsModel):
    """The form of ``addm`` for numbered items."""

    name = "addm"
    title = "a choice among items, biased toward the one that is looked at"
    citation = "Krajbich and Rangel (2011), PNAS 108, 13852"
    defaults = AttentionalDDMParameters()
    areas, lead_in, fit_plan = AREAS, LEAD_IN, ManyChoicePlan
    lifelike = Lifelike(regularisation=0.05, recalibrate=ManyChoice.allow_for_lifelike_noise)

    recorded: RecordedFixations | None = None
    _habits: _Habits | None = None
    _fixations: ItemFixations | None = None

    def __init__(self, params: Any = None, n_items: int = 2) -> None:
        super().__init__(params, n_items)
        if self.params.variant != ATTENTIONAL:
            raise InputError(f"the variant {self.params.variant} needs left_value and right_value.")
        self.report = observer.report(n_items)
        vars(self).update(
            inputs=(*columns.value_columns(n_items), DEADLINE),
            outputs=columns.output_columns(n_items),
            signals=channels.signals(n_items),
        )

    def read(self, source: TableLike, renames: Mapping[str, str]) -> tuple[Table, Self]:
        table, fixations = read_items(source, renames, self.inputs, self.outputs, self.n_items)
        informed, origin = copy.copy(self), "the log-normal distributions"
        if fixations and self.params.table_fixations:
            informed._fixations, origin = fixations, "those"
            informed = informed.narrowed(np.arange(len(table.rows)))
            informed._fixations = fixations
        use = f"The model's were sampled from {origin}."
        informed.remarks = fixations.remarks(use) if fixations else table.remarks
        return table, informed

    def narrowed(self, trials: Array) -> Self:
        if self._fixations is None:
            return self
        part, model = self._fixations.part(trials), copy.copy(self)
        rows, looks = self._fixations.table.rows.iloc[trials], part.looks
        gaps = pd.Series(columns.lead_of_best(rows), rows.index)
        model.recorded, model._fixations = recorded_fixations(part, gaps), None

        is_new = ~looks.duplicated(["trial", "side"])
        n_seen = is_new.groupby(looks["trial"]).cumsum() - is_new
        counts = pd.Series(np.isfinite(columns.of_items(rows, "value")).sum(axis=1), rows.index)
        had_both = is_new[(n_seen > 1) & (n_seen < looks["trial"].map(counts))]
        firsts = looks.groupby("trial")["side"].first().to_numpy(int)
        new_look = had_both.mean() if len(had_both) else self.params.new_look
        model._habits = _Habits(np.bincount(firsts, minlength=self.n_items), new_look)
        return model

    def scales(self, rows: pd.DataFrame) -> Array:
        return drift_scales(columns.of_items(rows, "value"), self.params)

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        values = columns.of_items(rows, "value")
        draw = self.recorded.schedules if self.recorded else lognormal_schedules
        habits = self._habits or _Habits(np.ones(self.n_items), self.params.new_look)
        odds = (np.isfinite(values) * (habits.first + 1e-9)).cumsum(axis=1)
        chance = noise.uniform(keys, 0, 1, _FIRST_STREAM)
        return settings_of(self.n_items).join(
            len(rows),
            **vars(SCHEDULE.split(draw(columns.lead_of_best(rows), keys, self.params))),
            present=np.isfinite(values),
            values=np.nan_to_num(values),
            first_item=(odds < chance * odds[:, -1:]).sum(axis=1),
            new_look=habits.new_look,
            key=keys,
        )

    def time_limits(self, rows: pd.DataFrame) -> Array:
        return deadlines_ms(rows, 1000 * self.params.time_limit) / 1000

    def world(self) -> World:
        return World(self.n_items)

    def network(self, seed: int) -> ManyChoice:
        return ManyChoice(self.n_items, self.params, MAX_DRIFT * self.scale, seed=seed)

    def equations(self) -> ManyChoiceEquations:
        return ManyChoiceEquations(self.params, self.n_items)

    def observer(self) -> Observer:
        return Observer(self.n_items, self.params.motor_delay)

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        return observer.outcomes(rows, self.report.split(reports))

    def response_times(self, trials: pd.DataFrame) -> pd.Series:
        """The time on no item is added to ``rt_ms``, and is not simulated."""
        return trials[columns.names(self.n_items, "dwell_ms")].sum(axis=1, min_count=1)
