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
        "turns a value into drive; 15 over your top value gives the paper's range (alpha1)",
        low=0,
        high=1e6,
    )
    decision_time: float = parameter(
        0.1, "paper", "time constant of the decision pair (tau1)", unit="s", low=0.02, high=2
    )
    decision_self: float = parameter(
        0.05, "paper", "weight of a decision population on itself (w1_LL)", low=0, high=0.5
    )
    decision_cross: float = parameter(
        -1.0, "paper", "weight of a decision population on its rival (w1_LR)", low=-3, high=0
    )
    decision_noise: float = parameter(
        25.0,
        "ours",
        "s.d. of the decision noise, drawn every 0.1 ms; the paper prints 5 (sigma1)",
        low=0,
        high=100,
    )
    gaze_gain: float = parameter(
        0.1, "paper", "weight of the decision pair on the gaze pair (alpha2)", low=0, high=1
    )
    gaze_time: float = parameter(
        0.03, "paper", "time constant of the gaze pair (tau2)", unit="s", low=0.02, high=2
    )
    gaze_self: float = parameter(
        0.5, "paper", "weight of a gaze population on itself (w2_LL)", low=0, high=2
    )
    gaze_cross: float = parameter(
        -2.0, "paper", "weight of a gaze population on its rival (w2_LR)", low=-5, high=0
    )
    gaze_noise: float = parameter(
        0.08, "paper", "stationary s.d. of the slow gaze noise (sigma2)", low=0, high=2
    )
    gaze_noise_time: float = parameter(
        1.0, "paper", "time constant of the gaze noise (tau_xi)", unit="s", low=0.005, high=60
    )
    bias_offset: float = parameter(
        0.0, "paper", "weight of a value that gets no share of gaze (b0)", low=0, high=1
    )
    bias_gain: float = parameter(
        1.0, "paper", "further weight of a value that gets all of it (b1)", low=0, high=2
    )
    bias_floor: float = parameter(
        0.02,
        "ours",
        "added to the size of each gaze rate, so that their ratio exists at the start",
        low=0.001,
        high=1,
    )
    open_loop: bool = parameter(
        False, "ours", "weigh both values as if gaze were shared evenly; gaze still moves"
    )
    commit_level: float = parameter(
        2.0,
        "ours",
        "lead in the decision pair that marks commit_ms; 3.5 s.d. of its noise",
        low=0.01,
        high=1e6,
    )

    @property
    def weighting(self) -> tuple[float, float]:
        """A value's weight is the first of these, plus the second times its share of gaze."""
        if self.open_loop:
            return self.bias_offset + self.bias_gain / 2, 0.0
        return self.bias_offset, self.bias_gain
