"""A film's panels. Each draws what stays once, and gives the artists of each frame."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import PolyCollection
from matplotlib.colors import PowerNorm
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch
from matplotlib.patheffects import withStroke

from nengo_gaze import style
from nengo_gaze.models.parts.canvas import ELECTRODE_COLOUR, SILENCED_COLOUR
from nengo_gaze.models.parts.chart import (
    HEAT,
    Chart,
    Disc,
    Mark,
    Strip,
)
from nengo_gaze.models.parts.scene import ROLE_WORDS
from nengo_gaze.running.movie.trial import Trial
from nengo_gaze.tasks.drawing import ROLE_COLOURS

SMALL = 8
_Look = dict[str, Any]
_GAZE: _Look = {"marker": "o", "color": style.BLUE, "fillstyle": "none", "mew": 1.8, "ls": ""}
_TIP: _Look = {"marker": "X", "markersize": 9, "color": ELECTRODE_COLOUR, "ls": "", "mew": 1.2}
_SILENCED: _Look = {"facecolor": "none", "edgecolor": SILENCED_COLOUR, "hatch": "xxxxx", "lw": 0}
_UNRECORDED = "#e6e6e6"
_MOST_NAMED, _LONGEST_LABEL = 12, 24

_GAMMA = 0.65
"""It darkens a hill that is only beginning, beside the much stronger fixation cells."""

_LEAST_PEAK = 0.5
"""The darkest shade stands for no less, so that a silent unit's noise stays pale."""


def short(text: str) -> str:
    """A user's name, cut to fit on one line."""
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def key(trial: Trial) -> list[Any]:
    """A legend's handle for each kind of thing that the film shows."""
    kinds = dict.fromkeys((each.role, each.is_sound) for each in trial.stimuli)
    handles: list[Any] = [
        Line2D([], [], label=ROLE_WORDS[role] + " (sound)" * sound, **_look(role, sound))
        for role, sound in kinds
    ]
    if len(trial.gaze):
        handles.append(Line2D([], [], label="gaze", markersize=9, **_GAZE))
    for name, mark, *_ in trial.electrodes:
        label = f"electrode {short(name)} in {mark.unit}" + ", off" * (not mark.strength)
        handles.append(Line2D([], [], label=label, **_TIP))
    for target, mark in trial.lesions.items():
        handles.append(Patch(label=f"{short(target)}, {mark.strength:.0%} silenced", **_SILENCED))
    return handles


def _look(role: str, is_sound: bool) -> _Look:
    # A sound is a frame, so that a light in the same place shows through it.
    shape = {"marker": "s", "markersize": 11, "fillstyle": "none"} if is_sound else {}
    return {"marker": "o", "markersize": 8, "color": ROLE_COLOURS[role], "ls": ""} | shape


class Display:
    """The stimuli that are on, and gaze with its path so far."""

    def __init__(self, ax: Any, trial: Trial) -> None:
        self._trial = trial
        places = np.array([(0, 0), *(each.place for each in trial.stimuli), *trial.gaze[:, 1:]])
        edges = [0.52 * each.sides.max() for each in trial.slides]
        reach = max([10, *edges, (1.05 if edges else 1.25) * np.nanmax(np.abs(places))])
        self._slides = [
            (each, ax.imshow(each.image, extent=np.outer(each.sides, [-0.5, 0.5]).ravel()))
            for each in trial.slides
        ]
        for _, image in self._slides:
            image.set_animated(True)
        ax.set(xlim=(-reach, reach), ylim=(-reach, reach))
        ax.set_title("Display", fontsize=SMALL + 2)
        ax.set_xlabel("Azimuth (degrees)", fontsize=SMALL)
        ax.set_ylabel("Elevation (degrees)", fontsize=SMALL, labelpad=1)
        below = {"textcoords": "offset points", "ha": "center", "va": "top", "fontsize": SMALL}
        self._stimuli = []
        for each in trial.stimuli:
            (dot,) = ax.plot(*each.place, **_look(each.role, each.is_sound), animated=True)
            name = short(each.name) * (len(trial.stimuli) <= _MOST_NAMED)
            label = ax.annotate(name, each.place, (0, 0), parse_math=False, animated=True, **below)
            self._stimuli.append((each, dot, label))
        (self._path,) = ax.plot([], [], color=style.SKY, linewidth=1.5, animated=True)
        (self._eye,) = ax.plot([], [], markersize=15, **_GAZE, animated=True)
        for line in (self._path, self._eye) * bool(trial.slides):
            line.set_path_effects([withStroke(linewidth=3.5, foreground="white")])

    def at(self, frame: int) -> Iterator[Artist]:
        """What moves, in the order in which it is drawn."""
        now, gaze = self._trial.frames_ms[frame], self._trial.gaze
        past = gaze[: max(1, int(np.searchsorted(gaze[:, 0], now + 0.5))), 1:]
        self._path.set_data(*past.T)
        self._eye.set_data(*past[-1:].T)
        for slide, image in self._slides:
            if _is_seen(self._trial, frame, slide.on_ms, slide.off_ms):
                yield image
        yield self._path
        taken: list[tuple[float, float]] = []
        for each, dot, label in self._stimuli:
            if _is_seen(self._trial, frame, each.on_ms, each.off_ms):
                label.xyann = 0, -10 - 10 * taken.count(each.place)
                taken.append(each.place)
                yield from (dot, label)
        yield self._eye


def _is_seen(trial: Trial, frame: int, on_ms: float, off_ms: float) -> bool:
    """Whether it is on now. A flash that falls between two frames is shown in the second."""
    before, now = trial.frames_ms[[max(frame - 1, 0), frame]]
    return bool(on_ms <= now < off_ms or before < on_ms < off_ms <= now)


class HeatMap:
    """Some units' activity at each site. The ``main`` one also marks those that are not shown."""

    def __init__(self, ax: Any, trial: Trial, units: Sequence[str], main: bool) -> None:
        self._trial, self._ax = trial, ax
        is_disc, metric = trial.is_disc(units[0]), trial.model.sites_of(units[0]).distances
        alike = [unit for unit in trial.places if trial.model.sites_of(unit).distances == metric]
        ax.set(xlim=(-1.02, 1.02), ylim=(-1.02, 1.02))
        ax.set_axis_off()
        self._guides: list[Artist] = []
        self._chart = self._disc(alike, main) if is_disc else self._strip(units)
        self._activity = np.hstack([trial.maps[unit] for unit in units]).clip(0)
        peak = max(_LEAST_PEAK, float(np.nanmax(self._activity)))
        cells = [cell for unit in units for cell in self._chart.cells(trial.places[unit])]
        norm = PowerNorm(_GAMMA, 0, peak)
        self.cells = PolyCollection(cells, cmap=HEAT, norm=norm, antialiased=False, lw=0)
        ax.add_collection(self.cells)
        title = " and ".join(units) + f", 0 to {float(f'{peak:.2g}'):g}" * (not main)
        ax.set_title(title, fontsize=SMALL + 2 * main, parse_math=False, pad=6 if main else 2)
        marked = [*units, *(unit for unit in alike if main and unit not in trial.maps)]
        for mark in trial.lesions.values():
            if mark.unit in marked:
                self._guides.append(self._patch(mark, **_SILENCED))
        self._tips = [
            (each, *self._tip(each.mark)) for each in trial.electrodes if each.mark.unit in marked
        ]
        for artist in (self.cells, *self._guides, *(a for _, *own in self._tips for a in own)):
            artist.set_animated(True)

    def at(self, frame: int) -> Iterator[Artist]:
        """What moves, and what lies on top of that."""
        self.cells.set_array(self._activity[frame])
        yield from (self.cells, *self._guides)
        for electrode, reach, tip in self._tips:
            is_on = _is_seen(self._trial, frame, electrode.on_ms, electrode.off_ms)
            tip.set_markerfacecolor(ELECTRODE_COLOUR if is_on else "white")
            yield from [reach] * is_on + [tip]

    def _disc(self, units: Sequence[str], labelled: bool) -> Chart:
        places = self._trial.places
        widest = max(units, key=lambda unit: len(places[unit]))
        chart, ax = Disc(self._trial.model.sites_of(widest)), self._ax
        ax.add_patch(Circle((0, 0), 1, color=_UNRECORDED))
        for degrees in (2, 10, 30) * labelled:
            radius = float(chart.radius(degrees))
            ring = Circle((0, 0), radius, fill=False, color=style.GREY, linewidth=0.5)
            label = ax.text(0, -radius - 0.02, f"{degrees}°", fontsize=SMALL, ha="center", va="top")
            self._guides += [ax.add_patch(ring), label]
        return chart

    def _strip(self, units: Sequence[str]) -> Chart:
        chart = Strip(np.vstack([self._trial.places[unit] for unit in units]))
        for across, side in ((-1, "left"), (1, "right")):
            self._ax.text(across, -chart.HALF_HEIGHT - 0.05, side, size=SMALL, ha=side, va="top")
        return chart

    def _patch(self, mark: Mark, **look: Any) -> Artist:
        cells = self._chart.cells(self._trial.places[mark.unit])
        reached = [cells[site] for site in np.flatnonzero(mark.reached)]
        return self._ax.add_collection(PolyCollection(reached, **look))

    def _tip(self, mark: Mark) -> tuple[Artist, Line2D]:
        """An electrode in half of a map, or in all of it, is drawn in the middle of that."""
        points = self._chart.point(self._trial.places[mark.unit][np.flatnonzero(mark.reached)])
        point = self._chart.point(mark.point) if mark.point else points.mean(axis=0)
        reach = self._patch(mark, facecolor="none", edgecolor=ELECTRODE_COLOUR, linewidth=1)
        return reach, self._ax.plot(*point, **_TIP)[0]


class TimeCourse:
    """Gaze above the rasters, with the electrodes' pulses and a cursor."""

    def __init__(self, gaze_ax: Any, raster_ax: Any, trial: Trial) -> None:
        self._frames_ms = trial.frames_ms
        axes = [ax for ax in (gaze_ax, raster_ax) if ax]
        if gaze_ax:
            times, azimuth, elevation = trial.gaze.T
            gaze_ax.plot(times, azimuth, color=style.BLUE, linewidth=1.2, label="azimuth")
            gaze_ax.plot(times, elevation, color=style.SKY, linewidth=1.2, label="elevation")
            low, high = gaze_ax.get_ylim()
            gaze_ax.set_ylim(min(low, -2), max(high, 2))
            gaze_ax.set_ylabel("Gaze\n(degrees)", fontsize=SMALL)
            style.legend_above(gaze_ax)
        if raster_ax:
            _plot_rasters(raster_ax, trial)
        for ax in axes:
            ax.spines[["top", "right"]].set_visible(False)
            ax.set_xlim(*trial.frames_ms[[0, -1]])
            ax.tick_params(labelbottom=ax is axes[-1])
            for each in (each for each in trial.electrodes if each.off_ms > each.on_ms):
                span = np.clip([each.on_ms, each.off_ms], *trial.frames_ms[[0, -1]])
                ax.axvspan(*span, color=ELECTRODE_COLOUR, alpha=0.2, linewidth=0)
        axes[-1].set_xlabel("Time (ms)", fontsize=SMALL)
        self._cursors = [ax.axvline(0, color=style.RED, lw=1.2, animated=True) for ax in axes]

    def at(self, frame: int) -> Iterator[Artist]:
        """The cursors."""
        for cursor in self._cursors:
            cursor.set_xdata([self._frames_ms[frame]] * 2)
            yield cursor


def _plot_rasters(ax: Any, trial: Trial) -> None:
    """A band for each unit."""
    band_points = 72 * ax.bbox.height / ax.figure.dpi / len(trial.rasters)
    for band, trains in enumerate(trial.rasters.values()):
        rows = band + 0.1 + 0.8 * (np.arange(len(trains)) + 0.5) / len(trains)
        heights = np.repeat(rows, [len(train) for train in trains])
        look = {"markersize": min(6, 0.8 * band_points / len(trains)), "markeredgewidth": 0.6}
        ax.plot(np.concatenate(trains), heights, "|", color=style.BLACK, **look)
        ax.axhline(band, color=_UNRECORDED, linewidth=0.8)
    names = list(trial.rasters)
    ax.set_yticks(np.arange(len(names)) + 0.5, names, parse_math=False)
    ax.set_ylim(len(names), 0)
    ax.tick_params(axis="y", length=0)
    ax.set_title("Spikes of the cells whose rate changes most", size=SMALL, loc="left", pad=3)
