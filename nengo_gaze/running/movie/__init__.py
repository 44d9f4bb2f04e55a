"""One trial of a result as a film: the display with the eye on it, the maps, and spikes."""

import os
from pathlib import Path

from nengo_gaze.errors import InputError, check_count, option
from nengo_gaze.machine.files import check_file, staged
from nengo_gaze.models.remarks import warn_of
from nengo_gaze.running.movie.frames import save_gif
from nengo_gaze.running.movie.trial import Run, Trial


def write_movie(result: Run, path: str | os.PathLike, trial: int, force: bool) -> str:
    """Write the GIF. Return a line on how to get what it lacks, or an empty one."""
    path = Path(path).expanduser()
    check_count(option("trial"), trial, 0, len(result.trials) - 1)
    if path.suffix.lower() != ".gif" or path.is_dir():
        raise InputError(f"{path} must be a file whose name ends in .gif.")
    if not path.parent.is_dir():
        raise InputError(f"there is no folder {path.parent}. Make it, or choose another.")
    check_file(path, force)
    shown = Trial(result, int(trial))
    lacking, remedy = shown.lacking()
    if not (shown.has_display or shown.maps or shown.rasters):
        raise InputError(
            f"there is nothing to film: {result.model.name} has no display and moves no eye, and "
            f"no map or spikes were recorded. {remedy or 'Choose a model such as colliculus.'}"
        )
    with staged(path.parent, [path.name], force) as scratch:
        save_gif(shown, scratch / path.name)
    remark = f"The film has no {lacking}. {remedy}" if lacking else ""
    warn_of([remark] * bool(remark))
    return remark
