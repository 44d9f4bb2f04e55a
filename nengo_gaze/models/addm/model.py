"""Rows of two values in; a choice, its time and its fixations out."""

import copy
from collections.abc import Mapping
from typing import Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nengo_gaze.models import looks
from nengo_gaze.models.addm.channels import AREAS, IMPOSED, RESPONSE, SIGNALS
from nengo_gaze.models.addm.equations import MAX_DRIFT, AttentionalDDMEquations, drift_scales
from nengo_gaze.models.addm.fit_plan import AttentionalPlan
from nengo_gaze.models.addm.network import AttentionalDDM
from nengo_gaze.models.addm.observer import REPORT, Observer
from nengo_gaze.models.addm.parameters import VALUE_DRIVEN, AttentionalDDMParameters
from nengo_gaze.models.addm.schedule import (
    N_LATER,
    RecordedFixations,
    lognormal_schedules,
    recorded_fixations,
)
from nengo_gaze.models.addm.summary import plot_summary
from nengo_gaze.models.addm.world import LEAD_IN, SETTINGS, World
from nengo_gaze.models.beside import beside
from nengo_gaze.models.choices import columns, people
from nengo_gaze.models.choices.items.model import PairModel
from nengo_gaze.models.choices.reading import fixations as fixation_table
from nengo_gaze.models.choices.reading.trials import read_choices
from nengo_gaze.models.deadline import DEADLINE, deadlines_ms
from nengo_gaze.models.parts.lifelike import Lifelike
from nengo_gaze.process import Array
from nengo_gaze.tables import Column
from nengo_gaze.tables.table import Table, TableLike

_NEVER_MS = 1e9


class AttentionalDDMModel(PairModel):
    """The paper's choice between two snacks."""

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
    for_items = beside("many.model", "ManyChoiceModel")
    needs_items = ("urgency", "preview", "unseen_value", "new_look")
    lead_in = LEAD_IN
    inputs = (
        *columns.INPUTS,
        *(
            Column(
                name,
                f"the length of every look at the {side} item; drawn if empty",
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
    _fixations: fixation_table.FixationTable | None = None

    def design(self) -> pd.DataFrame:
        return people.rating_pairs()

    def read(self, source: TableLike, renames: Mapping[str, str]) -> tuple[Table, Self]:
        table, fixations = read_choices(source, renames, self.inputs, self.outputs)
        informed, origin = copy.copy(self), "the log-normal distributions"
        if fixations and self.params.table_fixations:
            informed.recorded, origin = recorded_fixations(fixations), "those"
            informed._fixations = fixations
            names = {"side": "fixated", "ms": "fixation_ms"}
            informed.observed_looks = fixations.looks.rename(columns=names)
        use = f"The model's were sampled from {origin}."
        informed.remarks = fixations.remarks(use) if fixations else table.remarks
        return table, informed

    def narrowed(self, trials: Array) -> Self:
        if self._fixations is None:
            return self
        model = copy.copy(self)
        model.recorded, model._fixations = recorded_fixations(self._fixations.part(trials)), None
        model.observed_looks = None
        return model

    def scales(self, rows: pd.DataFrame) -> Array:
        return drift_scales(rows[columns.VALUES].to_numpy(), self.params)

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        values = rows[columns.VALUES].to_numpy()
        draw = self.recorded.schedules if self.recorded else lognormal_schedules
        schedules = draw(np.abs(values[:, 0] - values[:, 1]), keys, self.params)
        imposed_ms = rows[IMPOSED].fillna(0).to_numpy()
        return np.hstack(
            [schedules, values, imposed_ms, deadlines_ms(rows, _NEVER_MS)[:, None], keys]
        )

    def time_limits(self, rows: pd.DataFrame) -> Array:
        return deadlines_ms(rows, 1000 * self.params.time_limit) / 1000

    def world(self) -> World:
        return World(self.params.variant)

    def network(self, seed: int) -> AttentionalDDM:
        return AttentionalDDM(self.params, MAX_DRIFT * self.scale, seed=seed)

    def equations(self) -> AttentionalDDMEquations:
        return AttentionalDDMEquations(self.params)

    def observer(self) -> Observer:
        return Observer(self.params.motor_delay)

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        report = REPORT.split(reports)
        response = RESPONSE.split(report.response)
        looking_ms = report.dwell_ms.sum(axis=1)
        first_ms = np.where(report.n_fixations > 1, report.second_onset_ms, looking_ms)
        outcomes = {
            "choice": response.chosen.argmax(axis=1),
            "rt_ms": looking_ms + report.transition_ms,
            "n_fixations": report.n_fixations,
            "first_fixation": report.first_gaze.argmax(axis=1),
            "last_fixation": response.gaze.argmax(axis=1),
            "left_dwell_ms": report.dwell_ms[:, 0],
            "right_dwell_ms": report.dwell_ms[:, 1],
            "first_fixation_ms": first_ms,
            "last_fixation_ms": looking_ms - report.last_onset_ms,
        }
        answered = report.answered > 0.5
        return {name: np.where(answered, np.rint(each), np.nan) for name, each in outcomes.items()}

    def looks(self, settings: Array, reports: Array) -> pd.DataFrame | None:
        if self.params.variant == VALUE_DRIVEN:  # it makes its own, which nothing logs
            return None
        given, report = SETTINGS.split(settings), REPORT.split(reports)
        first, counts = 1 - given.left_first, report.n_fixations
        places = np.arange(counts.max(), dtype=int)
        drawn = np.column_stack([given.first_ms, given.later_ms[:, places[:-1] % N_LATER]])
        imposed = np.take_along_axis(given.imposed_ms, (first[:, None] + places).astype(int) % 2, 1)
        shifts_ms = np.floor(np.where(imposed > 0, imposed, drawn).cumsum(axis=1) + 0.5)
        return looks.alternating(first, shifts_ms, np.rint(report.dwell_ms.sum(axis=1)))

    def response_times(self, trials: pd.DataFrame) -> pd.Series:
        """The time on neither item is added to ``rt_ms``, and is not simulated."""
        return trials["left_dwell_ms"] + trials["right_dwell_ms"]

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return plot_summary(trials)
