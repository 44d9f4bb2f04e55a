"""Fits the young and the old people of Plomecka and colleagues (2020), and checks the spikes.

The check simulates fresh trials with each group's stored parameters.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import nengo_gaze
from nengo_gaze import Light, Task

TARGET_DEG = 8
TASK = Task(
    Light("fixation", role="hold", on_ms=-500, off_ms=0),
    Light("target", role="role", azimuth_deg="target_azimuth_deg"),
    end_ms=800,
)
FIT = {"colliculus": {"task": TASK, "free": "ramp_rate,ramp_spread,away_time,caution"}}


def with_places(trials: pd.DataFrame) -> pd.DataFrame:
    """The colliculus needs to know where the target was, and where the eye went."""
    target = np.where(trials["stimulus_side"] == "right", TARGET_DEG, -TARGET_DEG)
    is_pro = trials["task"] == "pro"
    return trials[["age_group", "trial", "rt_ms"]].assign(
        role=np.where(is_pro, "look", "away"),
        target_azimuth_deg=target,
        saccade_azimuth_deg=np.where(is_pro == trials["correct"], target, -target),
    )


def simulated(model: str, params: dict, network_seed: int) -> pd.DataFrame:
    """2,000 trials of each task in spikes, with the columns of the people's table."""
    design = pd.DataFrame(
        {"stimulus_side": ["left", "right"] * 2, "task": np.repeat(["anti", "pro"], 2)}
    )
    options = {"repeats": 1000, "seed": 301, "network_seed": network_seed}
    if model == "antisaccade":
        params = params | {"await_correction": False}
        return nengo_gaze.simulate(
            model, design.assign(deadline_ms=800), params=params, **options
        ).trials
    design = design.assign(
        role=["away"] * 2 + ["look"] * 2, target_azimuth_deg=[-TARGET_DEG, TARGET_DEG] * 2
    )
    trials = nengo_gaze.simulate(model, design, task=TASK, params=params, **options).trials
    toward = trials["saccade_azimuth_deg"] * trials["target_azimuth_deg"] > 0
    return trials.assign(correct=toward == (trials["task"] == "pro"))


def measures(trials: pd.DataFrame) -> dict[str, float]:
    """Errors in percent, and times in ms."""
    trials = trials.dropna(subset="rt_ms").astype({"correct": bool})
    anti, pro = (trials[trials["task"] == task] for task in ("anti", "pro"))
    correct = anti["rt_ms"][anti["correct"]]
    return {
        "anti errors": 100 * (~anti["correct"]).mean(),
        "anti": correct.median(),
        "error": anti["rt_ms"][~anti["correct"]].median(),
        "pro": pro["rt_ms"][pro["correct"]].median(),
        "anti IQR": np.ptp(correct.quantile([0.25, 0.75])),
        "pro errors": 100 * (~pro["correct"]).mean(),
    }


def main() -> None:
    """Print the parameters, and each group beside its spikes on two network seeds."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", choices=["antisaccade", "colliculus"])
    parser.add_argument("table", type=Path)
    parser.add_argument("--out", type=Path, help="keep the fit here")
    arguments = parser.parse_args()
    model, people = arguments.model, pd.read_csv(arguments.table)
    table = with_places(people) if model == "colliculus" else people
    fitted = nengo_gaze.fit(model, table, by="age_group", out=arguments.out, **FIT.get(model, {}))
    print(
        fitted.scores.query("kind in ('parameter', 'tuned')").to_string(),
        *fitted.warnings,
        sep="\n",
    )
    rows = {}
    for group, own in people.groupby("age_group"):
        rows[group, "people"] = measures(own)
        for seed in (0, 301):
            rows[group, f"network seed {seed}"] = measures(
                simulated(model, fitted.params_of(group), seed)
            )
    print(pd.DataFrame(rows).T.round(1).to_string())


if __name__ == "__main__":
    main()
