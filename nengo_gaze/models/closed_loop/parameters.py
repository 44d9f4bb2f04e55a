"""The parameters of the closed loop."""

from dataclasses import dataclass

from nengo_gaze.parameters import Parameters, parameter

USUAL_VALUE = 16.0
"""The network represents values up to this size, unless a row needs more."""


@dataclass(frozen=True)
class ClosedLoopParameters(Parameters):
    """The paper's symbol follows each meaning, where it has one."""

    value_gain: float = parameter(
        1.0,
        "paper",
        "the multiplier that turns a value into input (alpha1); 15 divided by your largest value "
        "gives the paper's range",
        low=0,
        high=1e6,
    )
    decision_time: float = parameter(
        0.1,
        "paper",
        "the time constant of the two decision populations (tau1)",
        unit="s",
        low=0.02,
        high=2,
    )
    decision_self: float = parameter(
        0.05,
        "paper",
        "the weight of a decision population's connection to itself (w1_LL)",
        low=0,
        high=0.5,
    )
    decision_cross: float = parameter(
        -1.0,
        "paper",
        "the weight of a decision population's connection to its rival (w1_LR)",
        low=-3,
        high=0,
    )
    decision_noise: float = parameter(
        25.0,
        "ours",
        "the s.d. of the decision noise, drawn every 0.1 ms (sigma1); the paper gives 5",
        low=0,
        high=100,
    )
    gaze_gain: float = parameter(
        0.1,
        "paper",
        "the weight of the connections from the decision populations to the gaze populations "
        "(alpha2)",
        low=0,
        high=1,
    )
    gaze_time: float = parameter(
        0.03,
        "paper",
        "the time constant of the two gaze populations (tau2)",
        unit="s",
        low=0.02,
        high=2,
    )
    gaze_self: float = parameter(
        0.5,
        "paper",
        "the weight of a gaze population's connection to itself (w2_LL)",
        low=0,
        high=2,
    )
    gaze_cross: float = parameter(
        -2.0,
        "paper",
        "the weight of a gaze population's connection to its rival (w2_LR)",
        low=-5,
        high=0,
    )
    gaze_noise: float = parameter(
        0.08, "paper", "the long-run s.d. of the slow gaze noise (sigma2)", low=0, high=2
    )
    gaze_noise_time: float = parameter(
        1.0, "paper", "the time constant of the gaze noise (tau_xi)", unit="s", low=0.005, high=60
    )
    bias_offset: float = parameter(
        0.0,
        "paper",
        "the weight given to an option's value when the option gets none of the gaze (b0)",
        low=0,
        high=1,
    )
    bias_gain: float = parameter(
        1.0,
        "paper",
        "the extra weight given to an option's value when the option gets all of the gaze (b1)",
        low=0,
        high=2,
    )
    bias_floor: float = parameter(
        0.02,
        "ours",
        "a small amount added to the size of each gaze population's rate, so that their shares "
        "are defined at the start",
        low=0.001,
        high=1,
    )
    open_loop: bool = parameter(
        False,
        "ours",
        "whether to weigh both values as if gaze were shared evenly, so that gaze still moves but "
        "does not affect the choice",
    )
    commit_level: float = parameter(
        2.0,
        "ours",
        "the lead of one decision population over the other that marks commit_ms; the default is "
        "3.5 s.d. of the noise in that lead",
        low=0.01,
        high=1e6,
    )

    @property
    def weighting(self) -> tuple[float, float]:
        """A value's weight is the first of these, plus the second times its share of gaze."""
        if self.open_loop:
            return self.bias_offset + self.bias_gain / 2, 0.0
        return self.bias_offset, self.bias_gain
