"""One set of parameters for every figure."""

from dataclasses import dataclass

from nengo_gaze.parameters import Parameters, parameter


def _gain(default: float, meaning: str, unit: str = "") -> float:
    return parameter(default, "ours", meaning, unit=unit, low=0, high=100)


@dataclass(frozen=True)
class ActionFieldsParameters(Parameters):
    """The paper's symbol follows each meaning. ``paper`` also marks the authors' code's values."""

    weights: str = parameter(
        "trained",
        "ours",
        "the learned weights to use: trained, untrained, or a file that training wrote",
    )
    learner: int = parameter(
        0, "ours", "which learner's weights to use, if the file holds several", low=0
    )
    reach_only: bool = parameter(
        False,
        "paper",
        "whether to use the simpler model of Fig 2, which has no cue and plans no eye movements",
    )

    time_constant: float = parameter(
        0.025, "paper", "the time constant of the neural fields (tau)", unit="s", low=0.01, high=0.2
    )
    resting_level: float = parameter(
        -5.0, "paper", "the resting level of the neural fields (h)", low=-10, high=-3
    )
    width: float = parameter(
        6.5,
        "ours",
        "the width (s.d.) of each target's bump of input, of the local excitation and of the "
        "noise's smoothing",
        unit="deg",
        low=3,
        high=20,
    )
    spatial_input: float = _gain(7.8, "the height of a target's bump in a spatial field")
    reward_input: float = _gain(36.0, "the height of the best target's bump in a reward field")
    excitation: float = _gain(
        9.8, "the total strength of the local excitation in a motor field (c_exc)"
    )
    inhibition: float = _gain(
        0.33, "the strength of the inhibition within a motor field (c_inh)", "1/deg"
    )
    effector_inhibition: float = _gain(
        0.375,
        "the strength of the inhibition between the eye's and the hand's motor fields",
        "1/deg",
    )
    spatial_gain: float = _gain(
        3.35, "the strength of the input from a spatial field to its motor field"
    )
    reward_gain: float = _gain(
        1.85, "the strength of the input from a reward field to its motor field"
    )
    cost_gain: float = _gain(
        1.7, "the strength of the inhibition of a motor field by its cost field"
    )
    cue_gain: float = _gain(
        2.55,
        "the strength of the input from the cue neurons to the motor fields, when the learned "
        "weight is 1",
    )
    motor_noise: float = _gain(0.09, "the s.d. of the noise in a motor field's potential")

    onset_threshold: float = parameter(
        0.605,
        "ours",
        "the motor field activity that starts a movement (gamma); at 2, no movement ever starts",
        low=0.01,
        high=2,
    )
    eye_policy_threshold: float = parameter(
        0.57,
        "ours",
        "the activity above which a site's saccade plan contributes to the eye's movement",
        low=0.01,
        high=1,
    )
    hand_policy_threshold: float = parameter(
        0.05,
        "paper",
        "the activity above which a site's reach plan contributes to the hand's movement",
        low=0.01,
        high=1,
    )
    replan_interval: float = parameter(
        0.05,
        "paper",
        "the time between updates of the movement plan (k = 10 steps of 5 ms)",
        unit="s",
        low=0.005,
        high=0.1,
    )
    eye_noise: float = parameter(
        0.01,
        "paper",
        "the s.d. of the noise in a command to the eye, as a multiple of the command's size",
        low=0,
        high=5,
    )
    hand_noise: float = parameter(
        1.5,
        "paper",
        "the s.d. of the noise in a command to the hand, as a multiple of the command's size",
        low=0,
        high=5,
    )
    half_cost_distance: float = parameter(
        30.0,
        "ours",
        "the distance at which the cost of a movement activates a cost field to half of its "
        "maximum",
        unit="cm",
        low=5,
        high=200,
    )
    contact_radius: float = parameter(
        5.0,
        "paper",
        "how near an effector must come to a target to touch it",
        unit="cm",
        low=0.5,
        high=5,
    )
    response_window: float = parameter(
        2.5,
        "ours",
        "how long a trial waits for a response after the cue and the targets have appeared",
        unit="s",
        low=0.01,
        high=60,
    )

    cue_learning_rate: float = _gain(0.02, "the learning rate of the cue weights (alpha_cue)")
    reward_learning_rate: float = _gain(0.008, "the learning rate of the reward map (alpha_reward)")
