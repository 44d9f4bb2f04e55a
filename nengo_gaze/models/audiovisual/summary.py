"""The behaviour of a run at a glance, beside people's where the table has it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.models.audiovisual.channels import PLANS
from nengo_gaze.models.audiovisual.equations import separation
from nengo_gaze.process import Array


def plot_summary(trials: pd.DataFrame, rows: pd.DataFrame, light: Array, sound: Array) -> Figure:
    """``light`` and ``sound`` say which trials had each stimulus."""
    both = light & sound
    places = [rows[[f"{s}_azimuth_deg", f"{s}_elevation_deg"]].to_numpy() for s in PLANS[:2]]
    disparity = style.binned(pd.Series(separation(*places)).where(both))
    delay = style.binned((rows["auditory_onset_ms"] - rows["visual_onset_ms"]).where(both))
    stimuli = pd.Series(np.select([both, light], [2, 0], 1))

    judged = {"Disparity (deg)": disparity} if both.any() else {}
    if delay.nunique() > 1:
        judged["Sound's delay (ms)"] = delay
    figure, axes = style.panels(1, len(judged) + 2, size=(4.0, 3.5))
    for ax, (xlabel, x) in zip(axes, judged.items(), strict=False):
        style.plot_beside_people(ax, x, trials, "common_cause")
        ax.set(xlabel=xlabel, ylabel="Share judged one source", ylim=(-0.05, 1.05))

    style.plot_beside_people(axes[-2], stimuli, trials, "rt_ms", linestyle="none")
    axes[-2].set_xticks(range(3), ["light", "sound", "both"])
    axes[-2].set(xlabel="Stimuli", ylabel="Reaction time (ms)", xlim=(-0.5, 2.5))
    _plot_goals(axes[-1], trials, rows, light)
    return figure


def _plot_goals(ax: Any, trials: pd.DataFrame, rows: pd.DataFrame, light: Array) -> None:
    target = rows["visual_azimuth_deg"].where(light, rows["auditory_azimuth_deg"])
    for plan, marker in zip(PLANS, "os^", strict=True):
        won = trials["winner"] == plan
        label = plan if won.any() else None
        ax.plot(target[won], trials["goal_azimuth_deg"][won], marker, ms=4, alpha=0.6, label=label)
    ax.axline((0, 0), slope=1, color=style.GREY, lw=1, ls="--")
    ax.set(xlabel="Azimuth of the light, or a lone sound (deg)", ylabel="Goal azimuth (deg)")
    style.legend(ax, title="Winner")
