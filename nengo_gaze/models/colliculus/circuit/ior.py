"""`IOR`: inhibition of return, a memory of the places on the screen that gaze has been on."""

from typing import Any

import nengo

from nengo_gaze.models.colliculus.circuit.wiring import Factors, bias, rectifying
from nengo_gaze.models.colliculus.layout import SCREEN_PLACES
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.process import Channels
from nengo_gaze.steps.maths import clip, relaxed
from nengo_gaze.units.parts import link

N_PLACES = len(SCREEN_PLACES)
TIME, CHARGE, THRESHOLD, CEILING = 0.2, 0.33, 0.1, 1.2
"""The threshold soon wipes out what one light leaves, so that a light can be looked at again."""

STATE = Channels(potential=N_PLACES)


def _self_excitation(p: ColliculusParameters) -> float:
    return 1 - TIME / p.ior_time


class ReturnInhibition(nengo.Network):
    """Each site excites itself, so it stays active for a while after gaze has left it.

    Attributes
    ----------
    gazed : Node
        The input: the sum of the feature cells, at the sites that gaze is on. A picture drives
        those cells far more than a light does, and so leaves the stronger memory that it needs.
    output : Node
    """

    def __init__(self, p: ColliculusParameters) -> None:
        super().__init__(label="IOR")
        with self:
            self.gazed = nengo.Node(size_in=N_PLACES, label="gazed")
            self.output = nengo.Node(size_in=N_PLACES, label="output")
            cells = rectifying(N_PLACES, 12, 1.0, "sites")
            drive = nengo.Node(size_in=N_PLACES, label="drive")
            link(self.gazed, drive, CHARGE)
            link(cells.output, drive, _self_excitation(p))
            bias(drive, -THRESHOLD)
            nengo.Connection(drive, cells.input, synapse=TIME)
            link(cells.output, self.output)


class ReturnEquations:
    """The same without neurons."""

    def __init__(self, p: ColliculusParameters, scale: Factors) -> None:
        self._kept = scale.IOR_IOR * _self_excitation(p)

    def update(self, gazed: Any, state: Any, dt: float) -> None:
        """Set ``state.IOR``."""
        potential, share = state.ior.potential, relaxed(0.0, 1.0, dt / TIME)
        for site in range(N_PLACES):
            drive = CHARGE * gazed[site] + self._kept * state.IOR[site] - THRESHOLD
            potential[site] += share * (drive - potential[site])
            state.IOR[site] = clip(potential[site], 0.0, CEILING)
