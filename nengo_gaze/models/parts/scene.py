"""What a model must give in order to be drawn in the GUI."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nengo_gaze import style
from nengo_gaze.models.parts.canvas import HEIGHT, WIDTH, Canvas
from nengo_gaze.models.parts.chart import Mark
from nengo_gaze.process import Array
from nengo_gaze.tasks.drawing import ROLE_COLOURS
from nengo_gaze.tasks.stimuli import AWAY, HOLD, IGNORE, LOOK

WIDE = 660

ROLE_WORDS = {LOOK: "look at", IGNORE: "ignore", AWAY: "look away", HOLD: "hold still"}
"""For a key to the roles' colours."""

Stimulus = tuple[str, str, bool, ArrayLike]
"""A name, a role, whether it is a sound, and its azimuth and elevation."""


@dataclass
class View:
    """What a scene draws from.

    Attributes
    ----------
    row : Series
        The trial's inputs as numbers.
    params : Parameters
    time_ms : float
        On the table's clock.
    world, output : array
        What the world gives and the network answers, now.
    units : dict of arrays
        The smoothed value of each unit that is plotted or watched.
    past : list of arrays
        ``output`` at each frame of this trial.
    tip : Mark or None
        The page's electrode.
    silenced : list of Mark
        The script's lesions, and the cells at the tip while a slider silences them.
    """

    row: pd.Series
    params: Any
    time_ms: float = 0.0
    world: Array = field(default_factory=lambda: np.zeros(0))
    output: Array = field(default_factory=lambda: np.zeros(0))
    units: dict[str, Array] = field(default_factory=dict)
    past: list[Array] = field(default_factory=list)
    tip: Mark | None = None
    silenced: list[Mark] = field(default_factory=list)


@dataclass(frozen=True)
class Scene:
    """How a task is drawn, and how a trial's outputs are put into words.

    Attributes
    ----------
    draw, describe : callable
    subject : callable, optional
        Draws the subject's own state, to the right of `BESIDE`. It stays under a user's task,
        which replaces ``draw``. The canvas is then `WIDE`.
    """

    draw: Callable[[Canvas, View], None]
    describe: Callable[[pd.Series], str]
    subject: Callable[[Canvas, View], None] | None = None

    @property
    def width(self) -> float:
        """Of its canvas."""
        return WIDE if self.subject else WIDTH


@dataclass(frozen=True)
class Display:
    """The screen that the subject faces, as a box on a canvas."""

    left: float
    top: float
    width: float
    height: float
    per_deg: float

    def draw(self, canvas: Canvas, stimuli: Iterable[Stimulus], gaze: ArrayLike) -> None:
        """The stimuli that are on, and the path of gaze, which may be empty."""
        with canvas.frame(self.left, self.top, self.width, self.height):
            if len(path := self._placed(gaze)):
                canvas.line(path[:, 0], path[:, 1], style.SKY)
                canvas.circle(path[-1, 0], path[-1, 1], 9, style.BLUE, filled=False)
        labelled: list[tuple[float, float]] = []
        for name, role, is_sound, place in stimuli:
            x, y = self._placed(place)[0]
            canvas.circle(x, y, 5, ROLE_COLOURS[role], filled=not is_sound)
            canvas.text(x, y + 26 + 14 * labelled.count((x, y)), name, ROLE_COLOURS[role])
            labelled.append((x, y))

    def filled_by(self, sides_deg: Array) -> "Display":
        """The same box, with the scale at which a picture of this size nearly fills it."""
        return replace(self, per_deg=float(0.94 * min([self.width, self.height] / sides_deg)))

    def picture(self, canvas: Canvas, address: str, sides_deg: Array) -> None:
        """An `embedded` picture, in the middle."""
        width, height = self.per_deg * sides_deg
        left, top = self.left + (self.width - width) / 2, self.top + (self.height - height) / 2
        canvas.picture(left, top, width, height, address)

    def key(self, canvas: Canvas) -> None:
        """Two lines below the box."""
        y = self.top + self.height + 18
        for x, (role, colour) in zip((5, 65, 128, 210), ROLE_COLOURS.items(), strict=True):
            canvas.circle(self.left + x, y - 4, 5, colour)
            canvas.text(self.left + x + 9, y, ROLE_WORDS[role], anchor="start")
        canvas.circle(self.left + 5, y + 14, 6, style.BLUE, filled=False)
        canvas.text(self.left + 16, y + 18, "gaze", anchor="start")

    def _placed(self, places: ArrayLike) -> Array:
        half = np.array([self.width, self.height]) / 2
        offsets = np.reshape(places, (-1, 2)) * [self.per_deg, -self.per_deg]
        return np.clip(offsets, 5 - half, half - 5) + half + [self.left, self.top]


ALONE = Display(10, 5, WIDTH - 20, HEIGHT - 10, per_deg=4.0)
BESIDE = Display(5, 20, 270, 240, per_deg=3.4)
"""The screen of a scene that has no ``subject``, and of one that has."""
