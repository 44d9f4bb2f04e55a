"""The connections between the stages, which the network and the equations share."""

from typing import Any

import numpy as np
from scipy.special import ndtri

from nengo_gaze.models.agent.parameters import AgentParameters
from nengo_gaze.models.antisaccade.layout import BUILDUP_SITES, SITES_MM, TARGET_MM
from nengo_gaze.models.antisaccade.parameters import AntisaccadeParameters
from nengo_gaze.models.audiovisual.parameters import AudioVisualParameters
from nengo_gaze.process import DT

ORIENTING, COLLICULUS = AudioVisualParameters(), AntisaccadeParameters()

OPPOSED = np.array([[1.0], [-1.0]])
"""From a lead of the left to both sides."""

PAIR_WEIGHT, PAIR_TIME, NOISE_TIME = 1.0, 0.03, 0.1
"""Each side of the gaze pair excites itself and inhibits the other by this weight."""

WISH_LEVEL, WISH_SLOPE = 0.3, 30.0
WISH_BLOCK = 2.0
"""Taken off a side's rate while its item is in the fovea, or the central point is on."""

SYNAPSE = 0.005

ONSET_TIME = 0.05
"""Seconds in which the response to a sudden sight or sound fades."""

_SITES = SITES_MM[BUILDUP_SITES]
TO_GOAL = np.array([_SITES == -TARGET_MM, _SITES == TARGET_MM]) / 400
"""From the buildup rates to each item's gate, which opens at 200 Hz, well before the burst."""

TO_GO = np.full((1, len(_SITES)), 1 / 400)
"""From the burst rates to the body."""

GO_HOLD = 0.02
"""Seconds for which the burst must last to move the eye. The goal is averaged meanwhile."""

HOLD_STRENGTH = 15.0
"""Inhibition of the motor field until there is a choice."""

NEUTRAL_DESIRE, EVIDENCE_DESIRE, CHOICE_DESIRE = 0.5, 0.25, 0.25
"""The decision value drifts on during the reach, so the held choice supplies half of the lead."""


def saturation(drive: Any) -> Any:
    """The gaze pair's transfer function."""
    return drive / np.sqrt(1 + drive**2)


def noise_gain(p: AgentParameters) -> float:
    """Gives standard normal numbers the s.d. ``gaze_noise`` after a filter of `NOISE_TIME`."""
    return float(p.gaze_noise / np.sqrt(np.tanh(DT / NOISE_TIME / 2)))


def habit(p: AgentParameters) -> float:
    """The push to the left with which the pair's tie breaks that way as often as ``left_first``.

    The tie grows at a fixed rate, so the push competes with the noise of its first moments.
    Later noise overturns some results, and ``kept`` is a line through simulations of that.
    """
    growth, fading = (2 * PAIR_WEIGHT - 1) / PAIR_TIME, 1 / NOISE_TIME
    spread = p.gaze_noise * np.sqrt(growth * fading) / (growth + fading)
    kept = max(1 - p.gaze_noise / 2, 0.4)
    return float(ndtri(p.left_first) * spread / kept)
