"""Where a result's eye went in its pictures: tables, figures, and scores against people."""

import contextlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from PIL import Image

from nengo_gaze import style
from nengo_gaze.behaviour.plots import plot_histogram
from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.models import Model
from nengo_gaze.pictures import drawing, people, scores
from nengo_gaze.pictures.front_ends import priority_map, size_of
from nengo_gaze.pictures.images import read_photo, to_pixels
from nengo_gaze.process import Array
from nengo_gaze.tables import Column, input_rows
from nengo_gaze.tables.opening import TableLike
from nengo_gaze.tables.where import WhereLike
from nengo_gaze.tasks import Task

COLUMNS = (
    Column("x_px", "the fixation's distance from the picture's left edge"),
    Column("y_px", "the fixation's distance from the picture's top edge"),
    Column("picture", "the file of the picture that was on the screen", "file"),
)
"""What pictures add to the fixations."""

_PLACE = ["azimuth_deg", "elevation_deg"]
_LONGEST_SIDE = 7.0


class _Seen(NamedTuple):
    """One picture, and each trial's path on it in degrees from its top left."""

    name: str
    sides: Array
    paths: list[Array]
    """They begin with the starting look."""
    later: list[Array]
    """Without that, and with no length for a look that the trial's end cut short."""


class Viewing:
    """The part of `Result` about pictures. ``picture`` is a file as the table or task names it."""

    model: Model
    trials: pd.DataFrame
    info: dict
    fixations: pd.DataFrame

    @property
    def task(self) -> Task | None:
        """The task that was run, or None if the model ran the task of its paper."""
        return Task.from_dict(self.info["task"]) if self.info.get("task") else None

    def plot_scan_paths(self, picture: str | os.PathLike | None = None) -> Figure:
        """Draw the first trial's fixations on a picture, in order, over those of further trials."""
        seen = self._seen(picture)
        figure, ax = self._over(seen)
        drawing.plot_paths(ax, seen.paths)
        return figure

    def plot_heat_map(self, picture: str | os.PathLike | None = None) -> Figure:
        """Draw where all trials' fixations fell on a picture, apart from the starting looks."""
        seen = self._seen(picture)
        figure, ax = self._over(seen)
        drawing.plot_heat(ax, seen.later, seen.sides)
        return figure

    def score(
        self,
        fixations: TableLike,
        columns: Mapping[str, str] | None = None,
        where: WhereLike | None = None,
    ) -> pd.DataFrame:
        """NSS, AUC, ScanMatch and the distributions, against people's fixations.

        The table has ``picture``, ``x_px`` and ``y_px``, and perhaps ``subject`` and
        ``duration_ms``. ``columns`` and ``where`` are as for `simulate`.
        """
        self._name(None)
        stored, viewed = self.info["pictures"], []
        sizes = {name: each["size"] for name, each in stored.items()}
        for name, paths in people.read_paths(fixations, sizes, columns, where).items():
            seen, own = self._seen(name), stored[name]
            scale = [*seen.sides / own["size"], 1]
            priority = priority_map(own["path"], self.model.params.front_end, own["priority"])
            viewed.append(
                scores.Viewed(seen.sides, priority, seen.later, [p * scale for p in paths])
            )
        return scores.table(viewed, self.info["seed"])

    def pictures_shown(self) -> pd.DataFrame:
        """A row for each picture of each trial: ``trial``, and the fields of a `Picture`."""
        if not ((task := self.task) and task.pictures):
            return pd.DataFrame(columns=["trial", "file", "width_deg", "on_ms", "off_ms"])
        return task.pictures_shown(input_rows(self.trials, task.columns).reindex(self.trials.index))

    def picture(self, picture: str | os.PathLike | None = None) -> Image.Image | None:
        """A picture as it was shown, or None if its file is no longer there."""
        name = self._name(picture)
        for path in (self.info["pictures"][name]["path"], name):
            with contextlib.suppress(InputError):
                return read_photo(path).image
        return None

    def _name(self, picture: str | os.PathLike | None) -> str:
        if not (names := list(self.info.get("pictures", ()))):
            raise InputError("no picture was shown in these trials.")
        wanted = names[0] if picture is None else os.fspath(picture)
        found = [n for n in names if n == wanted] or [n for n in names if Path(n).name == wanted]
        if not found:
            raise unknown_name("picture", wanted, names)
        return found[0]

    def _seen(self, picture: str | os.PathLike | None) -> _Seen:
        """If its width varies, places are scaled to the first."""
        name, looks = self._name(picture), self.fixations
        shown, size = self.pictures_shown(), np.array(self.info["pictures"][name]["size"])
        shown = shown[shown["file"] == name]
        per_px = shown["width_deg"].iloc[0] / size[0]
        is_last = looks["trial"].ne(looks["trial"].shift(-1)).fillna(True).to_numpy(bool)
        numbers = looks[["x_px", "y_px", "fixation_ms"]].to_numpy(float) * [per_px, per_px, 1]
        whole = np.where(is_last[:, None] & [False, False, True], np.nan, numbers)
        is_on, trials = (looks["picture"] == name).to_numpy(), looks["trial"].to_numpy(int)
        own = [is_on & (trials == trial) for trial in shown["trial"].unique()]
        is_later = looks["fix_num"].to_numpy(int) > 1
        later = [whole[each & is_later] for each in own]
        return _Seen(name, size * per_px, [numbers[each] for each in own], later)

    def _over(self, seen: _Seen) -> tuple[Figure, Any]:
        width, height = (_LONGEST_SIDE * seen.sides / seen.sides.max()).clip(3)
        figure, (ax,) = style.panels(size=(width, height + 0.6))
        drawing.plot_picture(ax, self.picture(seen.name), seen.sides)
        ax.set_title(Path(seen.name).name, parse_math=False)
        return figure, ax

    def _later_paths(self) -> list[Array]:
        return [path for name in self.info["pictures"] for path in self._seen(name).later]

    def _summary_of_viewing(self) -> pd.DataFrame:
        measures = scores.distributions(self._later_paths())
        return pd.DataFrame(measures.items(), columns=["measure", "model"])

    def _plot_viewing(self) -> Figure:
        """The first picture, and the fixations and saccades on all."""
        figure, (picture, lengths, sizes) = style.panels(1, 3, size=(4.0, 3.6))
        seen, paths = self._seen(None), self._later_paths()
        drawing.plot_picture(picture, self.picture(), seen.sides)
        drawing.plot_paths(picture, seen.paths)
        plot_histogram(lengths, pd.Series(np.vstack(paths)[:, 2], name="Fixation (ms)"))
        plot_histogram(sizes, pd.Series(scores.saccade_sizes(paths), name="Saccade (deg)"))
        lengths.set_ylabel("Fixations")
        sizes.set_ylabel("Saccades")
        return figure


def add_pictures(result: Viewing, task: Task, rows: pd.DataFrame) -> None:
    """Give a result's fixations their `COLUMNS`, and note each file's path and size."""
    shown = task.pictures_shown(rows).assign(picture=result.pictures_shown()["file"])
    shown[["width", "height"]] = np.reshape(list(map(size_of, shown["file"])), (-1, 2))
    result.info["pictures"] = {
        each.picture: {
            "path": str(Path(each.file).absolute()),
            "size": [int(each.width), int(each.height)],
            "priority": None if pd.isna(each.priority) else str(Path(each.priority).absolute()),
        }
        for each in shown.drop_duplicates("picture").itertuples()
    }
    pairs = (
        result.fixations.astype({"trial": int}).reset_index(names="look").merge(shown, on="trial")
    )
    ends_ms = pairs["onset_ms"] + pairs["fixation_ms"].fillna(np.inf)
    is_on = (pairs["on_ms"] < ends_ms) & ~(pairs["off_ms"] <= pairs["onset_ms"])
    on = pairs[is_on].sort_values("on_ms", kind="stable").groupby("look").tail(1).set_index("look")
    pixels = to_pixels(on[_PLACE].to_numpy(float), on[["width", "height"]], on["width_deg"])
    added = pd.DataFrame(pixels.round(2), on.index, ["x_px", "y_px"])
    result.fixations = result.fixations.join(added.assign(picture=on["picture"].astype("str")))
