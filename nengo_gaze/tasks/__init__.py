"""Tasks: what is shown, when, and what the subject was told. Nothing here knows a model.

The stock tasks are ``prosaccade``, ``antisaccade``, ``distractor``, ``stop_signal``,
``double_step`` and ``search``. `STOCK` has them under the names that ``task=`` takes.
"""

from nengo_gaze.tasks.stimuli import ROLES, Expectation, Light, Sound
from nengo_gaze.tasks.stock import (
    STOCK,
    TaskLike,
    antisaccade,
    distractor,
    double_step,
    find_task,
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
    "Sound",
    "Task",
    "TaskLike",
    "antisaccade",
    "distractor",
    "double_step",
    "find_task",
    "prosaccade",
    "search",
    "stop_signal",
]
