"""A model that runs a user's task as well as its paper's, from one timeline."""

import copy
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.models.base import Model
from nengo_gaze.models.deadline import DEADLINE
from nengo_gaze.models.parts.fit_plan import FitPlan
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tasks.stimuli import HOLD, ROLES, SACCADE, Stimulus
from nengo_gaze.tasks.task import MOST_STIMULI, Task, fault
from nengo_gaze.tasks.timeline import Timeline

_OPTIONAL = {"elevation_deg": 0, "intensity": 1, "similarity": 0, "since": "start"}
"""The fields that a circuit may have no way to sense, each with the value that it assumes."""

_COLUMN_LEAD_MS = 500
"""How long before time zero an ``on_ms`` from a column may be, unless a fixed one is earlier."""

Rule = tuple[Array, Sequence[str], str]
"""A (trials, stimuli) mask of those that break it, the fields at fault, and the problem."""


@dataclass(frozen=True)
class Senses:
    """The stimuli, roles and fields that a circuit can sense. Anything else is an error.

    Attributes
    ----------
    light, sound : sequence of str
        The roles that each may have.
    expectation, picture : bool
        Whether it can use an `Expectation`, and whether it can view a `Picture`.
    fields : sequence of str
        Those that may be set, of ``elevation_deg``, ``intensity``, ``similarity`` and ``since``.
    most : int
        The most stimuli that a task may have.
    settling : float
        Seconds that the circuit needs before the first stimulus.
    columns : sequence of Column
        The model's own inputs that it reads under any task.
    """

    light: Sequence[str]
    sound: Sequence[str] = ()
    fields: Sequence[str] = ()
    most: int = MOST_STIMULI
    settling: float = 0.0
    columns: Sequence[Column] = (DEADLINE,)
    expectation: bool = False
    picture: bool = False


class TaskModel(Model):
    """A subclass gives its `senses` and `paper_timeline`, and makes settings from `timeline`."""

    senses: ClassVar[Senses]
    task_fit_plan: ClassVar[type[FitPlan] | None] = None
    """Its ``fit_plan`` under a user's task, which has none of the paper's columns."""

    @abstractmethod
    def paper_timeline(self, rows: pd.DataFrame) -> Timeline:
        """The paper's task, from the model's own columns."""

    def paper_faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        """The rules that span those columns."""
        return ()

    def stimulus_faults(self, timeline: Timeline, rows: pd.DataFrame) -> Iterable[Rule]:
        """This model's own rules for a user's task, beyond its `senses`."""
        return ()

    def timeline(self, rows: pd.DataFrame) -> Timeline:
        """The stimuli of each trial."""
        return self.user_task.timeline(rows) if self.user_task else self.paper_timeline(rows)

    def with_task(self, task: Task) -> Self:
        self._refuse_unsensed(task)
        taken = {column.name for column in (*self.outputs, *self.senses.columns)} | {"repeat"}
        for owner, field, name in task.uses():
            if name in taken:
                raise InputError(
                    f"{owner}, {field}: {self.name} has its own column {name}. Rename yours."
                )
        onsets = [-_COLUMN_LEAD_MS if isinstance(s.on_ms, str) else s.on_ms for s in task.timed]
        lead_in = max(type(self).lead_in, self.senses.settling - round(min(onsets)) / 1000)
        model = copy.copy(self)
        vars(model).update(
            user_task=task,
            inputs=(*task.columns, *self.senses.columns),
            lead_in=lead_in,
            fit_plan=self.task_fit_plan,
        )
        return model

    def faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        return (
            self._task_faults(self.user_task, rows) if self.user_task else self.paper_faults(rows)
        )

    def _refuse_unsensed(self, task: Task) -> None:
        for number, part in enumerate(task.parts, 1):
            if not getattr(self.senses, part.kind):
                raise InputError(
                    f"{part.title}: {self.name} cannot sense any {part.kind}. Take it out."
                )
            if not isinstance(part, Stimulus):
                continue
            if number > self.senses.most:
                raise InputError(
                    f"{part.title}: {self.name} senses at most {self.senses.most} stimuli."
                )
            if part.role in ROLES and part.role not in getattr(self.senses, part.kind):
                raise InputError(f"{part.title}, role: {self._lacks_role(part, part.role)}")
            for field, usual in _OPTIONAL.items():
                value = getattr(part, field)
                is_column = isinstance(value, str) and value != SACCADE
                if field not in self.senses.fields and value != usual and not is_column:
                    raise InputError(f"{part.title}, {field}: {self._lacks_field(field)}")

    def _task_faults(self, task: Task, rows: pd.DataFrame) -> Iterator[Fault]:
        # The rules below need a valid timeline, so the task's own faults come first.
        if wrong := [each for each in task.faults(rows) if each.rows.any()]:
            yield from wrong
            return
        timeline = task.timeline(rows)
        events, shown = timeline.events, timeline.shown
        for index, each in enumerate(task.stimuli):
            for role in (role for role in ROLES if role not in getattr(self.senses, each.kind)):
                unsensed = timeline.with_role(role)[:, index]
                yield from fault(each, unsensed, ["role"], self._lacks_role(each, role))
        start = round(self.senses.settling - self.lead_in, 6)
        early = (events.on < start) & ~(timeline.with_role(HOLD) & (events.off > start))
        problem = (
            f"the simulation starts at {1000 * start + 0:g} ms. A stimulus cannot come on before "
            "that. Move the task's time zero earlier."
        )
        rules = [(early, ["on_ms"], problem), *self.stimulus_faults(timeline, rows)]
        for field in ("elevation_deg", "intensity", "similarity"):
            if field not in self.senses.fields:
                is_set = shown & (getattr(events, field.removesuffix("_deg")) != _OPTIONAL[field])
                rules.append((is_set, [field], self._lacks_field(field)))
        for mask, fields, problem in rules:
            for index in np.flatnonzero(mask.any(axis=0)).tolist():
                yield from fault(task.stimuli[index], mask[:, index], fields, problem)

    def _lacks_role(self, stimulus: Stimulus, role: str) -> str:
        roles = ", ".join(getattr(self.senses, stimulus.kind))
        return f"{self.name} has no circuit for the role {role!r}. Choose from: {roles}."

    def _lacks_field(self, field: str) -> str:
        return f"{self.name} cannot sense this property. Leave it at {_OPTIONAL[field]}."
