"""The loop's parameters. Each stage's others are the defaults of the model that it comes from."""

from dataclasses import dataclass
from typing import Any

from nengo_gaze.models.action_fields.parameters import ActionFieldsParameters
from nengo_gaze.models.addm.parameters import AttentionalDDMParameters
from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.parameters import borrowed, parameter

_OF_CHOICE = ("drift_gain", "unfixated_discount", "noise", "urgency", "preview", "unseen_value")


def _fitted(default: float, meaning: str, high: float, unit: str = "", low: float = 0) -> Any:
    return parameter(default, "ours", f"{meaning}; fitted", unit=unit, low=low, high=high)


@dataclass(frozen=True)
class AgentParameters(EyeHeadParameters):
    """``fit`` gives the fitted ones, from the trials of Krajbich, Armel and Rangel (2010)."""

    eye_only_range: float = parameter(
        20.0, "ours", "part of either angle that is left to the eye", unit="deg", low=0, high=90
    )

    drift_gain: float = _fitted(0.00015506, "drift for each unit of value", 1e12, "1/ms")
    unfixated_discount: float = _fitted(0.81199, "weight of the item that is not in the fovea", 1)
    noise: float = _fitted(0.022188, "s.d. of the evidence's noise each millisecond", 1)
    feedback: float = _fitted(0.63541, "pull of the decision value on the gaze pair", 5)
    adaptation: float = _fitted(3.6425, "how strongly the looked-at side tires", 10)
    adaptation_time: float = _fitted(2.2031, "how slowly it tires", 60, "s", low=0.01)
    gaze_noise: float = _fitted(0.3014, "s.d. of the gaze pair's noise", 5)

    left_first: float = parameter(
        0.74, "paper", "about how often the first look goes left, in silence", low=0.01, high=0.99
    )
    sound_pull: float = parameter(
        10.0, "ours", "pull on the gaze pair of a sound that belongs to one item", low=0, high=30
    )
    fixation_time: float = parameter(
        0.1, "ours", "how long a central point holds the eye", unit="s", low=0.05, high=10
    )
    fovea_radius: float = parameter(
        5.0, "ours", "within which an item is looked at", unit="deg", low=2, high=7
    )
    time_limit: float = parameter(
        25.0, "paper", "after which a trial is stopped", unit="s", low=0.01, high=600
    )
    await_reach: bool = parameter(
        True, "ours", "go on until the hand arrives; false ends a trial as it starts to move"
    )
    urgency: float = borrowed(AttentionalDDMParameters, "urgency")
    preview: float = borrowed(AttentionalDDMParameters, "preview")
    unseen_value: float = borrowed(AttentionalDDMParameters, "unseen_value")
    distance_cost: float = parameter(
        0.0, "ours", "numbered items: what 10 degrees from gaze take off a bid", low=0, high=5
    )

    @property
    def choice(self) -> AttentionalDDMParameters:
        """Those of the stage that chooses."""
        return AttentionalDDMParameters(**{name: getattr(self, name) for name in _OF_CHOICE})


REACH = ActionFieldsParameters(
    reach_only=True,
    width=7.0,
    spatial_input=10.5,
    reward_input=7.0,
    excitation=11.5,
    inhibition=0.66,
    spatial_gain=6.1,
    reward_gain=8.0,
    cost_gain=3.8,
    motor_noise=0.26,
    onset_threshold=0.85,
)
"""Desirability is graded and outweighs mere presence, so that the hand follows the choice."""

NINE_ITEMS = {
    "drift_gain": 0.0008923,
    "noise": 0.0161,
    "urgency": 0.033311,
    "unfixated_discount": 0.61691,
    "preview": 0.050904,
    "unseen_value": 2.5827,
    "feedback": 0.40824,
    "adaptation": 5.5707,
    "adaptation_time": 1.6492,
    "gaze_noise": 0.41681,
}
"""For shelves of items, where the defaults were fitted to pairs.

Fitted in spikes to the even trials of Thomas, Molter and Krajbich (2021), rated -3 to 3.
"""
