"""Simulates people with known parameters, fits each, and prints how well those came back.

People and fits both run on the equations, and all of a person's trials are fitted.
"""

import argparse

import numpy as np
import pandas as pd
from scipy.stats import qmc

import nengo_gaze

TRUE_RANGES = {
    "eye-head": {"head_share_horizontal": (0.1, 0.9), "head_share_vertical": (0.1, 0.9)},
    "addm": {"drift_gain": (1e-4, 5e-4), "unfixated_discount": (0, 1), "noise": (0.014, 0.032)},
    "closed-loop": {"value_gain": (0.3, 2)},
    "antisaccade": {
        "reactive_spread_factor": (0.5, 2),
        "planned_mean_factor": (0.6, 1.6),
        "planned_spread_factor": (0.4, 1.6),
        "reactive_ceiling": (51, 70),
    },
    "audiovisual": {
        "disparity_gain": (0.2, 0.7),
        "auditory_noise": (1, 8),
        "lapse_rate": (0, 0.5),
        "go_threshold": (0.06, 0.2),
        "non_decision_spread": (0.01, 0.08),
    },
    "action-fields": {"reward_gain": (0.3, 2), "cost_gain": (1, 7)},
    "colliculus": {"ramp_rate": (15, 50), "ramp_spread": (0.1, 0.45), "fixation_drive": (4, 9)},
    "agent": {
        "drift_gain": (1e-4, 4e-4),
        "unfixated_discount": (0, 1),
        "noise": (0.014, 0.032),
        "feedback": (0.1, 1),
        "adaptation": (1.5, 3.8),
        "adaptation_time": (0.8, 3),
        "gaze_noise": (0.15, 0.8),
    },
}


def design(model: str, count: int, rng: np.random.Generator) -> pd.DataFrame:
    """One person's trials."""
    if model == "eye-head":
        places = rng.uniform(-50, 50, (count, 2))
        return pd.DataFrame(places, columns=["target_azimuth_deg", "target_elevation_deg"])
    if model == "antisaccade":
        return pd.DataFrame({"stimulus_side": "left", "task": rng.choice(["anti", "pro"], count)})
    if model == "audiovisual":
        sounds = rng.choice([0, 3, 6, 9, 12, 18, 24, 36, np.nan], count) - 18
        return pd.DataFrame({"visual_azimuth_deg": -18, "auditory_azimuth_deg": sounds})
    if model == "colliculus":
        places, gaps = rng.choice([-12, -8, 8, 12], count), rng.choice([np.nan, 200], count)
        return pd.DataFrame({"target_azimuth_deg": places, "gap_ms": gaps})
    if model == "action-fields":
        table = pd.DataFrame({"cue": ["hand"] * count})
        for number, azimuth in ((1, -40), (2, 40)):
            table[f"target_{number}_azimuth_deg"] = azimuth
            table[f"target_{number}_reward"] = rng.choice([3, 4, 5], count)
            table[f"target_{number}_distance_cm"] = rng.choice([30, 35, 40], count)
        return table
    return pd.DataFrame(rng.integers(0, 11, (count, 2)), columns=["left_value", "right_value"])


def main() -> None:
    """Print each person as the fit ends, and then the correlations."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", choices=list(TRUE_RANGES))
    parser.add_argument("--people", type=int, default=20)
    parser.add_argument("--trials", type=int, default=500)
    arguments = parser.parse_args()
    model, ranges = arguments.model, TRUE_RANGES[arguments.model]
    shares = qmc.LatinHypercube(len(ranges), seed=0).random(arguments.people)
    truth = pd.DataFrame(qmc.scale(shares, *np.transpose([*ranges.values()])), columns=[*ranges])
    found, covered = truth * np.nan, truth > np.inf
    for person, true in truth.iterrows():
        table = design(model, arguments.trials, np.random.default_rng(person))
        options = {"backend": "equations", "params": true.to_dict(), "seed": 1000 + person}
        trials = nengo_gaze.simulate(model, table, **options).trials.drop(columns="repeat")
        entry = nengo_gaze.fit(model, trials, backend="equations", hold_out=False).groups["all"]
        for name, value in true.items():
            low, high = entry["intervals"][name]
            found.loc[person, name] = entry["parameters"][name]
            covered.loc[person, name] = low <= value <= high
        print(
            person,
            *(f"{a:.3g}>{b:.3g}" for a, b in zip(true, found.loc[person], strict=True)),
            flush=True,
        )
    print(
        pd.DataFrame({"r": truth.corrwith(found), "within the interval": covered.mean()}).round(3)
    )


if __name__ == "__main__":
    main()
