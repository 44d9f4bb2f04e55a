"""What a fit returns, and the folder that stores it."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.errors import InputError
from nengo_gaze.machine.files import staged
from nengo_gaze.running.options import PARAMS_FORMAT_VERSION, read_json
from nengo_gaze.tables import write_csv

FILES = ("params.json", "scores.csv", "fit.png")

_LOOKS = {
    "people": {"color": style.PEOPLE, "marker": "s"},
    "equations": {"color": style.ORANGE, "marker": "^"},
    "spikes": {"color": style.MODEL, "marker": "o"},
}


@dataclass(repr=False, eq=False)
class Fit:
    """The outcome of `nengo_gaze.fit`.

    Attributes
    ----------
    info : dict
        How the fit was made.
    groups : dict
        For each group, or for ``"all"``: its ``parameters``, the 95% ``intervals`` of those
        that moved, its ``warnings``, and the ``curves`` of the scored trials.
    """

    info: dict[str, Any]
    groups: dict[str, dict[str, Any]]

    def __repr__(self) -> str:
        return f"<Fit of {self._headline()}>"

    def _repr_html_(self) -> str:
        warnings = [pd.DataFrame({"warning": self.warnings})] if self.warnings else []
        return style.html(self.plot(), self._headline(), self.scores.head(30), *warnings)

    @property
    def params(self) -> dict[str, Any]:
        """All parameters of a single fit, for ``simulate(params=...)``."""
        if len(self.groups) > 1:
            raise InputError('each group has its own parameters: use groups[NAME]["parameters"].')
        return next(iter(self.groups.values()))["parameters"]

    @property
    def warnings(self) -> list[str]:
        """What to distrust."""
        by = self.info["by"]
        return [
            f"{by} {group}: {warning}" if by else warning
            for group, entry in self.groups.items()
            for warning in entry["warnings"]
        ]

    @property
    def curves(self) -> pd.DataFrame:
        """Each point of each measure, for people, equations and spikes."""
        return pd.DataFrame(
            {"group": group} | point
            for group, each in self.groups.items()
            for point in each["curves"]
        )

    @property
    def scores(self) -> pd.DataFrame:
        """Each parameter with its interval, and each measure's root mean square error."""
        rows = []
        for group, entry in self.groups.items():
            for name, (low, high) in entry["intervals"].items():
                value = {"value": entry["parameters"][name], "low": low, "high": high}
                rows.append({"group": group, "kind": "parameter", "name": name} | value)
            for measure, points in pd.DataFrame(entry["curves"]).groupby("measure", sort=False):
                table = points.pivot(index="x", columns="source", values="y")
                for source in table.columns.intersection(["equations", "spikes"]):
                    error = np.sqrt(((table[source] - table.get("people", np.nan)) ** 2).mean())
                    value = {"source": source, "value": round(error, 5)}
                    rows.append({"group": group, "kind": "error", "name": measure} | value)
        return pd.DataFrame(
            rows, columns=["group", "kind", "name", "source", "value", "low", "high"]
        )

    def plot(self) -> Figure:
        """People beside the model. With several groups, each point is one group's."""
        measures = self.curves.groupby("measure", sort=False)
        figure, axes = style.panels(1, max(len(measures), 2), size=(4.0, 3.7))
        for ax, (measure, points) in zip(axes, measures, strict=False):
            (_plot_curve if len(self.groups) == 1 else _plot_agreement)(ax, points, measure)
            style.legend_above(ax)
        for ax in axes[len(measures) :]:
            ax.remove()
        figure.suptitle(self._headline(), parse_math=False)
        return figure

    def save(self, folder: str | os.PathLike, force: bool = False) -> None:
        """Write the files of ``nengo-gaze fit``. Only ``force`` replaces an earlier result."""
        stored = self.info | {"groups": self.groups}
        if len(self.groups) == 1:
            stored = self.info | {"parameters": self.params} | stored
        with staged(Path(folder), FILES, force) as scratch:
            (scratch / "params.json").write_text(json.dumps(stored, indent=2) + "\n", "utf-8")
            write_csv(self.scores, scratch / "scores.csv")
            self.plot().savefig(scratch / "fit.png")

    @classmethod
    def load(cls, folder: str | os.PathLike) -> "Fit":
        """Open a folder that `save` or ``nengo-gaze fit`` wrote."""
        info = read_json(Path(folder, "params.json"), PARAMS_FORMAT_VERSION)
        if "groups" not in info:
            raise InputError(f"{Path(folder, 'params.json')} was not written by fit.")
        info.pop("parameters", None)
        return cls(info, info.pop("groups"))

    def _headline(self) -> str:
        count = sum(entry["n_scored"] for entry in self.groups.values())
        trials = f"{count:,} {'held-out' if self.info['held_out'] else 'fitted'} trials"
        groups = f" of {len(self.groups)} fits" * (len(self.groups) > 1)
        return f"{self.info['model']}, on {trials}{groups}"


def _plot_curve(ax: Any, points: pd.DataFrame, measure: str) -> None:
    named = isinstance(points["x"].iloc[0], str)
    for source, own in points.groupby("source", sort=False):
        look = _LOOKS[source] | {
            "linestyle": "none" if named else "-",
            "markersize": 4,
            "capsize": 2,
        }
        ax.errorbar(own["x"].tolist(), own["y"], own["error"], label=source, **look)
    ax.set(xlabel=points["x_label"].iloc[0], ylabel=f"{measure}, with s.e.")
    if named:
        ax.margins(x=0.2)
        ax.tick_params(axis="x", labelsize="small")


def _plot_agreement(ax: Any, points: pd.DataFrame, measure: str) -> None:
    table = points.astype({"x": str}).pivot(index=["group", "x"], columns="source", values="y")
    for source in table.columns.intersection(["equations", "spikes"]):
        ax.scatter(table["people"], table[source], 10, label=source, alpha=0.6, **_LOOKS[source])
    middle = table["people"].mean()
    ax.axline((middle, middle), slope=1, color=style.GREY, linewidth=1)
    ax.set(xlabel=f"People: {measure.lower()}", ylabel="Model")
