"""Trials as a fit sees them: what people did, in groups, conditions and halves."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Self

import numpy as np

from nengo_gaze.fitting.options import FitOptions, free_ranges
from nengo_gaze.fitting.posterior.space import Space
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.models import Model
from nengo_gaze.models.parts.fit_plan import FitPlan
from nengo_gaze.models.parts.table_plan import plan_for
from nengo_gaze.process import Array
from nengo_gaze.running.options import Options


@dataclasses.dataclass(frozen=True)
class Group:
    """Trials that get a fit of their own, such as one person's.

    Attributes
    ----------
    fitted, scored : TrialData
        They are one object if no trials are held out.
    space : Space or None
        What is sampled, for a method that has a posterior.
    """

    model: Model
    options: Options
    free: Sequence[str] | None
    fitted: TrialData
    scored: TrialData
    space: Space | None = None

    @property
    def plan(self) -> FitPlan:
        """That of the fitted trials."""
        return plan_for(self.model, self.fitted.rows, self.fitted.outputs)

    def on_a_worker(self) -> Self:
        """The same group without a cluster or a progress bar."""
        options = dataclasses.replace(self.options, scheduler=None, progress=False)
        return dataclasses.replace(self, options=options)


@dataclasses.dataclass
class Study:
    """Recorded or simulated trials, and how they are to be fitted.

    Attributes
    ----------
    model : Model
        With whatever it has kept of the table, such as people's fixations.
    options : Options
        Every simulation of the fit is made from these.
    conditions : dict
        As for `Space`.
    fitted_rows, scored_rows : dict
        The rows of ``people`` that each group is fitted to, and scored on.
    by : str or None
        The columns that make the groups.
    groups : dict of Group
    whole : Group
        All groups' trials together.
    """

    model: Model
    options: Options
    asked: FitOptions
    people: TrialData
    conditions: Mapping[str, Mapping[str, str]]
    fitted_rows: Mapping[str, Array]
    scored_rows: Mapping[str, Array]
    by: str | None = None

    def __post_init__(self) -> None:
        halves = self.fitted_rows, self.scored_rows
        self.groups = {name: self._group(*(h[name] for h in halves)) for name in self.fitted_rows}
        self.whole = self._group(*(np.sort(np.concatenate(list(h.values()))) for h in halves))

    def _group(self, fitted: Array, scored: Array) -> Group:
        trials = self.people[fitted]
        held_out = self.people[scored] if self.asked.hold_out else trials
        return Group(self.model.narrowed(fitted), self.options, self.asked.free, trials, held_out)

    def moving(self) -> list[str]:
        """Every parameter that may move."""
        ranges = free_ranges(self.whole.plan, self.asked.free, self.options.params)
        return [*ranges, *self.asked.vary, *self.asked.prior]
