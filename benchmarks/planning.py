"""Checks a plan at one size against whole fits of people from an independent random walk."""

import argparse
import time

import numpy as np
import pandas as pd
import walkers

import nengo_gaze
from nengo_gaze.models import find_model

DISCOUNT, VALUES = "unfixated_discount", (0.3, 0.5)


def fitted_study(number: int, n_trials: int) -> dict[str, float]:
    """One person's difference, from the command that a lab would run on its file."""
    design, rng = find_model("addm")().design(), np.random.default_rng(number)
    table = pd.concat(
        walkers.fixations(
            design.sample(n_trials, random_state=rng), 2 * number + block, unfixated_discount=value
        ).assign(block=block)
        for block, value in enumerate(VALUES)
    )
    options = {"backend": "equations", "hold_out": False, "columns": {"values": "as-given"}}
    fitted = nengo_gaze.fit("addm", table, vary={DISCOUNT: "block"}, **options)
    (found,) = fitted.groups["all"]["differences"].values()
    return {"study": number, **dict(zip(("estimate", "low", "high"), found, strict=True))}


def main() -> None:
    """Print the effect's row of a plan, and the same measures of whole fits."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=100)
    parser.add_argument("--studies", type=int, default=100)
    arguments = parser.parse_args()
    started = time.perf_counter()
    planned = nengo_gaze.plan("addm", effect={DISCOUNT: VALUES}, **vars(arguments))
    print(planned.table.dropna().to_string(), f"{time.perf_counter() - started:.0f} s", sep="\n")
    started = time.perf_counter()
    studies = pd.DataFrame(fitted_study(n, arguments.trials) for n in range(arguments.studies))
    about = planned.studies.iloc[0].drop(studies.columns)
    table = nengo_gaze.StudyPlan({}, studies.assign(**about)).table
    print(table.to_string(), f"{time.perf_counter() - started:.0f} s", sep="\n")


if __name__ == "__main__":
    main()
