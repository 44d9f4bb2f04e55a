"""Saves the layout of a script that makes a `Stage`: ``python -m nengo_gaze.gui.layout``."""

import math
import runpy
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nengo_gui.namefinder import NameFinder

from nengo_gaze.gui.panes import LEGEND_ROWS, PLOTS, SLIDERS, Place, scene_and_diagram
from nengo_gaze.gui.stage import Stage
from nengo_gaze.models.parts.canvas import LINE_COLOURS

_FEWEST_LETTERS, _LEGEND_LETTER_PX, _SWATCH_PX = 12, 5, 21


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
    for part, (centre, size) in stage.places().items():
        yield f"_viz_config[{names[part]}].pos = {centre}"
        yield f"_viz_config[{names[part]}].size = {size}"


def _components(stage: Stage) -> Iterator[tuple[str, Any, Place, dict[str, Any]]]:
    scene, _ = scene_and_diagram(stage.is_wide)
    yield "HTMLView", stage.scene, scene.place(), {"label_visible": False}
    ends: dict[Any, Any] = {**stage.sliders, **stage.controls}
    boxes = SLIDERS.split([max(len(node.label), _FEWEST_LETTERS) for node in ends])
    for (node, slider), box in zip(ends.items(), boxes, strict=True):
        yield "Slider", node, box.place(4), {"min_value": slider.low, "max_value": slider.high}
    boxes = PLOTS.split([1] * (len(stage.plots) + bool(stage.raster)))
    for (node, plot), box in zip(stage.plots.items(), boxes, strict=False):
        legend = stage.legend(plot)
        options = {"min_value": plot.low, "max_value": plot.high, "legend_labels": legend}
        options["show_legend"] = is_shown = 1 < len(legend) <= len(LINE_COLOURS)
        column_px = _SWATCH_PX + _LEGEND_LETTER_PX * max(map(len, legend))
        legend_px = is_shown * column_px * math.ceil(len(legend) / LEGEND_ROWS)
        yield "Value", node, box.place(max(legend_px - 15, 4)), options
    if stage.raster:
        yield "Raster", stage.raster, boxes[-1].place(), {"n_neurons": 25}


def write_layout(script: Path) -> None:
    """Run a script, and save its layout beside it."""
    lines = layout(runpy.run_path(str(script))["model"])
    Path(f"{script}.cfg").write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        write_layout(Path(name))
