"""What the task looks like in the GUI."""

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.models.action_fields import layout
from nengo_gaze.models.parts.canvas import MIDDLE, PAIR_COLOURS, Canvas
from nengo_gaze.models.parts.scene import Scene, View
from nengo_gaze.process import Array


def _draw(canvas: Canvas, view: View) -> None:
    def placed(x_cm: Array, y_cm: Array) -> tuple[Array, Array]:
        return MIDDLE + 3.6 * x_cm, 185 - 3.6 * y_cm

    canvas.text(364, 188, f"cue: {layout.CUES[int(view.row.cue)]}", anchor="end")
    targets = layout.SCENE.split(view.world).targets.reshape(layout.N_TARGETS, -1)
    poses = layout.RESPONSE.split(np.array(view.past))
    effectors = list(enumerate(zip(layout.EFFECTORS, PAIR_COLOURS, strict=True)))
    with canvas.frame(12, 1, 376, 198):
        for number, target in enumerate(map(layout.TARGET.split, targets), 1):
            if target.shown:
                radius = 9 + 5 * float(target.value)
                x, y = canvas.held(*placed(target.x, target.y), radius)
                canvas.circle(x, y, radius, style.ORANGE)
                canvas.text(x, y + 5, str(number))
        for index, (name, colour) in effectors:
            pose = layout.POSE.split(getattr(poses, name))
            xs, ys = placed(pose.x, pose.y)
            canvas.line(xs, ys, colour)
            canvas.circle(xs[-1], ys[-1], 5 + 3 * index, colour, filled=False)
    for index, (name, colour) in effectors:
        canvas.text(36, 172 + 16 * index, name, colour, "start")
        plan = np.clip(view.units[layout.unit_name(name, "plan")], 0, 1.1)
        canvas.line(MIDDLE + 1.6 * layout.SITES_DEG, 274 - 66 * plan, colour)
    canvas.text(MIDDLE, 292, "motor fields, from left to right", style.GREY)


def _describe(outcome: pd.Series) -> str:
    reached = "no target" if pd.isna(outcome.target) else f"target {outcome.target}"
    return f"{outcome.effector} to {reached}, starting at {outcome.rt_ms:.0f} ms"


SCENE = Scene(_draw, _describe)
