"""Writes the saved layout of a script that makes a `Stage`: ``python -m nengo_gaze.gui.layout``.

The scene and the sliders are on the left, and the diagram and the plots on the right.
A wide scene takes half of the page, and all sliders then share one row below.
"""

import itertools
import math
import runpy
import sys
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from nengo_gui.namefinder import NameFinder

from nengo_gaze.gui.stage import Stage

_MOST_LEGEND_LINES, _FEWEST_LETTERS = 5, 12


class _Box(NamedTuple):
    """In shares of the pane."""

    left: float
    top: float
    right: float
    bottom: float

    def tile(self, column: float, columns: int, row: float = 0, rows: int = 1) -> "_Box":
        width, height = (self.right - self.left) / columns, (self.bottom - self.top) / rows
        left, top = self.left + column * width, self.top + row * height
        return _Box(left, top, left + width, top + height)

    def centred(self, wide: float = 1, high: float = 1) -> tuple[tuple[float, ...], ...]:
        """The centre, and these shares of the half sizes."""
        centre = (self.left + self.right) / 2, (self.top + self.bottom) / 2
        size = wide * (self.right - self.left) / 2, high * (self.bottom - self.top) / 2
        return tuple(tuple(round(value, 4) for value in pair) for pair in (centre, size))


class _Page(NamedTuple):
    scene: _Box
    sliders: _Box
    diagram: _Box
    plots: _Box


# The GUI takes the pane to reach under its controls, so the lowest tenth stays empty.
_NARROW = _Page(
    scene=_Box(0.01, 0.01, 0.35, 0.57),
    sliders=_Box(0.005, 0.62, 0.355, 0.91),
    diagram=_Box(0.375, 0.0, 0.98, 0.43),
    plots=_Box(0.37, 0.44, 0.995, 0.93),
)
_WIDE = _Page(
    scene=_Box(0.005, 0.01, 0.575, 0.64),
    sliders=_Box(0.005, 0.7, 0.995, 0.91),
    diagram=_Box(0.58, 0.0, 0.995, 0.29),
    plots=_Box(0.585, 0.3, 0.995, 0.68),
)
_CONTROLS = _Box(0.85, 0.5, 0.995, 0.93)
_PART_SIZE = (0.009, 0.019)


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
    for part, (centre, size) in _parts(stage):
        yield f"_viz_config[{names[part]}].pos = {centre}"
        yield f"_viz_config[{names[part]}].size = {size}"


def _components(stage: Stage) -> Iterator[tuple[str, Any, Any, dict[str, Any]]]:
    page = _WIDE if stage.is_wide else _NARROW
    yield "HTMLView", stage.scene, page.scene.centred(), {"label_visible": False}
    ends: dict[Any, Any] = {**stage.sliders, **(stage.controls if stage.is_wide else {})}
    for (node, slider), place in zip(ends.items(), _row(ends, stage.is_wide), strict=True):
        yield "Slider", node, place, {"min_value": slider.low, "max_value": slider.high}
    controls = {} if stage.is_wide else stage.controls
    rows = math.ceil((len(stage.plots) + bool(stage.raster)) / 2)
    plots = page.plots._replace(right=_CONTROLS.left + 0.03) if controls else page.plots
    tiles = (plots.tile(column, 2, row, rows) for row in range(rows) for column in range(2))
    for node, plot in stage.plots.items():
        legend, tile = stage.legend(plot), next(tiles)
        options = {"min_value": plot.low, "max_value": plot.high, "legend_labels": legend}
        options["show_legend"] = 1 < len(legend) <= _MOST_LEGEND_LINES
        yield "Value", node, tile._replace(right=tile.right - 0.07).centred(high=0.85), options
    if stage.raster:
        tile = next(tiles)
        place = tile._replace(right=tile.right - 0.07).centred(high=0.85)
        yield "Raster", stage.raster, place, {"n_neurons": 25}
    across = len(controls) // 2
    for index, (node, control) in enumerate(controls.items()):
        place = _CONTROLS.tile(index // 2, across, index % 2, 2).centred(1 / across, 0.75)
        yield "Slider", node, place, {"min_value": control.low, "max_value": control.high}


def _row(nodes: Collection[Any], is_wide: bool) -> Iterator[Any]:
    """The sliders' places. On a wide page each has room in proportion to its label."""
    if not is_wide:
        for index in range(len(nodes)):
            yield _NARROW.sliders.tile(index, len(nodes)).centred(min(0.8, len(nodes) / 7))
        return
    letters, box = [max(len(node.label), _FEWEST_LETTERS) for node in nodes], _WIDE.sliders
    for own, end in zip(letters, itertools.accumulate(letters), strict=True):
        left, right = (box.tile(at, sum(letters)).left for at in (end - own, end))
        yield box._replace(left=left, right=right).centred(0.95)


def _parts(stage: Stage) -> Iterator[tuple[Any, Any]]:
    parts = [*stage.networks, *stage.ensembles, *stage.nodes]
    by_label = {part.label: part for part in parts}
    diagram = [[stage.experiment.label], *stage.diagram]
    columns = [[by_label[label] if label else None for label in labels] for labels in diagram]
    # An earlier release's script cannot name the parts that its model has gained since.
    if unnamed := [part for part in parts if not any(part in column for column in columns)]:
        columns.append(unnamed)
    rows, box = max(map(len, columns)), (_WIDE if stage.is_wide else _NARROW).diagram
    for index, column in enumerate(columns):
        for row, part in enumerate(column):
            if part is not None:
                tile = box.tile(index, len(columns), row + (rows - len(column)) / 2, rows)
                yield part, (tile.centred()[0], _PART_SIZE)


def write_layout(script: Path) -> None:
    """Run a script, and save its layout beside it."""
    lines = layout(runpy.run_path(str(script))["model"])
    Path(f"{script}.cfg").write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        write_layout(Path(name))
