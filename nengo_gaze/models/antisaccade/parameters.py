"""The colliculus's parameters. Those of the cortex are inherited."""

from dataclasses import dataclass
from typing import Any

from nengo_gaze.models.antisaccade.cortex.parameters import CortexParameters
from nengo_gaze.models.antisaccade.groups import CRITERION_SHIFTS_HZ, FITS, Spread
from nengo_gaze.parameters import parameter

_HIGHEST_CRITERION = 495


def _factor(meaning: str) -> Any:
    return parameter(1.0, "ours", f"a multiplier of the group's {meaning}", low=0, high=20)


def _seconds(default: float, source: Any, meaning: str, low: float = 0, high: float = 1) -> Any:
    return parameter(default, source, meaning, unit="s", low=low, high=high)


@dataclass(frozen=True)
class AntisaccadeParameters(CortexParameters):
    """The paper's symbol follows each meaning, where it has one."""

    group: int = parameter(
        0,
        "paper",
        "which of the paper's ten groups of people to simulate, or 0 for the average subject",
        low=0,
        high=10,
    )
    drive: str = parameter(
        "ramps",
        "paper",
        "what drives the colliculus: linear ramps, or a network of cortical cells",
        choices=("ramps", "cortex"),
    )
    reactive_mean_factor: float = _factor(
        "mean slope (or conductance) of the reactive input (mu_1)"
    )
    reactive_spread_factor: float = _factor(
        "s.d. of the reactive input's slope or conductance (sigma_1)"
    )
    planned_mean_factor: float = _factor("mean slope (or conductance) of the planned input (mu_2)")
    planned_spread_factor: float = _factor(
        "s.d. of the planned input's slope or conductance (sigma_2)"
    )
    eccentricity: float = parameter(
        14.9,
        "ours",
        "the stimulus's distance from the fixation point, rounded to the nearest site of the map; "
        "the paper uses 2 to 10 degrees",
        unit="deg",
        low=2,
        high=60,
    )
    reactive_ceiling: float = parameter(
        57.0,
        "ours",
        "the largest reactive input; the default is 1.1 times the smallest input that triggers a "
        "saccade",
        low=0,
        high=200,
    )
    planned_ceiling: float = parameter(140.0, "ours", "the largest planned input", low=0, high=200)
    reactive_delay: float = _seconds(0.07, "paper", "the delay from the retina to LIP")
    planned_delay: float = _seconds(0.12, "paper", "the delay from the retina to FEF")
    input_duration: float = _seconds(0.6, "ours", "how long each input lasts", 0.01, 5)
    efferent_delay: float = _seconds(0.02, "paper", "the delay from the burst to the eye movement")
    fixation_input: float = parameter(
        60.0,
        "ours",
        "the input to the fixation neurons, which lasts until reactive_delay has passed",
        low=0,
        high=200,
    )
    time_constant: float = _seconds(
        0.01, "ours", "the time constant of the collicular map (tau)", 0.005, 0.1
    )
    slope: float = parameter(
        0.07,
        "ours",
        "the steepness of the sigmoid that turns a site's potential into its activity (beta)",
        low=0.02,
        high=0.3,
    )
    excitation: float = parameter(
        72.0,
        "ours",
        "the strength of the excitation between nearby sites (a)",
        unit="1/mm",
        low=0,
        high=300,
    )
    inhibition: float = parameter(
        24.0, "ours", "the strength of the long-range inhibition (b)", unit="1/mm", low=0, high=300
    )
    global_inhibition: float = parameter(
        48.0,
        "ours",
        "the strength of the uniform inhibition between all sites (c)",
        unit="1/mm",
        low=0,
        high=300,
    )
    excitation_width: float = parameter(
        0.6,
        "ours",
        "the width of the excitation and of the inputs on the map (sigma_A)",
        unit="mm",
        low=0.1,
        high=5,
    )
    inhibition_width: float = parameter(
        1.8, "ours", "the width of the long-range inhibition (sigma_B)", unit="mm", low=0.1, high=10
    )
    crossed_weights: float = parameter(
        1.0,
        "ours",
        "a multiplier of the weights between the two sides of the map; 0 cuts them",
        low=0,
        high=2,
    )
    field_noise: float = parameter(
        1.0, "ours", "the s.d. of the noise in a site's potential (I_n)", low=0, high=20
    )
    criterion: float = parameter(
        450.0,
        "paper",
        "the buildup neurons' firing rate at which the brake on the burst neurons is released; "
        "each group shifts it",
        unit="Hz",
        low=260,
        high=_HIGHEST_CRITERION,
    )
    brake: float = parameter(
        250.0,
        "ours",
        "the strength of the inhibition (the brake) on the burst neurons",
        low=0,
        high=1000,
    )
    gate_duration: float = _seconds(
        0.05, "ours", "how long the brake on the burst neurons stays off", 0.02, 0.2
    )
    await_correction: bool = parameter(
        True, "ours", "whether a trial continues after the first saccade; false halves the run time"
    )
    instruction_noise: float = parameter(
        0.0,
        "ours",
        "the s.d. of trial-to-trial noise in the instruction signal, which is otherwise 0 or 1",
        low=0,
        high=10,
    )

    @property
    def group_criterion(self) -> float:
        """The criterion in Hz, with the group's own shift."""
        shift = CRITERION_SHIFTS_HZ[self.group] if self.drive == "ramps" else 0
        return min(self.criterion + shift, _HIGHEST_CRITERION)

    @property
    def reactive(self) -> Spread:
        """The distribution of the reactive slope, or of LIP's conductance."""
        mean, deviation = FITS[self.drive][self.group][:2]
        return Spread(mean * self.reactive_mean_factor, deviation * self.reactive_spread_factor)

    @property
    def planned(self) -> Spread:
        """The distribution of the planned slope, or of FEF's conductance."""
        mean, deviation = FITS[self.drive][self.group][2:]
        return Spread(mean * self.planned_mean_factor, deviation * self.planned_spread_factor)
