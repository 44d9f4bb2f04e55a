"""Draws a model's parts where its GUI page has them, with the connections of its network."""

import runpy
from pathlib import Path

from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.gui.server import script_name

_NETWORKS = Path(__file__).parents[2] / "networks"
_COLUMN_INCHES, _ROW_INCHES = 1.3, 0.85


def draw(page: str) -> Figure:
    """Blue parts are spiking neurons, and grey ones are nodes."""
    stage = runpy.run_path(str(_NETWORKS / script_name(page)))["model"]
    columns = [[stage.experiment.label], *filter(None, stage.diagram)]
    rows = max(map(len, columns))
    parts = {part.label: part for part in (*stage.networks, *stage.ensembles, *stage.nodes)}
    figure, (ax,) = style.panels(size=(_COLUMN_INCHES * len(columns), _ROW_INCHES * rows + 0.5))
    boxes = {}
    for x, labels in enumerate(columns):
        for row, label in enumerate(labels):
            if label:
                count = getattr(parts[label], "n_neurons", 0)
                name = (
                    "world" if parts[label] is stage.experiment else label.replace(" of ", "\nof ")
                )
                paint = (
                    {"fc": "#DCEBF5", "ec": style.BLUE} if count else {"fc": "0.93", "ec": "0.5"}
                )
                boxes[parts[label]] = ax.text(
                    *(x, row + (rows - len(labels)) / 2, name + f"\n{count:,}" * bool(count)),
                    **{"ha": "center", "va": "center", "bbox": {"boxstyle": "round"} | paint},
                )
    owners = {inner: part for part in stage.networks for inner in part.all_objects}
    for link in stage.connections:
        ends = (getattr(end, "ensemble", end) for end in (link.pre_obj, link.post_obj))
        source, target = (boxes[owners.get(end, end)] for end in ends)
        if source is not target:
            arrow = {"arrowstyle": "-|>", "color": "0.3", "connectionstyle": "arc3,rad=0.12"}
            arrow |= {"patchA": source.get_bbox_patch(), "patchB": target.get_bbox_patch()}
            ax.annotate(
                "", target.get_position(), source.get_position(), arrowprops=arrow, zorder=4
            )
    ax.set(xlim=(-0.5, len(columns) - 0.5), ylim=(rows - 0.4, -0.6))
    ax.set_axis_off()
    return figure
