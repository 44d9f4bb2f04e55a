"""Rows of targets and a cue in; an effector, a target and a movement out."""

import dataclasses
import functools
from collections.abc import Iterable, Mapping
from typing import ClassVar

import nengo
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nengo_gaze.models.action_fields import columns, layout
from nengo_gaze.models.action_fields.body.effector import HEADING_CM
from nengo_gaze.models.action_fields.equations import ActionFieldsEquations
from nengo_gaze.models.action_fields.fit_plan import ActionFieldsPlan
from nengo_gaze.models.action_fields.layout import CUES, EFFECTORS, POSE, TARGET
from nengo_gaze.models.action_fields.network import ActionFields
from nengo_gaze.models.action_fields.observer import REPORT, Observer, first_mover
from nengo_gaze.models.action_fields.paper import designs
from nengo_gaze.models.action_fields.parameters import ActionFieldsParameters
from nengo_gaze.models.action_fields.summary import plot_summary
from nengo_gaze.models.action_fields.training.weights import ActionWeights
from nengo_gaze.models.action_fields.world import CHANGES, TIMING, World
from nengo_gaze.models.beside import beside
from nengo_gaze.models.deadline import DEADLINE, deadlines_ms
from nengo_gaze.models.task_model import Rule, Senses, TaskModel
from nengo_gaze.process import Array, BatchProcess
from nengo_gaze.tables import Fault, input_rows
from nengo_gaze.tasks.stimuli import IGNORE, LOOK
from nengo_gaze.tasks.timeline import Timeline, event


class ActionFieldsModel(TaskModel):
    """The model with fixed weights."""

    name = "action-fields"
    title = "plans for eye and hand that compete for targets while they are carried out"
    citation = "Christopoulos, Bonaiuto and Andersen (2015), PLoS Comput Biol 11(3): e1004104"
    defaults = ActionFieldsParameters()
    signals, areas = layout.SIGNALS, layout.AREAS
    lifelike = layout.LIFELIKE
    positions: ClassVar = {name: (layout.unit_name(name), "centimeters") for name in EFFECTORS}
    inputs, outputs = (*columns.INPUTS, DEADLINE), columns.OUTPUTS
    design_repeats = 20
    experiments = beside("paper.claims", "EXPERIMENTS")
    cell_experiments = beside("paper.cell_claims", "EXPERIMENTS")
    training_plan = beside("training.learners", "TRAINING_PLAN")
    fit_plan = ActionFieldsPlan
    scene = layout.SCENE
    senses = Senses(
        light=(LOOK, IGNORE),
        most=layout.N_TARGETS,
        settling=0.05,
        columns=(dataclasses.replace(columns.CUE, default="eye"), columns.AWAIT_BOTH, DEADLINE),
    )

    @functools.cached_property
    def weights(self) -> ActionWeights:
        """Read on first use, so that a stored result opens without its file of weights."""
        return ActionWeights.named_by(self.params)

    def design(self) -> pd.DataFrame:
        return designs.paper()

    def paper_timeline(self, rows: pd.DataFrame) -> Timeline:
        return columns.timeline(rows)

    def paper_faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        return columns.faults(rows)

    def stimulus_faults(self, timeline: Timeline, rows: pd.DataFrame) -> Iterable[Rule]:
        on, off, widest = timeline.events.on, timeline.events.off, columns.WIDEST_DEG
        problem = (
            f"{self.name} senses only within ±{widest}°. Move the stimulus nearer to straight "
            "ahead."
        )
        yield np.abs(timeline.events.azimuth) > widest, ["azimuth_deg"], problem
        is_followed = ((on[:, None] <= off[..., None]) & (off[..., None] < off[:, None])).any(
            axis=2
        )
        leaves_dark = timeline.shown & ~is_followed & (off < self.time_limits(rows)[:, None])
        problem = (
            f"{self.name} forgets its movement when no light is on. Keep a light on until the "
            "trial ends."
        )
        yield leaves_dark, ["off_ms"], problem

    def faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        yield from super().faults(rows)
        yield Fault(
            (rows["cue"] == CUES.index("eye")).to_numpy() & self.params.reach_only,
            ("cue",),
            "the eye is cued, but reach_only is set. Cue the hand, or leave reach_only false.",
        )

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        own = self._own_columns(rows)
        expected = self.weights.expected_reward(*columns.places(own))
        return self._settings(rows, keys, expected * columns.relative_rewards(own))

    def _settings(self, rows: pd.DataFrame, keys: Array, values: Array, **more: Array) -> Array:
        timeline, own, count = self.timeline(rows), self._own_columns(rows), len(rows)
        x, y = columns.places(own)
        vanish = np.nan_to_num(columns.of_targets(own, "vanish_cm"))
        parts = {"shown": columns.present(own), "x": x, "y": y, "value": values, "vanish": vanish}
        targets = np.stack([parts[name] for name in TARGET.sizes], axis=-1)
        order = [index if index < len(timeline.names) else -1 for index in range(layout.N_TARGETS)]
        cues = [event(count, is_cued, on_ms=own["cue_onset_ms"]) for is_cued in columns.cues(own).T]
        return (self.scene + TIMING + CHANGES).join(
            count,
            targets=targets.reshape(count, -1),
            key=keys,
            events=np.hstack([timeline.packed(order), *cues]),
            shifts=np.radians(columns.of_targets(own, "shift_deg")),
            shift_onset=(own["target_onset_ms"] + own["shift_delay_ms"]).round() / 1000,
            shift_duration=own["shift_duration_ms"] / 1000,
            deadline=self._deadlines(rows),
            await_both=own["await_both"],
            **more,
        )

    def _own_columns(self, rows: pd.DataFrame) -> pd.DataFrame:
        return columns.of_task(self.timeline(rows), rows) if self.user_task else rows

    def _go_times(self, rows: pd.DataFrame) -> Array:
        """Seconds after time zero at which all that the model attends to is on."""
        if self.user_task:
            return np.zeros(len(rows))
        onsets = ["target_onset_ms"] + ["cue_onset_ms"] * (not self.params.reach_only)
        return rows[onsets].to_numpy().max(axis=1).round() / 1000

    def _deadlines(self, rows: pd.DataFrame) -> Array:
        if self.user_task:
            return self.user_task.ends(rows)
        # A movement that starts by the table's deadline has the usual window to arrive in.
        return self._go_times(rows) + deadlines_ms(rows, 0) / 1000 + self.params.response_window

    def time_limits(self, rows: pd.DataFrame) -> Array:
        return self._deadlines(rows)

    def world(self) -> BatchProcess:
        return World(self.scene, self.lead_in)

    def network(self, seed: int) -> nengo.Network:
        return ActionFields(self.params, self.weights, seed=seed)

    def equations(self) -> BatchProcess:
        return ActionFieldsEquations(self.params, self.weights.cue)

    def observer(self) -> BatchProcess:
        return Observer()

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        report, each = REPORT.split(reports), np.arange(len(rows))
        first = first_mover(report.poses)
        poses = report.poses.reshape(len(rows), len(EFFECTORS), -1)
        pose, second = (POSE.split(poses[each, index]) for index in (first, 1 - first))
        moved, touched = pose.onset > 0, np.rint(pose.touched).astype(int)
        go_times = self.lead_in + self._go_times(rows)
        error = layout.azimuth(pose.x, pose.y) - report.aim
        outcomes = {
            "effector": (moved, first),
            "target": (touched > 0, touched),
            "rt_ms": (moved, np.rint(1000 * (pose.onset - go_times))),
            "initial_heading_deg": (pose.extent >= HEADING_CM, pose.heading),
            "endpoint_error_deg": (touched > 0, np.abs(error)),
            "movement_ms": (touched > 0, np.rint(1000 * (report.time - pose.onset))),
            "second_rt_ms": (second.onset > 0, np.rint(1000 * (second.onset - go_times))),
            "second_target": (second.touched > 0, np.rint(second.touched)),
        }
        return {name: np.where(known, values, np.nan) for name, (known, values) in outcomes.items()}

    def response_times(self, trials: pd.DataFrame) -> pd.Series:
        """``rt_ms`` counts from the later of cue and targets."""
        return trials["rt_ms"] + 1000 * self._go_times(input_rows(trials, self.inputs))

    def unanswered(self, trials: pd.DataFrame) -> int:
        # Every other output needs a first mover, and older results lack the second's columns.
        return int(trials["effector"].isna().sum())

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return plot_summary(trials, rows)
