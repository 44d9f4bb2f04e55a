"""The behaviour of a run at a glance, beside people's where the table has it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.models.colliculus import columns

_MOST_POINTS = 2000


def plot_summary(trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
    """Where the first saccades land, and when they start."""
    figure, (places, times) = style.panels(1, 2, size=(4.6, 4.0))
    plot_landings(places, trials, columns.goals(rows))
    bins = np.histogram_bin_edges(trials["rt_ms"].dropna().astype(float), 30)
    kinds = np.where(rows["gap_ms"].isna() | (rows["gap_ms"] < 0), "overlap", "no fixation light")
    for kind, part in trials.groupby(kinds):
        drawn = times.stairs(*np.histogram(part["rt_ms"].dropna().astype(float), bins), label=kind)
        people = part.get("observed_rt_ms")
        if people is not None and pd.api.types.is_numeric_dtype(people):
            counts = np.histogram(people.dropna().astype(float), "sturges", density=True)
            scale = part["rt_ms"].count() * np.diff(bins)[0]
            look = {"color": drawn.get_edgecolor(), "linestyle": "--", "label": f"people, {kind}"}
            times.stairs(scale * counts[0], counts[1], **look)
    times.set(xlabel="Reaction time (ms)", ylabel="Trials")
    style.legend_above(times, ncols=2)
    return figure


def plot_landings(ax: Any, trials: pd.DataFrame, goals: np.ndarray) -> None:
    """The first saccades' ends, and a cross at each of the (trials, 2) goals."""
    shown = slice(None, None, 1 + len(trials) // _MOST_POINTS)
    landings = trials[columns.place_columns("saccade")].to_numpy(float, na_value=np.nan)
    ax.plot(*landings[shown].T, ".", markersize=3, label="first saccade")
    ax.plot(*np.unique(goals[shown], axis=0).T, "+", color=style.RED, label="goal")
    ax.set(xlabel="Azimuth (deg)", ylabel="Elevation (deg)")
    ax.set_aspect("equal", adjustable="datalim")
    style.legend_above(ax)
