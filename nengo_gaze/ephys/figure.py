"""The figure of a model's cells beside a lab's."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from nengo_gaze import style
from nengo_gaze.recording.rate_plot import colours, plain, plot_curve

_LINEAR_UP_TO = 4


@dataclass(frozen=True)
class Panel:
    """Conditions that are compared. Each list has the recording's entry, and then the model's."""

    title: str
    curves: Sequence[Mapping[str, pd.DataFrame]]
    parting_ms: Sequence[float]


def plot_beside(
    panels: Sequence[Panel],
    cells: Sequence[pd.DataFrame],
    names: Sequence[str],
    events: Sequence[str],
    title: str,
) -> Figure:
    """A row of rates for the recording and one for the model, and a column for irregularity."""
    ratios = [1.0 if len(panels) > 1 else 1.7] * len(panels) + [0.6]
    size = 4.0 * sum(ratios) / len(ratios), 3.1
    figure, axes = style.panels(2, len(ratios), size, width_ratios=ratios)
    labels = list(dict.fromkeys(label for panel in panels for label in panel.curves[0]))
    colour = dict(zip(labels, colours(len(labels)), strict=False))
    for side, (*row, last) in enumerate(axes.reshape(2, -1)):
        for ax, panel in zip(row, panels, strict=True):
            for label, curve in panel.curves[side].items():
                plot_curve(ax, curve, colour[label], label)
            if len(panel.curves[side]) > 1:
                _mark_parting(ax, panel.parting_ms[side])
            ax.axvline(0, color=style.GREY, linestyle=":")
            times = pd.concat([curve["time_ms"] for p in panels for curve in p.curves[0].values()])
            ax.set_xlim(times.min(), times.max())
            ax.set_xlabel(f"Time from {events[side]} (ms)", parse_math=False)
            heading = "\n".join([textwrap.shorten(names[side], 60), panel.title]).strip()
            ax.set_title(heading, fontsize="medium", parse_math=False)
        top = max(ax.get_ylim()[1] for ax in row)
        for ax in row:
            ax.set_ylim(0, 1.1 * top)
        row[0].set_ylabel("Mean rate (Hz), with s.e.")
        name, words = [("cv2", "CV2"), ("fano", "Fano factor")][side]
        _plot_cells(last, [each[name].dropna() for each in cells], words)
    if any(labels):
        lines = [Line2D([], [], color=colour[label]) for label in labels]
        ncols = min(len(labels), 2 + len(panels))
        plain(figure.legend(lines, labels, loc="outside lower center", ncols=ncols, frameon=False))
    figure.suptitle(title, fontsize="medium")
    return figure


def _mark_parting(ax: Any, time_ms: float) -> None:
    words = "no difference found" if np.isnan(time_ms) else f"rates differ from {time_ms:g} ms"
    ax.axvline(time_ms, color=style.BLACK, linestyle="--", linewidth=0.8, ymax=0.92)
    ax.text(1, 1, words, transform=ax.transAxes, ha="right", va="top", fontsize="small")


def _plot_cells(ax: Any, values: Sequence[pd.Series], name: str) -> None:
    """A dot for each cell, and a bar at the median. Poisson spikes would lie on the line."""
    for place, (each, colour) in enumerate(zip(values, (style.PEOPLE, style.GREEN), strict=True)):
        spread = np.random.default_rng(0).uniform(-0.2, 0.2, len(each))
        ax.plot(place + spread, each, ".", color=colour, alpha=0.5, markersize=4)
        if len(each):
            ax.hlines(each.median(), place - 0.35, place + 0.35, color=colour)
    ax.axhline(1, color=style.GREY, linestyle=":")
    top = 1.1 * max([1, *(each.max() for each in values if len(each))])
    if top > _LINEAR_UP_TO:
        # One stray trial can give a cell a Fano factor of 20, which would flatten the rest.
        ax.set_yscale("symlog", linthresh=2, linscale=2)
        ax.set_yticks(ticks := (0, 1, 2, 5, 10, 20, 100), map(str, ticks))
        top *= 1.3
    ax.set(xticks=[0, 1], xticklabels=["recording", "model"], xlim=(-0.6, 1.6), ylim=(0, top))
    ax.set_ylabel(f"{name} of each cell")
