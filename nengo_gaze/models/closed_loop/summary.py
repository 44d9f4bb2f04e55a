"""The behaviour of a run at a glance."""

import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.models.closed_loop.paper import analysis
from nengo_gaze.models.closed_loop.paper.figures import plot_by, psychometrics, with_legends


def plot_summary(trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
    """The psychometrics of a run, with people's choices if the table has them."""
    measured = analysis.measures(trials, rows)
    figure, axes = psychometrics(measured)
    if "observed_choice" in trials:
        once = trials["repeat"] == 0  # repeats copy people's trials, and must not shrink the error
        people = measured.assign(chose_right=analysis.is_right(trials["observed_choice"]))[once]
        look = {"color": style.PEOPLE, "marker": "s", "linestyle": "--", "label": "people"}
        plot_by(axes[0], people, "difference", "chose_right", **look)
    return with_legends(figure)
