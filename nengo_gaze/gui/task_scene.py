"""The picture and the sliders of a user's task."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.behaviour.tracker import GazeObserver
from nengo_gaze.models.parts.canvas import Canvas, embedded
from nengo_gaze.models.parts.scene import ALONE, BESIDE, Scene, Stimulus, View
from nengo_gaze.models.task_model import TaskModel
from nengo_gaze.pictures.images import read_photo
from nengo_gaze.process import Array
from nengo_gaze.steps import layout
from nengo_gaze.tasks.stimuli import FILES, IGNORE, LOOK, ROLES, USUAL_WIDTH_DEG
from nengo_gaze.tasks.task import Task

_UNITS = {"deg": "degrees", "ms": "milliseconds"}

_ROLE_KEY = "Roles: " + ", ".join(f"{number} {role}" for number, role in enumerate(ROLES))

_SLIDES = {
    "azimuth_deg": (10, -30, 30),
    "elevation_deg": (0, -30, 30),
    "on_ms": (100, 0, 400),
    "off_ms": (400, 0, 800),
    "intensity": (1, 0, 2),
    "similarity": (0, 0, 1),
    "width_deg": (USUAL_WIDTH_DEG, 10, 60),
    "end_ms": (800, 100, 2000),
    "role": (ROLES.index(LOOK), 0, len(ROLES) - 1),
}
"""The start and the ends of a slider for each field."""


def slider_ranges(task: Task) -> dict[str, tuple[float, float, float]]:
    """The start and the ends for each column but files. Later stimuli start elsewhere, ignored."""
    ranges: dict[str, tuple[float, float, float]] = {}
    seen: list[str] = []
    for _, field, column in task.uses():
        if field in FILES:
            continue
        start, low, high = _SLIDES[field]
        if field in seen:
            start = {"azimuth_deg": -start, "role": ROLES.index(IGNORE)}.get(field, start)
        ranges.setdefault(column, (start, low, high))
        seen.append(field)
    return ranges


def slider_label(column: str) -> str:
    """``target_azimuth_deg`` becomes ``target azimuth (degrees)``."""
    *words, last = column.split("_")
    return " ".join([*words, f"({_UNITS[last]})" if words and last in _UNITS else last])


class TaskScene:
    """Draws the stimuli that are on, in the colours of their roles, and gaze."""

    def __init__(self, model: TaskModel, own: Scene) -> None:
        self._model, self._observer, self._own = model, model.observer(), own
        self._view: View | None = None
        uses = model.user_task.uses() if model.user_task else ()
        self._has_role_slider = any(field == "role" for _, field, _ in uses)

    def scene(self) -> Scene:
        """For a `Stage`. What the model's own scene shows of the subject stays."""
        own = self._own
        return Scene(self._draw, own.describe if own.subject else _describe, own.subject)

    def _draw(self, canvas: Canvas, view: View) -> None:
        if view is not self._view:  # a new trial
            self._view, self._timeline = view, self._model.timeline(view.row.to_frame().T)
            self._path: list[tuple[float, float]] = []
            self._saccade_ms, self._slides = np.inf, list(self._pictures(view.row))
        if isinstance(self._observer, GazeObserver):
            seen = layout.View(self._observer.input_layout)(
                np.concatenate([view.world, view.output])
            )
            azimuth, elevation, movements, _ = self._observer.eye(seen)
            if movements > 0.5:
                self._saccade_ms = min(self._saccade_ms, view.time_ms)
            self._path.append((azimuth, elevation))
        display = BESIDE if self._own.subject else ALONE
        if self._slides:
            display = display.filled_by(np.max([sides for _, sides, *_ in self._slides], axis=0))
        for address, sides, on_ms, off_ms in self._slides:
            if on_ms < view.time_ms and not view.time_ms > off_ms:  # which is NaN if it stays
                display.picture(canvas, address, sides)
        display.draw(canvas, self._stimuli(view.time_ms), self._path)
        if self._has_role_slider:
            canvas.text(display.left + display.width / 2, display.top + 15, _ROLE_KEY, style.GREY)

    def _pictures(self, row: pd.Series) -> Iterator[tuple[str, Array, float, float]]:
        if (task := self._model.user_task) and task.pictures:
            for each in task.pictures_shown(row.to_frame().T).to_dict("records"):
                photo = read_photo(each["file"])
                sides = np.array(photo.sides_deg(each["width_deg"]))
                yield embedded(photo.image), sides, each["on_ms"], each["off_ms"]

    def _stimuli(self, time_ms: float) -> Iterator[Stimulus]:
        events = self._timeline.events
        for index, name in enumerate(self._timeline.names):
            now_ms = time_ms - (self._saccade_ms if events.waits[0, index] else 0)
            if events.on[0, index] < now_ms / 1000 <= events.off[0, index]:
                place = events.azimuth[0, index], events.elevation[0, index]
                yield name, ROLES[int(events.role[0, index])], events.is_sound[0, index], place


def _describe(outcome: pd.Series) -> str:
    rt_ms = outcome.get("rt_ms")
    return "no response" if pd.isna(rt_ms) else f"a response at {rt_ms:.0f} ms"
