"""The summary of a run: scan paths over the scene, and behaviour by how easy a trial is."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.models.choices.items import columns
from nengo_gaze.models.choices.items.plan import measures
from nengo_gaze.models.parts.fit_plan import classes
from nengo_gaze.process import Array

_PATHS, _ITEM_AREA = 4, 420


def plot_summary(
    trials: pd.DataFrame, rows: pd.DataFrame, fixations: pd.DataFrame | None = None
) -> Figure:
    """The first trials' paths above, and below the means, beside people's if the table has any."""
    if fixations is None:
        fixations = pd.DataFrame(columns=["trial", "fixated"])
    figure, axes = style.panels(2, _PATHS, size=(3.3, 3.0))
    values, places = columns.of_items(rows, "value"), columns.places(rows.head(_PATHS))
    for trial, ax in enumerate(axes[:_PATHS]):
        if trial >= len(trials):
            ax.remove()
            continue
        looks = fixations[fixations["trial"] == trial]
        draw_scan(ax, places[trial], values[trial], looks, trials["chosen_item"].iloc[trial])
        rt_ms = trials["rt_ms"].iloc[trial]
        outcome = "no response" if pd.isna(rt_ms) else f"{len(looks)} looks, {rt_ms:,.0f} ms"
        ax.set_title(f"Trial {trial}: {outcome}", fontsize="medium")

    lead = columns.lead_of_best(rows)
    ease, once = pd.Series(classes(lead.round(9), lead, 6)), trials["repeat"] == 0
    observed = trials.filter(regex="^observed_").rename(columns=lambda n: n[len("observed_") :])
    people = measures(rows, observed) if "chosen_item" in observed else {}
    for ax, (label, model) in zip(axes[_PATHS:], measures(rows, trials).items(), strict=False):
        style.plot_means(ax, ease, pd.Series(model), color=style.MODEL, label="model")
        if label in people:
            look = {"color": style.PEOPLE, "marker": "s", "linestyle": "--", "label": "people"}
            style.plot_means(ax, ease[once], pd.Series(people[label])[once], **look)
            style.legend_above(ax)
        ax.set(xlabel="Best value less the others' mean", ylabel=label)
    return figure


def draw_scan(ax: Any, places: Array, values: Array, looks: pd.DataFrame, chosen: Any) -> None:
    """Items with their values, a ring on the chosen one, and the looks from dark to light."""
    there = np.isfinite(values)
    area = _ITEM_AREA * min(1, 12 / there.sum())
    ax.scatter(*places[there].T, area, "0.93", zorder=1)
    if pd.notna(chosen):
        ax.scatter(*places[int(chosen) - 1], area, "none", edgecolors=style.RED, linewidths=2)
    for place, value in zip(places[there], values[there], strict=True):
        ax.text(*place, f"{value:.3g}", ha="center", va="center", fontsize="small", zorder=3)
    path = np.vstack([np.zeros(2), places[looks["fixated"].to_numpy(int) - 1]])
    for start, end, colour in zip(path, path[1:], style.graded(len(looks)), strict=False):
        gap = np.sqrt(area) / 2
        # Bent, so that a return does not hide the way there.
        arrow = {"arrowstyle": "->", "connectionstyle": "arc3,rad=0.15", "color": colour}
        if (start != end).any():
            ax.annotate("", end, start, arrowprops=arrow | {"shrinkA": gap, "shrinkB": gap})
    reach = np.abs(places[there]).max(axis=0) + 5
    ax.update_datalim([-reach, reach])
    ax.set(xlabel="Azimuth (deg)", ylabel="Elevation (deg)")
    ax.set_aspect("equal", adjustable="datalim")
