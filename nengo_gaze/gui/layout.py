"""Writes the saved layout of a script that makes a `Stage`: ``python -m nengo_gaze.gui.layout``.

The scene and the diagram are at the top, the plots below them, and the sliders at the bottom.
"""

import itertools
import math
import runpy
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from nengo_gui.namefinder import NameFinder

from nengo_gaze.gui.diagram import arrange
from nengo_gaze.gui.stage import Stage

LEGEND_ROWS = 5

_MOST_LEGEND_LINES, _FEWEST_LETTERS = 12, 12

# Sizes in pixels are for the smallest window that we support, 1280 by 720.
_PANE = np.array([1280, 582])
_PART_PX, _LABEL_PX, _LETTER_PX, _LEGEND_LETTER_PX, _SWATCH_PX = 18, 13, 7, 5, 21

Place = tuple[tuple[float, ...], ...]
"""A centre and a half size, in shares of the pane."""


class _Box(NamedTuple):
    """In shares of the pane."""

    left: float
    top: float
    right: float
    bottom: float

    def split(self, shares: Sequence[float]) -> list["_Box"]:
        """Side by side, with widths in proportion to ``shares``."""
        edges = self.left + (self.right - self.left) * np.cumsum([0, *shares]) / (sum(shares) or 1)
        return [self._replace(left=a, right=b) for a, b in itertools.pairwise(edges)]

    def place(self, margin_px: float = 0) -> Place:
        """With a margin on the right."""
        right = self.right - margin_px / _PANE[0]
        centre = (self.left + right) / 2, (self.top + self.bottom) / 2
        return _rounded(centre, ((right - self.left) / 2, (self.bottom - self.top) / 2))


_TOP, _PLOTS = _Box(0.005, 0.005, 0.995, 0.57), _Box(0.005, 0.575, 0.995, 0.79)
_SLIDERS = _Box(0.005, 0.795, 0.995, 0.99)


def _rounded(*pairs: Any) -> Place:
    return tuple(tuple(round(float(value), 4) for value in pair) for pair in pairs)


def _top(stage: Stage) -> list[_Box]:
    """The scene's box and the diagram's."""
    return _TOP.split([0.47, 0.53] if stage.is_wide else [0.29, 0.71])


def layout(stage: Stage) -> Iterator[str]:
    """The lines of a ``.cfg`` file, as Nengo GUI would save them."""
    names = NameFinder({"model": stage}, stage).known_name
    for index, (kind, target, (centre, size), options) in enumerate(_components(stage)):
        yield f"_viz_{index} = nengo_gui.components.{kind}({names[target]})"
        place = dict(zip(("x", "y", "width", "height"), centre + size, strict=True))
        for name, value in (place | options).items():
            yield f"_viz_config[_viz_{index}].{name} = {value!r}"
    yield "_viz_sim_control = nengo_gui.components.SimControl()"
    yield "_viz_config[_viz_sim_control].shown_time = 2.0"
    yield "_viz_config[_viz_sim_control].kept_time = 4.0"
    yield "_viz_config[model].has_layout = True"
    for part, (centre, size) in places(stage).items():
        yield f"_viz_config[{names[part]}].pos = {centre}"
        yield f"_viz_config[{names[part]}].size = {size}"


def _components(stage: Stage) -> Iterator[tuple[str, Any, Place, dict[str, Any]]]:
    yield "HTMLView", stage.scene, _top(stage)[0].place(), {"label_visible": False}
    ends: dict[Any, Any] = {**stage.sliders, **stage.controls}
    boxes = _SLIDERS.split([max(len(node.label), _FEWEST_LETTERS) for node in ends])
    for (node, slider), box in zip(ends.items(), boxes, strict=True):
        yield "Slider", node, box.place(4), {"min_value": slider.low, "max_value": slider.high}
    boxes = _PLOTS.split([1] * (len(stage.plots) + bool(stage.raster)))
    for (node, plot), box in zip(stage.plots.items(), boxes, strict=False):
        legend = stage.legend(plot)
        options = {"min_value": plot.low, "max_value": plot.high, "legend_labels": legend}
        options["show_legend"] = is_shown = 1 < len(legend) <= _MOST_LEGEND_LINES
        column_px = _SWATCH_PX + _LEGEND_LETTER_PX * max(map(len, legend))
        legend_px = is_shown * column_px * math.ceil(len(legend) / LEGEND_ROWS)
        yield "Value", node, box.place(max(legend_px - 15, 4)), options
    if stage.raster:
        yield "Raster", stage.raster, boxes[-1].place(), {"n_neurons": 25}


def places(stage: Stage) -> dict[Any, Place]:
    """Where each part of the diagram goes."""
    by_label = {part.label: part for part in stage.parts}
    columns = [[by_label[label] if label else None for label in each] for each in stage.diagram]
    columns.insert(0, [stage.experiment])
    # An earlier release's script cannot name the parts that its model has gained since.
    named = {stage.electrode, *itertools.chain(*columns)}
    columns = [*filter(None, [*columns, [part for part in stage.parts if part not in named]])]
    for source, target in stage.arrows:
        if source is stage.electrode:  # which stands just before the part that it is in
            columns[max([target in each for each in columns].index(True) - 1, 0)].insert(0, source)
    box = _top(stage)[1]
    corner, sides = np.array([box.left, box.top]), np.subtract(box[2:], box[:2])
    sides -= np.array([_PART_PX, _LABEL_PX / 2]) / _PANE  # for the last and the lowest labels
    sizes = {
        part: np.array([max(_LETTER_PX * len(part.label), _PART_PX + 8), _PART_PX + 2 * _LABEL_PX])
        for part in stage.parts
    }
    shares = {part: size / _PANE / sides for part, size in sizes.items()}
    centres = arrange(columns, stage.arrows, shares, 1.4 * _PART_PX / _PANE / sides)
    return {p: _rounded(corner + sides * at, _PART_PX / 2 / _PANE) for p, at in centres.items()}


def write_layout(script: Path) -> None:
    """Run a script, and save its layout beside it."""
    lines = layout(runpy.run_path(str(script))["model"])
    Path(f"{script}.cfg").write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        write_layout(Path(name))
