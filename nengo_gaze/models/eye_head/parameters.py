"""The parameters of the eye-head model."""

from dataclasses import dataclass

from nengo_gaze.parameters import Parameters, parameter


@dataclass(frozen=True)
class EyeHeadParameters(Parameters):
    """How eye and head share a gaze shift, and how long each takes.

    The shares are alpha, beta and delta of Daemi (2016), eq 28 and 35. The thesis
    gives no durations, and they have no effect on where a movement ends.
    """

    head_share_horizontal: float = parameter(
        0.5,
        "paper",
        "the share of the horizontal angle from the head to the target that the head turns through",
        low=0,
        high=1,
    )
    head_share_vertical: float = parameter(
        0.5,
        "paper",
        "the share of the vertical angle from the head to the target that the head turns through",
        low=0,
        high=1,
    )
    head_share_before_vor: float = parameter(
        0.5,
        "paper",
        "the share of the head's turn that is made before the vestibulo-ocular reflex (VOR) starts",
        low=0,
        high=1,
    )
    eye_only_range: float = parameter(
        0.0,
        "ours",
        "how much of a gaze shift, horizontally or vertically, the eye makes alone before the "
        "head takes a share",
        unit="deg",
        low=0,
        high=90,
    )
    saccade_base_duration: float = parameter(
        0.025, "ours", "the duration of the smallest saccade", unit="s", low=0.001, high=1
    )
    saccade_duration_slope: float = parameter(
        0.002,
        "ours",
        "the time that each degree of amplitude adds to a saccade",
        unit="s/deg",
        low=0,
        high=0.05,
    )
    head_base_duration: float = parameter(
        0.2, "ours", "the duration of the smallest head turn", unit="s", low=0.001, high=2
    )
    head_duration_slope: float = parameter(
        0.004,
        "ours",
        "the time that each degree of amplitude adds to a head turn",
        unit="s/deg",
        low=0,
        high=0.05,
    )
    head_law: str = parameter(
        "fick", "paper", "the law that the head's final torsion obeys", choices=("fick", "listing")
    )
    vor_gain: float = parameter(
        1.0,
        "paper",
        "the share of the head's turn that the VOR cancels while it runs",
        low=0,
        high=1,
    )
