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
        0.0002,
        "paper",
        "how fast evidence accumulates (the drift) for each unit of value (d)",
        unit="1/ms",
        low=0,
        high=1e12,
    )
    unfixated_discount: float = parameter(
        0.3,
        "paper",
        "the weight given to the value of the item that is not looked at (theta)",
        low=0,
        high=1,
    )
    noise: float = parameter(
        0.02,
        "paper",
        "the s.d. of the noise added to the evidence each millisecond (sigma)",
        low=0,
        high=1,
    )
    time_limit: float = parameter(
        25.0,
        "paper",
        "the looking time after which a trial ends with no response",
        unit="s",
        low=0.01,
        high=600,
    )
    table_fixations: bool = parameter(
        True,
        "ours",
        "whether to sample fixations from your table, if it has any, in place of the built-in "
        "distributions",
    )
    left_first: float = parameter(
        0.74, "paper", "the probability that the first look goes to the left item", low=0, high=1
    )
    first_fixation: float = parameter(
        0.36, "ours", "the median length of the first fixation", unit="s", low=0.01, high=600
    )
    later_fixation: float = parameter(
        0.79,
        "ours",
        "the median length of later fixations, when the two values are equal",
        unit="s",
        low=0.01,
        high=600,
    )
    fixation_spread: float = parameter(
        1.0,
        "ours",
        "a multiplier of the s.d. of the fixations' log lengths; at 0 the lengths do not vary at "
        "random",
        low=0,
        high=3,
    )
    easy_gap: float = parameter(
        5.0,
        "ours",
        "the difference in value beyond which later fixations get no shorter",
        low=1e-12,
    )
    transition_time: float = parameter(
        0.355,
        "ours",
        "the time in each trial that is spent looking at neither item, which is added to the "
        "reaction time",
        unit="s",
        low=0,
        high=60,
    )
    variant: str = parameter(
        ATTENTIONAL,
        "paper",
        "the version of the model; these alternatives need the equations backend: "
        f"{', '.join(VARIANTS[1:])}",
        choices=VARIANTS,
    )
    shift_rate: float = parameter(
        0.02,
        "paper",
        "in the value-driven-gaze variant, a multiplier of the chance that a fixation ends (P*)",
        unit="1/ms",
        low=0,
        high=1,
    )
    fixated_barrier: float = parameter(
        0.8,
        "paper",
        "in the moving-barrier variant, the height of the barrier for the item that is looked at",
        low=0.01,
        high=1,
    )
    fixation_sampling: str = parameter(
        CENSORED,
        "ours",
        "how fixations' lengths are estimated: censored allows for looks that a choice cut short, "
        "and completed ignores them, as the paper does",
        choices=SAMPLINGS,
    )
    gaze_bonus: float = parameter(
        0.0, "ours", "the value added to the item that is looked at", low=-1e12, high=1e12
    )
    motor_delay: float = parameter(
        0.0,
        "ours",
        "the time from reaching a barrier to the response, during which looking continues",
        unit="s",
        low=0,
        high=2,
    )
    urgency: float = parameter(
        0.0,
        "ours",
        "how fast the decision barriers move towards each other",
        unit="1/s",
        low=0,
        high=10,
    )
    preview: float = parameter(
        1.0,
        "paper",
        "with numbered items, the share of an item's value that counts before the item has been "
        "looked at",
        low=0,
        high=1,
    )
    unseen_value: float = parameter(
        0.0,
        "ours",
        "with numbered items, the value assumed for an unseen item, weighted by 1 minus preview",
        low=-1e12,
        high=1e12,
    )
    new_look: float = parameter(
        0.8,
        "ours",
        "with numbered items, the probability that the next look prefers an item that has not "
        "been seen yet",
        low=0,
        high=1,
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
