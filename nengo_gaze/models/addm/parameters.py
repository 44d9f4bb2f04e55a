"""The parameters of the diffusion, of the fixations and of the paper's alternative models."""

import math
from dataclasses import dataclass

from nengo_gaze.parameters import Parameters, parameter

ATTENTIONAL, VALUE_DRIVEN, NO_BARRIER, MOVING_BARRIER = VARIANTS = (
    "attentional",
    "value-driven-gaze",
    "no-barrier",
    "moving-barrier",
)
CENSORED, COMPLETED = SAMPLINGS = ("censored", "completed")


@dataclass(frozen=True)
class AttentionalDDMParameters(Parameters):
    """The paper's symbol follows each meaning, where it has one. The barriers are at 1 and -1."""

    drift_gain: float = parameter(
        0.0002, "paper", "drift for each unit of value (d)", unit="1/ms", low=0, high=1e12
    )
    unfixated_discount: float = parameter(
        0.3, "paper", "weight of the item that is not looked at (theta)", low=0, high=1
    )
    noise: float = parameter(
        0.02, "paper", "s.d. of the noise added each millisecond (sigma)", low=0, high=1
    )
    time_limit: float = parameter(
        25.0, "paper", "looking time after which there is no response", unit="s", low=0.01, high=600
    )
    table_fixations: bool = parameter(
        True, "ours", "sample the table's fixations, if it has any, in place of our own"
    )
    left_first: float = parameter(
        0.74, "paper", "probability that the first look goes left", low=0, high=1
    )
    first_fixation: float = parameter(
        0.36, "ours", "median length of the first fixation", unit="s", low=0.01, high=600
    )
    later_fixation: float = parameter(
        0.79, "ours", "median of later ones, between equal values", unit="s", low=0.01, high=600
    )
    fixation_spread: float = parameter(
        1.0, "ours", "factor on the s.d. of log lengths; 0 fixes them", low=0, high=3
    )
    easy_gap: float = parameter(
        5.0, "ours", "gap in value at which later fixations stop shortening", low=1e-12
    )
    transition_time: float = parameter(
        0.355, "ours", "a trial's time on neither item, added to its RT", unit="s", low=0, high=60
    )
    variant: str = parameter(
        ATTENTIONAL,
        "paper",
        f"the model, or on the equations backend {', '.join(VARIANTS[1:])}",
        choices=VARIANTS,
    )
    shift_rate: float = parameter(
        0.02,
        "paper",
        "value-driven-gaze: scales the chance that a fixation ends (P*)",
        unit="1/ms",
        low=0,
        high=1,
    )
    fixated_barrier: float = parameter(
        0.8, "paper", "moving-barrier: the fixated item's barrier", low=0.01, high=1
    )
    fixation_sampling: str = parameter(
        CENSORED,
        "ours",
        "censored allows for the looks that a choice cut short; completed is the paper's",
        choices=SAMPLINGS,
    )
    gaze_bonus: float = parameter(
        0.0, "ours", "value added to the item that is looked at", low=-1e12, high=1e12
    )
    motor_delay: float = parameter(
        0.0, "ours", "from the barrier to the response, while looks go on", unit="s", low=0, high=2
    )
    urgency: float = parameter(
        0.0, "ours", "how fast the barriers close in", unit="1/s", low=0, high=10
    )
    preview: float = parameter(
        1.0, "paper", "numbered items: share of its value that an unseen one has", low=0, high=1
    )
    unseen_value: float = parameter(
        0.0, "ours", "numbered items: what stands in for the rest of it", low=-1e12, high=1e12
    )
    new_look: float = parameter(
        0.8, "ours", "numbered items: chance that gaze prefers an unseen one", low=0, high=1
    )

    @property
    def discount(self) -> float:
        """The discount in force. Two of the alternatives have none."""
        return 1.0 if self.variant in (VALUE_DRIVEN, MOVING_BARRIER) else self.unfixated_discount

    @property
    def drift_per_second(self) -> float:
        """`drift_gain` in Nengo's unit of time."""
        return 1000 * self.drift_gain

    @property
    def noise_per_root_second(self) -> float:
        """`noise` in Nengo's unit of time."""
        return math.sqrt(1000) * self.noise
