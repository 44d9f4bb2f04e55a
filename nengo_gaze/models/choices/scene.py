"""The parts of a picture of a choice between two items."""

import numpy as np

from nengo_gaze import style
from nengo_gaze.models.choices.columns import SIDES
from nengo_gaze.models.parts.canvas import MIDDLE, PAIR_COLOURS, WIDTH, Canvas
from nengo_gaze.models.parts.scene import View
from nengo_gaze.process import Array


def draw_choice(canvas: Canvas, view: View, gaze: Array, lead: float, name: str) -> None:
    """``gaze`` is the share on each side, and ``lead`` runs from -1 for left to 1 for right."""
    places = np.array([90, WIDTH - 90])
    for x, side, colour in zip(places, SIDES, PAIR_COLOURS, strict=True):
        canvas.box(x - 55, 20, 110, 100, colour, filled=False)
        canvas.text(x, 42, f"{side}: worth {view.row[f'{side}_value']:.1f}", colour)
    x = MIDDLE + np.clip(gaze, 0, 1) @ (places - MIDDLE)
    canvas.line([MIDDLE, x], [190, 85], style.BLACK)
    canvas.circle(x, 85, 12, style.BLACK, filled=False)
    canvas.circle(MIDDLE, 190, 7, style.BLACK)
    canvas.text(MIDDLE, 213, "eye")
    draw_lead(canvas, lead, name)


def draw_lead(canvas: Canvas, lead: float, name: str) -> None:
    canvas.box(MIDDLE, 240, 165 * np.clip(lead, -1, 1), 24, PAIR_COLOURS[int(lead > 0)])
    canvas.box(MIDDLE - 165, 240, 330, 24, style.GREY, filled=False)
    canvas.text(MIDDLE, 284, name, style.GREY)
