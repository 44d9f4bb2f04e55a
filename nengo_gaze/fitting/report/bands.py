"""Draws one group's curves over the fitted model's predictive bands, and marks its misfits."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from nengo_gaze import style
from nengo_gaze.fitting.checks.adequacy import Misfit, of_one_trial
from nengo_gaze.fitting.report.plots import grid

_BAND: dict[str, Any] = {"color": style.ORANGE, "alpha": 0.3, "linewidth": 0}
_LOOKS: dict[str, dict[str, Any]] = {
    "people": {"color": style.PEOPLE, "marker": "s", "markersize": 4, "linestyle": "none"},
    "model": {"color": style.ORANGE},
    "spikes": {"color": style.MODEL, "marker": "o", "markersize": 3, "linestyle": "none"},
}
_LABELS = {"people": "people", "model": "equations", "spikes": "spikes"}
_HALF_COLUMN = 0.25


def plot_bands(
    panels: Sequence[Mapping[str, Any]], misfits: Sequence[Misfit], headline: str
) -> Figure:
    """``panels`` are those of `predictive.panels`."""
    panels = [each for each in panels if each["points"]]
    figure, axes = grid(len(panels), 3.6, most=3)
    # Fixed margins draw in half the time, and a fit may have a hundred of these figures.
    figure.set_layout_engine(None)
    width, height = figure.get_size_inches()
    margins = {"left": 0.8 / width, "bottom": 1.0 / height, "top": 1 - 0.9 / height}
    figure.subplots_adjust(**margins, right=0.98, wspace=0.32, hspace=0.5)
    unmarked = list(misfits)
    for ax, panel in zip(axes, panels, strict=True):
        points = pd.DataFrame(panel["points"]).reindex(columns=["x", "low", "high", *_LOOKS])
        places, kind = _draw(ax, points), panel.get("quantiles_of")
        own = [each for each in unmarked if _shows(panel, each)]
        unmarked = [each for each in unmarked if each not in own]
        for misfit in (each for each in own if not each.is_scatter):
            worst = points["x"] == misfit.x
            ring = {"facecolors": "none", "edgecolors": style.RED, "linewidths": 1.5}
            ax.scatter(places[worst], points["people"][worst], 200, **ring, clip_on=False)
        y_label = panel["measure"] if kind is None else of_one_trial(panel["measure"])
        ax.set_xlabel(panel["x_label"], parse_math=False)
        ax.set_ylabel(y_label[:1].upper() + y_label[1:], parse_math=False)
        lines = [", ".join(filter(None, [panel["condition"], kind])), *(each.size for each in own)]
        look = {"color": style.RED if own else style.BLACK, "fontsize": "medium", "y": 1}
        ax.set_title("\n".join(filter(None, lines)), parse_math=False, **look)
    drawn = {name for panel in panels for point in panel["points"] for name in point}
    handles = [Line2D([], [], label=_LABELS[n], **look) for n, look in _LOOKS.items() if n in drawn]
    band = Patch(label="95% predictive band", **_BAND)
    figure.legend(handles=[*handles, band], loc="lower center", ncols=4, frameon=False)
    figure.suptitle(headline, parse_math=False, y=1 - 0.1 / height)
    return figure


def _shows(panel: Mapping[str, Any], misfit: Misfit) -> bool:
    """A misfit of scatter shows in the quantiles."""
    place = panel["condition"], panel["measure"], "quantiles_of" in panel
    return place == (misfit.condition, misfit.measure, misfit.is_scatter)


def _draw(ax: Any, points: pd.DataFrame) -> pd.Series:
    """Returns each point's place on the x axis. Named ones get a column each."""
    places, is_named = points["x"], isinstance(points["x"].iloc[0], str)
    ax.locator_params(nbins=6)
    if is_named or len(points) == 1:
        labels = [each.replace(", ", ",\n") if is_named else "" for each in places]
        places = pd.Series(range(len(points)))
        ax.set_xticks(places, labels, parse_math=False, fontsize="small")
        ax.set_xlim(-0.7, len(points) - 0.3)
        ax.bar(places, points["high"] - points["low"], 2 * _HALF_COLUMN, points["low"], **_BAND)
        ax.hlines(points["model"], places - _HALF_COLUMN, places + _HALF_COLUMN, **_LOOKS["model"])
    else:
        ax.fill_between(places, points["low"], points["high"], **_BAND)
        ax.plot(places, points["model"], **_LOOKS["model"])
    for name in ("spikes", "people"):
        ax.plot(places, points[name], **_LOOKS[name])
    ax.use_sticky_edges = False
    return places
