"""What the task looks like in the GUI."""

import pandas as pd

from nengo_gaze.models.choices.scene import draw_choice
from nengo_gaze.models.parts.canvas import Canvas
from nengo_gaze.models.parts.scene import Scene, View


def _draw(canvas: Canvas, view: View) -> None:
    left, right = view.units["decision"]
    lead = (right - left) / max(left + right, 1)
    draw_choice(canvas, view, view.units["bias"], lead, "lead in the decision pair")


def _describe(outcome: pd.Series) -> str:
    looked = f"{outcome.left_dwell_ms:.0f} ms left and {outcome.right_dwell_ms:.0f} ms right"
    return f"chose {'neither' if pd.isna(outcome.choice) else outcome.choice}, after {looked}"


SCENE = Scene(_draw, _describe)
