"""What each model's task looks like."""

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.gui.drawing import HEIGHT, WIDTH, Canvas
from nengo_gaze.gui.session import Scene, View
from nengo_gaze.models.action_fields import layout as action_fields
from nengo_gaze.models.addm import channels as addm
from nengo_gaze.models.agent import channels as agent
from nengo_gaze.models.agent.retina import REACH_CM
from nengo_gaze.models.antisaccade import layout as antisaccade
from nengo_gaze.models.audiovisual import channels as audiovisual
from nengo_gaze.models.choices.columns import SIDES
from nengo_gaze.models.eye_head.node import POSE
from nengo_gaze.process import Array

_MIDDLE = WIDTH / 2
_SIDE_COLOURS = (style.BLUE, style.GREEN)  # as in the GUI's own plots


def _on_wall(angles: Array, reach: float) -> Array:
    """From azimuth and elevation to the canvas, whose edge is ``reach`` degrees up."""
    return np.array([_MIDDLE, HEIGHT / 2]) + np.multiply(angles, [1, -1]) * 140 / reach


def _draw_body(canvas: Canvas, poses: Array, reach: float) -> None:
    canvas.box(1, 1, WIDTH - 2, HEIGHT - 2, "#ccc", filled=False)
    canvas.line([_MIDDLE - 5, _MIDDLE + 5], HEIGHT / 2)
    canvas.line(_MIDDLE, [HEIGHT / 2 - 5, HEIGHT / 2 + 5])
    for azimuth in (-reach, 0, reach):
        canvas.text(
            _on_wall(np.array([azimuth, 0]), reach)[0], HEIGHT - 8, f"{azimuth}°", style.GREY
        )
    pose = POSE.split(poses)
    for index, (name, colour) in enumerate([("gaze", style.BLUE), ("head", style.GREEN)]):
        path = _on_wall(getattr(pose, name), reach)
        x, y = path[-1]
        canvas.line(path[:, 0], path[:, 1], colour)
        canvas.circle(x, y, 13 + 6 * index, colour, filled=False)
        canvas.text(10, 20 + 18 * index, name, colour, "start")


def _draw_audiovisual(canvas: Canvas, view: View) -> None:
    senses = [("visual", "light", style.ORANGE), ("auditory", "sound", style.PURPLE)]
    for index, (sense, name, colour) in enumerate(senses):
        x, y = _on_wall(view.row[[f"{sense}_azimuth_deg", f"{sense}_elevation_deg"]].to_numpy(), 45)
        canvas.circle(x, y, 8, colour, filled=view.world[audiovisual.SENSES[sense]][0] > 0.5)
        canvas.text(x, y + (40 if index else -28), name, colour)
    _draw_body(canvas, audiovisual.RESPONSE.split(np.array(view.past)).pose, 45)


def _describe_audiovisual(outcome: pd.Series) -> str:
    sources = {"True": "one source, ", "False": "two sources, "}.get(str(outcome.common_cause), "")
    return (
        f"{sources}{outcome.winner}, to {outcome.goal_azimuth_deg:.0f}° in {outcome.rt_ms:.0f} ms"
    )


def _draw_eye_head(canvas: Canvas, view: View) -> None:
    x, y = _on_wall(view.row[["target_azimuth_deg", "target_elevation_deg"]].to_numpy(), 70)
    canvas.circle(x, y, 7, style.ORANGE)
    canvas.text(10, 56, "target", style.ORANGE, "start")
    _draw_body(canvas, np.array(view.past), 70)


def _describe_eye_head(outcome: pd.Series) -> str:
    return (
        f"gaze at {outcome.gaze_azimuth_deg:.0f}°, {outcome.gaze_elevation_deg:.0f}°; "
        f"head at {outcome.head_azimuth_deg:.0f}°, {outcome.head_elevation_deg:.0f}°"
    )


def _draw_choice(canvas: Canvas, view: View, gaze: Array, lead: float, name: str) -> None:
    """``gaze`` is the share on each side, and ``lead`` runs from -1 for left to 1 for right."""
    places = np.array([90, WIDTH - 90])
    for x, side, colour in zip(places, SIDES, _SIDE_COLOURS, strict=True):
        canvas.box(x - 55, 20, 110, 100, colour, filled=False)
        canvas.text(x, 42, f"{side}: worth {view.row[f'{side}_value']:.1f}", colour)
    x = _MIDDLE + np.clip(gaze, 0, 1) @ (places - _MIDDLE)
    canvas.line([_MIDDLE, x], [190, 85], style.BLACK)
    canvas.circle(x, 85, 12, style.BLACK, filled=False)
    canvas.circle(_MIDDLE, 190, 7, style.BLACK)
    canvas.text(_MIDDLE, 213, "eye")
    _draw_lead(canvas, lead, name)


def _draw_lead(canvas: Canvas, lead: float, name: str) -> None:
    canvas.box(_MIDDLE, 240, 165 * np.clip(lead, -1, 1), 24, _SIDE_COLOURS[int(lead > 0)])
    canvas.box(_MIDDLE - 165, 240, 330, 24, style.GREY, filled=False)
    canvas.text(_MIDDLE, 284, name, style.GREY)


def _draw_closed_loop(canvas: Canvas, view: View) -> None:
    left, right = view.units["decision"]
    lead = (right - left) / max(left + right, 1)
    _draw_choice(canvas, view, view.units["bias"], lead, "lead in the decision pair")


def _describe_closed_loop(outcome: pd.Series) -> str:
    looked = f"{outcome.left_dwell_ms:.0f} ms left and {outcome.right_dwell_ms:.0f} ms right"
    return f"chose {'neither' if pd.isna(outcome.choice) else outcome.choice}, after {looked}"


def _draw_addm(canvas: Canvas, view: View) -> None:
    gaze = view.world[addm.STIMULUS["gaze"]]
    _draw_choice(canvas, view, gaze, -view.units["RDV"][0], "evidence, between its two barriers")


def _describe_addm(outcome: pd.Series) -> str:
    return f"chose {outcome.choice} in {outcome.rt_ms:.0f} ms; fixations: {outcome.n_fixations}"


def _draw_antisaccade(canvas: Canvas, view: View) -> None:
    xs = _MIDDLE + 34 * antisaccade.SITES_MM
    places = _MIDDLE + 34 * antisaccade.TARGET_MM * np.array([-1, 1])
    canvas.box(30, 5, 340, 80, "#ccc", filled=False)
    canvas.text(_MIDDLE, 24, ("look away from the flash", "look at the flash")[int(view.row.task)])
    if view.time_ms >= 0:
        canvas.circle(places[int(view.row.stimulus_side)], 55, 8, style.ORANGE)
    bursting = (np.array(view.past).reshape(len(view.past), 2, -1) > 100).any(axis=2)
    sides = np.nonzero(bursting)[1]
    canvas.circle(places[sides[-1]] if len(sides) else _MIDDLE, 55, 14, style.BLUE, filled=False)

    canvas.text(36, 78, "gaze", style.BLUE, "start")

    rates = np.zeros(len(xs))
    rates[antisaccade.FIXATION_SITES] = view.units["FIXATION"]
    rates[antisaccade.BUILDUP_SITES] = view.units["BUILDUP"]
    canvas.line(xs[[0, -1]], 270)
    canvas.line(xs[[0, -1]], 270 - 0.3 * view.params.criterion, style.RED)
    canvas.text(30, 264 - 0.3 * view.params.criterion, "criterion", style.RED, "start")
    canvas.line(xs, 270 - 0.3 * rates, style.BLUE)
    canvas.text(_MIDDLE, 290, "rate along the collicular map", style.GREY)


def _describe_antisaccade(outcome: pd.Series) -> str:
    if pd.notna(outcome.correction_rt_ms):
        return f"error at {outcome.rt_ms:.0f} ms, corrected at {outcome.correction_rt_ms:.0f} ms"
    return f"{'correct' if outcome.correct else 'error'} at {outcome.rt_ms:.0f} ms"


def _draw_action_fields(canvas: Canvas, view: View) -> None:
    def placed(x_cm: Array, y_cm: Array) -> tuple[Array, Array]:
        return _MIDDLE + 3.6 * x_cm, 185 - 3.6 * y_cm

    canvas.box(30, 1, 340, 194, "#ccc", filled=False)
    canvas.text(364, 188, f"cue: {action_fields.CUES[int(view.row.cue)]}", anchor="end")
    targets = action_fields.SCENE.split(view.world).targets.reshape(action_fields.N_TARGETS, -1)
    for number, target in enumerate(map(action_fields.TARGET.split, targets), 1):
        if target.shown:
            x, y = map(float, placed(target.x, target.y))
            canvas.circle(x, y, 9 + 5 * float(target.value), style.ORANGE)
            canvas.text(x, y + 5, str(number))
    poses = action_fields.RESPONSE.split(np.array(view.past))
    for index, (name, colour) in enumerate(
        zip(action_fields.EFFECTORS, _SIDE_COLOURS, strict=True)
    ):
        pose = action_fields.POSE.split(getattr(poses, name))
        xs, ys = placed(pose.x, pose.y)
        canvas.line(xs, ys, colour)
        canvas.circle(xs[-1], ys[-1], 5 + 3 * index, colour, filled=False)
        canvas.text(36, 172 + 16 * index, name, colour, "start")
        plan = np.clip(view.units[action_fields.unit_name(name, "plan")], 0, 1.1)
        canvas.line(_MIDDLE + 1.6 * action_fields.SITES_DEG, 274 - 66 * plan, colour)
    canvas.text(_MIDDLE, 292, "motor fields, from left to right", style.GREY)


def _describe_action_fields(outcome: pd.Series) -> str:
    reached = "no target" if pd.isna(outcome.target) else f"target {outcome.target}"
    return f"{outcome.effector} to {reached}, starting at {outcome.rt_ms:.0f} ms"


def _draw_agent(canvas: Canvas, view: View) -> None:
    def placed(x_cm: Array, y_cm: Array) -> tuple[Array, Array]:
        return _MIDDLE + 4.2 * x_cm, 222 - 4.2 * y_cm

    def toward(azimuth: float, distance_cm: float) -> tuple[float, float]:
        x, y = placed(*action_fields.place(azimuth, distance_cm))
        return float(x), float(y)

    for side, colour in zip(SIDES, _SIDE_COLOURS, strict=True):
        x, y = toward(view.row[f"{side}_azimuth_deg"], REACH_CM)
        canvas.circle(x, y, 19, colour, filled=False)
        canvas.text(x, y + 5, f"{view.row[f'{side}_value']:.1f}", colour)
    if pd.notna(sound := view.row["auditory_azimuth_deg"]):
        x, y = toward(sound, REACH_CM + 8)
        canvas.circle(x, y, 7, style.PURPLE, filled=agent.SCENE.split(view.world).sounding > 0.5)
        canvas.text(x + 12, y + 4, "sound", style.PURPLE, "start")
    response = agent.RESPONSE.split(np.array(view.past))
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
    _draw_lead(canvas, -view.units["RDV"][0], "evidence, between its two barriers")


def _describe_agent(outcome: pd.Series) -> str:
    return (
        f"looked {outcome.first_fixation} first, chose {outcome.choice} in {outcome.rt_ms:.0f} ms"
    )


AGENT = Scene(_draw_agent, _describe_agent)
ACTION_FIELDS = Scene(_draw_action_fields, _describe_action_fields)
AUDIOVISUAL = Scene(_draw_audiovisual, _describe_audiovisual)
EYE_HEAD = Scene(_draw_eye_head, _describe_eye_head)
CLOSED_LOOP = Scene(_draw_closed_loop, _describe_closed_loop)
ADDM = Scene(_draw_addm, _describe_addm)
ANTISACCADE = Scene(_draw_antisaccade, _describe_antisaccade)
