"""Rasters above mean rates."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.process import Array


def plot_rates(
    trains: Mapping[str, Sequence[Array]], rates: Mapping[str, pd.DataFrame], align: str, cell: Any
) -> Figure:
    """``trains`` are one cell's spike times in some trials. Both are by condition."""
    figure, (raster, mean) = style.panels(2, 1, size=(7.5, 2.7), sharex=True)
    row = 0
    for (label, curve), colour in zip(rates.items(), colours(len(rates)), strict=False):
        rows = range(row, row := row + len(trains[label]))
        if rows:
            raster.eventplot(trains[label], lineoffsets=list(rows), colors=[colour], linewidths=0.6)
        plot_curve(mean, curve, colour, label)
    times = pd.concat([curve["time_ms"] for curve in rates.values()])
    if times.nunique() > 1:
        mean.set_xlim(times.min(), times.max())
    for ax in (raster, mean):
        ax.axvline(0, color=style.GREY, linestyle=":")
    raster.set(ylim=(max(row, 1) - 0.5, -0.5), yticks=[])
    raster.set_ylabel(f"Trials of cell {cell}", parse_math=False)
    mean.set_ylabel("Mean rate (Hz), with s.e.")
    mean.set_xlabel(f"Time from {align} (ms)", parse_math=False)
    mean.set_ylim(bottom=0)
    if any(rates):
        style.legend(mean, loc="center left", bbox_to_anchor=(1, 0.5))
        plain(mean.get_legend())
    return figure


def colours(count: int) -> Any:
    """A colour for each of so many conditions."""
    return style.COLOURS if count <= len(style.COLOURS) else style.graded(count)


def plot_curve(ax: Any, curve: pd.DataFrame, colour: Any, label: str) -> None:
    """A mean rate, in a band of one standard error."""
    time, rate, error = (curve[name] for name in ("time_ms", "rate_hz", "sem_hz"))
    ax.plot(time, rate, color=colour, label=label)
    ax.fill_between(time, rate - error, rate + error, color=colour, alpha=0.25, linewidth=0)


def plain(legend: Any) -> None:
    """A dollar sign in a user's label is not mathematics."""
    for text in legend.get_texts() if legend else ():
        text.set_parse_math(False)
