"""What the paradigms share.

Their trials have the task's columns, ``rt_ms``, the first saccade's ``landing``, and ``NAME place``
for each stimulus. A place is a complex number of degrees.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from nengo_gaze import style

Look = Mapping[str, Any]

EXPRESS_MS = 120
"""A saccade that starts sooner is an express one."""

_BIN_MS = 10


class Paradigm(NamedTuple):
    """From trials to measures by name, and how to draw one subject's trials on two axes."""

    measure: Callable[[pd.DataFrame], dict[str, float]]
    draw: Callable[[Any, pd.DataFrame, str, Look], None]


def gain(trials: pd.DataFrame, stimulus: str) -> pd.Series:
    """Each landing over a stimulus's place: 1 is on it, and -1 opposite."""
    place = trials[f"{stimulus} place"]
    return trials["landing"] / place.where(place != 0)


def real(places: pd.Series) -> pd.Series:
    """The real parts, and NaN where there is none."""
    return pd.Series(places.to_numpy().real, places.index)


def share(hits: pd.Series, known: pd.Series) -> float:
    """The percentage of hits, among the trials in which ``known`` is a number."""
    return 100 * float(hits[known.notna()].astype(float).mean())


def progress(trials: pd.DataFrame, start: str, end: str) -> pd.Series:
    """How far each landing is on the way from one stimulus, at 0, to another, at 1."""
    origin = trials[f"{start} place"]
    way = trials[f"{end} place"] - origin
    return real((trials["landing"] - origin) / way.where(way != 0))


def plot_times(ax: Any, times: pd.Series, total: int, label: str, look: Look) -> None:
    """A histogram, in percent of ``total`` trials. A negative total draws it downward."""
    if len(times := times.dropna()):
        first, last = (_BIN_MS * (each // _BIN_MS) for each in (times.min(), times.max()))
        counts, edges = np.histogram(times, np.arange(first, last + 2 * _BIN_MS, _BIN_MS))
        ax.stairs(100 * counts / total, edges, label=label, **look)
    ax.set(xlabel="Reaction time (ms)", ylabel="Trials (%)")


def plot_cumulative(ax: Any, times: pd.Series, label: str, look: Look) -> None:
    """The percentage of saccades that have started by each time."""
    times = np.sort(times.dropna())
    if len(times):
        ax.step(times, 100 * np.arange(1, len(times) + 1) / len(times), label=label, **look)
    ax.set(xlabel="Reaction time (ms)", ylabel="Saccades so far (%)", ylim=(0, 102))


def plot_curve(ax: Any, x: pd.Series, y: pd.Series, label: str, look: Look) -> None:
    """The mean of ``y`` at each ``x``, or in bins of it."""
    known = x.notna() & y.notna()
    style.plot_means(ax, style.binned(x[known]), y[known], label=label, **look)
