"""The cells that start a movement."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.action_fields.layout import N_SITES
from nengo_gaze.models.action_fields.populations.sheet import sheet
from nengo_gaze.units.parts import link

_CELLS_PER_SITE = 4

_SHARPNESS = 0.005
"""So much activity beyond the threshold fires a cell within about a millisecond."""

_FULL_RATE_HZ = 450.0


class Onset(nengo.Network):
    """Each site's cells are silent until its ``input`` passes the threshold (gamma).

    ``output`` is about the number of sites that have passed it, and exactly zero for none.
    """

    def __init__(self, threshold: float, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        with self:
            self.input = nengo.Node(size_in=N_SITES, label="input")
            self.output = nengo.Node(size_in=1, label="output")
            cells = sheet(self.input, np.zeros(_CELLS_PER_SITE), _SHARPNESS, "cells")
            link(nengo.Node([-threshold] * N_SITES, label="bias"), cells)
            weight = 1 / (_CELLS_PER_SITE * _FULL_RATE_HZ)
            link(cells.neurons, self.output, np.full((1, cells.n_neurons), weight))
