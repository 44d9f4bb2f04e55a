"""What the task looks like in the GUI."""

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.models.audiovisual import channels
from nengo_gaze.models.eye_head.scene import draw_body, on_wall
from nengo_gaze.models.parts.canvas import Canvas
from nengo_gaze.models.parts.scene import Scene, View


def _draw(canvas: Canvas, view: View) -> None:
    senses = [("visual", "light", style.ORANGE), ("auditory", "sound", style.PURPLE)]
    for index, (sense, name, colour) in enumerate(senses):
        x, y = on_wall(view.row[[f"{sense}_azimuth_deg", f"{sense}_elevation_deg"]].to_numpy(), 45)
        canvas.circle(x, y, 8, colour, filled=view.world[channels.SENSES[sense]][0] > 0.5)
        canvas.text(x, y + (40 if index else -28), name, colour)
    draw_body(canvas, channels.RESPONSE.split(np.array(view.past)).pose, 45)


def _describe(outcome: pd.Series) -> str:
    sources = {"True": "one source, ", "False": "two sources, "}.get(str(outcome.common_cause), "")
    return (
        f"{sources}{outcome.winner}, to {outcome.goal_azimuth_deg:.0f}° in {outcome.rt_ms:.0f} ms"
    )


SCENE = Scene(_draw, _describe)
