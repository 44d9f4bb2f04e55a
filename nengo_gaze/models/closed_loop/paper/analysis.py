"""The paper's measures of choice and gaze, from a table of trials."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import least_squares, minimize
from scipy.special import expit, log_expit
from scipy.stats import linregress

from nengo_gaze.process import Array

PAPER_CHOICE = (-0.01, 0.48)
"""The paper's beta0 and beta1."""

PAPER_LOOKING = (-0.1, 1.11, 0.14, 0.35)
"""The paper's a0, a1, beta0' and beta1'."""


def measures(trials: pd.DataFrame, rows: pd.DataFrame | None = None) -> pd.DataFrame:
    """One row of numbers for each trial. ``rows`` has the values, if ``trials`` renames them.

    Between equal values, the right one counts as the best.
    """
    rows = trials if rows is None else rows
    difference = rows["right_value"] - rows["left_value"]
    chose, first, last = (
        is_right(trials[name]) for name in ("choice", "first_fixation", "last_fixation")
    )
    look_right = trials["right_dwell_ms"] / (trials["left_dwell_ms"] + trials["right_dwell_ms"])
    shifts = trials["n_shifts"].astype(float)
    to_right = (shifts + last - first) / 2  # shifts alternate in direction
    to_best = to_right.where(difference >= 0, shifts - to_right)
    return pd.DataFrame(
        {
            "left_value": rows["left_value"],
            "right_value": rows["right_value"],
            "difference": difference,
            "gap": difference.abs(),
            "chose_right": chose,
            "look_right": look_right,
            "look_best": look_right.where(difference >= 0, 1 - look_right),
            "last_right": last,
            "shifts": shifts,
            "to_right": to_right,
            "to_left": shifts - to_right,
            "to_best": to_best,
            "to_worst": shifts - to_best,
            "chose_last_seen": 1 - (chose - last).abs(),
        }
    )


def is_right(sides: pd.Series) -> pd.Series:
    """1 for right, 0 for left, and NaN for anything else."""
    return sides.astype(object).map({"left": 0.0, "right": 1.0}).astype(float)


def choice_curve(difference: ArrayLike, coefficients: ArrayLike = PAPER_CHOICE) -> Array:
    """The chance of choosing right, by right minus left value."""
    offset, gain = np.asarray(coefficients)
    return expit(offset + gain * np.asarray(difference))


def looking_curve(gap: ArrayLike, coefficients: ArrayLike = PAPER_LOOKING) -> Array:
    """The share of time on the best option, by the size of the value difference."""
    base, height, offset, gain = np.asarray(coefficients)
    return base + height * expit(offset + gain * np.asarray(gap))


def fit_choices(measured: pd.DataFrame) -> Array:
    """The coefficients of `choice_curve`, by maximum likelihood. NaN if nothing was chosen."""
    answered = measured.dropna(subset="chose_right")
    if answered.empty:
        return np.full(2, np.nan)
    sign = 2 * answered["chose_right"].to_numpy() - 1
    signed = sign * np.stack([np.ones(len(answered)), answered["difference"]])

    def cost(coefficients: Array) -> tuple[float, Array]:
        odds = coefficients @ signed
        return -log_expit(odds).mean(), -signed @ expit(-odds) / len(odds)

    return minimize(cost, np.zeros(2), jac=True).x


def choice_errors(measured: pd.DataFrame, coefficients: Array) -> Array:
    """The standard errors of what `fit_choices` gave."""
    difference = measured.dropna(subset="chose_right")["difference"].to_numpy(dtype=float)
    terms = np.stack([np.ones_like(difference), difference])
    chance = choice_curve(difference, coefficients)
    if not np.isfinite(coefficients).all():
        return np.full(2, np.nan)
    return np.sqrt(np.diag(np.linalg.pinv(terms * chance * (1 - chance) @ terms.T)))


def slope(x: ArrayLike, y: ArrayLike) -> tuple[float, float]:
    """A straight line's slope and its standard error, or NaN if there is no line to fit."""
    points = pd.DataFrame({"x": x, "y": y}, dtype=float).dropna()
    if len(points) < 3 or points["x"].nunique() == 1:
        return np.nan, np.nan
    line = linregress(points["x"], points["y"])
    return line.slope, line.stderr


def fit_looking(measured: pd.DataFrame) -> Array:
    """The coefficients of `looking_curve`, by least squares from the paper's."""
    by_gap = measured.groupby("gap")["look_best"].agg(["mean", "size"])
    weights = np.sqrt(by_gap["size"].to_numpy())  # as if fitted to single trials
    return least_squares(
        lambda guess: weights * (looking_curve(by_gap.index, guess) - by_gap["mean"].to_numpy()),
        PAPER_LOOKING,
    ).x


def fitted_looking(measured: pd.DataFrame) -> pd.DataFrame:
    """By gap, the ``share`` on the curve of `fit_looking`, and that share's standard ``error``."""
    by_gap = measured.groupby("gap")["look_best"].agg(["sem", "size"])
    gap, coefficients = by_gap.index.to_numpy(), fit_looking(measured)
    rise = choice_curve(gap, coefficients[2:])
    tangents = np.column_stack(
        [np.ones_like(rise), rise, rise * (1 - rise), gap * rise * (1 - rise)]
    )
    weights = np.sqrt(by_gap["size"].to_numpy())
    influence = tangents @ np.linalg.pinv(weights[:, None] * tangents) * weights
    error = np.linalg.norm(influence * by_gap["sem"].to_numpy(), axis=1)
    return pd.DataFrame({"share": looking_curve(gap, coefficients), "error": error}, index=gap)
