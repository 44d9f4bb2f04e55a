"""The figure that sums up a table of trials."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.models.action_fields import columns
from nengo_gaze.models.action_fields.layout import CUES, EFFECTORS
from nengo_gaze.models.action_fields.paper.figures import COLOURS


def plot_summary(trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
    """Effector and latency by cue, the choice of target by reward, and the initial headings."""
    figure, axes = style.panels(2, 2)
    numbers = trials.assign(**{name: _is_hand(trials[name]) for name in _named(trials, "effector")})
    for ax, output, label in (
        (axes[0], "effector", "Share of movements by the hand"),
        (axes[1], "rt_ms", "Reaction time (ms)"),
    ):
        style.plot_beside_people(ax, rows["cue"], numbers, output, linestyle="none")
        ax.set_xticks(range(len(CUES)), CUES)
        ax.set(xlabel="Cue", ylabel=label, xlim=(-0.5, len(CUES) - 0.5))
    axes[0].set_ylim(-0.05, 1.05)
    _plot_choices(axes[2], trials, rows)

    for name in EFFECTORS:
        headings = trials["initial_heading_deg"][trials["effector"].isin([name])].dropna()
        if len(headings):
            look = {"color": COLOURS[name], "label": name, "histtype": "step"}
            axes[3].hist(headings.astype(float), np.arange(-107.5, 110, 5), **look)
    axes[3].set(xlabel="Initial heading (deg)", ylabel="Trials", xticks=np.arange(-90, 91, 45))
    style.legend_above(axes[3])
    return figure


def _named(trials: pd.DataFrame, output: str) -> list[str]:
    return [name for name in (output, f"observed_{output}") if name in trials]


def _is_hand(effectors: pd.Series) -> pd.Series:
    return effectors.astype(object).map({"eye": 0.0, "hand": 1.0}).astype(float)


def _plot_choices(ax: Any, trials: pd.DataFrame, rows: pd.DataFrame) -> None:
    rewards, there = columns.relative_rewards(rows), columns.present(rows)
    total = rewards.sum(axis=1)
    share = np.divide(rewards[:, 0], total, out=1 / there.sum(axis=1), where=total > 0)
    targets = trials[_named(trials, "target")].apply(pd.to_numeric, errors="coerce").astype(float)
    firsts = trials.assign(**(targets == 1).astype(float).where(targets.notna()))
    style.plot_beside_people(ax, style.binned(pd.Series(share)), firsts, "target", linestyle="none")
    ax.set(xlabel="Target 1's share of the reward", ylabel="Share of contacts with target 1")
    ax.set(xlim=(-0.05, 1.05), ylim=(-0.05, 1.05))
