"""The look that all figures share. Figures are made without pyplot, so they need no screen."""

import base64
import io
from html import escape
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#888888"
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY)
MODEL, PEOPLE = BLUE, BLACK


class _Shown(Figure):
    """A figure that a notebook can show without pyplot."""

    def _repr_png_(self) -> bytes:
        return _png(self)


def html(figure: Figure, description: str, *tables: pd.DataFrame) -> str:
    """A figure and tables for a notebook."""
    image = base64.b64encode(_png(figure)).decode()
    # Without these classes, a notebook would read dollar signs in the cells as mathematics.
    texts = [each.to_html(na_rep="", classes="tex2jax_ignore mathjax_ignore") for each in tables]
    return f'<img alt="{escape(description)}" src="data:image/png;base64,{image}">{"".join(texts)}'


def _png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png")
    return buffer.getvalue()


def panels(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (4.0, 3.1), **options: Any
) -> tuple[Figure, Any]:
    """A figure and a flat array of its axes, each ``size`` inches."""
    figure = _Shown(figsize=(size[0] * columns, size[1] * rows), dpi=110, layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False, **options).ravel()
    for ax in axes:
        ax.spines[["top", "right"]].set_visible(False)
        ax.set_prop_cycle(color=COLOURS)
    return figure, axes


def graded(count: int) -> Any:
    """Colours for ordered conditions, from dark to light."""
    return colormaps["viridis"](np.linspace(0, 0.85, count))


def legend(ax: Any, **options: Any) -> None:
    """Add a legend in the shared style, if anything on ``ax`` has a label."""
    if ax.get_legend_handles_labels()[0]:
        ax.legend(frameon=False, fontsize="small", title_fontsize="small", **options)


def legend_above(ax: Any, **options: Any) -> None:
    """Add a legend in rows above ``ax``, where it hides no data and is not mistaken for any."""
    tight = {"handlelength": 1.2, "handletextpad": 0.4, "columnspacing": 0.9, "borderaxespad": 0}
    legend(ax, loc="lower center", bbox_to_anchor=(0.5, 1), **{"ncols": 3} | tight | options)


def plot_means(ax: Any, x: Any, y: Any, **style: Any) -> None:
    """Plot the mean of the Series ``y`` at each value of ``x``, with its standard error."""
    summary = y.astype(float).groupby(x).agg(["mean", "sem"]).dropna(subset="mean")
    if len(summary):
        style = {"marker": "o", "markersize": 4, "capsize": 2, **style}
        ax.errorbar(summary.index, summary["mean"], summary["sem"].fillna(0), **style)


def plot_beside_people(
    ax: Any, x: pd.Series, trials: pd.DataFrame, output: str, **style: Any
) -> None:
    """Plot an output's means, and those of ``observed_OUTPUT`` if the table has that column."""
    plot_means(ax, x, trials[output], color=MODEL, label="model", **style)
    observed = trials.get(f"observed_{output}")
    if observed is not None and pd.api.types.is_numeric_dtype(observed):
        once = trials["repeat"] == 0  # repeats copy people's trials, and must not shrink the error
        people = {"color": PEOPLE, "label": "people", "marker": "s", "linestyle": "--"}
        plot_means(ax, x[once], observed[once], **people | style)
        legend_above(ax)


def binned(values: pd.Series, most: int = 20) -> pd.Series:
    """The values to two decimals or, if more than ``most`` differ, the means of equal bins."""
    rounded = values.round(2)
    if rounded.nunique() <= most:
        return rounded
    return values.groupby(pd.cut(values, most // 2), observed=True).transform("mean")
