"""Draws a model's parts, with the arrows and the columns of its page in the GUI."""

import runpy
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.gui.diagram import arrange
from nengo_gaze.gui.server import script_name

_NETWORKS = Path(__file__).parents[2] / "networks"
_MOST_ACROSS, _LETTER_IN, _BOX_IN = 6, 0.1, 0.52
_SPIKING, _NODE = {"fc": "#DCEBF5", "ec": style.BLUE}, {"fc": "0.93", "ec": "0.5"}


def draw(page: str) -> Figure:
    """Signals flow to the right or, in a long circuit, downward."""
    stage = runpy.run_path(str(_NETWORKS / script_name(page)))["model"]
    parts = {part.label: part for part in stage.parts}
    stages = [[stage.experiment.label], *filter(None, stage.diagram)]
    pairs = [(a.label, b.label) for a, b in stage.arrows if a is not stage.electrode]
    breadth, is_long = max(map(len, stages)), len(stages) > _MOST_ACROSS
    across, down = (breadth, len(stages)) if is_long else (len(stages), breadth)
    inches = np.array([max(1.6 * across, 7), 0.75 * down + 0.5])
    turn = slice(None, None, -1 if is_long else 1)
    sizes = {each: ([_LETTER_IN * len(each) + 0.35, _BOX_IN] / inches)[turn] for each in parts}
    centres = arrange([[label or None for label in each] for each in stages], pairs, sizes)

    figure, (ax,) = style.panels(size=tuple(inches))
    boxes = {}
    for label, centre in centres.items():
        count = getattr(parts[label], "n_neurons", 0)
        box = {"boxstyle": "round"} | (_SPIKING if count else _NODE)
        words = label + f"\n{count:,}" * bool(count)
        boxes[label] = ax.text(*centre[turn], words, ha="center", va="center", bbox=box)
    ax.set(xlim=(0, 1), ylim=(1, 0))
    ax.set_axis_off()
    figure.draw_without_rendering()  # so that the arrows know how large the boxes are
    figure.set_layout_engine("none")
    for names in pairs:
        source, target = map(boxes.get, names)
        arrow = {"arrowstyle": "-|>", "color": "0.35"}
        if names[0] == stage.experiment.label:
            arrow |= {"color": "0.65", "linestyle": "--"}
        arrow |= {"patchA": source.get_bbox_patch(), "patchB": target.get_bbox_patch()}
        ax.annotate("", target.get_position(), source.get_position(), arrowprops=arrow, zorder=1)
    return figure
