"""The panels of the paper's Fig. 1, which also summarise any run."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.models.closed_loop.channels import SIDES
from nengo_gaze.models.closed_loop.observer import SAMPLE_STEPS, WINDOW_SAMPLES
from nengo_gaze.models.closed_loop.paper import analysis
from nengo_gaze.recording import Recording

DIFFERENCE = "Right minus left value"
GAP = "Size of the value difference"
CHOSE_RIGHT = "Share of choices right"
LOOK_BEST = "Share of time on the best"
SHIFTS = "Gaze shifts per trial"

_MOST_LEVELS = 31
_SHARE = (-0.03, 1.03)


def plot_by(ax: Any, measured: pd.DataFrame, x: str, y: str, **options: Any) -> None:
    """Plot the mean of one measure against another, which is binned if it has many values."""
    levels = measured[x]
    if levels.nunique() > _MOST_LEVELS:
        levels = levels.groupby(pd.cut(levels, _MOST_LEVELS // 2), observed=True).transform("mean")
    style.plot_means(ax, levels, measured[y], **options)


def plot_against_paper(measured: pd.DataFrame) -> Figure:
    """Fig. 1D, with our fits and the paper's."""
    figure, axes = psychometrics(measured, linestyle="none")
    fits = [
        ("difference", analysis.choice_curve, analysis.fit_choices(measured)),
        ("gap", analysis.looking_curve, analysis.fit_looking(measured)),
    ]
    for ax, (name, curve, coefficients) in zip(axes, fits, strict=False):
        x = np.linspace(measured[name].min(), measured[name].max(), 200)
        ax.plot(x, curve(x, coefficients), color=style.MODEL, lw=1, label="its fit")
        ax.plot(x, curve(x), color=style.BLACK, ls="--", lw=1, label="the paper's fit")
    return with_legends(figure)


def psychometrics(measured: pd.DataFrame, **means: Any) -> tuple[Figure, Any]:
    figure, axes = style.panels(2, 2)
    plot_by(axes[0], measured, "difference", "chose_right", label="model", **means)
    axes[0].set(xlabel=DIFFERENCE, ylabel=CHOSE_RIGHT, ylim=_SHARE)
    plot_by(axes[1], measured, "gap", "look_best", label="model", **means)
    axes[1].set(xlabel=GAP, ylabel=LOOK_BEST, ylim=_SHARE)
    for side in SIDES:
        plot_by(axes[2], measured, "difference", f"to_{side}", label=f"to the {side}")
    axes[2].set(xlabel=DIFFERENCE, ylabel=SHIFTS)
    for option, colour in (("best", style.GREEN), ("worst", style.RED)):
        plot_by(axes[3], measured, "gap", f"to_{option}", label=f"to the {option}", color=colour)
    axes[3].set(xlabel=GAP, ylabel=SHIFTS)
    return figure, axes


def plot_loops(closed: pd.DataFrame, opened: pd.DataFrame) -> Figure:
    """Choices and shifts with and without the feedback from gaze."""
    figure, axes = style.panels(1, 2, size=(4.0, 3.4))
    for measured, label in ((closed, "closed loop"), (opened, "open loop")):
        plot_by(axes[0], measured, "difference", "chose_right", label=label)
        plot_by(axes[1], measured, "gap", "shifts", label=label)
    axes[0].set(xlabel=DIFFERENCE, ylabel=CHOSE_RIGHT, ylim=_SHARE)
    axes[1].set(xlabel=GAP, ylabel=SHIFTS)
    return with_legends(figure)


def plot_conditions(conditions: Mapping[str, pd.DataFrame]) -> Figure:
    """Choices and last looks in each condition."""
    figure, axes = style.panels(1, 2, size=(4.0, 3.4))
    for label, measured in conditions.items():
        plot_by(axes[0], measured, "difference", "chose_right", label=label)
        plot_by(axes[1], measured, "difference", "last_right", label=label)
    axes[0].set(xlabel=DIFFERENCE, ylabel=CHOSE_RIGHT, ylim=_SHARE)
    axes[1].set(xlabel=DIFFERENCE, ylabel="Share of last looks right", ylim=_SHARE)
    return with_legends(figure)


def with_legends(figure: Figure) -> Figure:
    for ax in figure.axes:
        style.legend_above(ax)
    figure.supxlabel("Bars are standard errors of the mean.", fontsize="small", color=style.GREY)
    return figure


def plot_maps(measured: pd.DataFrame) -> Figure:
    """Fig. 1B: choice and gaze for every pair of values."""
    figure, axes = style.panels(1, 2, size=(4.4, 3.5))
    labels = {"chose_right": CHOSE_RIGHT, "look_right": "Share of time looking right"}
    for ax, (name, label) in zip(axes, labels.items(), strict=True):
        grid = measured.pivot_table(name, "left_value", "right_value", dropna=False)
        mesh = ax.pcolormesh(grid.columns, grid.index, grid, cmap="cividis", vmin=0, vmax=1)
        figure.colorbar(mesh, label=label)
        ticks = range(0, 16, 5)
        ax.set(xlabel="Right value", ylabel="Left value", aspect=1, xticks=ticks, yticks=ticks)
    return figure


def plot_time_course(recording: Recording, trial: int) -> Figure:
    """Fig. 1C: both pairs, the gaze bias and the side that leads in it."""
    figure, axes = style.panels(2, 2, size=(4.2, 2.7), sharex=True)
    time_ms = recording.time_ms
    window = SAMPLE_STEPS * WINDOW_SAMPLES
    bias = pd.DataFrame(recording["bias"][trial])
    smooth = bias.rolling(window, center=True, min_periods=1).mean()
    for index, (side, colour) in enumerate(zip(SIDES, style.COLOURS, strict=False)):
        for ax, unit in zip(axes, ("decision", "gaze", "bias"), strict=False):
            ax.plot(time_ms, recording[unit][trial, :, index], color=colour, lw=1, label=side)
        label = f"{window} ms mean" if index else None
        axes[2].plot(time_ms, smooth[index], ":", color=style.BLACK, label=label)
    axes[3].plot(time_ms, 1 * (smooth[1] > smooth[0]), color=style.BLACK)
    axes[3].set_yticks([0, 1], SIDES)
    axes[3].set_ylim(-0.3, 1.3)
    labels = ("Decision rate", "Gaze rate", "Gaze bias", "Looking")
    for ax, label in zip(axes, labels, strict=True):
        ax.set_ylabel(label)
        style.legend_above(ax)
    for ax in axes[2:]:
        ax.set_xlabel("Time (ms)")
    return figure
