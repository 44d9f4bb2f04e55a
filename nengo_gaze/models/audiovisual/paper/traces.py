"""Drawing one recorded signal for each condition of an experiment."""

from collections.abc import Sequence
from typing import Any

from nengo_gaze import style
from nengo_gaze.models.parts.claims import Run

RECORDED = ("DV", "DR", "CI", "CA", "GO")
"""What the thesis plots. Every figure records the same, so that they share one build."""


def plot_traces(
    ax: Any, run: Run, unit: str, dimension: int, ylabel: str, labels: Sequence[str] = ()
) -> None:
    """A line for each trial of ``run``, from dark to light, thinning so that equal ones show."""
    traces = run.recording[unit][:, :, dimension]
    for index, (trace, colour) in enumerate(zip(traces, style.graded(len(traces)), strict=True)):
        label = labels[index] if labels else None
        width = 1 + 0.45 * (len(traces) - 1 - index)
        ax.plot(run.recording.time_ms, trace, color=colour, lw=width, label=label)
    ax.set(xlabel="Time (ms)", ylabel=ylabel, xlim=(100, 1000))
    style.legend_above(ax, ncols=4 if len(labels) == 4 else 3)


def mark_threshold(ax: Any, level: float) -> None:
    """A dashed line across the panel."""
    ax.axhline(level, color=style.GREY, ls="--", lw=1)
