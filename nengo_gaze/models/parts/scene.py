"""What a model must give in order to be drawn in the GUI."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.models.parts.canvas import Canvas
from nengo_gaze.process import Array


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
    """

    row: pd.Series
    params: Any
    time_ms: float = 0.0
    world: Array = field(default_factory=lambda: np.zeros(0))
    output: Array = field(default_factory=lambda: np.zeros(0))
    units: dict[str, Array] = field(default_factory=dict)
    past: list[Array] = field(default_factory=list)


@dataclass(frozen=True)
class Scene:
    """How a task is drawn, and how a trial's outputs are put into words."""

    draw: Callable[[Canvas, View], None]
    describe: Callable[[pd.Series], str]
