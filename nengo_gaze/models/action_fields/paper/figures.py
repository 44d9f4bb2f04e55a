"""Fields over time, paths and learning curves."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from nengo_gaze import style
from nengo_gaze.models.action_fields import columns, layout
from nengo_gaze.models.action_fields.layout import EFFECTORS, SITES_DEG, unit_name
from nengo_gaze.models.parts.claims import Run
from nengo_gaze.process import Array
from nengo_gaze.tables import Table

COLOURS = {"eye": style.RED, "hand": style.GREEN}
"""As the paper's red and green cues."""

_BLOCK = 20
"""Trials of each learner in one point of a learning curve."""


def rows_of(run: Run) -> pd.DataFrame:
    """Each trial's inputs, with the defaults filled in."""
    return Table(run.trials, columns.INPUTS, ()).rows


def plot_field(ax: Any, run: Run, unit: str, trial: int, title: str) -> None:
    """One trial's activity by time and direction, with the cue and the movement marked."""
    activity = run.recording[unit][trial]
    known = ~np.isnan(activity[:, 0])
    _image(ax, run.recording.time_ms[known], activity[known], "Activity", stretch=0.6)
    ax.set(title=title, xlabel="Time (ms)")
    row, rt = rows_of(run).iloc[trial], run.trials["rt_ms"].iloc[trial]
    if row["cue_onset_ms"]:
        _mark(ax, row["cue_onset_ms"], "cue", 0.95, "right")
    if pd.notna(rt):
        _mark(ax, max(row["cue_onset_ms"], row["target_onset_ms"]) + rt, "go", 0.05, "left")


def _mark(ax: Any, time_ms: float, label: str, height: float, align: str) -> None:
    ax.axvline(time_ms, color="white", linestyle="--", linewidth=0.8)
    place = {"transform": ax.get_xaxis_transform(), "ha": align, "va": "center"}
    ax.text(time_ms, height, f" {label} ", color="white", fontsize="small", **place)


def plot_motor_fields(axes: Iterable[Any], run: Run, trial: int, prefix: str = "") -> None:
    """The eye's motor field and the hand's, as their controllers read them."""
    for ax, name in zip(axes, EFFECTORS, strict=True):
        title = f"{prefix}{name} motor field"
        plot_field(ax, run, unit_name(name, "plan"), trial, title[0].upper() + title[1:])


def plot_paths(ax: Any, run: Run, trials: Iterable[int], title: str) -> None:
    """The paths of the first effector to move, among the targets of the first trial."""
    trials, labelled = list(trials), set()
    rows = rows_of(run).iloc[trials[:1]]
    radius = run.info["parameters"]["contact_radius"]
    for x, y in np.stack(columns.places(rows), axis=-1)[columns.present(rows)]:
        ax.add_patch(Circle((x, y), radius, color=style.GREY, alpha=0.4, linewidth=0))
    shifts = columns.of_targets(rows, "shift_deg")
    ends = columns.of_targets(rows, "azimuth_deg") + shifts, columns.of_targets(rows, "distance_cm")
    for x, y in np.stack(layout.place(*ends), axis=-1)[shifts != 0]:
        ax.add_patch(Circle((x, y), radius, color=style.GREY, fill=False))
    for trial in trials:
        if pd.notna(name := run.trials["effector"].iloc[trial]):
            label = None if name in labelled else name
            path = run.recording[unit_name(name)][trial]
            ax.plot(*path.T, color=COLOURS[name], linewidth=1, alpha=0.8, label=label)
            labelled.add(name)
    side = layout.HALF_WIDTH_CM
    ax.set(xlim=(-side, side), ylim=(-3, layout.DEPTH_CM + 3), aspect="equal", title=title)
    ax.set(xlabel="Right (cm)", ylabel="Ahead (cm)")
    style.legend(ax, loc="lower left")


def plot_bars(ax: Any, groups: dict[str, pd.Series], ylabel: str, title: str = "") -> None:
    """Means with their standard errors."""
    values = [group.astype(float) for group in groups.values()]
    errors = np.nan_to_num([each.sem() for each in values])
    ax.bar(list(groups), [each.mean() for each in values], 0.6, yerr=errors, capsize=3)
    ax.set(ylabel=ylabel, title=title)


def plot_learning(trials: pd.DataFrame, cue: Array | None, reward: Array | None) -> Figure:
    """The histories that are given, as in Figs 9 and 11, and then the learning curve."""
    images = []
    if cue is not None:
        images += [
            (f"{source.capitalize()} cue to {field} field", "Weight", cue[:, row, column])
            for column, field in enumerate(EFFECTORS)
            for row, source in enumerate(EFFECTORS)
        ]
    if reward is not None:
        images.append(("Reward map, from the start", "Expected reward", reward))
    figure, axes = style.panels(1, 2) if cue is None else style.panels(2, 3)
    if cue is not None:
        axes = axes[[0, 1, 3, 4, 2, 5]]
    numbers = trials["trial"].unique()
    for ax, (title, label, history) in zip(axes, images, strict=False):
        _image(ax, numbers, history, label)
        ax.set(title=title, xlabel="Trial")

    size = min(_BLOCK, max(len(numbers) // 5, 1))
    blocks = trials["trial"].groupby((trials["trial"] - numbers[0]) // size).transform("mean")
    curve = axes[len(images)]
    style.plot_means(curve, blocks, trials["success"])
    curve.set(xlabel="Trial", ylabel="Share of successes", ylim=(0, 1.03))
    curve.set_title(f"Mean of {trials['learner'].nunique()} learners")
    for ax in axes[len(images) + 1 :]:
        for name in EFFECTORS:
            moved = trials["effector"].isin([name])
            rt = {"color": COLOURS[name], "label": name}
            style.plot_means(ax, blocks[moved], trials["rt_ms"][moved], **rt)
        ax.set(xlabel="Trial", ylabel="Reaction time (ms)")
        style.legend(ax)
    return figure


def _image(ax: Any, x: Array, values: Array, label: str, stretch: float = 1.0) -> None:
    """Values from 0 to 1. A ``stretch`` below 1 shows weak ones better."""
    step = x[1] - x[0] if len(x) > 1 else 1
    edge = SITES_DEG[-1] + layout.SPACING_DEG / 2
    extent = (x[0] - step / 2, x[-1] + step / 2, -edge, edge)
    norm = PowerNorm(stretch, 0, 1, clip=True)
    image = ax.imshow(values.T, origin="lower", aspect="auto", extent=extent, norm=norm)
    ax.figure.colorbar(image, ax=ax, label=label)
    ax.set(ylabel="Direction (deg)", yticks=np.arange(-90, 91, 45))
