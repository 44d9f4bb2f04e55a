"""The behaviour of a run at a glance."""

import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.models.eye_head.columns import landed_orientations
from nengo_gaze.models.eye_head.geometry import pointing
from nengo_gaze.models.eye_head.paper.figures import (
    COLOURS,
    HORIZONTAL,
    LABELS,
    TITLES,
    TORSIONAL,
    components,
)
from nengo_gaze.process import Array


def plot_summary(trials: pd.DataFrame, targets: Array) -> Figure:
    """Where gaze and head land, and the torsion of the eye in space."""
    figure, (where, torsion) = style.panels(1, 2, size=(4.6, 3.9))
    where.plot(*targets.T, "o", color=style.GREY, fillstyle="none", label="Target")
    landed = trials.dropna(subset="gaze_azimuth_deg")
    if len(landed):
        final = landed_orientations(landed)
        where.plot(*pointing(final["head"]).T, "+", color=COLOURS["head"], label="Head")
        where.plot(*pointing(final["gaze"]).T, ".", color=COLOURS["gaze"], label="Gaze")
        for part in TITLES:
            horizontal, _, torsional = components(final[part])
            torsion.plot(horizontal, torsional, ".", color=COLOURS[part], label=TITLES[part])
        torsion.update_datalim([(0, -1), (0, 1)], updatex=False)
    where.set(xlabel="Azimuth (deg)", ylabel="Elevation (deg)")
    torsion.set(xlabel=LABELS[HORIZONTAL], ylabel=LABELS[TORSIONAL])
    for ax in (where, torsion):
        style.legend(ax, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, columnspacing=0.8)
    return figure
