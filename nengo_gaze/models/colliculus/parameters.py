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
        20.0, "ours", "part of either angle that is left to the eye", unit="deg", low=0, high=90
    )

    saccade_base_duration: float = _seconds(0.0175, "of the smallest saccade", 0.001)
    saccade_duration_slope: float = parameter(
        0.00278, "ours", "time that each degree adds to a saccade", unit="s/deg", low=0, high=0.05
    )

    visual_delay: float = _seconds(0.05, "from the retina to `VISUAL`")
    auditory_delay: float = _seconds(0.02, "from the ear to `VISUAL`")
    visual_width: float = _width(0.5, "s.d. of a light's bump")
    auditory_width: float = _width(0.8, "s.d. of a sound's bump")
    steady_drive: float = _drive(4.4, "of the lasting response to any stimulus")
    onset_drive: float = _drive(3.4, "of the further response to its onset")
    fading_time: float = _seconds(0.08, "in which most of that fades: two time constants", 0.005)
    normalisation: float = _drive(1.0, "by the stimuli around; at 0 the responses add", high=1)

    feature_delay: float = _seconds(0.043, "after which the signal of a stimulus's role follows it")
    auditory_salience: float = _drive(1.2, "of that signal for a sound, against a light's", high=5)
    ramp_rate: float = _drive(27.0, "from the feature cells to the movement cells", high=1000)
    ramp_ceiling: float = _drive(9.0, "from the movement cells to the map")
    ramp_spread: float = _drive(0.3, "s.d. of the slow noise in `FRONTAL` and `NIGRA`", high=2)
    frontal_noise: float = _drive(1.4, "the share of it on all feature cells at once", high=5)
    hold_time: float = _seconds(0.054, "time constant of the input to the hold cells", 0.002, 0.2)
    away_time: float = _seconds(0.022, "of each of the two filters that reverse a plan", 0.002, 0.2)
    capture: float = _drive(0.91, "first pull of a stimulus to look away from", high=2)

    front_end: str = parameter(
        CLASSICAL, "ours", "what makes a picture's priority map", choices=FRONT_ENDS
    )
    picture_salience: float = _drive(10.5, "of a picture on the feature cells, against a light's")
    ior_gain: float = _drive(21.0, "from `IOR` to the feature cells, at places that were seen")
    ior_time: float = _seconds(2.5, "time constant of `IOR`'s forgetting", 0.2, 5)

    caution: float = _drive(0.4, "the rate of `NIGRA` with no input", high=2)
    release_time: float = _seconds(0.19, "time constant of its input", 0.005, 0.2)
    expectation_gain: float = _drive(0.167, "its fall for each unit of log probability", high=2)

    time_constant: float = _seconds(0.015, "of the map", 0.005, 0.1)
    fixation_drive: float = _drive(6.2, "from `VISUAL` to the fixation cells")
    excitation: float = _drive(4.2, "from a site's neighbours; 10 would sustain an even activity")
    excitation_width: float = _width(0.45, "s.d. of that neighbourhood")
    inhibition: float = _drive(0.95, "between the map's sites, and from them to `FRONTAL`")
    criterion: float = parameter(
        0.6, "ours", "buildup activity that starts a burst", low=0.52, high=0.9
    )

    saccade_gain: float = _drive(1.0, "share of the burst's vector that gaze moves", high=2)
    await_rest: bool = parameter(
        True, "ours", "go on until duration_ms; if false, the first saccade ends the trial"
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
