"""The constants that the network and the equations share.

An item's bid is in the units of the two-item agent's gaze pair, so that their parameters mean the
same. The constants were set so that, with two items, this agent behaves as that one does.
"""

import math

from scipy.special import ndtri

from nengo_gaze.models.agent.links import NOISE_TIME
from nengo_gaze.models.agent.parameters import AgentParameters
from nengo_gaze.models.colliculus.parameters import ColliculusParameters

MAP = ColliculusParameters()

LOYALTY = 0.7
"""Added to the bid of the item in the fovea. It stands for the gaze pair's hysteresis."""

TIRING = 1.4
"""From `IOR` to a bid, for each unit of ``adaptation``."""

SHARPNESS = 3.0
"""From a bid to priority. A lead of its inverse takes all of the map's drive."""

DRIVE, POINT_DRIVE, SOUND_DRIVE = 12.0, 10.0, 1.8
"""On the map: of all priority, of the central point, and of a sound for each unit of its pull."""

FOVEAL_SHARE = 0.6
"""Of that drive, for what is in the fovea. The fixation cells hold on by exciting each other."""

ONSET_TIME, ONSET_PULL = 0.1, 3.0
COST_DEG, LEFT_DEG = 10.0, 15.0
"""The eccentricity that ``distance_cost`` is for, and the azimuth that has all of the habit."""

HABIT_SCALE = 1.2
SYNAPSE, SMOOTHING = 0.005, 0.015
EVIDENCE_DESIRE, CHOICE_DESIRE = 0.4, 0.6
"""An item's value to the hand. A leader's evidence is about 1, and that of most others below 0."""


def noise_gain(gaze_noise: float, dt: float) -> float:
    """After a filter of `NOISE_TIME`, two items' standard normal numbers differ by this s.d."""
    return gaze_noise / math.sqrt(2 * math.tanh(dt / NOISE_TIME / 2))


def habit(p: AgentParameters) -> float:
    """The pull of an item on the left, while the central point is on, that gives ``left_first``."""
    return HABIT_SCALE * p.gaze_noise * float(ndtri(p.left_first))


def bid_range(p: AgentParameters) -> float:
    """How large the best bid can be, either way."""
    return (
        1.5
        + TIRING * p.adaptation / 2
        + p.feedback
        + 2 * (p.gaze_noise + p.distance_cost)
        + ONSET_PULL / 2
    )
