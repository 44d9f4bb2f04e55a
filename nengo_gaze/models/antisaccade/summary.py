"""The behaviour of a run at a glance, beside people's where the table has it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.models.antisaccade.layout import BINS_MS, SIDES


def plot_summary(trials: pd.DataFrame, rows: pd.DataFrame, tasks: Sequence[str]) -> Figure:
    """A histogram for each of the ``tasks`` that was run, and the share correct."""
    present = rows["task"].drop_duplicates().sort_values().astype(int)
    figure, axes = style.panels(1, len(present) + 1, size=(4.4, 3.6))
    for ax, task in zip(axes, present, strict=False):
        plot_histograms(ax, trials[rows["task"] == task])
        ax.set_xlabel(f"Reaction time in the {tasks[task]}saccade task (ms)")
    condition = len(SIDES) * rows["task"] + rows["stimulus_side"]
    style.plot_beside_people(axes[-1], condition, trials, "correct", linestyle="none")
    labels = [f"{task},\n{side}" for task in tasks for side in SIDES]
    ticks = sorted(condition.astype(int).unique())
    axes[-1].set_xticks(ticks, [labels[tick] for tick in ticks])
    axes[-1].set(xlabel="Task and stimulus side", ylabel="Share correct, with s.e.")
    axes[-1].set(xlim=(ticks[0] - 0.5, ticks[-1] + 0.5), ylim=(-0.05, 1.05))
    return figure


def plot_histograms(ax: Any, trials: pd.DataFrame) -> None:
    """Correct and error reaction times in the paper's bins, as shares of all responses."""
    sources: list[tuple[pd.DataFrame, str, str, dict[str, Any]]]
    sources = [(trials, "", "{}", {"fill": True, "alpha": 0.5})]
    if all(
        name in trials and pd.api.types.is_numeric_dtype(trials[name])
        for name in ("observed_correct", "observed_rt_ms")
    ):
        sources.append((trials[trials["repeat"] == 0], "observed_", "people, {}", {"ls": "--"}))
    slowest = max(
        source[prefix + "rt_ms"].astype(float).fillna(0).max() for source, prefix, *_ in sources
    )
    width = BINS_MS[1] - BINS_MS[0]
    bins = np.arange(BINS_MS[0], np.clip(slowest, BINS_MS[-1], 5000) + width, width)
    for source, prefix, label, look in sources:
        correct, times = (source[prefix + name].astype(float) for name in ("correct", "rt_ms"))
        for value, name, colour in [(1, "correct", style.BLUE), (0, "error", style.ORANGE)]:
            counts = np.histogram(times[correct == value].dropna(), bins)[0]
            shares = 100 * counts / max(times.count(), 1)
            ax.stairs(shares, bins, color=colour, label=label.format(name), **look)
    ax.set(xlabel="Reaction time (ms)", ylabel="Responses (%)")
    style.legend_above(ax, ncols=2)
