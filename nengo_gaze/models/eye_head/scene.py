"""What the task looks like in the GUI."""

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.parts.canvas import HEIGHT, MIDDLE, WIDTH, Canvas
from nengo_gaze.models.parts.scene import Scene, View
from nengo_gaze.process import Array


def on_wall(angles: Array, reach: float) -> Array:
    """From azimuth and elevation to the canvas, whose edge is ``reach`` degrees up."""
    return np.array([MIDDLE, HEIGHT / 2]) + np.multiply(angles, [1, -1]) * 140 / reach


def draw_body(canvas: Canvas, poses: Array, reach: float) -> None:
    canvas.box(1, 1, WIDTH - 2, HEIGHT - 2, "#ccc", filled=False)
    canvas.line([MIDDLE - 5, MIDDLE + 5], HEIGHT / 2)
    canvas.line(MIDDLE, [HEIGHT / 2 - 5, HEIGHT / 2 + 5])
    for azimuth in (-reach, 0, reach):
        canvas.text(
            on_wall(np.array([azimuth, 0]), reach)[0], HEIGHT - 8, f"{azimuth}°", style.GREY
        )
    pose = POSE.split(poses)
    for index, (name, colour) in enumerate([("gaze", style.BLUE), ("head", style.GREEN)]):
        path = on_wall(getattr(pose, name), reach)
        x, y = path[-1]
        canvas.line(path[:, 0], path[:, 1], colour)
        canvas.circle(x, y, 13 + 6 * index, colour, filled=False)
        canvas.text(10, 20 + 18 * index, name, colour, "start")


def _draw(canvas: Canvas, view: View) -> None:
    x, y = on_wall(view.row[["target_azimuth_deg", "target_elevation_deg"]].to_numpy(), 70)
    canvas.circle(x, y, 7, style.ORANGE)
    canvas.text(10, 56, "target", style.ORANGE, "start")
    draw_body(canvas, np.array(view.past), 70)


def _describe(outcome: pd.Series) -> str:
    return (
        f"gaze at {outcome.gaze_azimuth_deg:.0f}°, {outcome.gaze_elevation_deg:.0f}°; "
        f"head at {outcome.head_azimuth_deg:.0f}°, {outcome.head_elevation_deg:.0f}°"
    )


SCENE = Scene(_draw, _describe)
