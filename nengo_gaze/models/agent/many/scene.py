"""What a scene of items looks like in the GUI."""

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.models.agent import channels
from nengo_gaze.models.choices.items import columns
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.parts.canvas import (
    ELECTRODE_COLOUR,
    HEIGHT,
    LINE_COLOURS,
    MIDDLE,
    WIDTH,
    Canvas,
)
from nengo_gaze.models.parts.scene import Scene, View
from nengo_gaze.process import Array

_CHOSEN = "#FFE49A"


def _draw(canvas: Canvas, view: View) -> None:
    row = view.row.to_frame().T
    values, places = columns.of_items(row, "value")[0], columns.places(row)[0]
    scale = min(np.array([MIDDLE, HEIGHT / 2]) / (np.nanmax(np.abs(places), axis=0) + 6))

    def placed(angles: Array) -> tuple[Array, Array]:
        return MIDDLE + scale * angles[..., 0], HEIGHT / 2 - 2 - scale * angles[..., 1]

    response, radius = channels.response(len(values)).split(np.array(view.past)), 2.2 * scale
    gaze = POSE.split(response.body).gaze
    with canvas.frame(1, 1, WIDTH - 2, HEIGHT - 20):
        xs, ys = placed(gaze)
        canvas.line(xs, ys, "#bbb")  # beneath the items, so that it hides no value
        for item in np.flatnonzero(np.isfinite(values)):
            x, y = map(float, placed(places[item]))
            colour = LINE_COLOURS[item % len(LINE_COLOURS)]
            canvas.circle(x, y, radius, _CHOSEN if response.chosen[-1, item] > 0.5 else "white")
            canvas.circle(x, y, radius, colour, filled=False)
            canvas.text(x, y + 5, f"{values[item]:.2g}".replace("-", "\N{MINUS SIGN}"))
            canvas.text(x, y - radius - 8, f"item {item + 1}", colour)
            height = radius * np.clip(view.units["RDV"][item], -1.5, 1.5)
            canvas.box(x + radius + 7, y, 6, -height, colour)
        canvas.circle(xs[-1], ys[-1], radius + 4, style.GREY, filled=False)
        if view.tip and view.tip.point:  # at the place to which it would send the eye
            x, y = map(float, placed(gaze[-1] + view.tip.point))
            canvas.circle(x, y, radius + 4, ELECTRODE_COLOUR, filled=False)
    canvas.text(
        MIDDLE,
        HEIGHT - 3,
        "Bars: evidence. Grey ring: gaze. Green ring: the electrode's aim.",
        style.GREY,
    )


def _describe(outcome: pd.Series) -> str:
    looks = f"{outcome.n_fixations} looks"
    return f"chose item {outcome.chosen_item} after {looks}, in {outcome.rt_ms:.0f} ms"


SCENE = Scene(_draw, _describe)
