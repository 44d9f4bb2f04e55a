"""Draws a model's parts where its GUI page has them, with the connections of its network."""

import runpy
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.gui.server import script_name

_NETWORKS = Path(__file__).parents[2] / "networks"
_WORLD, _MOST_ACROSS = "world", 6
_SPIKING, _NODE = {"fc": "#DCEBF5", "ec": style.BLUE}, {"fc": "0.93", "ec": "0.5"}


def draw(page: str) -> Figure:
    """Signals flow to the right or, in a long circuit, downward."""
    stage = runpy.run_path(str(_NETWORKS / script_name(page)))["model"]
    network, stages = stage.session.model.network(0), [[_WORLD], *filter(None, stage.diagram)]
    parts = {part.label: part for part in (*network.nodes, *network.ensembles, *network.networks)}
    breadth, is_long = max(map(len, stages)), len(stages) > _MOST_ACROSS
    across, down = (breadth, len(stages)) if is_long else (len(stages), breadth)
    figure, (ax,) = style.panels(size=(max(1.5 * across, 6), 0.7 * down + 0.4))
    boxes = {}
    for depth, labels in enumerate(stages):
        for place, label in (
            (n + (breadth - len(labels)) / 2, w) for n, w in enumerate(labels) if w
        ):
            count = getattr(parts.get(label), "n_neurons", 0)
            box = {"boxstyle": "round"} | (_SPIKING if count else _NODE)
            point = (place, depth) if is_long else (depth, place)
            words = label + f"\n{count:,}" * bool(count)
            boxes[label] = ax.text(*point, words, ha="center", va="center", bbox=box)
    ax.set(xlim=(-0.5, across - 0.5), ylim=(down - 0.5, -0.5))
    ax.set_axis_off()
    figure.draw_without_rendering()  # so that the arrows know how large the boxes are
    figure.set_layout_engine("none")
    for names in sorted(_edges(network, {label: parts.get(label) for label in boxes})):
        if names[0] != _WORLD or names[1] in stages[1]:
            source, target = map(boxes.get, names)
            arrow = {"arrowstyle": "-|>", "color": "0.4", "connectionstyle": "arc3,rad=0.12"}
            arrow |= {"patchA": source.get_bbox_patch(), "patchB": target.get_bbox_patch()}
            ax.annotate(
                "", target.get_position(), source.get_position(), arrowprops=arrow, zorder=1
            )
    return figure


def _edges(network: Any, shown: dict[str, Any]) -> set[tuple[str, str]]:
    """Between the parts that are shown, directly or through those that are not."""
    owners = {inner: part for part in network.networks for inner in part.all_objects}
    names = {network.input: _WORLD} | {part: label for label, part in shown.items()}
    targets = defaultdict(set)
    for link in network.connections:
        ends = (getattr(end, "ensemble", end) for end in (link.pre_obj, link.post_obj))
        source, target = (owners.get(end, end) for end in ends)
        targets[source].add(target)

    def reached(part: Any, passed: frozenset) -> Iterator[str]:
        for target in targets[part] - passed:
            yield from [names[target]] if target in names else reached(target, passed | {target})

    return {
        (name, other) for part, name in names.items() for other in reached(part, frozenset([part]))
    }
