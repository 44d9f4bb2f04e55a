"""Fits the antisaccade groups in spikes, and prints the values for ``groups.FITS``.

What a trial does depends on little but the speeds of its two inputs. So one wide set
of speeds is simulated, and a candidate's trials are looked up in it by nearest neighbour.
Three numbers per group cannot fix four parameters, so the fit also leans towards the
paper's spread of reaction times, corrected errors and few trials without a response.
"""

import argparse

import numpy as np
import pandas as pd
from scipy.optimize import differential_evolution
from scipy.spatial import KDTree
from scipy.stats import norm, qmc

import nengo_gaze
from nengo_gaze.models.antisaccade import groups
from nengo_gaze.models.antisaccade.layout import SIDES
from nengo_gaze.models.antisaccade.task import SPEED_COLUMNS

TRIAL_SEED = 9000
"""No check uses this seed."""

TRIALS = {"ramps": 8192, "cortex": 4096}
SPEEDS = {"ramps": [(0.05, 4), (0.1, 4)], "cortex": [groups.CONDUCTANCE_RANGE] * 2}
BOUNDS = {
    "ramps": [(0, 1), (0.02, 1.2), (0.2, 2), (0.03, 0.8)],
    "cortex": [(0, 0.2), (0.005, 0.2), (0.05, 0.24), (0.005, 0.08)],
}
CANDIDATE_DRAWS = norm.ppf(qmc.Sobol(2, seed=1).random(2048))


def simulated(drive: str) -> tuple[KDTree, np.ndarray]:
    """Trials spread evenly over the logarithms of the speeds, and what each did."""
    speeds = np.exp(qmc.scale(qmc.Sobol(2, seed=0).random(TRIALS[drive]), *np.log(SPEEDS[drive]).T))
    table = pd.DataFrame(speeds, columns=SPEED_COLUMNS[drive])
    table["stimulus_side"] = np.random.default_rng(0).choice(SIDES, len(table))
    result = nengo_gaze.simulate("antisaccade", table, seed=TRIAL_SEED, params={"drive": drive})
    outcomes = result.trials[["correct", "rt_ms", "corrected"]].astype(float).to_numpy()
    return KDTree(np.log(speeds)), outcomes


def fit(drive: str, group: int, tree: KDTree, outcomes: np.ndarray) -> tuple[float, ...]:
    """The mean and s.d. of the reactive and of the planned speed."""
    centre = np.median if group else np.mean

    def loss(values: np.ndarray) -> float:
        speeds = groups.speeds(drive, values[::2] + values[1::2] * CANDIDATE_DRAWS)
        nearest = tree.query(np.log(np.clip(speeds, *np.transpose(SPEEDS[drive]))))[1]
        correct, rt, corrected = outcomes[nearest].T
        right, wrong = rt[correct == 1], rt[correct == 0]
        if min(len(right), len(wrong)) < 10:
            return 1e9
        measured = centre(right), centre(wrong), 100 * len(wrong) / (len(right) + len(wrong))
        misses = np.subtract(measured, groups.PEOPLE[group]) / [3, 3, 1]
        spreads = np.subtract([right.std(), wrong.std()], groups.WITHIN_SUBJECT_SD_MS) / 20
        uncorrected = (1 - np.nanmean(corrected)) / (0.2 if group else 0.03)
        unanswered = np.isnan(rt).mean() / 0.02
        return np.sum(misses**2) + np.sum(spreads**2) + uncorrected**2 + unanswered**2

    best = differential_evolution(loss, BOUNDS[drive], maxiter=40, popsize=10, seed=0, polish=False)
    return tuple(best.x.round(3).tolist())


def main() -> None:
    """Fit all groups for one drive."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("drive", choices=list(TRIALS))
    drive = parser.parse_args().drive
    trials = simulated(drive)
    for group in range(len(groups.PEOPLE)):
        print(f"{fit(drive, group, *trials)},", flush=True)


if __name__ == "__main__":
    main()
