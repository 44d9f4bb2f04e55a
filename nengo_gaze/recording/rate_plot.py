"""Rasters above mean rates."""

from collections.abc import Mapping, Sequence

import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.process import Array


def plot_rates(
    trains: Mapping[str, Sequence[Array]], rates: Mapping[str, pd.DataFrame], align: str, cell: int
) -> Figure:
    """``trains`` are one cell's spike times in some trials. Both are by condition."""
    figure, (raster, mean) = style.panels(2, 1, size=(7.5, 2.7), sharex=True)
    few = len(rates) <= len(style.COLOURS)
    colours, row = style.COLOURS if few else style.graded(len(rates)), 0
    for (label, curve), colour in zip(rates.items(), colours, strict=False):
        rows = range(row, row := row + len(trains[label]))
        raster.eventplot(trains[label], lineoffsets=list(rows), colors=[colour], linewidths=0.6)
        time, rate, error = (curve[name] for name in ("time_ms", "rate_hz", "sem_hz"))
        mean.plot(time, rate, color=colour, label=label)
        mean.fill_between(time, rate - error, rate + error, color=colour, alpha=0.25, linewidth=0)
    times = pd.concat([curve["time_ms"] for curve in rates.values()])
    if times.nunique() > 1:
        mean.set_xlim(times.min(), times.max())
    for ax in (raster, mean):
        ax.axvline(0, color=style.GREY, linestyle=":")
    raster.set(ylabel=f"Trials of cell {cell}", ylim=(row - 0.5, -0.5), yticks=[])
    mean.set_ylabel("Mean rate (Hz), with s.e.")
    mean.set_xlabel(f"Time from {align} (ms)", parse_math=False)
    mean.set_ylim(bottom=0)
    if any(rates):
        style.legend(mean, loc="center left", bbox_to_anchor=(1, 0.5))
    return figure
