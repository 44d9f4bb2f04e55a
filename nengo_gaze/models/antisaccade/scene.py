"""What the task looks like in the GUI."""

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.models.antisaccade import layout
from nengo_gaze.models.parts.canvas import MIDDLE, Canvas
from nengo_gaze.models.parts.scene import Scene, View

_SITES = {"FIXATION": layout.FIXATION_SITES, "BUILDUP": layout.BUILDUP_SITES}
_HIGHEST_HZ = 600


def _draw(canvas: Canvas, view: View) -> None:
    xs = MIDDLE + 34 * layout.SITES_MM
    places = MIDDLE + 34 * layout.target_mm(view.params) * np.array([-1, 1])
    canvas.box(30, 5, 340, 80, "#ccc", filled=False)
    canvas.text(MIDDLE, 24, ("look away from the flash", "look at the flash")[int(view.row.task)])
    if view.time_ms >= 0:
        canvas.circle(places[int(view.row.stimulus_side)], 55, 8, style.ORANGE)
    bursting = (np.array(view.past).reshape(len(view.past), 2, -1) > 100).any(axis=2)
    sides = np.nonzero(bursting)[1]
    canvas.circle(places[sides[-1]] if len(sides) else MIDDLE, 55, 14, style.BLUE, filled=False)

    canvas.text(36, 78, "gaze", style.BLUE, "start")

    rates = np.zeros(len(xs))
    for unit, sites in _SITES.items():
        rates[sites] = view.units[unit]
    canvas.line(xs[[0, -1]], 270)
    canvas.line(xs[[0, -1]], 270 - 0.3 * view.params.group_criterion, style.RED)
    canvas.text(30, 264 - 0.3 * view.params.group_criterion, "criterion", style.RED, "start")
    canvas.line(xs, 270 - 0.3 * np.minimum(rates, _HIGHEST_HZ), style.BLUE)
    if view.tip and view.tip.unit in _SITES:
        own = xs[_SITES[view.tip.unit]]
        reached = own[view.tip.reached] if view.tip.reached.any() else own
        canvas.electrode(reached.mean(), 270, view.tip.strength)
    canvas.text(MIDDLE, 290, "rate along the collicular map", style.GREY)


def _describe(outcome: pd.Series) -> str:
    if pd.notna(outcome.correction_rt_ms):
        return f"error at {outcome.rt_ms:.0f} ms, corrected at {outcome.correction_rt_ms:.0f} ms"
    return f"{'correct' if outcome.correct else 'error'} at {outcome.rt_ms:.0f} ms"


SCENE = Scene(_draw, _describe)
