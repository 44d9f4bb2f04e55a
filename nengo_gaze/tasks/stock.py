"""The standard tasks, and finding a task from its name or its file."""

import os
from pathlib import Path

from nengo_gaze.errors import InputError, option, unknown_name
from nengo_gaze.tasks.stimuli import Light, Picture
from nengo_gaze.tasks.task import Task

TaskLike = Task | str | os.PathLike

_FIXATION = Light("fixation", role="hold", on_ms=-500, off_ms=0)
_TARGET = Light("target", role="look", azimuth_deg="target_azimuth_deg")

prosaccade = Task(_FIXATION, _TARGET, end_ms=800)
antisaccade = Task(
    _FIXATION, Light("target", role="away", azimuth_deg="target_azimuth_deg"), end_ms=800
)
distractor = Task(
    _FIXATION,
    _TARGET,
    Light("distractor", role="ignore", azimuth_deg="distractor_azimuth_deg"),
    end_ms=800,
)
stop_signal = Task(_FIXATION, _TARGET, Light("stop", role="hold", on_ms="ssd_ms"), end_ms=800)
double_step = Task(
    _FIXATION,
    Light("target", role="look", azimuth_deg="target_azimuth_deg", off_ms="step_ms"),
    Light("second", role="look", azimuth_deg="second_azimuth_deg", on_ms="step_ms"),
    end_ms=1000,
)
search = Task(
    _FIXATION,
    Light("right", role="right_role", azimuth_deg=10),
    Light("up", role="up_role", elevation_deg=10),
    Light("left", role="left_role", azimuth_deg=-10),
    Light("down", role="down_role", elevation_deg=-10),
    end_ms=1000,
)
free_viewing = Task(_FIXATION, Picture("picture", file="picture"), end_ms=3000)

STOCK = {
    "prosaccade": prosaccade,
    "antisaccade": antisaccade,
    "distractor": distractor,
    "stop-signal": stop_signal,
    "double-step": double_step,
    "search": search,
    "free-viewing": free_viewing,
}
SUMMARIES = {
    "prosaccade": "look at a target",
    "antisaccade": "look away from a target",
    "distractor": "look at a target, and ignore another light",
    "stop-signal": "look at a target, unless a stop signal follows it",
    "double-step": "look at a target, which may jump",
    "search": "look at the target among four lights",
    "free-viewing": "look round a picture",
}


def find_task(task: TaskLike) -> Task:
    """A stock task by its name, or the task in a TOML file. A `Task` is passed through."""
    if isinstance(task, Task):
        return task
    if not isinstance(task, str | os.PathLike):
        raise InputError(f"{option('task')} must be a Task, a name or a TOML file, not {task!r}.")
    if isinstance(task, str):
        if (name := task.lower().replace("_", "-")) in STOCK:
            return STOCK[name]
        if not (Path(task).suffix or Path(task).is_file()):
            raise InputError(
                f"{unknown_name('task', task, STOCK)} Or give a file, as in mine.toml."
            )
    return Task.load(task)
