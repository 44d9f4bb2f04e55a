"""A lab's own fixations on pictures."""

from collections.abc import Collection, Mapping
from pathlib import PureWindowsPath

import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.opening import TableLike, selection
from nengo_gaze.tables.table import Table
from nengo_gaze.tables.where import WhereLike

COLUMNS = (
    Column("picture", "the picture's file", "file", aliases=("image", "stimulus", "file")),
    Column(
        "x_px",
        "the fixation's distance from the picture's left edge",
        may_be_empty=True,
        aliases=("x", "fix_x", "current_fix_x"),
    ),
    Column(
        "y_px",
        "the fixation's distance from the picture's top edge",
        may_be_empty=True,
        aliases=("y", "fix_y", "current_fix_y"),
    ),
    Column(
        "duration_ms",
        "how long the fixation lasted",
        may_be_empty=True,
        low=0,
        aliases=("fixation_ms", "duration", "current_fix_duration"),
        recorded=True,
    ),
    Column(
        "fixation",
        "the fixation's number in the scan path; without this column, the rows are taken in order",
        may_be_empty=True,
        aliases=("fix_num", "current_fix_index"),
    ),
)

_LEAST_INSIDE, _LEAST_PX = 0.5, 2


def read_paths(
    source: TableLike,
    sizes: Mapping[str, tuple[int, int]],
    columns: Mapping[str, str] | None = None,
    where: WhereLike | None = None,
) -> dict[str, list[Array]]:
    """Each subject's path, in pixels, on each of these pictures that the table has."""
    table = Table(selection(source, where), (), (), columns, details=COLUMNS)
    for name in (name for name in ("x_px", "y_px") if name not in table.sources):
        raise InputError(
            f"{table.sheet.at_header}: there is no column {name}. Add it, or say which of your "
            "columns holds it."
        )
    keys = [name for name in ("subject", "session", "block", "trial") if name in table.kept]
    rows = table.rows.assign(path=table.kept.groupby([*keys, "picture"], dropna=False).ngroup())
    files = {entry: _match(entry, sizes) for entry in table.kept["picture"].unique()}
    rows["picture"] = table.kept["picture"].map(files)
    rows = rows.dropna(subset=["picture", "x_px", "y_px"]).sort_values("fixation", kind="stable")
    if rows.empty:
        raise InputError(
            f"{table.sheet.name} has no fixation on any of these pictures. Its first picture is "
            f"{next(iter(files))!r}, and the first picture that was viewed is "
            f"{next(iter(sizes))!r}."
        )
    _check_places(rows, sizes, table.sheet.name)
    paths: dict[str, list[Array]] = {}
    for (picture, _), own in rows.groupby(["picture", "path"]):
        paths.setdefault(picture, []).append(own[["x_px", "y_px", "duration_ms"]].to_numpy())
    return paths


def _match(entry: str, files: Collection[str]) -> str | None:
    """By the whole path, or else by the file's name, with or without its ending."""
    if entry in files:
        return entry
    name = PureWindowsPath(entry.strip()).name.lower()
    paths = {file: PureWindowsPath(file.lower()) for file in files}
    found = [file for file, path in paths.items() if name in (path.name, path.stem)]
    if len(found) > 1:
        raise InputError(f"the picture {entry!r} could be {found[0]} or {found[1]}. Give its path.")
    return found[0] if found else None


def _check_places(rows: pd.DataFrame, sizes: Mapping[str, tuple[int, int]], name: str) -> None:
    places, ends = rows[["x_px", "y_px"]].to_numpy(), list(map(sizes.get, rows["picture"]))
    inside = ((places >= 0) & (places <= ends)).all(axis=1).mean()
    if inside < _LEAST_INSIDE or places.max() < _LEAST_PX:
        raise InputError(
            f"{name}: x_px runs from {places[:, 0].min():g} to {places[:, 0].max():g}, and y_px "
            f"from {places[:, 1].min():g} to {places[:, 1].max():g}. Give them in the picture's "
            "own pixels, from its top left."
        )
