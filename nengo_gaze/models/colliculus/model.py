"""Lights, sounds and pictures in; saccades out."""

from collections.abc import Iterable, Mapping
from typing import ClassVar

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nengo_gaze.models.beside import beside
from nengo_gaze.models.colliculus import channels, columns
from nengo_gaze.models.colliculus.channels import SLOTS, Slots
from nengo_gaze.models.colliculus.circuit.wiring import CONNECTIONS
from nengo_gaze.models.colliculus.columns import place_columns
from nengo_gaze.models.colliculus.equations import ColliculusEquations
from nengo_gaze.models.colliculus.fit_plan import ColliculusPlan
from nengo_gaze.models.colliculus.layout import FIELD_DEG
from nengo_gaze.models.colliculus.network import Colliculus
from nengo_gaze.models.colliculus.observer import REPORT, Observer
from nengo_gaze.models.colliculus.parameters import PRESETS, ColliculusParameters
from nengo_gaze.models.colliculus.senses.slides import picture_faults, slides
from nengo_gaze.models.colliculus.summary import plot_summary
from nengo_gaze.models.colliculus.world import LEAD_IN, PictureWorld, World, settings_of, shown
from nengo_gaze.models.deadline import DEADLINE
from nengo_gaze.models.task_model import Rule, Senses, TaskModel
from nengo_gaze.process import Array
from nengo_gaze.tables import Fault
from nengo_gaze.tasks.stimuli import ROLES, SACCADE
from nengo_gaze.tasks.timeline import NEVER, Timeline

_LOGGED_SACCADES, _SACCADES_PER_SECOND = 32, 12


class ColliculusModel(TaskModel):
    """Saccades from a fixation light, or from darkness."""

    name = "colliculus"
    title = "one circuit for the saccade tasks, which chooses when and where to look"
    citation = (
        "No paper has this model. Its map is that of Ottes, Van Gisbergen and Eggermont (1986)"
    )
    defaults, presets = ColliculusParameters(), PRESETS
    signals, areas, sites = channels.SIGNALS, channels.AREAS, channels.SITES
    lifelike = channels.LIFELIKE
    positions: ClassVar = {"eye": ("BODY", "degrees")}
    experiments = beside("paper.claims", "EXPERIMENTS")
    cell_experiments = beside("paper.cell_claims", "EXPERIMENTS")
    fit_plan = task_fit_plan = ColliculusPlan
    lead_in = LEAD_IN
    design_repeats = 10
    inputs, outputs = (*columns.INPUTS, DEADLINE), columns.OUTPUTS
    senses = Senses(
        light=ROLES,
        sound=ROLES,
        expectation=True,
        picture=True,
        fields=("elevation_deg", "intensity", "similarity", "since"),
    )
    equation_connections = CONNECTIONS

    def design(self) -> pd.DataFrame:
        places = np.outer([5, 10, 20], np.exp(1j * np.radians(range(0, 360, 45)))).ravel().round(1)
        table = pd.DataFrame(
            dict(zip(place_columns("target"), (places.real, places.imag), strict=True))
        )
        return table.merge(pd.DataFrame({"gap_ms": [np.nan, 200]}), how="cross")

    def paper_timeline(self, rows: pd.DataFrame) -> Timeline:
        return columns.timeline(rows)

    def paper_faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        return columns.faults(rows)

    def stimulus_faults(self, timeline: Timeline, rows: pd.DataFrame) -> Iterable[Rule]:
        is_off = np.hypot(timeline.events.azimuth, timeline.events.elevation) > FIELD_DEG
        yield is_off, ("azimuth_deg", "elevation_deg"), f"it {columns.OFF_THE_MAP}"

    def faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        found, task = list(super().faults(rows)), self.user_task
        if task and task.pictures and not any(each.rows.any() for each in found):
            return picture_faults(task, rows, self.lead_in)
        return found

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        task, events = self.user_task, self.timeline(rows).packed(self._slots()[0])
        settings = {"events": events, "key": keys, "end": self.time_limits(rows)}
        # The paper's fixation light may stay, and then no longer says to hold still.
        settings["release"] = np.full(len(rows), NEVER if task else 0)
        if task and task.expectations:
            settings["expectations"] = task.expected(rows).reshape(len(rows), -1)
        if task and task.pictures:
            settings["pictures"] = slides(task, rows, self.params.front_end)
        return settings_of(self._room()).join(len(rows), **settings)

    def time_limits(self, rows: pd.DataFrame) -> Array:
        task = self.user_task
        return task.ends(rows) if task else rows["duration_ms"].round().to_numpy() / 1000

    def world(self) -> World:
        task = self.user_task
        waits = bool(task and any(each.since == SACCADE for each in task.stimuli))
        kind = PictureWorld if task and task.pictures else World
        return kind(self._room(), self.lead_in, waits)

    def network(self, seed: int) -> Colliculus:
        return Colliculus(self.params, **self._room()._asdict(), seed=seed)

    def equations(self) -> ColliculusEquations:
        return ColliculusEquations(self.params, self._room(), self.connection_factors)

    def observer(self) -> Observer:
        most, task = _LOGGED_SACCADES, self.user_task
        seconds = task.end_ms / 1000 if task and not isinstance(task.end_ms, str) else 0
        while most < _SACCADES_PER_SECOND * (self.lead_in + seconds):
            most *= 2  # few sizes, since each is compiled
        return Observer(shown(self._room()), self.params.await_rest, most)

    def _room(self) -> Slots:
        if not (task := self.user_task):
            return Slots()
        return Slots(self._slots()[1], len(task.expectations), len(task.pictures))

    def _slots(self) -> tuple[list[int], list[str]]:
        """The stimulus in each slot of the network, or -1, and the kinds of the slots added."""
        kinds = [each.kind for each in self.user_task.stimuli] if self.user_task else SLOTS
        waiting, order = list(range(len(kinds))), []
        for slot in SLOTS:
            order.append(next((index for index in waiting if kinds[index] == slot), -1))
            waiting = [index for index in waiting if index != order[-1]]
        return order + waiting, [kinds[index] for index in waiting]

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        report = REPORT.split(reports)
        first = {"rt_ms": np.rint(1000 * report.rt)}
        first |= dict(zip(place_columns("saccade"), report.saccade.T, strict=True))
        whole = {"n_saccades": report.n_saccades}
        whole |= dict(zip(place_columns("gaze"), report.gaze.T, strict=True))
        return {
            **{name: np.where(report.n_saccades > 0, each, np.nan) for name, each in first.items()},
            **{
                name: np.where(self.params.await_rest, each, np.nan) for name, each in whole.items()
            },
        }

    def unanswered(self, trials: pd.DataFrame) -> int:
        return int(trials["rt_ms"].isna().sum())

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return plot_summary(trials, rows)
