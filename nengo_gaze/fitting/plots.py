"""A fit's figures."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style

_LOOKS = {
    "people": {"color": style.PEOPLE, "marker": "s"},
    "equations": {"color": style.ORANGE, "marker": "^"},
    "spikes": {"color": style.MODEL, "marker": "o"},
}


def plot_curves(curves: pd.DataFrame, headline: str) -> Figure:
    """People beside the model. With several groups, each point is one group's."""
    measures = curves.groupby("measure", sort=False)
    figure, axes = _grid(len(measures), 3.5, most=3)
    for ax, (measure, points) in zip(axes, measures, strict=False):
        (_plot_curve if curves["group"].nunique() == 1 else _plot_agreement)(ax, points, measure)
        style.legend_above(ax)
    figure.suptitle(headline, parse_math=False)
    return figure


def plot_densities(panels: Mapping[str, Mapping[str, Any]], headline: str) -> Figure:
    """A panel for each parameter, with the draws of each of its levels and their 95% intervals."""
    figure, axes = _grid(len(panels), 2.8)
    for ax, (name, levels) in zip(axes, panels.items(), strict=True):
        for index, (level, draws) in enumerate(levels.items()):
            colour, draws = style.COLOURS[index % len(style.COLOURS)], np.ravel(draws)
            look = {"color": colour, "label": _plain(level), "alpha": 0.5, "density": True}
            ax.hist(draws, 40, range=tuple(np.quantile(draws, [0.001, 0.999])), **look)
            low, middle, high = np.quantile(draws, [0.025, 0.5, 0.975])
            bar = {"color": colour, "transform": ax.get_xaxis_transform(), "markevery": [1]}
            ax.plot([low, middle, high], [0.97 - 0.05 * index] * 3, "o-", markersize=4, **bar)
        ax.set(xlabel=name, ylabel="Posterior density", yticks=[])
        ax.set_ylim(top=ax.get_ylim()[1] * (1.1 + 0.07 * len(levels)))
        ax.locator_params(axis="x", nbins=4)
        style.legend_above(ax)
    figure.suptitle(headline, parse_math=False)
    return figure


def plot_intervals(people: pd.DataFrame, mean: pd.DataFrame, headline: str) -> Figure:
    """For each parameter, each group's interval, over that of the population's mean."""
    names = people.groupby("name", sort=False)
    figure, axes = _grid(len(names), 3.2)
    for ax, (name, own) in zip(axes, names, strict=True):
        own, places = own.sort_values("value"), np.arange(len(own)) + 1
        ax.vlines(places, own["low"], own["high"], color=style.MODEL, linewidth=1)
        ax.plot(places, own["value"], "o", color=style.MODEL, markersize=3, label="each group")
        for row in mean[mean["name"] == name].itertuples():
            ax.axhspan(row.low, row.high, color=style.ORANGE, alpha=0.4, label="population's mean")
        ax.set(xlabel="Groups, in order of the estimate", ylabel=_plain(name), xticks=[])
        style.legend_above(ax)
    figure.suptitle(headline, parse_math=False)
    return figure


def _grid(count: int, height: float, most: int = 4) -> tuple[Figure, Any]:
    columns = max(-(-count // -(-count // most)), 2)
    figure, axes = style.panels(-(-count // columns), columns, size=(3.8, height))
    for ax in axes[count:]:
        ax.remove()
    return figure, axes[:count]


def _plain(text: str) -> str:
    """Matplotlib would read dollar signs as mathematics."""
    return text.replace("$", r"\$")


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
