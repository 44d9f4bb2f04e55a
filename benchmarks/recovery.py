"""Simulates people with known parameters, fits each, and prints how well those came back.

The people of `addm` come from walkers.py, with their single fixations. The others come from their
model's equations. All of a person's trials are fitted, on the equations.
"""

import argparse
import time

import numpy as np
import pandas as pd
import walkers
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
    "action-fields": {"reward_gain": (1, 3.5), "cost_gain": (0.7, 3)},
    "colliculus": {
        "ramp_rate": (15, 50),
        "ramp_spread": (0.1, 0.45),
        "caution": (0.25, 0.6),
        "fixation_drive": (4, 9),
        "saccade_gain": (0.85, 1.1),
    },
    "agent": {
        "drift_gain": (1e-4, 4e-4),
        "unfixated_discount": (0, 1),
        "noise": (0.014, 0.032),
        "feedback": (0.1, 1),
        "adaptation_time": (0.8, 3),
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
            table[f"target_{number}_reward"] = rng.choice([2, 3, 5], count)
            table[f"target_{number}_distance_cm"] = rng.choice([33, 35, 37], count)
        return table
    return pd.DataFrame(rng.integers(0, 11, (count, 2)), columns=["left_value", "right_value"])


def person(
    model: str, count: int, true: dict[str, float], seed: int, missed: float
) -> pd.DataFrame:
    """One person's file. A deadline cuts off the slowest ``missed`` share of such trials."""
    table = design(model, count, np.random.default_rng(seed))

    def trials(seed: int, deadline_ms: float) -> pd.DataFrame:
        if model == "addm":
            return walkers.fixations(table, seed, deadline_ms=deadline_ms, **true)
        timed = table.assign(deadline_ms=deadline_ms) if np.isfinite(deadline_ms) else table
        made = nengo_gaze.simulate(model, timed, backend="equations", params=true, seed=seed)
        return made.trials.drop(columns="repeat")

    deadline_ms = np.inf
    if missed:
        pilot = trials(seed + 10**6, np.inf)
        pilot = pilot.drop_duplicates("trial") if "trial" in pilot else pilot
        deadline_ms = pilot["rt_ms"].quantile(1 - missed).round()
    return trials(seed, deadline_ms)


def main() -> None:
    """Print each parameter's coverage, bias as a share of its range, and correlation."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", choices=list(TRUE_RANGES))
    parser.add_argument("--people", type=int, default=100)
    parser.add_argument("--trials", type=int, default=300)
    parser.add_argument("--missed", type=float, default=0, help="share that a deadline cuts off")
    parser.add_argument("--method", default="auto")
    arguments = parser.parse_args()
    model, ranges = arguments.model, pd.DataFrame(TRUE_RANGES[arguments.model])
    shares = qmc.LatinHypercube(ranges.shape[1], seed=0).random(arguments.people)
    truth = pd.DataFrame(qmc.scale(shares, *ranges.to_numpy()), columns=ranges.columns)
    table = pd.concat(
        person(model, arguments.trials, true.to_dict(), 1000 + n, arguments.missed).assign(
            subject=n
        )
        for n, true in truth.iterrows()
    )
    started = time.perf_counter()
    options = {"backend": "equations", "hold_out": False, "method": arguments.method}
    as_given = {"values": "as-given"} if "left_value" in table and model != "closed-loop" else {}
    fitted = nengo_gaze.fit(model, table, by="subject", columns=as_given, **options)
    print(*fitted.info["remarks"], f"{time.perf_counter() - started:.0f} s", sep="\n")
    rows = fitted.scores.query("kind == 'parameter'").astype({"group": int})
    found, low, high = (
        rows.pivot(index="group", columns="name", values=each) for each in ("value", "low", "high")
    )
    truth, span = truth[found.columns], ranges.diff().iloc[1]
    measures = {
        "coverage": ((low <= truth) & (truth <= high)).mean(),
        "bias": (found - truth).mean() / span,
        "width": (high - low).median() / span,
        "r": truth.corrwith(found),
    }
    print(pd.DataFrame(measures).round(3))
    for warning in ("cannot produce", "not converged", "say little about"):
        print(f"Warned '{warning}': {sum(warning in each for each in fitted.warnings)}")


if __name__ == "__main__":
    main()
