"""What the task looks like in the GUI."""

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.models.action_fields import layout as action_fields
from nengo_gaze.models.agent import channels
from nengo_gaze.models.agent.retina import REACH_CM
from nengo_gaze.models.choices.columns import SIDES
from nengo_gaze.models.choices.scene import draw_lead
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.parts.canvas import MIDDLE, PAIR_COLOURS, Canvas
from nengo_gaze.models.parts.scene import Scene, View
from nengo_gaze.process import Array


def _draw(canvas: Canvas, view: View) -> None:
    def placed(x_cm: Array, y_cm: Array) -> tuple[Array, Array]:
        return MIDDLE + 4.2 * x_cm, 222 - 4.2 * y_cm

    def toward(azimuth: float, distance_cm: float) -> tuple[float, float]:
        x, y = placed(*action_fields.place(azimuth, distance_cm))
        return float(x), float(y)

    for side, colour in zip(SIDES, PAIR_COLOURS, strict=True):
        x, y = toward(view.row[f"{side}_azimuth_deg"], REACH_CM)
        canvas.circle(x, y, 19, colour, filled=False)
        canvas.text(x, y + 5, f"{view.row[f'{side}_value']:.1f}", colour)
    if pd.notna(sound := view.row["auditory_azimuth_deg"]):
        x, y = toward(sound, REACH_CM + 8)
        canvas.circle(x, y, 7, style.PURPLE, filled=channels.SCENE.split(view.world).sounding > 0.5)
        canvas.text(x + 12, y + 4, "sound", style.PURPLE, "start")
    response = channels.RESPONSE.split(np.array(view.past))
    pose, hand = POSE.split(response.body[-1]), action_fields.POSE.split(response.hand)
    start = toward(0, 0)
    rays = [("gaze", style.BLACK, REACH_CM - 5), ("head", style.GREY, 14)]
    for index, (name, colour, length) in enumerate(rays):
        ends = np.array([start, toward(getattr(pose, name)[0], length)])
        canvas.line(ends[:, 0], ends[:, 1], colour)
        canvas.text(36, 190 + 16 * index, name, colour, "start")
    xs, ys = placed(hand.x, hand.y)
    canvas.line(xs, ys, style.ORANGE)
    canvas.circle(xs[-1], ys[-1], 7, style.ORANGE)
    canvas.text(36, 222, "hand", style.ORANGE, "start")
    draw_lead(canvas, -view.units["RDV"][0], "evidence, between its two barriers")


def _describe(outcome: pd.Series) -> str:
    return (
        f"looked {outcome.first_fixation} first, chose {outcome.choice} in {outcome.rt_ms:.0f} ms"
    )


SCENE = Scene(_draw, _describe)
