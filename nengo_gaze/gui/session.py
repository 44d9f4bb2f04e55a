"""Runs one trial after another from the sliders, and keeps what the scene shows."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nengo_gaze import noise
from nengo_gaze.errors import InputError
from nengo_gaze.gui.controls import Electrode
from nengo_gaze.models import Model
from nengo_gaze.models.parts.canvas import ELECTRODE_COLOUR, HEIGHT, Canvas
from nengo_gaze.models.parts.chart import Mark
from nengo_gaze.models.parts.scene import Scene, View
from nengo_gaze.process import DT, Array, BatchProcess, Channels, State
from nengo_gaze.running.simulation import plan_trials
from nengo_gaze.running.subject import read_table
from nengo_gaze.tables.entries.parsing import typed

_PAUSE_STEPS, _FRAME_STEPS = 250, 20


class Session(BatchProcess):
    """From the sliders to a trial's settings. A trial begins whenever its state is fresh.

    ``fixed`` holds the columns that have no slider.
    """

    def __init__(self, model: Model, sliders: Sequence[str], fixed: Mapping[str, Any]) -> None:
        super().__init__(len(sliders), model.world().default_size_in)
        self.model, self._sliders, self._fixed = model, sliders, fixed
        self.n_trials, self.steps, self.problem = 0, 0, ""
        self.outcome: pd.Series | None = None
        self._ended_at: int | None = None

    def initial_state(self) -> dict[str, ArrayLike]:
        return {"begun": 0}

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        if not state["begun"][0]:
            state["begun"][0] = 1
            if np.all(t < 1.5 * dt):  # the page was rewound, or has just been opened
                self.n_trials, self.outcome = 0, None
            self.begin(x[0])
        self.steps += 1
        return self._planned.settings

    def begin(self, values: Array) -> None:
        """Take the sliders' values. If the model refuses them, the last trial is repeated."""
        try:
            self.rows, self.problem = self._checked(values), ""
        except InputError as error:
            if not self.n_trials:
                raise
            self.problem = str(error).partition(": ")[2] or str(error)
        keys = noise.trial_keys(0, np.zeros(1, dtype=int), np.array([self.n_trials]))
        self._planned = plan_trials(self.model, self.rows, keys)
        self.n_trials, self.steps, self._ended_at = self.n_trials + 1, 0, None

    def _checked(self, values: Array) -> pd.DataFrame:
        rows = self.table(values)
        needed, scale = self.model.scales(rows)[0], self.model.scale
        # A negative scale widens only the range below zero.
        if abs(needed) > abs(scale) or needed > max(scale, 1):
            raise InputError("these values are beyond what this network's neurons represent.")
        return rows

    def table(self, values: ArrayLike) -> pd.DataFrame:
        """The trial that these values of the sliders ask for."""
        row = dict(self._fixed)
        columns = {column.name: column for column in self.model.inputs}
        for name, value in zip(self._sliders, np.asarray(values), strict=True):
            choices = columns[name].choices
            row[name] = choices[np.clip(round(value), 0, len(choices) - 1)] if choices else value
        table, _ = read_table(self.model, pd.DataFrame([row]) if row else None, {}, None)
        return table.rows

    def observe(self, report: Array) -> None:
        """Note the outcome once the trial is done or out of time."""
        if self._ended_at is None and (report[0] > 0.5 or self.steps >= self._planned.limits[0]):
            self._ended_at = self.steps
            outcomes = self.model.outcomes(self.rows, report[None])
            self.outcome = pd.Series(
                {
                    column.name: typed(np.asarray(outcomes[column.name], dtype=float), column)[0]
                    for column in self.model.outputs
                }
            )

    @property
    def is_frame(self) -> bool:
        """Whether the scene is redrawn on this step."""
        return self.steps % _FRAME_STEPS == 1

    @property
    def is_over(self) -> bool:
        """Whether the trial and the pause after it have ended."""
        return self._ended_at is not None and self.steps >= self._ended_at + _PAUSE_STEPS


class Screen:
    """A node's function that passes reports to the session, and draws the scene.

    Its input is laid out as ``channels``: world, output, report, and then units.
    The scene is also told of ``lesions``, and of the page's ``electrode``.
    """

    def __init__(self, session: Session, scene: Scene, channels: Channels) -> None:
        self.lesions: list[Mark] = []
        self.electrode: Electrode | None = None
        self._session, self._scene, self._channels = session, scene, channels
        self._view: View | None = None
        self._described: pd.Series | None = None
        self._caption = ""
        self._nengo_html_ = Canvas(scene.width).svg()

    def __call__(self, t: float, x: Array) -> None:
        session = self._session
        if not session.steps:  # Nengo tries the function once, before any trial
            return
        session.observe(np.atleast_1d(x[self._channels["report"]]))
        if not session.is_frame:
            return
        if session.steps == 1 or self._view is None:
            self._view = View(session.rows.iloc[0], session.model.params)
        view, canvas = self._view, Canvas(self._scene.width)
        view.units = {
            name: np.array(x[self._channels[name]], ndmin=1) for name in self._channels.sizes
        }
        view.world, view.output = view.units.pop("world"), view.units.pop("output")
        view.past.append(view.output)
        view.time_ms = 1000 * (session.steps * DT - session.model.lead_in)
        view.tip, silenced = self.electrode.marks() if self.electrode else (None, [])
        view.silenced = self.lesions + silenced
        self._scene.draw(canvas, view)
        if self._scene.subject:
            self._scene.subject(canvas, view)
        heading = f"Trial {session.n_trials}, {view.time_ms:.0f} ms"
        if session.outcome is not self._described:
            self._described, self._caption = session.outcome, self._last()
        if self.electrode and view.tip:
            canvas.electrode(10, HEIGHT + 34, view.tip.strength)
            canvas.text(22, HEIGHT + 39, self.electrode.describe(), ELECTRODE_COLOUR, "start")
        canvas.captions(heading, self._caption, session.problem)
        self._nengo_html_ = canvas.svg()

    def _last(self) -> str:
        outcome = self._session.outcome
        if outcome is None:
            return ""
        return "Last: " + ("no response" if outcome.isna().all() else self._scene.describe(outcome))
