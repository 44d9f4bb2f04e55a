"""Scan paths and heat maps over a picture. Places are in degrees from its top left."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps, patheffects
from matplotlib.lines import Line2D
from PIL import Image

from nengo_gaze import style
from nengo_gaze.pictures.front_ends import shape_for
from nengo_gaze.pictures.scores import heat_map
from nengo_gaze.process import Array

MOST_PATHS = 15

_USUAL_MS, _USUAL_AREA, _LARGEST = 200, 260, 6
_HEAT_CELLS = 96 * 128
_OUTLINED = [patheffects.withStroke(linewidth=3, foreground="black", alpha=0.6)]


def plot_picture(ax: Any, image: Image.Image | None, sides: Array) -> None:
    """With no ``image``, a grey screen. A margin shows the looks that just miss it."""
    pixels = np.full((1, 1, 3), 0.5) if image is None else np.asarray(image)
    ax.imshow(pixels, extent=(0, sides[0], sides[1], 0))
    margin = 0.03 * sides.max()
    ax.set(xlim=(-margin, sides[0] + margin), ylim=(sides[1] + margin, -margin))
    ax.set_axis_off()


def plot_paths(ax: Any, paths: Sequence[Array]) -> None:
    """The first path is numbered, and a circle's area is its fixation's length."""
    first, *others = paths[:MOST_PATHS]
    for path in others:
        ax.plot(*path[:, :2].T, ".-", color=style.SKY, linewidth=0.7, markersize=4, alpha=0.55)
    ax.plot(*first[:, :2].T, color=style.ORANGE, linewidth=1.5, path_effects=_OUTLINED)
    areas = _USUAL_AREA * np.nan_to_num(first[:, 2] / _USUAL_MS, nan=1).clip(0.3, _LARGEST)
    ax.scatter(*first[:, :2].T, areas, style.ORANGE, edgecolors="white", alpha=0.8, zorder=3)
    for number, (x, y, _) in enumerate(first, 1):
        ax.text(x, y, number, ha="center", va="center_baseline", fontsize=9, clip_on=True, zorder=4)
    size = {"marker": "o", "markersize": _USUAL_AREA**0.5, "markeredgecolor": "white", "ls": ""}
    handles = [Line2D([], [], color=style.ORANGE, label=f"a fixation of {_USUAL_MS} ms", **size)]
    if others:
        handles.append(Line2D([], [], color=style.SKY, marker=".", label=f"{len(others)} more"))
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 2, "borderaxespad": 0}
    ax.legend(handles=handles, frameon=False, fontsize="small", **place)


def plot_heat(ax: Any, paths: Sequence[Array], sides: Array) -> None:
    """The picture is dimmed where no look fell."""
    heat = heat_map(paths, sides, shape_for((sides[0], sides[1]), _HEAT_CELLS))
    heat /= heat.max() or 1
    colours = colormaps["inferno"](heat**0.7)
    colours[..., 3] = 0.45 + 0.3 * heat**0.5
    limits = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
    ax.imshow(colours, extent=(0, sides[0], sides[1], 0), interpolation="bilinear")
    ax.set(**limits)
