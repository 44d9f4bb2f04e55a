"""The connections that the equations and the network share."""

import numpy as np

from nengo_gaze.models.action_fields.layout import SPACING_DEG
from nengo_gaze.models.action_fields.parameters import ActionFieldsParameters
from nengo_gaze.process import Array

READOUT_TIME = 0.02
"""Seconds of low-pass filtering between a motor field and its controllers."""

CUE_TIME, CUE_POTENTIAL = 0.01, 3.0
"""A cue drives its own neurons to an activity of 0.95, whether or not the other is on."""

VALUE_TIME = 0.005
"""Seconds of the synapse from the value cells to a gain field."""

GATE = 1.0
"""A gain field's cells fire where a target's value and its bump add up to more than this."""

REWARD_TIME, LEARNED_TIME = 0.04, 0.005
"""Seconds for which a reward lasts, and of the filter through which learning is read."""

LESSON_TIME = REWARD_TIME + 6 * LEARNED_TIME
"""Seconds from a contact until what it taught can be read."""


def gated(value: float, bump: float) -> float:
    """A gain field's output for one target and site: the value at the peak of the bump."""
    return max(value + bump - GATE, 0.0)


def cue_input(p: ActionFieldsParameters) -> float:
    """The weight from a cue to its neurons."""
    return CUE_POTENTIAL - p.resting_level


def _gaussian(width_deg: float) -> Array:
    reach = int(3.5 * width_deg / SPACING_DEG)
    return np.exp(-0.5 * (np.arange(-reach, reach + 1) * SPACING_DEG / width_deg) ** 2)


def excitation_taps(p: ActionFieldsParameters) -> Array:
    """The excitatory part of Eq 4, from a site's neighbours."""
    taps = _gaussian(p.width)
    return p.excitation * taps / taps.sum()


def noise_taps(p: ActionFieldsParameters) -> Array:
    """Turns white noise at each site into a smooth input to a motor field."""
    taps = _gaussian(p.width)
    return p.motor_noise * np.sqrt(2 * p.time_constant) * taps / np.linalg.norm(taps)


def motor_gains(p: ActionFieldsParameters, effector: str) -> dict[str, float]:
    """The weights of Eq 10: from the three fields, the cue, and any site of either motor field."""
    sees = effector == "hand" or not p.reach_only
    return {
        "spatial": sees * p.spatial_gain,
        "reward": sees * p.reward_gain,
        "cost": -p.cost_gain,
        "cue": 0.0 if p.reach_only else p.cue_gain,
        "own": -SPACING_DEG * p.inhibition,
        "rival": 0.0 if p.reach_only else -SPACING_DEG * p.effector_inhibition,
    }
