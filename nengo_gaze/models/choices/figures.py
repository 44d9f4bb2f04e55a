"""The paper's Figs 2 to 6, with people's curves beside the model's."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from nengo_gaze import style
from nengo_gaze.models.choices import people
from nengo_gaze.models.choices.measures import FIXATION_TYPES, PANELS, Behaviour
from nengo_gaze.models.choices.summary import MODEL_LINE, PEOPLE_LINE, plot_curve

Models = Mapping[str, Behaviour]
"""By their label in the legend."""

_COLOURS = (style.MODEL, style.ORANGE, style.GREEN)
_SMALL_EFFECTS = ("5d", "5f")


def plot_panels(names: Sequence[str], models: Models, columns: int, letters: str = "") -> Figure:
    """Some of `PANELS`, each with every model. They have the paper's letters by default."""
    figure, axes = style.panels(len(names) // columns, columns, size=(4.0, 3.3))
    for ax, name, letter in zip(axes, names, letters or [n[1] for n in names], strict=True):
        _draw(ax, name, models)
        ax.set_title(letter, loc="left", fontweight="bold")
    handles, labels = axes[-1].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=len(labels), frameon=False)
    return _with_footnote(figure)


def plot_alternatives(panels: Sequence[tuple[str, str]], models: Models) -> Figure:
    """Fig. 6. Each of ``panels`` is a name in `PANELS` and the label of the model that it shows."""
    figure, axes = style.panels(2, 3, size=(4.0, 3.3))
    for ax, letter, (name, label) in zip(axes, "abcdef", panels, strict=True):
        _draw(ax, name, {label: models[label]})
        ax.set_title(f"{letter}  {label}", loc="left", fontweight="bold", fontsize="medium")
    lines = (PEOPLE_LINE, MODEL_LINE | {"label": "the model named above the panel"})
    handles = [Line2D([], [], markersize=4, **line) for line in lines]
    figure.legend(handles=handles, loc="outside upper center", ncols=2, frameon=False)
    return _with_footnote(figure)


def _draw(ax: Any, name: str, models: Models) -> None:
    """Panel 5a has a curve for each side that was seen last."""
    parts = {"5a left": "^", "5a right": "v"} if name == "5a" else {name: ""}
    for part, marker in parts.items():
        panel = PANELS[part]
        shape = {"marker": marker} if marker else {}
        if name == "4a":
            shape["linestyle"] = "none"
        plot_curve(ax, people.curve(part), **PEOPLE_LINE | shape)
        for place, (label, behaviour) in enumerate(models.items()):
            curve = panel.curve(behaviour)
            if name == "4a":  # the models' points would hide each other
                curve.index = curve.index + 0.1 * (place + 1)
            plot_curve(
                ax, curve, **{"color": _COLOURS[place], "label": label, "marker": "o"} | shape
            )
    ax.set(xlabel=panel.xlabel, ylabel=panel.ylabel)
    if panel.ylabel.startswith("P(") and name not in _SMALL_EFFECTS:
        ax.set_ylim(-0.05, 1.05)
    if name in ("5b", "5c"):
        ax.set_xticks(range(-800, 801, 400))
    if name == "4a":
        ax.set_xticks(range(len(FIXATION_TYPES)), FIXATION_TYPES)
        ax.set(xlim=(-0.5, 2.5), ylim=(0, None))
    elif name == "5a":
        key = "\N{BLACK UP-POINTING TRIANGLE} left\n\N{BLACK DOWN-POINTING TRIANGLE} right"
        ax.text(0.03, 0.98, f"Last look\n{key}", transform=ax.transAxes, va="top", size="small")


def _with_footnote(figure: Figure) -> Figure:
    note = "Bars are standard errors. Those of the people's data are clustered by subject."
    figure.supxlabel(note, fontsize="small", color=style.GREY)
    return figure
