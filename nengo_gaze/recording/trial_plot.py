"""One recorded trial: each unit's decoded value beside its equation, and its spikes."""

import importlib
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.process import Array
from nengo_gaze.recording.store import Recording
from nengo_gaze.recording.tape import Tape

_RASTER_NEURONS = 40
_MOST_LINES = 12
_MOST_COLUMNS = 1000
"""In an image of a longer trial, each column is the mean of several steps."""

_HEAVY_IMPORTS = {"tensorflow", "keras", "nengo_dl", "nengo_loihi"}

_LEAST_SPAN = 0.1
"""Share of the widest axis of its measure that an axis spans, so that a silent unit looks flat."""


def plot_trial(recording: Recording, signals: Mapping[str, Sequence[str]], trial: int) -> Figure:
    """A row for each unit: a panel per physical unit of its dimensions, then a raster."""
    groups = {unit: _by_measure(signals[unit]) for unit in recording.values}
    n_columns = max(map(len, groups.values())) + bool(recording.spikes)
    figure, flat = style.panels(len(groups), n_columns, size=(4.6, 1.7), sharex=True)
    figure.set_figheight(figure.get_figheight() + 0.8)
    grid = flat.reshape(len(groups), n_columns)
    # One unit is read at a time, since all of a long trial can take gigabytes.
    tapes = [*recording.values.tapes.values(), *recording.equations.tapes.values()]
    time_ms = recording.time_ms[: max(tape.steps[trial] for tape in tapes)]
    by_measure: dict[str, list[Any]] = {}
    for axes, (unit, measures) in zip(grid, groups.items(), strict=True):
        decoded = recording.values.tapes[unit][trial]
        ideal = recording.equations.tapes[unit][trial] if recording.spikes else None
        for ax, (measure, dimensions) in zip(axes, measures.items(), strict=False):
            title = f"{unit} ({measure})" if measure else unit
            if len(dimensions) > _MOST_LINES:
                _plot_field(ax, title, dimensions, time_ms, decoded, ideal)
                continue
            for index, label in dimensions:
                (line,) = ax.plot(time_ms[: len(decoded)], decoded[:, index], lw=1, label=label)
                if ideal is not None:
                    color = line.get_color()
                    ax.plot(time_ms[: len(ideal)], ideal[:, index], "--", lw=1.2, color=color)
            by_measure.setdefault(measure, []).append(ax)
            ax.set_ylabel(title, parse_math=False)
            style.legend(ax, loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1)
        if unit in recording.areas:
            area = recording.areas[unit]
            axes[0].set_title(area, loc="right", fontsize="small", parse_math=False)
        if unit in recording.spikes:
            _plot_raster(axes[-1], time_ms, recording.spikes.tapes[unit], trial)
    for alike in by_measure.values():
        _widen(alike)
    grid[0, 0].set_xlim(time_ms[0], time_ms[-1])
    for column in grid.T:
        for ax in column:
            ax.set_visible(ax.has_data())
        for lowest in [ax for ax in column if ax.has_data()][-1:]:
            lowest.tick_params(labelbottom=True)
            lowest.set_xlabel("Time (ms)")
    if recording.spikes:
        grid[0, 0].set_title("solid: spikes; dashed: equation", fontsize="small", loc="left")
    return figure


def _plot_field(
    ax: Any,
    title: str,
    dimensions: Sequence[tuple[int, str]],
    time_ms: Array,
    decoded: Array,
    ideal: Array | None,
) -> None:
    """Many dimensions as an image, with the equation's contour at half of its peak."""
    indices, labels = map(list, zip(*dimensions, strict=True))
    sites, n_steps = np.arange(len(indices)), -(-len(time_ms) // _MOST_COLUMNS)

    def columns(trace: Array) -> tuple[Array, Array, Array]:
        times, means = (_means(each, n_steps) for each in (time_ms[: len(trace)], trace))
        return times, sites, means[:, indices].T

    image = ax.pcolormesh(*columns(decoded), cmap="Blues", rasterized=True)
    ax.figure.colorbar(image, cax=ax.inset_axes([1.02, 0, 0.025, 1]))
    if ideal is not None:
        times, _, means = columns(ideal)
        low, high = np.nanmin(means), np.nanmax(means)
        if high > low and len(times) > 1:
            dashes = {"colors": style.RED, "linestyles": "--", "linewidths": 1}
            ax.contour(times, sites, means, [(low + high) / 2], **dashes)
    ticks = np.linspace(0, len(indices) - 1, 4).round().astype(int)
    ax.set_yticks(ticks, [labels[tick] for tick in ticks], fontsize="small", parse_math=False)
    ax.set_ylabel(title, parse_math=False)


def _means(trace: Array, n_steps: int) -> Array:
    """The mean of each run of so many steps. The last run may be shorter."""
    starts = np.arange(0, len(trace), n_steps)
    return (np.add.reduceat(trace, starts).T / np.diff(starts, append=len(trace))).T


def _widen(axes: Sequence[Any]) -> None:
    least = _LEAST_SPAN * max(np.ptp(ax.get_ylim()) for ax in axes)
    for ax in axes:
        low, high = ax.get_ylim()
        extra = max(least - (high - low), 0) / 2
        ax.set_ylim(low - extra, high + extra)


def _by_measure(labels: Sequence[str]) -> dict[str, list[tuple[int, str]]]:
    """Group labels such as ``"azimuth (deg)"`` by what stands in their brackets."""
    groups: dict[str, list[tuple[int, str]]] = {}
    for index, label in enumerate(labels):
        name, _, measure = label.partition(" (")
        groups.setdefault(measure.rstrip(")"), []).append((index, name))
    return groups


def _plot_raster(ax: Any, time_ms: Array, tape: Tape, trial: int) -> None:
    rows = tape.rows(trial)
    active = np.flatnonzero(np.unpackbits(np.bitwise_or.reduce(rows), bitorder="little"))
    if len(active) == 0:
        active = np.arange(tape.size)
    chosen = np.unique(np.linspace(0, len(active) - 1, _RASTER_NEURONS).astype(int))
    shown = np.zeros((len(time_ms), len(chosen)), dtype=bool)
    shown[: len(rows)] = rows[:, active[chosen] // 8] >> active[chosen] % 8 & 1
    plot_spikes = _extras_raster()
    if plot_spikes is None:
        trains = [time_ms[train] for train in shown.T]
        ax.eventplot(trains, colors=style.BLACK, linewidths=0.4)
    else:
        n_steps = -(-len(time_ms) // _MOST_COLUMNS)
        times, means = (_means(each, n_steps) for each in (time_ms, shown[:, ::-1].astype(float)))
        plot_spikes(times, means, ax=ax, interpolation="antialiased")
    ax.set_ylabel("Neuron")


def _extras_raster() -> Callable[..., Any] | None:
    """The raster of nengo-extras, if that is installed.

    Importing it would start TensorFlow, which takes many seconds and fills the terminal.
    So that is hidden, and the package is then forgotten, for a user's own import to be whole.
    """
    before = set(sys.modules)
    hidden = _HEAVY_IMPORTS - before
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        return importlib.import_module("nengo_extras.plot_spikes").plot_spikes
    except ImportError:
        return None
    finally:
        for name in set(sys.modules) - before:
            if name in hidden or name.partition(".")[0] == "nengo_extras":
                del sys.modules[name]
