"""What the task looks like in the GUI: the display on the left, and the map on the right."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import to_hex

from nengo_gaze import style
from nengo_gaze.models.colliculus import channels, layout
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.parts.canvas import ELECTRODE_COLOUR, SILENCED_COLOUR, Canvas, outline
from nengo_gaze.models.parts.chart import HEAT, Disc, Mark
from nengo_gaze.models.parts.scene import BESIDE, Scene, Stimulus, View
from nengo_gaze.process import Array
from nengo_gaze.tasks.stimuli import HOLD, IGNORE, LOOK

_CENTRE, _RADIUS, _KEY_X = np.array([420, 157]), 137, 568
_RINGS_DEG = (2, 10, 30)

_DARKEST_HILL, _DARKEST_BURST = 0.6, 1.0
"""The activity of the darkest shade. A hill is near the first when it starts a burst."""

_BLUES = [to_hex(colour) for colour in HEAT(np.arange(HEAT.N))]
_REDS = [to_hex(colour) for colour in colormaps["Oranges"](np.linspace(0.2, 0.8, 6))]

_CHART = Disc(layout.sites(layout.PLACES))


def _pixels(points: Array) -> Array:
    return _CENTRE + _RADIUS * points * [1, -1]


_CELLS = {
    unit: np.array([outline(_pixels(cell)) for cell in _CHART.cells(sites.places)], dtype=object)
    for unit, sites in channels.SITES.items()
    if sites.places is not None
}


def _stimuli(view: View) -> Iterator[Stimulus]:
    """The sound is a goal only if there is no target."""
    shown = view.world[: channels.SCENE.size].reshape(len(channels.SLOTS), -1)
    for name, (intensity, azimuth, elevation, wanted) in zip(
        channels.SCENE.sizes, shown, strict=True
    ):
        role = HOLD if name == "fixation" else LOOK if wanted > 0.5 else IGNORE
        if intensity:
            yield name, role, name == "sound", (azimuth, elevation)


def _draw(canvas: Canvas, view: View) -> None:
    BESIDE.draw(canvas, _stimuli(view), np.array(view.past)[:, POSE["gaze"]])


def _draw_map(canvas: Canvas, view: View) -> None:
    x, y = _CENTRE
    canvas.text(BESIDE.left + BESIDE.width / 2, 13, "The display")
    canvas.text(x, 13, "The map, with the fovea at its centre")
    canvas.circle(x, y, _RADIUS, _BLUES[0])
    for unit, shades, darkest in (
        ("FIXATION", _BLUES, _DARKEST_HILL),
        ("BUILDUP", _BLUES, _DARKEST_HILL),
        ("BURST", _REDS, _DARKEST_BURST),
    ):
        if unit in view.units:
            levels = np.clip(len(shades) * view.units[unit] / darkest, 0, len(shades) - 1)
            for level in np.unique(levels[levels >= 1].astype(int)):
                canvas.patches(_CELLS[unit][levels.astype(int) == level], shades[level])
    for mark in view.silenced:
        # What is left of a patch's activity, or that of the units beneath it, shows through.
        opacity = f"{round(255 * (0.25 + 0.35 * mark.strength)):02x}"
        canvas.patches(_reached(mark), SILENCED_COLOUR + opacity)
    for degrees in _RINGS_DEG:
        radius = _RADIUS * float(_CHART.radius(degrees))
        canvas.circle(x, y, radius, style.GREY + "44", filled=False)
        canvas.text(x, y + radius + 13, f"{degrees}°", style.GREY)
    if view.tip and view.tip.point:
        canvas.patches(_reached(view.tip), ELECTRODE_COLOUR, filled=False)
        tip_x, tip_y = _pixels(_CHART.point(view.tip.point))
        canvas.electrode(tip_x, tip_y, view.tip.strength)
    BESIDE.key(canvas)
    _draw_key(canvas)


def _reached(mark: Mark) -> Sequence[str]:
    return list(_CELLS[mark.unit][mark.reached]) if mark.unit in _CELLS else []


def _draw_key(canvas: Canvas) -> None:
    for y, words, shades in (
        (45, ("fixation and", "buildup cells"), _BLUES[::3]),
        (100, ("burst cells",), _REDS),
        (140, ("silenced",), [SILENCED_COLOUR + "99"]),
    ):
        for index, shade in enumerate(shades):
            canvas.box(_KEY_X + 13 * index, y, 13, 12, shade)
        for index, line in enumerate(words):
            canvas.text(_KEY_X, y + 26 + 14 * index, line, anchor="start")
    for y, label, current in ((196, "electrode", 0), (216, "current on", 1)):
        canvas.electrode(_KEY_X + 6, y - 4, current)
        canvas.text(_KEY_X + 17, y, label, anchor="start")


def _describe(outcome: pd.Series) -> str:
    if pd.isna(outcome.rt_ms):
        return "no saccade"
    across, up = round(outcome.saccade_azimuth_deg), round(outcome.saccade_elevation_deg)
    parts = [f"{abs(across)} degrees {'left' if across < 0 else 'right'}"]
    parts += [f"{abs(up)} {'down' if up < 0 else 'up'}"] * bool(up)
    count = outcome.n_saccades
    more = f", the first of {count:.0f}" if pd.notna(count) and count > 1 else ""
    return f"a saccade {' and '.join(parts)}, at {outcome.rt_ms:.0f} milliseconds{more}"


SCENE = Scene(_draw, _describe, subject=_draw_map)
