"""The loop's parameters. Each stage's others are the defaults of the model that it comes from."""

from dataclasses import dataclass
from typing import Any

from nengo_gaze.models.action_fields.parameters import ActionFieldsParameters
from nengo_gaze.models.addm.parameters import AttentionalDDMParameters
from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.parameters import borrowed, parameter

_OF_CHOICE = ("drift_gain", "unfixated_discount", "noise", "urgency", "preview", "unseen_value")


def _fitted(default: float, meaning: str, high: float, unit: str = "", low: float = 0) -> Any:
    return parameter(
        default, "ours", f"{meaning} (fitted to people's data)", unit=unit, low=low, high=high
    )


@dataclass(frozen=True)
class AgentParameters(EyeHeadParameters):
    """``fit`` gives the fitted ones, from the trials of Krajbich, Armel and Rangel (2010)."""

    eye_only_range: float = parameter(
        20.0,
        "ours",
        "how much of a gaze shift, horizontally or vertically, the eye makes alone before the "
        "head takes a share",
        unit="deg",
        low=0,
        high=90,
    )

    drift_gain: float = _fitted(
        0.00015506, "how fast evidence accumulates (the drift) for each unit of value", 1e12, "1/ms"
    )
    unfixated_discount: float = _fitted(
        0.81199, "the weight given to the value of the item that is not looked at", 1
    )
    noise: float = _fitted(
        0.022188, "the s.d. of the noise added to the evidence each millisecond", 1
    )
    feedback: float = _fitted(
        0.63541, "how strongly the accumulated evidence pulls gaze towards the leading item", 5
    )
    adaptation: float = _fitted(
        3.6425,
        "the strength of the adaptation that makes gaze leave the item that is looked at",
        10,
    )
    adaptation_time: float = _fitted(
        2.2031,
        "the time constant of the adaptation that makes gaze leave an item",
        60,
        "s",
        low=0.01,
    )
    gaze_noise: float = _fitted(
        0.3014, "the s.d. of the noise in the populations that choose where to look", 5
    )

    left_first: float = parameter(
        0.74,
        "paper",
        "the approximate probability that the first look goes left, when there is no sound",
        low=0.01,
        high=0.99,
    )
    sound_pull: float = parameter(
        10.0,
        "ours",
        "how strongly a sound pulls gaze towards the item that it comes from",
        low=0,
        high=30,
    )
    fixation_time: float = parameter(
        0.1,
        "ours",
        "how long a central fixation point holds the eye still",
        unit="s",
        low=0.05,
        high=10,
    )
    fovea_radius: float = parameter(
        5.0,
        "ours",
        "how near gaze must be to an item to count as looking at it",
        unit="deg",
        low=2,
        high=7,
    )
    time_limit: float = parameter(
        25.0, "paper", "the time after which a trial is stopped", unit="s", low=0.01, high=600
    )
    await_reach: bool = parameter(
        True,
        "ours",
        "whether a trial continues until the hand arrives; if false, it ends when the hand starts "
        "to move",
    )
    urgency: float = borrowed(AttentionalDDMParameters, "urgency")
    preview: float = borrowed(AttentionalDDMParameters, "preview")
    unseen_value: float = borrowed(AttentionalDDMParameters, "unseen_value")
    distance_cost: float = parameter(
        0.0,
        "ours",
        "with numbered items, how much an item's pull on gaze falls for every 10 degrees that it "
        "lies from the current gaze",
        low=0,
        high=5,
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
