"""What the task looks like in the GUI: the world on the left, and the map on the right."""

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.models.colliculus import channels, layout
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.parts.canvas import Canvas
from nengo_gaze.models.parts.scene import Scene, View

_WORLD_X, _MAP_X, _Y, _RADIUS = 98, 302, 150, 95
_PER_DEG, _PER_MM = _RADIUS / 48, _RADIUS / (layout.N_RINGS * layout.SPACING_MM)
_COLOURS = (style.BLACK, style.ORANGE, style.GREY, style.GREEN)
_LEAST_SHOWN = 0.08


def _on_map(places: np.ndarray) -> np.ndarray:
    """Pixels, with the eccentricity squeezed as it is on the map."""
    size = np.maximum(np.hypot(*places.T), 1e-9)[:, None]
    radius = _PER_MM * layout.SCALE_MM * np.log1p(size / layout.FOVEA_DEG)
    return np.array([_MAP_X, _Y]) + radius * places / size * [1, -1]


_SITES = _on_map(layout.PLACES)


def _draw(canvas: Canvas, view: View) -> None:
    canvas.box(_WORLD_X - _RADIUS, _Y - _RADIUS, 2 * _RADIUS, 2 * _RADIUS, "#ccc", filled=False)
    canvas.text(_WORLD_X, 40, "lights and gaze", style.GREY)
    stimuli = view.world[: channels.SCENE.size].reshape(len(channels.SLOTS), -1)
    for (intensity, azimuth, elevation, _), colour in zip(stimuli, _COLOURS, strict=True):
        if intensity:
            canvas.circle(_WORLD_X + _PER_DEG * azimuth, _Y - _PER_DEG * elevation, 4, colour)
    path = np.clip(_PER_DEG * np.array(view.past)[:, POSE["gaze"]], -_RADIUS, _RADIUS)
    xs, ys = _WORLD_X + path[:, 0], _Y - path[:, 1]
    canvas.line(xs, ys, style.SKY)
    canvas.circle(xs[-1], ys[-1], 8, style.BLUE, filled=False)

    canvas.text(_MAP_X, 40, "the map, with bursts in red", style.GREY)
    for x, _ in _on_map(np.array([[layout.FIXATION_DEG, 0], [10, 0], [layout.FIELD_DEG, 0]])):
        canvas.circle(_MAP_X, _Y, x - _MAP_X, "#ccc", filled=False)
    canvas.text(_MAP_X, 265, "rings at 1.5°, 10° and 45°", style.GREY)
    hill = np.concatenate([view.units["FIXATION"], view.units["BUILDUP"]])
    layers = (
        (hill, _SITES, style.BLUE),
        (view.units["BURST"], _SITES[layout.N_FIXATION :], style.RED),
    )
    for activity, sites, colour in layers:
        for site in np.flatnonzero(activity > _LEAST_SHOWN):
            canvas.circle(sites[site, 0], sites[site, 1], 1 + 4 * min(activity[site], 1), colour)


def _describe(outcome: pd.Series) -> str:
    if pd.isna(outcome.rt_ms):
        return "no saccade"
    where = f"{round(outcome.saccade_azimuth_deg)}°, {round(outcome.saccade_elevation_deg)}°"
    return f"to {where} at {outcome.rt_ms:.0f} ms, first of {outcome.n_saccades:.0f}"


SCENE = Scene(_draw, _describe)
