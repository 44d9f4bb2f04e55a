"""The parameters of the map. No paper has this model, so all are ours."""

from dataclasses import dataclass
from typing import Any

from nengo_gaze.models.eye_head.parameters import EyeHeadParameters
from nengo_gaze.parameters import parameter


def _drive(default: float, meaning: str, unit: str = "", high: float = 100) -> Any:
    return parameter(default, "ours", meaning, unit=unit, low=0, high=high)


def _seconds(default: float, meaning: str, low: float = 0.0, high: float = 1.0) -> Any:
    return parameter(default, "ours", meaning, unit="s", low=low, high=high)


def _width(default: float, meaning: str) -> Any:
    return parameter(default, "ours", meaning, unit="mm", low=0.25, high=2)


@dataclass(frozen=True)
class ColliculusParameters(EyeHeadParameters):
    """Drives and weights are in units of the logistic's argument."""

    eye_only_range: float = parameter(
        20.0, "ours", "part of either angle that is left to the eye", unit="deg", low=0, high=90
    )

    time_constant: float = _seconds(0.015, "of the map", 0.005, 0.1)
    excitation: float = _drive(4.2, "sum of the weights from a site's neighbours")
    excitation_width: float = _width(0.45, "s.d. of that neighbourhood")
    inhibition: float = _drive(0.95, "from every site to every site")
    criterion: float = parameter(
        0.6, "ours", "buildup activity that starts a burst", low=0.52, high=0.9
    )

    visual_delay: float = _seconds(0.05, "from the retina to the map")
    auditory_delay: float = _seconds(0.02, "from the ear to the map")
    visual_width: float = _width(0.5, "s.d. of a light's bump")
    auditory_width: float = _width(0.8, "s.d. of a sound's bump")
    fixation_drive: float = _drive(6.2, "lasting drive of a light on the fovea")
    steady_drive: float = _drive(4.4, "lasting drive of any other stimulus")
    onset_drive: float = _drive(3.4, "further drive of a stimulus that has just come")
    fading_time: float = _seconds(0.08, "in which that fades, as does a stimulus that ends", 0.005)
    ramp_rate: float = _drive(27.0, "growth of the will to look at the target", "1/s", 1000)
    ramp_ceiling: float = _drive(9.0, "at which it stops")
    ramp_spread: float = _drive(0.3, "s.d. of its gain across trials", high=2)

    saccade_gain: float = _drive(1.0, "share of the burst's vector that gaze moves", high=2)
    await_rest: bool = parameter(
        True, "ours", "go on until duration_ms; if false, the first saccade ends the trial"
    )
