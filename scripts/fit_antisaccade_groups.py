"""Fits the antisaccade groups in spikes, and prints the values for ``groups.FITS``.

With ramps, the last line is ``person.SLOPES``.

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
from nengo_gaze.models.antisaccade.model import SPEED_COLUMNS
from nengo_gaze.models.antisaccade.paper import person

TRIAL_SEED = 9000
"""No check uses this seed."""

N_TRIALS = 8192
SCALES = {"ramps": (np.log, np.exp), "cortex": (lambda g: -1 / g, lambda x: -1 / x)}
"""To and from a scale on which behaviour changes about evenly."""

SPEEDS = {"ramps": [(0.05, 4), (0.1, 4)], "cortex": [(0.05, groups.MOST_CONDUCTANCE), (0.055, 0.5)]}
"""Slower inputs than these never fire a saccade."""

BOUNDS = {
    "ramps": [(0, 1), (0.02, 1.2), (0.2, 2), (0.03, 0.8)],
    "cortex": [(0.02, 0.4), (0.005, 1), (0.05, 0.4), (0.005, 0.15)],
}
TARGETS = (*groups.PEOPLE, person.ANTISACCADES)
CANDIDATE_DRAWS = norm.ppf(qmc.Sobol(2, seed=1).random(2048))


def simulated(drive: str) -> tuple[KDTree, np.ndarray]:
    """Trials spread evenly over the scaled speeds, and what each did."""
    scaled, unscaled = SCALES[drive]
    places = qmc.scale(qmc.Sobol(2, seed=0).random(N_TRIALS), *scaled(np.transpose(SPEEDS[drive])))
    table = pd.DataFrame(unscaled(places), columns=SPEED_COLUMNS[drive])
    table["stimulus_side"] = np.random.default_rng(0).choice(SIDES, len(table))
    result = nengo_gaze.simulate("antisaccade", table, seed=TRIAL_SEED, params={"drive": drive})
    outcomes = result.trials[["correct", "rt_ms", "corrected"]].astype(float).to_numpy()
    return KDTree(places), outcomes


def fit(drive: str, group: int, tree: KDTree, outcomes: np.ndarray) -> tuple[float, ...]:
    """The mean and s.d. of the reactive and of the planned speed."""
    centre = np.median if group else np.mean

    def loss(values: np.ndarray) -> float:
        speeds = groups.speeds(drive, values[::2], values[1::2], CANDIDATE_DRAWS)
        nearest = tree.query(SCALES[drive][0](np.clip(speeds, *np.transpose(SPEEDS[drive]))))[1]
        correct, rt, corrected = outcomes[nearest].T
        right, wrong = rt[correct == 1], rt[correct == 0]
        if min(len(right), len(wrong)) < 10:
            return 1e9
        measured = centre(right), centre(wrong), 100 * len(wrong) / (len(right) + len(wrong))
        misses = np.subtract(measured, TARGETS[group]) / [3, 3, 1]
        spreads = np.subtract([right.std(), wrong.std()], groups.WITHIN_SUBJECT_SD_MS) / 20
        uncorrected = (1 - np.nanmean(corrected)) / (0.2 if group else 0.03)
        unanswered = np.isnan(rt).mean() / 0.02
        # The fourth power shares a large miss out among the three.
        return np.sum(misses**2 + misses**4) + np.sum(spreads**2) + uncorrected**2 + unanswered**2

    best = differential_evolution(loss, BOUNDS[drive], maxiter=40, popsize=10, seed=0, polish=False)
    return tuple(best.x.round(3).tolist())


def main() -> None:
    """Fit all groups for one drive."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("drive", choices=list(SCALES))
    drive = parser.parse_args().drive
    trials = simulated(drive)
    for group in range(len(TARGETS if drive == "ramps" else groups.PEOPLE)):
        print(f"{fit(drive, group, *trials)},", flush=True)


if __name__ == "__main__":
    main()
