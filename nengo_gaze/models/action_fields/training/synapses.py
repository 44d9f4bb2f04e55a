"""The cue's plastic synapses, which the network and the equations share (Eq 1)."""

import math
from typing import Any

import numpy as np

from nengo_gaze.models.action_fields.layout import BY_EFFECTOR, EFFECTORS, N_SITES, WEIGHTS_SHAPE
from nengo_gaze.models.action_fields.links import REWARD_TIME
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

SYNAPSES_IN = Channels(
    cue=len(EFFECTORS), stored=WEIGHTS_SHAPE, learned=BY_EFFECTOR, motor=BY_EFFECTOR, reward=1
)
"""``learned`` is, by cue, what its learning connection adds to the eye and takes from the hand."""

SYNAPSES_OUT = Channels(drive=BY_EFFECTOR, error=BY_EFFECTOR)
"""The input to each motor field, and the error of each cue's learning connection."""

_TRACE_TIME, _TRACE_RATE = 1.25, 2.0
"""An eligibility trace fades in 1.25 s, and full activity raises it by 2 a second, up to 1."""


class CueSynapses(TrialProcess):
    """What Nengo's connections lack: stored weights for each trial of a batch, and traces.

    PES changes a weight by minus the error times its cue neuron's activity. That is Eq 1 when
    the error is minus the reward times the eligibility. A cue's two weights onto one direction
    keep their sum, so each grows in proportion to what the other still has.
    """

    def __init__(self, learning_rate: float) -> None:
        # With this, a whole reward equals one step of Eq 1 followed by a division by the sum.
        self._rate = math.log1p(learning_rate) / REWARD_TIME
        super().__init__(SYNAPSES_IN, SYNAPSES_OUT, {"trace": np.zeros(BY_EFFECTOR)})

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        trace, peak = state.trace, 1e-12
        for field in range(2):
            for site in range(N_SITES):
                kept = trace[field, site] * (1 - dt / _TRACE_TIME)
                trace[field, site] = min(kept + _TRACE_RATE * dt * max(x.motor[field, site], 0), 1)
                peak = max(peak, trace[field, site])
        # The traces count against their peak, or brief saccades would teach less than reaches.
        pace = self._rate * x.reward / peak
        out.drive = 0
        for cue in range(2):
            for site in range(N_SITES):
                eye = x.cue[cue] * x.stored[cue, 0, site] + x.learned[cue, site]
                hand = x.cue[cue] * x.stored[cue, 1, site] - x.learned[cue, site]
                out.drive[0, site] += eye
                out.drive[1, site] += hand
                out.error[cue, site] = pace * (trace[1, site] * eye - trace[0, site] * hand)
