"""What the task looks like in the GUI."""

import pandas as pd

from nengo_gaze.models.addm import channels
from nengo_gaze.models.choices.scene import draw_choice
from nengo_gaze.models.parts.canvas import Canvas
from nengo_gaze.models.parts.scene import Scene, View


def _draw(canvas: Canvas, view: View) -> None:
    gaze = view.world[channels.STIMULUS["gaze"]]
    draw_choice(canvas, view, gaze, -view.units["RDV"][0], "evidence, between its two barriers")


def _describe(outcome: pd.Series) -> str:
    return f"chose {outcome.choice} in {outcome.rt_ms:.0f} ms; fixations: {outcome.n_fixations}"


SCENE = Scene(_draw, _describe)
