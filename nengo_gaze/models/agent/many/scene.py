"""What a scene of items looks like in the GUI."""

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.models.agent import channels
from nengo_gaze.models.choices.items import columns
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.parts.canvas import HEIGHT, MIDDLE, Canvas
from nengo_gaze.models.parts.scene import Scene, View
from nengo_gaze.process import Array


def _draw(canvas: Canvas, view: View) -> None:
    row = view.row.to_frame().T
    values, places = columns.of_items(row, "value")[0], columns.places(row)[0]
    scale = min(np.array([MIDDLE, HEIGHT / 2]) / (np.nanmax(np.abs(places), axis=0) + 7))

    def placed(angles: Array) -> tuple[Array, Array]:
        return MIDDLE + scale * angles[..., 0], HEIGHT / 2 - scale * angles[..., 1]

    response, radius = channels.response(len(values)).split(np.array(view.past)), 2.2 * scale
    for item in np.flatnonzero(np.isfinite(values)):
        x, y = map(float, placed(places[item]))
        is_chosen = response.chosen[-1, item] > 0.5
        canvas.circle(x, y, radius, style.ORANGE if is_chosen else style.GREY, filled=is_chosen)
        canvas.text(x, y + 5, f"{values[item]:.2g}")
        height = radius * np.clip(view.units["RDV"][item], -1.5, 1.5)
        canvas.box(x + radius + 4, y, 6, -height, style.GREEN)
    xs, ys = placed(POSE.split(response.body).gaze)
    canvas.line(xs, ys, style.BLUE)
    canvas.circle(xs[-1], ys[-1], radius + 4, style.BLUE, filled=False)
    canvas.text(10, HEIGHT - 4, "gaze", style.BLUE, "start")
    canvas.text(2 * MIDDLE - 10, HEIGHT - 4, "evidence", style.GREEN, "end")


def _describe(outcome: pd.Series) -> str:
    looks = f"{outcome.n_fixations} looks"
    return f"chose item {outcome.chosen_item} after {looks}, in {outcome.rt_ms:.0f} ms"


SCENE = Scene(_draw, _describe)
