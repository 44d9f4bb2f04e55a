"""Saccades to one light, and away from it."""

from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.behaviour.paradigms.base import (
    EXPRESS_MS,
    Look,
    Paradigm,
    gain,
    plot_curve,
    plot_times,
    real,
    share,
)


def _measure_pro(trials: pd.DataFrame) -> dict[str, float]:
    times, gains = trials["rt_ms"], gain(trials, "target").dropna()
    return {
        "Trials with a saccade (%)": 100 * times.notna().mean(),
        "Median reaction time (ms)": times.median(),
        "Fastest tenth, under (ms)": times.quantile(0.1),
        "Slowest tenth, over (ms)": times.quantile(0.9),
        f"Express saccades, under {EXPRESS_MS} ms (%)": share(times < EXPRESS_MS, times),
        "Median gain": real(gains).median(),
        "Scatter of landings (% of eccentricity)": 100 * gains.to_numpy().std()
        if len(gains) > 1
        else np.nan,
    }


def _draw_pro(axes: Any, trials: pd.DataFrame, label: str, look: Look) -> None:
    plot_times(axes[0], trials["rt_ms"], len(trials), label, look)
    plot_curve(axes[1], real(trials["target place"]), real(trials["landing"]), label, look)
    axes[1].set(xlabel="Target's azimuth (deg)", ylabel="Landing's azimuth (deg)")


def _measure_anti(trials: pd.DataFrame) -> dict[str, float]:
    times, toward = trials["rt_ms"], real(gain(trials, "target"))
    errors = times.where(toward > 0)
    return {
        "Trials with a saccade (%)": 100 * times.notna().mean(),
        "Errors, toward the light (%)": share(toward > 0, toward),
        "Median time of antisaccades (ms)": times[toward < 0].median(),
        "Median time of errors (ms)": errors.median(),
        f"Errors under {EXPRESS_MS} ms (% of errors)": share(errors < EXPRESS_MS, errors),
        "Median gain of antisaccades": -toward[toward < 0].median(),
    }


def _draw_anti(axes: Any, trials: pd.DataFrame, label: str, look: Look) -> None:
    times, toward = trials["rt_ms"], real(gain(trials, "target"))
    plot_times(axes[0], times[toward < 0], len(trials), label, look)
    plot_times(axes[0], times[toward > 0], -len(trials), "", look)
    axes[0].axhline(0, color=style.GREY, linewidth=0.8)
    axes[0].set(ylabel="Trials (%): errors down, antisaccades up")
    plot_curve(axes[1], times, (100 * (toward < 0)).where(toward.notna()), label, look)
    axes[1].set(xlabel="Reaction time (ms)", ylabel="Correct (%)", ylim=(-5, 105))


PROSACCADE, ANTISACCADE = Paradigm(_measure_pro, _draw_pro), Paradigm(_measure_anti, _draw_anti)
