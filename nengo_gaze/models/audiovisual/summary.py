"""The behaviour of a run at a glance, beside people's where the table has it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.models.audiovisual.channels import PLANS
from nengo_gaze.models.audiovisual.equations import separation
from nengo_gaze.process import Array

_MOST_CURVES = 4


def plot_summary(trials: pd.DataFrame, rows: pd.DataFrame, light: Array, sound: Array) -> Figure:
    """``light`` and ``sound`` say which trials had each stimulus."""
    both = light & sound
    places = [rows[[f"{s}_azimuth_deg", f"{s}_elevation_deg"]].to_numpy() for s in PLANS[:2]]
    disparity = style.binned(pd.Series(separation(*places)).where(both))
    delay = style.binned((rows["auditory_onset_ms"] - rows["visual_onset_ms"]).where(both))
    stimuli = pd.Series(np.select([both, light], [2, 0], 1))

    durations = rows[["visual_duration_ms", "auditory_duration_ms"]]
    lasting = _named(durations.iloc[:, 0], "light {:g} ms") + _named(
        durations.iloc[:, 1], ", sound {:g} ms"
    )

    judged = {}
    if both.any():
        judged["Disparity (deg)"] = disparity, _named(delay, "delay {:g} ms, ") + lasting
    if delay.nunique() > 1:
        judged["Sound's delay (ms)"] = delay, _named(disparity, "{:.3g} deg apart, ") + lasting
    figure, axes = style.panels(1, len(judged) + 2, size=(4.0, 3.8))
    for ax, (xlabel, (x, condition)) in zip(axes, judged.items(), strict=False):
        _plot_judgements(ax, x, condition, trials)
        ax.set(xlabel=xlabel, ylabel="Share judged one source", ylim=(-0.05, 1.05))

    if both.all() and disparity.nunique() > 1:
        style.plot_beside_people(axes[-2], disparity, trials, "rt_ms")
        axes[-2].set(xlabel="Disparity (deg)", ylabel="Reaction time (ms)")
    else:
        style.plot_beside_people(axes[-2], stimuli, trials, "rt_ms", linestyle="none")
        axes[-2].set_xticks(range(3), ["light", "sound", "both"])
        axes[-2].set(xlabel="Stimuli", ylabel="Reaction time (ms)", xlim=(-0.5, 2.5))
    _plot_goals(axes[-1], trials, rows, light)
    figure.supxlabel("Bars are standard errors of the mean.", fontsize="small", color=style.GREY)
    return figure


def _named(values: pd.Series, template: str) -> pd.Series:
    return values.map({value: template.format(value) for value in values.unique()}).astype(str)


def _plot_judgements(ax: Any, x: pd.Series, condition: pd.Series, trials: pd.DataFrame) -> None:
    """A curve for each condition in which ``x`` varies, since pooling unlike ones zigzags.

    Trials are pooled all the same if that would hide most of them, or people's are to be shown.
    """
    condition = condition.where(x.notna())
    levels = x.groupby(condition).nunique()
    varied = levels.index[levels > 1]
    legible = len(varied) <= _MOST_CURVES and condition.isin(varied).sum() >= x.count() / 4
    if len(levels) == 1 or not legible or "observed_common_cause" in trials:
        style.plot_beside_people(ax, x, trials, "common_cause")
        return
    for name in varied:
        style.plot_means(ax, x.where(condition == name), trials["common_cause"], label=name)
    style.legend_above(ax, ncols=1)


def _plot_goals(ax: Any, trials: pd.DataFrame, rows: pd.DataFrame, light: Array) -> None:
    target = rows["visual_azimuth_deg"].where(light, rows["auditory_azimuth_deg"])
    for plan, marker in zip(PLANS, "os^", strict=True):
        won = trials["winner"] == plan
        label = plan if won.any() else None
        ax.plot(target[won], trials["goal_azimuth_deg"][won], marker, ms=4, alpha=0.6, label=label)
    ax.axline((0, 0), slope=1, color=style.GREY, lw=1, ls="--")
    ax.set(xlabel="Azimuth of the light, or a lone sound (deg)", ylabel="Goal azimuth (deg)")
    style.legend_above(ax, title="Winner")
