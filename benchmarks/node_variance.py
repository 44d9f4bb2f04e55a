"""Measures how much of the variance in a model's times comes from its nodes, and not its neurons.

One row is repeated with all noise on, and again with each source of it off. A source's share is the
part of the variance that goes with it. Sources interact, so their shares need not add up.
"""

import argparse
from typing import Any, NamedTuple

import pandas as pd

import nengo_gaze


class Case(NamedTuple):
    """A trial, and the parameters that switch off each source of noise."""

    row: dict[str, Any]
    sources: dict[str, dict[str, Any]]
    time: str = "rt_ms"


VALUES = {"left_value": 6, "right_value": 2}
CASES = {
    "audiovisual": Case({"visual_azimuth_deg": 10, "auditory_azimuth_deg": 12}, {}),
    "closed-loop": Case(
        VALUES,
        {"decision noise": {"decision_noise": 0}, "gaze noise": {"gaze_noise": 0}},
        "commit_ms",
    ),
    "addm": Case(
        VALUES,
        {"evidence noise": {"noise": 0}, "looks": {"fixation_spread": 0, "left_first": 1}},
    ),
    "antisaccade": Case(
        {"stimulus_side": "left"},
        {
            "slopes": {"reactive_spread_factor": 0, "planned_spread_factor": 0},
            "field noise": {"field_noise": 0},
        },
    ),
    "action-fields": Case(
        {
            "target_1_azimuth_deg": -30,
            "target_2_azimuth_deg": 30,
            "target_1_reward": 3,
            "cue": "hand",
        },
        {"field noise": {"motor_noise": 0}},
    ),
    "agent": Case(
        VALUES | {"auditory_azimuth_deg": -15},
        {"evidence noise": {"noise": 0}, "gaze noise": {"gaze_noise": 0}},
    ),
    "colliculus": Case({"target_azimuth_deg": 10}, {"the slow noise": {"ramp_spread": 0}}),
}


def main() -> None:
    """Print the s.d. of times without each source, and that source's share of the variance."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=list(CASES))
    parser.add_argument("--trials", type=int, default=200)
    parser.add_argument("--seed", type=int, default=101)
    arguments = parser.parse_args()
    options = {"repeats": arguments.trials, "seed": arguments.seed, "network_seed": arguments.seed}
    for model in arguments.models:
        case, variances = CASES[model], {}
        every = {name: value for each in case.sources.values() for name, value in each.items()}
        for name, params in ({"nothing": {}} | case.sources | {"all of them": every}).items():
            trials = nengo_gaze.simulate(
                model, pd.DataFrame([case.row]), params=params, **options
            ).trials
            times = trials[case.time].dropna().astype(float)
            variances[name] = times.var()
            share = 1 - variances[name] / variances["nothing"]
            print(f"{model} without {name}: n {len(times)}, s.d. {times.std():.1f} ms, {share:.1%}")


if __name__ == "__main__":
    main()
