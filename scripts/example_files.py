"""Writes the practice files in ``examples/``. No person or animal was recorded for any of them."""

from pathlib import Path

import numpy as np
import pandas as pd

import nengo_gaze

EXAMPLES = Path(__file__).parent.parent / "examples"
CENTRES_PX = {"left": 290, "right": 990}


def choices(n_trials: int, discount: float, seed: int) -> pd.DataFrame:
    """A row for each fixation of one simulated person who chooses between two snacks."""
    ratings = np.random.default_rng(seed).integers(0, 11, (n_trials, 2))
    design = pd.DataFrame(ratings, columns=["left_value", "right_value"])
    person = {"drift_gain": 0.0003, "noise": 0.022, "unfixated_discount": discount}
    params = person | {"transition_time": 0}
    made = nengo_gaze.simulate("addm", design, params=params, backend="equations", seed=seed)
    looks = made.fixations[["trial", "fixated", "fixation_ms"]]
    trials = made.trials[["left_value", "right_value", "choice", "rt_ms"]]
    return looks.join(trials, on="trial").round().convert_dtypes()


def eyelink() -> None:
    """As ``edf2asc -e`` writes it. Each trial starts with a look at a cross."""
    now, lines = 1000, ["** CONVERTED FROM nothing: these trials were simulated", "**"]
    for trial, looks in choices(200, 0.4, seed=1).groupby("trial"):
        first = looks.iloc[0]
        lines += [f"MSG\t{now} TRIALID {trial + 1}", f"START\t{now} \tRIGHT\tEVENTS"]
        for number, (side, x) in enumerate(CENTRES_PX.items(), 1):
            corners = f"{x - 150} 362 {x + 150} 662"
            lines += [f"MSG\t{now} !V IAREA RECTANGLE {number} {corners} {side}_snack"]
        lines += [f"EFIX R {now}\t{now + 499}\t500\t640\t512\t1000"]
        lines += [f"MSG\t{(now := now + 500)} OFFER_ON"]
        for side, length in zip(looks["fixated"], looks["fixation_ms"], strict=True):
            lines += [f"EFIX R {now}\t{now + length - 1}\t{length}\t{CENTRES_PX[side]}\t512\t1000"]
            now += length
        lines += [f"END\t{now} \tEVENTS"]
        told = {"left_rating": first.left_value, "right_rating": first.right_value}
        told |= {"key": {"left": "f", "right": "j"}[first.choice], "rt_ms": first.rt_ms}
        lines += [f"MSG\t{now} !V TRIAL_VAR {name} {value}" for name, value in told.items()]
        lines += [f"MSG\t{now} TRIAL_RESULT 0"]
        now += 1000
    (EXAMPLES / "snacks.asc").write_text("\n".join(lines) + "\n", "utf-8")


def groups() -> None:
    """Five people in each group, whose discounts lie around 0.25 and 0.7."""
    rng, people = np.random.default_rng(0), []
    for number, (group, mean) in enumerate(5 * [("hungry", 0.25)] + 5 * [("fed", 0.7)], 1):
        own = choices(150, rng.normal(mean, 0.08), seed=10 + number)
        people.append(own.assign(subject=f"p{number:02}", group=group))
    table = pd.concat(people).set_index(["subject", "group", "trial"])
    table.to_csv(EXAMPLES / "two-groups.csv")


def cells() -> None:
    """Four Poisson cells that fire more from 60 ms after a target comes on 10° to the right."""
    rng, times_ms = np.random.default_rng(0), np.arange(-200, 400)
    trials = pd.DataFrame({"trial": range(40), "target_azimuth_deg": [10, -10] * 20})
    response = np.interp(times_ms, [60, 80, 110, 200, 240], [0, 70, 50, 120, 0])
    spikes = [
        (f"cell{cell}", trial, time)
        for trial, azimuth in trials.to_numpy()
        for cell, gain in enumerate([0.6, 0.9, 1.1, 1.4], 1)
        for time in times_ms[rng.random(600) < gain * (8 + response * (azimuth > 0)) / 1000]
    ]
    table = pd.DataFrame(spikes, columns=["cell", "trial", "time_ms"])
    table.to_csv(EXAMPLES / "cells-spikes.csv", index=False)
    trials = trials.assign(start_ms=-200, stop_ms=400)
    trials.to_csv(EXAMPLES / "cells-trials.csv", index=False)


if __name__ == "__main__":
    for make in (eyelink, groups, cells):
        make()
