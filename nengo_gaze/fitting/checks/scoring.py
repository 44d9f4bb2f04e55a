"""How near a fitted model comes to the trials that were held out."""

import hashlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.fitting.bins import UNCOUNTED, Bins
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.models.parts.fit_plan import Curve, FitPlan
from nengo_gaze.process import Array

_MEDIAN_ERROR = 1.2533
"""A median's standard error as a multiple of the mean's, for normal data."""

_SPLITS = 20


def curve_points(plan: FitPlan, sources: Mapping[str, TrialData]) -> list[dict[str, Any]]:
    """Each point of each measure, for each source of trials."""
    return [
        {"measure": measure, "x_label": curve.x_label, "source": source} | point
        for source, trials in sources.items()
        for measure, curve in plan.curves(trials.rows, trials.outputs).items()
        for point in _points(curve)
    ]


def _points(curve: Curve) -> list[dict[str, Any]]:
    by_x = pd.Series(np.asarray(curve.y, dtype=float)).groupby(np.asarray(curve.x))
    error = by_x.sem().fillna(0) * (_MEDIAN_ERROR if curve.centre == "median" else 1)
    points = pd.DataFrame({"y": by_x.agg(curve.centre), "error": error, "n": by_x.count()})
    return points.dropna().rename_axis("x").reset_index().round(5).to_dict("records")


def weighted_gap(one: Any, other: Any, n_trials: Any) -> float:
    """The root mean square gap between two curves, in which each trial counts alike."""
    squares = (np.asarray(one, dtype=float) - np.asarray(other, dtype=float)) ** 2
    known = ~np.isnan(squares)
    if not known.any():
        return np.nan
    return float(np.sqrt(np.average(squares[known], weights=np.asarray(n_trials)[known])))


def halves(plan: FitPlan, people: TrialData) -> dict[str, float]:
    """For each measure, the usual gap between two random halves of people's own trials."""
    gaps, rng = {}, np.random.default_rng(0)
    sides = rng.permuted(np.tile(np.arange(len(people)) % 2, (_SPLITS, 1)), axis=1)
    keys = [np.repeat(np.arange(_SPLITS), len(people)), sides.ravel()]
    for measure, curve in plan.curves(people.rows, people.outputs).items():
        x, y = pd.factorize(np.asarray(curve.x))[0], np.asarray(curve.y, dtype=float)
        repeated = pd.Series(np.tile(np.where(x < 0, np.nan, y), _SPLITS))
        grouped = repeated.groupby([*keys, np.tile(x, _SPLITS)])
        centres, counts = (each.unstack(1) for each in (grouped.agg(curve.centre), grouped.count()))
        gap = weighted_gap(centres[0], centres[1], counts[0])
        if not np.isnan(gap):
            gaps[measure] = round(gap, 5)
    return gaps


def bin_scores(plan: FitPlan, people: TrialData, model: TrialData) -> tuple[Array, list[str]]:
    """For each trial and factor, the log of the share of the model's trials in the same bin.

    Each factor also gets a name, which it shares with any that sorts these trials alike.
    """
    bins, made = Bins(plan), model.by_condition()
    placed = bins.of(people)
    scores = np.zeros(placed.shape)
    for condition, own in people.condition_rows().items():
        counts = 0.5 + (bins.counts(bins.of(made[condition])) if condition in made else 0)
        counts = np.broadcast_to(counts, bins.size)
        scores[own] = np.log(counts / bins.block_totals(counts))[placed[own]]
    patterns = [pd.factorize(each)[0].astype(np.int64).tobytes() for each in placed.T]
    names = [hashlib.sha256(each).hexdigest()[:12] for each in patterns]
    return np.where(placed == UNCOUNTED, 0, scores), names
