"""The behaviour of a run at a glance, beside people's where the table has it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.models.choices.measures import PANELS, Behaviour, means

MODEL_LINE: dict[str, Any] = {"color": style.MODEL, "label": "model", "marker": "o"}
PEOPLE_LINE: dict[str, Any] = {
    "color": style.PEOPLE,
    "label": "people",
    "marker": "s",
    "linestyle": "--",
}

_SHOWN = ("2a", "2b", "2c", "4b", "5b", "5d")
_MOST_LEVELS, _BINS = 21, 9


def plot_curve(ax: Any, curve: pd.DataFrame, **line: Any) -> None:
    """Draw `means` with their errors."""
    if len(curve):
        line = {"markersize": 4, "capsize": 2, "linewidth": 1.3, **line}
        ax.errorbar(curve.index, curve["mean"], curve["error"], **line)


def plot_summary(trials: pd.DataFrame) -> Figure:
    """Choice, time and fixations by value, and choice by gaze."""
    # Repeats copy people's trials, and must not shrink their error.
    people = Behaviour(
        trials[trials["repeat"] == 0].drop(columns="subject", errors="ignore"), "observed_"
    )
    figure, axes = style.panels(2, 3)
    for ax, name in zip(axes, _SHOWN, strict=True):
        panel = PANELS[name]
        for behaviour, line in ((Behaviour(trials), MODEL_LINE), (people, PEOPLE_LINE)):
            points = panel.points(behaviour)
            plot_curve(ax, means(points.assign(x=_levels(points["x"]))), **line)
        ax.set(xlabel=panel.xlabel, ylabel=panel.ylabel)
        if not ax.has_data():
            ax.text(
                0.5, 0.5, "no such trials", ha="center", color=style.GREY, transform=ax.transAxes
            )
        if panel.ylabel.startswith("P("):
            ax.set_ylim(-0.05, 1.05)
    style.legend(axes[0])
    figure.supxlabel("Bars are standard errors of the mean.", fontsize="small", color=style.GREY)
    return figure


def _levels(x: pd.Series) -> pd.Series:
    """The values themselves if few differ, and otherwise the medians of equally full bins."""
    if x.empty:
        return x
    size = x.abs().max() or 1.0
    rounded = (x / size).round(9) * size
    if rounded.nunique() <= _MOST_LEVELS:
        return rounded
    bins = np.ceil(_BINS * x.rank(pct=True).to_numpy())
    return x.groupby(bins).transform("median")
