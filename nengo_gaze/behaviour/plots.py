"""Figures of behaviour that suit any model."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style

_MOST_PANELS, _MOST_POINTS, _MOST_BARS = 6, 2000, 12


def plot_outputs(outputs: pd.DataFrame) -> Figure:
    """A histogram of each of the first few columns."""
    shown = list(outputs.items())[:_MOST_PANELS]
    figure, axes = style.panels(1 + (len(shown) > 3), min(len(shown), 3) or 1)
    for ax in axes[len(shown) :]:
        ax.remove()
    for ax, (_, values) in zip(axes, shown, strict=False):
        plot_histogram(ax, values)
    return figure


def plot_histogram(ax: Any, values: pd.Series, observed: pd.Series | None = None) -> None:
    """How often each value came. People's numbers are scaled to as many trials as the model's."""
    if pd.api.types.is_float_dtype(values) or values.nunique() > _MOST_BARS:
        numbers = pd.to_numeric(values, errors="coerce").dropna().astype(float)
        if observed is not None and pd.api.types.is_numeric_dtype(observed) and observed.count():
            people = observed.dropna().astype(float)
            bins = np.histogram_bin_edges(np.concatenate([numbers, people]), 20)
            ax.hist(numbers, bins, color=style.MODEL, label="model")
            counts = np.histogram(people, bins)[0]
            ax.stairs(counts, bins, color=style.PEOPLE, linestyle="--", label="people")
            style.legend_above(ax)
        else:
            ax.hist(numbers, 20, color=style.MODEL)
    else:
        counts = values.dropna().value_counts().sort_index()
        ax.bar(counts.index.astype(str), counts.to_numpy(int), color=style.MODEL)
    ax.set_xlabel(
        "Reaction time (ms)" if values.name == "rt_ms" else str(values.name), parse_math=False
    )
    ax.set_ylabel("Trials")


def plot_landings(ax: Any, saccades: pd.DataFrame) -> None:
    """Where the first saccades end, and the later ones."""
    for label, chosen in {
        "first": saccades["saccade"] == 1,
        "later": saccades["saccade"] > 1,
    }.items():
        if len(own := _thinned(saccades[chosen])):
            ax.plot(
                own["end_azimuth_deg"], own["end_elevation_deg"], ".", label=f"{label} saccades"
            )
    ax.plot(0, 0, "+", color=style.GREY)
    ax.set(xlabel="Azimuth (deg)", ylabel="Elevation (deg)")
    ax.set_aspect("equal", adjustable="datalim")
    style.legend_above(ax)


def plot_main_sequence(saccades: pd.DataFrame) -> Figure:
    """Peak velocity and duration against amplitude."""
    shown = _thinned(saccades)
    labels = {"peak_velocity_deg_s": "Peak velocity (deg/s)", "duration_ms": "Duration (ms)"}
    labels = {name: label for name, label in labels.items() if shown[name].notna().any()}
    figure, axes = style.panels(1, len(labels))
    for ax, (name, label) in zip(axes, labels.items(), strict=True):
        ax.plot(shown["amplitude_deg"], shown[name], ".")
        ax.set(xlabel="Amplitude (deg)", ylabel=label)
        ax.set_xlim(0, 1.05 * max(shown["amplitude_deg"].max(), 1))
        ax.set_ylim(0, 1.1 * max(shown[name].max(), 1))
    return figure


def plot_trace(gaze: pd.DataFrame, saccades: pd.DataFrame) -> Figure:
    """One trial's gaze against time, with its saccades shaded, and its path."""
    figure, (course, path) = style.panels(1, 2, size=(4.4, 3.3), width_ratios=(3, 2))
    for axis in ("azimuth", "elevation"):
        course.plot(gaze["time_ms"], gaze[f"{axis}_deg"], label=axis)
    ends = (saccades["onset_ms"] + saccades["duration_ms"]).fillna(gaze["time_ms"].max())
    for onset, end in zip(saccades["onset_ms"], ends, strict=True):
        course.axvspan(onset, end, color=style.GREY, alpha=0.2, linewidth=0)
    course.set(xlabel="Time (ms)", ylabel="Gaze (deg)")
    style.legend_above(course)
    path.plot(gaze["azimuth_deg"], gaze["elevation_deg"], color=style.GREY)
    path.plot(*gaze[["azimuth_deg", "elevation_deg"]].iloc[0], "+", color=style.BLACK)
    path.plot(saccades["end_azimuth_deg"], saccades["end_elevation_deg"], "o")
    path.set(xlabel="Azimuth (deg)", ylabel="Elevation (deg)")
    path.set_aspect("equal", adjustable="datalim")
    return figure


def _thinned(table: pd.DataFrame) -> pd.DataFrame:
    return table.sample(min(len(table), _MOST_POINTS), random_state=0)
