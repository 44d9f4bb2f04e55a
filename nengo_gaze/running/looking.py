"""`look`: the colliculus views pictures."""

import dataclasses
import os
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from nengo_gaze.errors import InputError, check_number, option, unknown_name
from nengo_gaze.models import find_model
from nengo_gaze.models.remarks import warn_of
from nengo_gaze.pictures import dinov2
from nengo_gaze.pictures.front_ends import CLASSICAL, FRONT_ENDS, LEARNED, priority_map, size_of
from nengo_gaze.pictures.images import SUFFIXES, pictures_in
from nengo_gaze.running.options import ParamsLike, read_params
from nengo_gaze.running.result import Result
from nengo_gaze.running.simulation import simulate
from nengo_gaze.tables.notes import Routine
from nengo_gaze.tasks import Task, free_viewing
from nengo_gaze.tasks.stimuli import RANGES, USUAL_WIDTH_DEG

PathLike = str | os.PathLike

MODEL, AUTO = "colliculus", "auto"

_SAID = {
    CLASSICAL: "Front end: classical (spectral residual).",
    LEARNED: f"Front end: learned ({dinov2.MODEL}, with a read-out fitted on OSIE).",
}
_LONGEST_STEM = 50


def look(
    pictures: PathLike | Sequence[PathLike],
    *,
    width_deg: float = USUAL_WIDTH_DEG,
    duration_ms: float = 3000,
    front_end: str = AUTO,
    priority: PathLike | None = None,
    params: ParamsLike | None = None,
    preset: str | None = None,
    **options: Any,
) -> Result:
    """Let the colliculus view each picture freely, starting at its middle.

    Parameters
    ----------
    pictures : path, or a list of paths
        JPEG, PNG, TIFF or WebP files, or folders of them.
    width_deg : float
        The width of each on the screen.
    duration_ms : float
        For how long each is viewed.
    front_end : str
        What makes the priority map: ``"learned"``, which downloads 88 MB once, or ``"classical"``.
        ``"auto"`` uses the learned one if it is available, and a remark says which one ran.
    priority : path, optional
        Your own map in place of a front end's, or a folder with a map named after each picture.
    params, preset, **options
        As for `simulate`, such as ``repeats``, ``seed``, ``lesion`` and ``record``.

    Returns
    -------
    Result
        Its ``fixations`` have ``x_px`` and ``y_px``. It can `plot_scan_paths`, `plot_heat_map`,
        and `score` itself against people.

    Examples
    --------
    >>> from matplotlib.cbook import get_sample_data
    >>> import nengo_gaze
    >>> photo = get_sample_data("grace_hopper.jpg", asfileobj=False)
    >>> result = nengo_gaze.look(photo, front_end="classical", backend="equations")
    >>> result.fixations.loc[0, ["x_px", "y_px"]].tolist()
    [256.0, 300.0]
    >>> figure = result.plot_scan_paths()
    """
    check_number(option("width_deg"), width_deg, *RANGES["width_deg"])
    check_number(option("duration_ms"), duration_ms, *RANGES["end_ms"])
    if front_end not in (AUTO, *FRONT_ENDS):
        raise unknown_name(option("front_end"), front_end, (AUTO, *FRONT_ENDS))
    files, changes = checked_pictures(pictures), read_params(params, find_model(MODEL), preset)
    table = pd.DataFrame({"picture": list(map(str, files))})
    fixation, picture = free_viewing.parts
    fields: dict[str, Any] = {"width_deg": width_deg}
    if priority is None:
        front_end = changes.get("front_end", AUTO) if front_end == AUTO else front_end
        changes["front_end"], remark = chosen_front_end(front_end)
        for file in tqdm(files, "front end", leave=False, disable=not options.get("progress")):
            priority_map(file, changes["front_end"])
    else:
        table["priority"], fields["priority"] = _own_maps(files, Path(priority)), "priority"
        remark = Routine("Front end: your own priority map.")
    task = Task(fixation, dataclasses.replace(picture, **fields), end_ms=duration_ms)
    result = simulate(MODEL, table, task=task, params=changes, **options)
    result.info["remarks"] = [remark, *result.remarks]
    warn_of([remark])
    return result


def checked_pictures(pictures: PathLike | Sequence[PathLike]) -> list[Path]:
    """The files, each of which can be read."""
    sources = [pictures] if isinstance(pictures, PathLike) else pictures
    if not (isinstance(sources, Sequence) and all(isinstance(s, PathLike) for s in sources)):
        raise InputError(f"give a picture's file, a folder, or a list of those, not {pictures!r}.")
    if not (files := pictures_in(sources)):
        raise InputError("there is no picture to look at. Give a file or a folder.")
    for file in files:
        size_of(file)
    return files


def figure_files(files: Sequence[PathLike]) -> dict[str, tuple[str, str]]:
    """The names of each picture's scan paths and heat map. Those that would clash get a number."""
    names, taken = {}, set()
    for file in files:
        stem = unique = re.sub(r"[^\w.-]+", "_", Path(file).stem).strip(".")[:_LONGEST_STEM]
        count = 1
        while unique.casefold() in taken:
            count += 1
            unique = f"{stem}-{count}"
        taken.add(unique.casefold())
        names[str(file)] = f"{unique}-scan-paths.png", f"{unique}-heat-map.png"
    return names


def figure_writers(result: Result) -> Mapping[str, Callable[[Path], None]]:
    """For `Result.save`: both figures of each picture."""

    def write(plot: Callable[[str], Any], picture: str, path: Path) -> None:
        plot(picture).savefig(path, pil_kwargs={"compress_level": 1})

    return {
        name: partial(write, plot, picture)
        for picture, names in figure_files(list(result.info["pictures"])).items()
        for name, plot in zip(names, (result.plot_scan_paths, result.plot_heat_map), strict=True)
    }


def chosen_front_end(front_end: str = AUTO) -> tuple[str, str]:
    """The front end that can run, and a remark that names it."""
    if front_end == AUTO:
        try:
            dinov2.weights()
        except dinov2.UnavailableError as error:
            return CLASSICAL, f"Front end: classical, since {error}"
        front_end = LEARNED
    return front_end, Routine(_SAID.get(front_end, ""))


def _own_maps(files: Sequence[Path], source: Path) -> list[str]:
    source = source.expanduser()
    if not source.is_dir():
        return [str(source)] * len(files)
    maps = {p.stem: p for p in sorted(source.iterdir()) if p.suffix.lower() in (*SUFFIXES, ".npy")}
    for file in (file for file in files if file.stem not in maps):
        raise InputError(f"{option('priority', source)} has no map called {file.stem}, for {file}.")
    return [str(maps[file.stem]) for file in files]
