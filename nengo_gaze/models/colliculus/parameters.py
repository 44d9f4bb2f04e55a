"""The parameters of the circuit. No paper has this model, so all are ours."""

from dataclasses import dataclass
from typing import Any

from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.parameters import parameter
from nengo_gaze.pictures.front_ends import CLASSICAL, FRONT_ENDS


def _drive(default: float, meaning: str, unit: str = "", high: float = 100) -> Any:
    return parameter(default, "ours", meaning, unit=unit, low=0, high=high)


def _seconds(default: float, meaning: str, low: float = 0.0, high: float = 1.0) -> Any:
    return parameter(default, "ours", meaning, unit="s", low=low, high=high)


def _width(default: float, meaning: str) -> Any:
    return parameter(default, "ours", meaning, unit="mm", low=0.25, high=2)


@dataclass(frozen=True)
class ColliculusParameters(EyeHeadParameters):
    """Drives and weights are in arbitrary units. `CollicularMap` reads those of the map."""

    eye_only_range: float = parameter(
        20.0,
        "ours",
        "how much of a gaze shift, horizontally or vertically, the eye makes alone before the "
        "head takes a share",
        unit="deg",
        low=0,
        high=90,
    )

    saccade_base_duration: float = _seconds(0.0175, "the duration of the smallest saccade", 0.001)
    saccade_duration_slope: float = parameter(
        0.00278,
        "ours",
        "the time that each degree of amplitude adds to a saccade",
        unit="s/deg",
        low=0,
        high=0.05,
    )

    visual_delay: float = _seconds(0.05, "the delay from the retina to VISUAL")
    auditory_delay: float = _seconds(0.02, "the delay from the ear to VISUAL")
    visual_width: float = _width(
        0.5, "the width (s.d.) of the bump of input that a light makes on the map"
    )
    auditory_width: float = _width(
        0.8, "the width (s.d.) of the bump of input that a sound makes on the map"
    )
    steady_drive: float = _drive(4.4, "the strength of the sustained response to any stimulus")
    onset_drive: float = _drive(
        3.4, "the strength of the extra, transient response to a stimulus's onset"
    )
    fading_time: float = _seconds(
        0.08, "the time in which most of the onset response fades (two time constants)", 0.005
    )
    normalisation: float = _drive(
        1.0,
        "how strongly nearby stimuli divide a stimulus's response; at 0 the responses simply add",
        high=1,
    )

    feature_delay: float = _seconds(
        0.043,
        "the further delay before a stimulus's role (such as target) reaches the feature cells of "
        "FRONTAL",
    )
    auditory_salience: float = _drive(
        1.2, "the strength of a sound's input to the feature cells, relative to a light's", high=5
    )
    ramp_rate: float = _drive(
        27.0,
        "the strength of the input from the feature cells to the movement cells, which sets how "
        "fast those ramp up",
        high=1000,
    )
    ramp_ceiling: float = _drive(
        9.0, "the strength of the input from the movement cells to the collicular map"
    )
    ramp_spread: float = _drive(0.3, "the s.d. of the slow noise in FRONTAL and NIGRA", high=2)
    frontal_noise: float = _drive(
        1.4,
        "the size of the slow noise that all feature cells share, as a multiple of ramp_spread",
        high=5,
    )
    hold_time: float = _seconds(
        0.054,
        "the time constant of the input to the hold cells, which withhold a saccade",
        0.002,
        0.2,
    )
    away_time: float = _seconds(
        0.022,
        "the time constant of each of the two filters that turn a plan to the opposite side in an "
        "antisaccade",
        0.002,
        0.2,
    )
    capture: float = _drive(
        0.91,
        "how strongly a stimulus that should be looked away from first pulls gaze towards itself",
        high=2,
    )

    front_end: str = parameter(
        CLASSICAL, "ours", "the method that turns a picture into a priority map", choices=FRONT_ENDS
    )
    picture_salience: float = _drive(
        10.5, "the strength of a picture's input to the feature cells, relative to a light's"
    )
    ior_gain: float = _drive(
        21.0,
        "the strength of inhibition of return: how strongly IOR inhibits the feature cells for "
        "places already looked at",
    )
    ior_time: float = _seconds(
        2.5, "the time constant with which inhibition of return fades", 0.2, 5
    )

    caution: float = _drive(0.4, "the resting activity of NIGRA, which holds saccades back", high=2)
    release_time: float = _seconds(0.19, "the time constant of NIGRA's input", 0.005, 0.2)
    expectation_gain: float = _drive(
        0.167,
        "how much NIGRA's activity falls for each unit of log probability that a target will "
        "appear at a place",
        high=2,
    )

    time_constant: float = _seconds(0.015, "the time constant of the collicular map", 0.005, 0.1)
    fixation_drive: float = _drive(
        6.2, "the strength of the input from VISUAL to the fixation cells"
    )
    excitation: float = _drive(
        4.2,
        "the strength of the excitation from a site's neighbours; at 10, uniform activity would "
        "sustain itself",
    )
    excitation_width: float = _width(
        0.45, "the width (s.d.) of the excitation between neighbouring sites"
    )
    inhibition: float = _drive(
        0.95,
        "the strength of the inhibition between the map's sites, and from those sites to FRONTAL",
    )
    criterion: float = parameter(
        0.6, "ours", "the activity of the buildup cells that starts a burst", low=0.52, high=0.9
    )

    saccade_gain: float = _drive(
        1.0, "the size of the gaze shift, as a multiple of the size that the burst commands", high=2
    )
    await_rest: bool = parameter(
        True,
        "ours",
        "whether a trial continues until duration_ms; if false, the first saccade ends the trial",
    )


PRESETS: dict[str, dict[str, float]] = {
    "human": {},
    "monkey": {
        "ramp_rate": 18.0,
        "frontal_noise": 0.4,
        "hold_time": 0.042,
        "caution": 0.31,
        "saccade_base_duration": 0.019,
        "saccade_duration_slope": 0.0012,
    },
}
"""Each species' changes to the defaults."""
