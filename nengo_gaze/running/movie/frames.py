"""Lays out a film's panels, and saves their frames as a GIF."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from PIL import Image

from nengo_gaze import style
from nengo_gaze.models.parts.chart import HEAT
from nengo_gaze.running.movie.panels import SMALL, Display, HeatMap, TimeCourse, key
from nengo_gaze.running.movie.trial import Trial

_FRAME_MS, _LAST_FRAME_MS = 60, 1200
"""For how long a viewer shows each."""

_PALEST = 240
"""Of a picture's colours. Pillow matches colours coarsely, so a paler one would tint the page."""

_DPI = 100
_PANEL, _SMALL_PANEL, _LEFT, _RIGHT, _LEAST_WIDTH = 280, 124, 76, 24, 560
_HEADING, _KEY_ROW, _KEY_SYMBOL, _KEY_LETTER = 34, 19, 54, 7
_GAZE, _BAND, _LEAST_RASTER = 60, 26, 110
"""All in pixels."""


class Film:
    """Draws what stays only once, which makes a frame take milliseconds."""

    def __init__(self, trial: Trial) -> None:
        self._trial, self._figure = trial, Figure(dpi=_DPI, facecolor="white")
        self._canvas = FigureCanvasAgg(self._figure)
        groups, handles = trial.panels, key(trial)
        self._panels: list[Display | HeatMap | TimeCourse] = []
        large = trial.has_display + bool(groups)
        small = math.ceil(len(groups[1:]) / 2)
        used = large * (_PANEL + 20) + 50 * bool(groups) + small * (_SMALL_PANEL + 20) - 20
        width = max(_LEFT + used + _RIGHT, _LEAST_WIDTH)
        longest = max((len(each.get_label()) for each in handles), default=0)
        columns = max(1, (width - _RIGHT) // (_KEY_SYMBOL + _KEY_LETTER * longest))
        top = _HEADING + _KEY_ROW * math.ceil(len(handles) / columns) + 34
        below = top + (_PANEL + 66) * bool(large)
        raster = max(_LEAST_RASTER, _BAND * len(trial.rasters)) * bool(trial.rasters)
        heights = _GAZE * bool(len(trial.gaze)), raster
        height = below + sum(each + 24 for each in heights if each) + 20 * any(heights)
        self._size = width, height - 20 * (not any(heights))
        self._figure.set_size_inches(*np.divide(self._size, _DPI))

        self._add_pictures(groups, _LEFT + (width - _LEFT - _RIGHT - used) // 2, top)
        if any(heights):
            tops = below, below + heights[0] + 24 * bool(heights[0])
            gaze_ax, raster_ax = (
                self._axes(_LEFT, at, width - _LEFT - _RIGHT, each) if each else None
                for at, each in zip(tops, heights, strict=True)
            )
            self._panels.append(TimeCourse(gaze_ax, raster_ax, trial))
        self._add_heading(handles, columns)

    def frames(self) -> Iterator[Image.Image]:
        """Each frame, with one palette for all, so that only what changes is stored."""
        self._canvas.draw()
        background = self._canvas.copy_from_bbox(self._figure.bbox)
        palette = _palette([each.image for each in self._trial.slides])
        for frame, now in enumerate(self._trial.frames_ms):
            self._canvas.restore_region(background)
            self._clock.set_text(f"{round(now):,} ms")
            for artist in (self._clock, *(a for each in self._panels for a in each.at(frame))):
                self._figure.draw_artist(artist)
            image = Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")
            yield image.quantize(palette=palette, dither=Image.Dither.NONE)

    def _axes(self, left: float, top: float, width: float, height: float) -> Any:
        across, down = self._size
        box = left / across, 1 - (top + height) / down, width / across, height / down
        ax = self._figure.add_axes(box)
        ax.tick_params(labelsize=SMALL)
        return ax

    def _add_pictures(self, groups: list[list[str]], left: int, top: int) -> None:
        trial = self._trial
        if trial.has_display:
            self._panels.append(Display(self._axes(left, top, _PANEL, _PANEL), trial))
            left += _PANEL + 20
        if not groups:
            return
        main = HeatMap(self._axes(left, top, _PANEL, _PANEL), trial, groups[0], main=True)
        scale = self._axes(left + _PANEL + 8, top + 60, 9, _PANEL - 120)
        self._figure.colorbar(main.cells, cax=scale)
        scale.set_title("activity", fontsize=SMALL)
        self._panels.append(main)
        for index, units in enumerate(groups[1:]):
            column, row = divmod(index, 2)
            across = left + _PANEL + 70 + column * (_SMALL_PANEL + 20)
            ax = self._axes(across, top + row * (_PANEL - _SMALL_PANEL), *[_SMALL_PANEL] * 2)
            self._panels.append(HeatMap(ax, trial, units, main=False))

    def _add_heading(self, handles: list[Any], columns: int) -> None:
        trial, figure, (width, height) = self._trial, self._figure, self._size
        title = f"{trial.model.name}, trial {trial.number}"
        if np.isfinite(trial.response_ms):
            title += f": a response at {trial.response_ms:,.0f} ms"
        line, margin = 1 - 24 / height, _RIGHT / width
        figure.text(margin, line, title, fontsize=11, parse_math=False)
        self._clock = figure.text(1 - margin, line, "", fontsize=13, ha="right", animated=True)
        if handles:
            legend = figure.legend(
                handles=handles,
                loc="upper center",
                bbox_to_anchor=(0.5, 1 - (_HEADING - 6) / height),
                ncols=columns,
                frameon=False,
                fontsize=SMALL + 1,
                handletextpad=0.3,
            )
            for text in legend.get_texts():
                text.set_parse_math(False)


def _palette(pictures: Sequence[Image.Image]) -> Image.Image:
    """The heat map's shades, greys for text, and each colour with its tints for smooth edges.

    The ``pictures`` share the rest of a GIF's colours.
    """
    tints = np.linspace(0, 1, 5, endpoint=False)[:, None]
    colours = [np.array(to_rgb(each)) * (1 - tints) + tints for each in style.COLOURS]
    greys = np.linspace(0, 1, 16)[:, None].repeat(3, axis=1)
    shades = np.vstack([greys[::-1], HEAT(np.arange(HEAT.N))[:, :3], *colours])
    entries = np.rint(255 * shades).astype(np.uint8).tobytes()
    if pictures:
        pixels = np.vstack([np.asarray(each).reshape(-1, 1, 3) for each in pictures])
        pixels = pixels.clip(0, _PALEST)
        entries += bytes(Image.fromarray(pixels).quantize(256 - len(shades)).getpalette() or ())
    palette = Image.new("P", (1, 1))
    palette.putpalette(entries)
    return palette


def save_gif(trial: Trial, path: Path) -> None:
    """The film loops, and rests on its last frame."""
    frames = Film(trial).frames()
    durations = [_FRAME_MS] * (len(trial.frames_ms) - 1) + [_LAST_FRAME_MS]
    next(frames).save(path, "GIF", save_all=True, append_images=frames, duration=durations, loop=0)
