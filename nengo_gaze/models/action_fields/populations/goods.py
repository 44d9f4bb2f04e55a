"""The cells that carry each target's value to its direction in a reward field."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.action_fields import links
from nengo_gaze.models.action_fields.layout import N_SITES, N_TARGETS
from nengo_gaze.models.action_fields.populations.sheet import sheet, tuning_curves
from nengo_gaze.units.parts import PRECISE, link

_MIDDLE, _RADIUS = 0.5, 0.75

_VALUE_INTERCEPTS = np.linspace(-1, -0.5, 40, endpoint=False)
"""Every cell fires at nearly every value, so a connection learns at one pace whatever the value."""

_INTERCEPTS = (0.12, 0.34, 0.56, 0.78)
"""A reward field ignores a weaker input than the first, and noise in a value stays below it."""


class Values(nengo.Network):
    """Each target's value, whichever effector may go for it: ``output = input``.

    Half of the cells prefer low values. Every target has the same tuning, so none is favoured.
    """

    def __init__(self, tuning_seed: int, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        with self:
            self.input = nengo.Node(size_in=N_TARGETS, label="input")
            self.output = nengo.Node(size_in=N_TARGETS, label="output")
            bias = nengo.Node(-_MIDDLE, label="bias")
            for index in range(N_TARGETS):
                cells = nengo.Ensemble(
                    2 * len(_VALUE_INTERCEPTS),
                    1,
                    radius=_RADIUS,
                    encoders=np.repeat([[1], [-1]], len(_VALUE_INTERCEPTS), axis=0),
                    intercepts=np.tile(_VALUE_INTERCEPTS, 2),
                    seed=tuning_seed,
                    label=f"target {index + 1}",
                )
                link(self.input[index], cells)
                link(bias, cells)
                nengo.Connection(
                    cells, self.output[index], function=_value, solver=PRECISE, synapse=None
                )


class GainField(nengo.Network):
    """Cells for each target and direction, which need both the target's place and its value.

    ``bumps`` has a row of sites for each target. ``output`` sums `links.gated` over the targets.
    """

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        levels = np.linspace(0, 1.1, 200)
        decoders = np.linalg.lstsq(tuning_curves(_INTERCEPTS, levels), levels)[0]
        with self:
            self.values = nengo.Node(size_in=N_TARGETS, label="values")
            self.bumps = nengo.Node(size_in=N_TARGETS * N_SITES, label="bumps")
            self.output = nengo.Node(size_in=N_SITES, label="output")
            bias = nengo.Node([-links.GATE] * N_SITES, label="bias")
            for index in range(N_TARGETS):
                bump = self.bumps[index * N_SITES : (index + 1) * N_SITES]
                cells = sheet(bump, _INTERCEPTS, 1.0, f"target {index + 1}")
                link(self.values[index], cells, np.ones((N_SITES, 1)))
                link(bias, cells)
                link(cells.neurons, self.output, np.kron(np.eye(N_SITES), decoders))


def _value(centred: Any) -> Any:
    return centred + _MIDDLE
