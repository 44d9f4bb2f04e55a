"""The parameters of chapters 2 and 3. Those of chapter 4 are inherited."""

from dataclasses import dataclass

from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.parameters import parameter

FIELD_DEG = 45.0
"""Azimuth and elevation are represented up to this far from the fovea."""

MAX_DISPARITY = 4.0
"""DISP is capped here, where SIM has all but reached zero."""

THRESHOLD, COLLICULUS = "threshold", "colliculus"

READY_LEVEL = 0.9
"""A stimulus counts once its memory has loaded this far."""


@dataclass(frozen=True)
class AudioVisualParameters(EyeHeadParameters):
    """The thesis's symbol follows each meaning, where it has one."""

    threshold: float = parameter(
        0.5,
        "paper",
        "the similarity above which the light and the sound are judged to share a source (th_av)",
        low=0.05,
        high=0.95,
    )
    similarity_gain: float = parameter(
        0.5,
        "paper",
        "how fast similarity (SIM) falls as disparity (DISP) grows; it multiplies DISP inside a "
        "tanh",
        low=0.25,
        high=2,
    )
    disparity_gain: float = parameter(
        0.4,
        "ours",
        "how fast the distance between the stimuli (DIST) builds up disparity (DISP); the default "
        "makes the judgement change from one source to two at 10 degrees",
        unit="1/(deg s)",
        low=0,
        high=10,
    )
    mismatch_distance: float = parameter(
        4.5,
        "ours",
        "the distance assumed between the stimuli while only one is on; the default makes the "
        "judgement change from one source to two at a delay of 0.1 s",
        unit="deg",
        low=0,
        high=90,
    )
    memory_time: float = parameter(
        0.01,
        "ours",
        "the time constant with which the memories of the stimuli load and clear",
        unit="s",
        low=0.005,
        high=0.05,
    )
    memory_leak: float = parameter(
        0.0,
        "paper",
        "how fast a memory leaks while its stimulus is off; it fades with the time constant "
        "memory_time / memory_leak (lk)",
        low=0,
        high=1,
    )
    fusion_slope: float = parameter(
        100.0,
        "ours",
        "the steepness of the sigmoid that decides whether to fuse the light and the sound (sl_av)",
        low=10,
        high=1000,
    )
    reliability_slope: float = parameter(
        100.0,
        "ours",
        "the steepness of the sigmoid that chooses between the light and the sound (sl_u)",
        low=10,
        high=1000,
    )
    visual_bias: float = parameter(
        0.03,
        "ours",
        "how much more reliable than the light the sound must be to win, when they are judged to "
        "have separate sources",
        low=0,
        high=1,
    )
    confidence_floor: float = parameter(
        0.2,
        "ours",
        "the lowest confidence that a winning plan can have, which ensures that GO always "
        "triggers a gaze shift",
        low=0,
        high=2,
    )
    go_threshold: float = parameter(
        0.2,
        "ours",
        "the accumulated confidence at which GO triggers the gaze shift (th_go)",
        unit="s",
        low=0.02,
        high=2,
    )
    go_slope: float = parameter(
        200.0,
        "ours",
        "the steepness of the sigmoid at GO's threshold (sl_go)",
        unit="1/s",
        low=50,
        high=2000,
    )
    response_window: float = parameter(
        2.0, "ours", "how long a trial waits for GO after the stimuli end", unit="s", low=0, high=60
    )
    pair_weight: float = parameter(
        -1.0,
        "paper",
        "the weight of each stimulus in the confidence of the fused plan; at 1, a light with a "
        "sound gives the fastest response",
        low=-1,
        high=1,
    )
    visual_noise: float = parameter(
        0.0,
        "ours",
        "the s.d. of trial-to-trial noise in where the light is seen",
        unit="deg",
        low=0,
        high=45,
    )
    auditory_noise: float = parameter(
        0.0,
        "ours",
        "the s.d. of trial-to-trial noise in where the sound is heard",
        unit="deg",
        low=0,
        high=45,
    )
    lapse_rate: float = parameter(
        0.0,
        "ours",
        "the share of trials with both stimuli in which the judgement of one source or two is a "
        "guess",
        low=0,
        high=1,
    )
    non_decision_time: float = parameter(
        0.0,
        "ours",
        "the shortest delay with which stimuli reach the network",
        unit="s",
        low=0,
        high=10,
    )
    non_decision_spread: float = parameter(
        0.0,
        "ours",
        "the mean of an exponentially distributed delay that is added to non_decision_time",
        unit="s",
        low=0,
        high=10,
    )
    motor: str = parameter(
        THRESHOLD,
        "paper",
        "what turns the plan into a saccade: GO's threshold, or the map of the colliculus model",
        choices=(THRESHOLD, COLLICULUS),
    )

    @property
    def max_confidence(self) -> float:
        """CA is capped here, in seconds."""
        return 2 * self.go_threshold
