"""A target among other lights."""

from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.behaviour.paradigms.base import (
    Look,
    Paradigm,
    plot_cumulative,
    plot_curve,
    plot_times,
    progress,
    share,
)
from nengo_gaze.tasks.stimuli import LOOK

_NEAR = 0.6
"""A distractor is near if its distance from the target is less than this share of the target's."""

_PLACES = ("right", "up", "left", "down")


def _kinds(trials: pd.DataFrame) -> dict[str, pd.Series]:
    target = trials["target place"]
    apart = (trials["distractor place"] - target).abs() / target.abs()
    return {
        "no": apart.isna() & target.notna(),
        "a near": apart < _NEAR,
        "a remote": apart >= _NEAR,
    }


def _measure_distractor(trials: pd.DataFrame) -> dict[str, float]:
    kinds, way = _kinds(trials), progress(trials, "target", "distractor")
    is_captured = kinds["a remote"] & (way > 0.5)
    times = {kind: trials["rt_ms"][own & ~is_captured].median() for kind, own in kinds.items()}
    return {
        **{f"Median time with {kind} distractor (ms)": each for kind, each in times.items()},
        "Delay by a remote one (ms)": times["a remote"] - times["no"],
        "Saccades to a remote one (%)": share(is_captured, way.where(kinds["a remote"])),
        "Pull of a near one (% of the way to it)": 100 * way[kinds["a near"]].median(),
    }


def _draw_distractor(axes: Any, trials: pd.DataFrame, label: str, look: Look) -> None:
    for (kind, own), colour in zip(_kinds(trials).items(), style.COLOURS, strict=False):
        words = f"{label}, {kind.removeprefix('a ')} distractor"
        plot_cumulative(axes[0], trials["rt_ms"][own], words, {**look, "color": colour})
    apart = (trials["distractor place"] - trials["target place"]).abs()
    plot_curve(axes[1], apart, 100 * progress(trials, "target", "distractor"), label, look)
    axes[1].set(xlabel="Distractor's distance from the target (deg)", ylabel="Pull (% of the way)")


def _searched(trials: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """The number of lights, and 1 where the one nearest to the landing is a target."""
    roles = trials[[f"{place}_role" for place in _PLACES]]
    places = trials[[f"{place} place" for place in _PLACES]].to_numpy()
    apart = np.abs(places - trials[["landing"]].to_numpy())
    nearest = np.where(roles.notna() & ~np.isnan(apart), apart, np.inf).argmin(axis=1)
    is_target = roles.fillna("").to_numpy()[np.arange(len(trials)), nearest] == LOOK
    correct = pd.Series(is_target, trials.index, float).where(trials["landing"].notna())
    return roles.count(axis=1), correct


def _measure_search(trials: pd.DataFrame) -> dict[str, float]:
    (sizes, correct), times = _searched(trials), trials["rt_ms"]
    hits = times.where(correct != 0)
    return {
        "Trials with a saccade (%)": 100 * times.notna().mean(),
        "First saccades to the target (%)": 100 * correct.mean(),
        "Median time of those (ms)": hits.median(),
        "Median time of errors (ms)": times[correct == 0].median(),
        "Time that each light adds (ms)": hits.cov(sizes) / sizes[hits.notna()].var()
        if sizes[hits.notna()].nunique() > 1
        else np.nan,
    }


def _draw_search(axes: Any, trials: pd.DataFrame, label: str, look: Look) -> None:
    (sizes, correct), times = _searched(trials), trials["rt_ms"]
    plot_times(axes[0], times[correct != 0], len(trials), label, look)
    plot_times(axes[0], times[correct == 0], -len(trials), "", look)
    axes[0].set(ylabel="Trials (%): errors down, correct up")
    plot_curve(axes[1], sizes, times.where(correct != 0), label, look)
    axes[1].set(xlabel="Lights", ylabel="Reaction time (ms)", xticks=range(1, len(_PLACES) + 1))


DISTRACTOR = Paradigm(_measure_distractor, _draw_distractor)
SEARCH = Paradigm(_measure_search, _draw_search)
