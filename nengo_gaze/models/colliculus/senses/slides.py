"""From a task's pictures to the numbers that the world shows."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from nengo_gaze.errors import InputError
from nengo_gaze.models.colliculus.channels import GRID, PICTURE
from nengo_gaze.models.colliculus.layout import FIELD_DEG
from nengo_gaze.models.colliculus.world import SLIDE
from nengo_gaze.pictures.front_ends import CLASSICAL, priority_map, size_of
from nengo_gaze.pictures.images import resized
from nengo_gaze.process import Array
from nengo_gaze.tables import Fault
from nengo_gaze.tasks.task import Task, fault
from nengo_gaze.tasks.timeline import NEVER

_TALLEST_DEG = 2 * FIELD_DEG

FLATTEST, _MOST_POWER = 0.03, 8
"""A map's mean, over its peak. On a flatter one the hill stays round the fovea, and gaze creeps."""


def slides(task: Task, rows: pd.DataFrame, front_end: str) -> Array:
    """A `SLIDE` for each picture of each trial. One that a trial lacks is never on."""
    numbers = np.zeros((len(rows), len(task.pictures), SLIDE.size))
    for (file, own), shown in task.pictures_shown(rows).groupby(["file", "priority"], dropna=False):
        grid = resized(priority_map(file, front_end, None if pd.isna(own) else own), (GRID, GRID))
        width, height = size_of(file)
        sides = np.outer(shown["width_deg"], [1, height / width])
        picture = PICTURE.join(len(shown), sides=sides, priority=_sharpened(grid.ravel()))
        on, off = (shown[["on_ms", "off_ms"]].round() / 1000).fillna(NEVER).to_numpy().T
        slide = SLIDE.join(len(shown), on=on, off=off, picture=picture)
        numbers[shown["trial"], shown["number"]] = slide
    return numbers.reshape(len(rows), -1)


def _sharpened(values: Array) -> Array:
    """With a peak of 1, and raised to the least power that leaves them no flatter than allowed."""
    shares = values.astype(float) / values.max()

    def excess(power: float) -> float:
        return (shares**power).mean() - FLATTEST

    if excess(1) <= 0:
        return shares
    return shares ** (_MOST_POWER if excess(_MOST_POWER) >= 0 else brentq(excess, 1, _MOST_POWER))


def picture_faults(task: Task, rows: pd.DataFrame, lead_in: float) -> Iterator[Fault]:
    """Files that cannot be read, and pictures that are too tall or come too soon."""
    trials, start_ms = np.arange(len(rows)), round(-1000 * lead_in)
    keys = ["number", "file", "priority"]
    for (number, file, own), shown in task.pictures_shown(rows).groupby(keys, dropna=False):
        picture, field = task.pictures[number], "file"
        try:
            width, height = size_of(file)
            field = "priority"
            if pd.notna(own):
                priority_map(file, CLASSICAL, own)
        except InputError as error:
            yield from fault(picture, np.isin(trials, shown["trial"]), [field], str(error))
            continue
        widest = np.floor(10 * _TALLEST_DEG * width / height) / 10
        rules = {
            "width_deg": (
                shown["width_deg"] > widest,
                f"{file} would be over {_TALLEST_DEG:g}° high. Give a width of at most {widest:g}.",
            ),
            "on_ms": (
                shown["on_ms"] < start_ms,
                f"the simulation starts at {start_ms} ms. The picture cannot come on before that. "
                "Move the task's time zero earlier.",
            ),
        }
        for field, (is_wrong, problem) in rules.items():
            yield from fault(picture, np.isin(trials, shown["trial"][is_wrong]), [field], problem)
