"""A saccade that is called off, or sent elsewhere, while it is being planned."""

from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.behaviour.paradigms.base import (
    Look,
    Paradigm,
    plot_cumulative,
    plot_curve,
    progress,
    share,
)

_INFORMATIVE = (0.1, 0.9)
_ON_A_PLACE, _MOST_POINTS = 0.25, 1000


def ssrt(times: pd.Series, delays: pd.Series) -> float:
    """The stop-signal reaction time in ms, by integration (Logan and Cowan, 1984).

    It is the mean over the delays at which 10 to 90% of stops fail, weighted by their trials.
    ``delays`` is NaN with no signal. A missed saccade there counts as the slowest.
    """
    usual = times[delays.isna()]
    failed = times.notna().groupby(style.binned(delays.dropna())).agg(["mean", "size"])
    failed = failed[failed["mean"].between(*_INFORMATIVE)]
    if not (usual.count() and len(failed)):
        return np.nan
    finish = np.quantile(usual.fillna(usual.max()), failed["mean"])
    return float(np.average(finish - failed.index, weights=failed["size"]))


def _measure_stop(trials: pd.DataFrame) -> dict[str, float]:
    times, delays = trials["rt_ms"], trials["ssd_ms"]
    return {
        "Median time with no signal (ms)": times[delays.isna()].median(),
        "Median time of failed stops (ms)": times[delays.notna()].median(),
        "Failed stops (%)": share(times.notna(), delays),
        "Stop-signal reaction time, SSRT (ms)": ssrt(times, delays),
    }


def _draw_stop(axes: Any, trials: pd.DataFrame, label: str, look: Look) -> None:
    times, delays = trials["rt_ms"], trials["ssd_ms"]
    plot_curve(axes[0], delays, 100 * times.notna(), label, look)
    axes[0].set(xlabel="Stop-signal delay (ms)", ylabel="Failed stops (%)", ylim=(-5, 105))
    plot_cumulative(axes[1], times[delays.isna()], f"{label}, no signal", look)
    failed = {**look, "color": style.RED}
    plot_cumulative(axes[1], times[delays.notna()], f"{label}, failed stops", failed)


def _stepped(trials: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """The time from the step to the saccade, and how far that goes toward the second place."""
    since = trials["rt_ms"] - trials["step_ms"]
    return since, progress(trials, "target", "second").where(since.notna())


def transition_ms(since: pd.Series, way: pd.Series) -> float:
    """The time after the step that best parts saccades to the first place from the others."""
    known = pd.DataFrame({"since": since, "second": way > 0.5})[way.notna()].sort_values("since")
    if known["second"].nunique() < 2:
        return np.nan
    misplaced = (2 * known["second"] - 1).cumsum().to_numpy()[:-1]
    return float(known["since"].rolling(2).mean().iloc[1:][misplaced == misplaced.min()].mean())


def _measure_step(trials: pd.DataFrame) -> dict[str, float]:
    since, way = _stepped(trials)
    return {
        "Median time with no step (ms)": trials["rt_ms"][trials["step_ms"].isna()].median(),
        "To the first place (%)": share(way < _ON_A_PLACE, way),
        "Between the two (%)": share(way.between(_ON_A_PLACE, 1 - _ON_A_PLACE), way),
        "To the second place (%)": share(way > 1 - _ON_A_PLACE, way),
        "Time from the step at which that changes (ms)": transition_ms(since, way),
    }


def _draw_step(axes: Any, trials: pd.DataFrame, label: str, look: Look) -> None:
    since, way = _stepped(trials)
    some = slice(None, None, 1 + len(trials) // _MOST_POINTS)
    axes[0].plot(since[some], way[some], ".", markersize=3, color=look["color"], label=label)
    axes[0].set(
        xlabel="Time from the step to the saccade (ms)",
        ylabel="Landing: 0 is the first place, 1 the second",
    )
    plot_curve(axes[1], trials["step_ms"], (100 * (way < 0.5)).where(way.notna()), label, look)
    axes[1].set(xlabel="Time of the step (ms)", ylabel="To the first place (%)", ylim=(-5, 105))


STOP_SIGNAL, DOUBLE_STEP = Paradigm(_measure_stop, _draw_stop), Paradigm(_measure_step, _draw_step)
