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
_LINE_INCHES, _MOST_LABELLED, _LONGEST_LABEL = 0.16, 5, 20


def plot_curves(curves: pd.DataFrame, headline: str) -> Figure:
    """People beside the model. With several groups, each point is one group's.

    The groups that lie farthest from the model are named at their worst points.
    """
    measures = curves.groupby("measure", sort=False)
    figure, axes = grid(len(measures), 3.5, most=3)
    for ax, (measure, points) in zip(axes, measures, strict=False):
        (_plot_curve if curves["group"].nunique() == 1 else _plot_agreement)(ax, points, measure)
        style.legend_above(ax)
    figure.suptitle(headline, parse_math=False)
    return figure


def plot_densities(panels: Mapping[str, Mapping[str, Any]], headline: str) -> Figure:
    """A panel for each parameter, with the draws of each of its levels and their 95% intervals."""
    figure, axes = grid(len(panels), 2.8)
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
    groups = pd.Index(people["group"].unique())
    figure, axes = grid(len(names), 1.5 + _LINE_INCHES * len(groups))
    for ax, (name, own) in zip(axes, names, strict=True):
        places = groups.get_indexer(own["group"])
        ax.hlines(places, own["low"], own["high"], color=style.MODEL, linewidth=1)
        ax.plot(own["value"], places, "o", color=style.MODEL, markersize=3)
        for row in mean[mean["name"] == name].itertuples():
            ax.axvspan(row.low, row.high, color=style.ORANGE, alpha=0.4, label="population's mean")
        is_first = ax.get_subplotspec().is_first_col()
        labels = list(map(_label, groups)) if is_first else []
        ax.set_yticks(range(len(labels)), labels, fontsize="small")
        ax.set(xlabel=_plain(name), ylim=(len(groups) - 0.5, -0.5))
        ax.locator_params(axis="x", nbins=4)
        style.legend_above(ax)
    figure.suptitle(headline, parse_math=False)
    return figure


def grid(count: int, height: float, most: int = 4) -> tuple[Figure, Any]:
    """So many panels, in even rows of at most ``most``."""
    columns = max(-(-count // -(-count // most)), 2)
    figure, axes = style.panels(-(-count // columns), columns, size=(3.8, height))
    for ax in axes[count:]:
        ax.remove()
    return figure, axes[:count]


def _plain(text: str) -> str:
    """Matplotlib would read dollar signs as mathematics."""
    return text.replace("$", r"\$")


def _label(group: str) -> str:
    return _plain(group if len(group) <= _LONGEST_LABEL else group[: _LONGEST_LABEL - 1] + "…")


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
    gaps = (table["equations"] - table["people"]).abs().dropna().sort_values(ascending=False)
    for group, x in gaps.groupby("group").head(1).index[:_MOST_LABELLED]:
        place = table.loc[(group, x), ["people", "equations"]]
        ax.annotate(_label(group), place, (3, 3), textcoords="offset points", fontsize="small")
    middle = table["people"].mean()
    ax.axline((middle, middle), slope=1, color=style.GREY, linewidth=1)
    ax.set(xlabel=f"People: {measure.lower()}", ylabel="Model")
