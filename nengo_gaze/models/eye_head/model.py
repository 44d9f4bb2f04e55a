"""The eye-head task: a row gives a target and a starting pose, and gets back where it lands."""

from collections.abc import Iterable, Mapping
from typing import ClassVar

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.spatial.transform import Rotation

from nengo_gaze.models.base import Model
from nengo_gaze.models.beside import beside
from nengo_gaze.models.eye_head.columns import (
    INITIAL_EYE_COLUMNS,
    INITIAL_HEAD_COLUMNS,
    LANDING_COLUMNS,
    TARGET_COLUMNS,
    landing,
    values,
)
from nengo_gaze.models.eye_head.equations import COMMAND, POSE, POSE_LABELS, EyeHeadProcess
from nengo_gaze.models.eye_head.fit_plan import EyeHeadPlan
from nengo_gaze.models.eye_head.geometry import fick, listing, seen_from
from nengo_gaze.models.eye_head.kinematics import solve_gaze_shift
from nengo_gaze.models.eye_head.network import EyeHead
from nengo_gaze.models.eye_head.observer import LandingObserver
from nengo_gaze.models.eye_head.paper import designs
from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.models.eye_head.summary import plot_summary
from nengo_gaze.models.eye_head.time_course import durations
from nengo_gaze.process import DT, Array
from nengo_gaze.steps.process import Steady
from nengo_gaze.tables.columns import Fault


class EyeHeadModel(Model):
    """One gaze shift per row, launched at time zero."""

    name = "eye-head"
    title = "Three-dimensional gaze shifts of the eye and head"
    citation = "Daemi (2016), chapter 4"
    defaults = EyeHeadParameters()
    inputs = TARGET_COLUMNS + INITIAL_EYE_COLUMNS + INITIAL_HEAD_COLUMNS
    outputs = LANDING_COLUMNS
    signals: ClassVar = {"BODY": POSE_LABELS}
    areas: ClassVar = {"BODY": "brainstem"}
    positions: ClassVar = {"eye": ("BODY", "degrees")}
    experiments = beside("paper.claims", "EXPERIMENTS")
    fit_plan = EyeHeadPlan
    params: EyeHeadParameters

    def design(self) -> pd.DataFrame:
        return designs.grid()

    def faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        # The columns' ranges already keep the target and the head off the vertical.
        shift = solve_gaze_shift(*_start(rows), self.params, strict=False)
        yield Fault(
            shift.target_behind_head,
            tuple(column.name for column in TARGET_COLUMNS),
            "the target ends straight behind the head, where Listing's law has no one solution. "
            "Move the target, or raise head_share_horizontal.",
        )

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        retinal_error, _, _ = _start(rows)
        return COMMAND.join(
            len(rows),
            goal=retinal_error,
            go=1,
            rest_eye=values(rows, INITIAL_EYE_COLUMNS),
            rest_head=values(rows, INITIAL_HEAD_COLUMNS),
        )

    def time_limits(self, rows: pd.DataFrame) -> Array:
        half_turn = np.full(len(rows), 180.0)
        saccade, head = durations(half_turn, half_turn, self.params)
        return saccade + head + 3 * DT

    def world(self) -> Steady:
        return Steady(COMMAND)

    def network(self, seed: int) -> EyeHead:
        return EyeHead(self.params, seed=seed)

    def equations(self) -> EyeHeadProcess:
        return EyeHeadProcess(self.params)

    def observer(self) -> LandingObserver:
        return LandingObserver()

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, Array]:
        return landing(reports[:, -POSE.size :])

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return plot_summary(trials, values(rows, TARGET_COLUMNS))


def _start(rows: pd.DataFrame) -> tuple[Array, Rotation, Rotation]:
    """Each row's retinal error, eye and head."""
    eye = listing(*values(rows, INITIAL_EYE_COLUMNS).T)
    head = fick(*values(rows, INITIAL_HEAD_COLUMNS).T)
    return seen_from(head * eye, values(rows, TARGET_COLUMNS)), eye, head
