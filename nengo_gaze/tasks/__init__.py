"""Tasks: what is shown, when, and what the subject was told. Nothing here knows a model.

The stock tasks are ``prosaccade``, ``antisaccade``, ``distractor``, ``stop_signal``,
``double_step``, ``search`` and ``free_viewing``. `STOCK` has them by the names that ``task`` takes.
"""

from nengo_gaze.tasks.stimuli import ROLES, Expectation, Light, Picture, Sound
from nengo_gaze.tasks.stock import (
    STOCK,
    TaskLike,
    antisaccade,
    distractor,
    double_step,
    find_task,
    free_viewing,
    prosaccade,
    search,
    stop_signal,
)
from nengo_gaze.tasks.task import MOST_STIMULI, Task

__all__ = [
    "MOST_STIMULI",
    "ROLES",
    "STOCK",
    "Expectation",
    "Light",
    "Picture",
    "Sound",
    "Task",
    "TaskLike",
    "antisaccade",
    "distractor",
    "double_step",
    "find_task",
    "free_viewing",
    "prosaccade",
    "search",
    "stop_signal",
]
