"""`NIGRA`: the substantia nigra, whose steady firing holds the map down until it lets go."""

from typing import Any

import nengo

from nengo_gaze.models.colliculus.channels import N_COARSE
from nengo_gaze.models.colliculus.circuit.wiring import (
    SYNAPSE,
    Factors,
    bias,
    gaussian,
    rectifying,
)
from nengo_gaze.models.colliculus.layout import COARSE, N_FIXATION, SITE_MM2
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.process import Array, Channels
from nengo_gaze.steps.maths import clip, relaxed
from nengo_gaze.units.bank import to_each
from nengo_gaze.units.parts import link

FROM_FIXATION, FROM_WANTED, FROM_RESET, FROM_LATCH = 0.71, 0.343, 0.5, 0.5
SHARED_NOISE, LOCAL_NOISE = 0.461, 0.448
"""For each unit of ``ramp_spread``."""

AT_FIRST = 0.3
"""Its extra rate as a trial starts, which fades as any input does. Without it the first
milliseconds would be like the end of a long gap."""

REACH_MM, CEILING = 0.35, 2.2

STATE = Channels(slow=1, quick=N_COARSE)


def reach() -> Array:
    """The weights from its sites to the buildup sites. Those to each sum to 1."""
    weights = gaussian(REACH_MM, COARSE, 0.05)[N_FIXATION:]
    return weights / weights.sum(axis=1, keepdims=True)


class Nigra(nengo.Network):
    """Fixating, or having just made a saccade, raises its rate. The feature cells lower it.

    Attributes
    ----------
    fixation, wanted, latch, reset, expected, shared_noise, local_noise : Node
        Inputs.
    output : Node
    """

    def __init__(self, p: ColliculusParameters) -> None:
        super().__init__(label="NIGRA")
        with self:
            cells = rectifying(N_COARSE, 32, 1.8, "sites")
            slow = nengo.Node(size_in=1, label="slow")
            drive = nengo.Node(size_in=N_COARSE, label="drive")

            def inlet(label: str, size: int, target: nengo.Node, weights: Any) -> nengo.Node:
                node = nengo.Node(size_in=size, label=label)
                link(node, target, weights)
                return node

            fixating = FROM_FIXATION * SITE_MM2[None, :N_FIXATION]
            self.fixation = inlet("fixation", N_FIXATION, slow, fixating)
            self.wanted = inlet("wanted", 1, slow, -FROM_WANTED)
            self.latch = inlet("latch", 1, slow, FROM_LATCH)
            self.reset = inlet("reset", 1, slow, FROM_RESET)
            self.expected = inlet("expected", N_COARSE, drive, -p.expectation_gain)
            shared = to_each(N_COARSE, SHARED_NOISE * p.ramp_spread)
            self.shared_noise = inlet("shared noise", 1, drive, shared)
            self.local_noise = inlet("local noise", N_COARSE, drive, LOCAL_NOISE * p.ramp_spread)
            nengo.Connection(slow, drive, transform=to_each(N_COARSE), synapse=p.release_time)
            nengo.Connection(drive, cells.input, synapse=SYNAPSE)
            bias(slow, -AT_FIRST)
            bias(cells.input, p.caution + AT_FIRST)
            self.output = nengo.Node(size_in=N_COARSE, label="output")
            link(cells.output, self.output)


class NigraEquations:
    """The same without neurons."""

    def __init__(self, p: ColliculusParameters, scale: Factors) -> None:
        self.params, self._scale, self._areas = p, scale, SITE_MM2

    def update(self, expected: Any, drift: Any, state: Any, dt: float) -> None:
        """Set ``state.NIGRA``."""
        p, own, scale, frontal = self.params, state.nigra, self._scale, state.frontal
        slow = scale.FRONTAL_NIGRA * (FROM_LATCH * frontal.latch - FROM_WANTED * frontal.wanted)
        slow += FROM_RESET * scale.RESET_NIGRA * state.RESET - AT_FIRST
        for site in range(N_FIXATION):
            slow += FROM_FIXATION * scale.FIXATION_NIGRA * self._areas[site] * state.FIXATION[site]
        own.slow = relaxed(own.slow, slow, dt / p.release_time)
        share = relaxed(0.0, 1.0, dt / SYNAPSE)
        for site in range(N_COARSE):
            noise = SHARED_NOISE * drift.nigra + LOCAL_NOISE * drift.nigra_sites[site]
            drive = own.slow + p.ramp_spread * noise - p.expectation_gain * expected[site]
            own.quick[site] += share * (drive - own.quick[site])
            state.NIGRA[site] = clip(p.caution + AT_FIRST + own.quick[site], 0.0, CEILING)
