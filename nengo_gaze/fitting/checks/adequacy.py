"""Whether the fitted model could have produced people's trials at all."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.models.parts.fit_plan import Curve, FitPlan
from nengo_gaze.process import Array

LEVEL = 0.01
"""At most about this share of people who follow the model are said not to."""

_REPLICAS, _LEAST_IN_BIN, _NORMAL_FROM, _FEW_VALUES = 4000, 5, 100, 12


class _Feature(NamedTuple):
    """``trials`` has the columns ``x``, ``y``, ``tested`` and ``is_person``."""

    name: str
    x_label: str
    centre: str
    trials: pd.DataFrame


def misfits(plan: FitPlan, people: TrialData, model: TrialData) -> list[str]:
    """Each feature in which people lie beyond the model's own samples, with its worst point."""
    theirs, ours = (_curves(plan, each) for each in (people, model))
    features = [each for name in theirs for each in _features(name, theirs[name], ours[name])]
    rng = np.random.default_rng(0)
    return [found for each in features if (found := _misfit(each, LEVEL / len(features), rng))]


def _curves(plan: FitPlan, trials: TrialData) -> dict[str, Curve]:
    answers = [name for name in (*plan.needs, "rt_ms") if name in trials.outputs]
    missed = trials.outputs[answers or list(trials.outputs)].isna().all(axis=1)
    silence = {"Share with no response": Curve("", np.zeros(len(trials)), missed)}
    return plan.curves(trials.rows, trials.outputs) | silence


def _features(name: str, people: Curve, model: Curve) -> Iterator[_Feature]:
    """A curve's centre in each bin and, unless it has few values, its scatter about that."""
    trials = pd.concat(
        pd.DataFrame({"x": np.asarray(c.x), "y": np.asarray(c.y, float), "is_person": c is people})
        for c in (people, model)
    ).dropna(ignore_index=True)
    name, x_label = (text[:1].lower() + text[1:] for text in (name, people.x_label))
    by_x = trials.groupby("x")["y"]
    tested = by_x.rank(pct=True) if people.centre == "median" else trials["y"]
    yield _Feature(name, x_label, people.centre, trials.assign(tested=tested))
    if trials["y"].nunique() > _FEW_VALUES:
        scatter = (trials["y"] - by_x.transform("median")).abs()
        ranks = scatter.rank(pct=True)  # so that a few lapses are no misfit
        yield _Feature(
            f"scatter in {name}", "", "mean", trials.assign(x=0, y=scatter, tested=ranks)
        )


def _misfit(feature: _Feature, level: float, rng: np.random.Generator) -> str | None:
    """A permutation test of the squared deviations, summed over the bins."""
    deviations, replicas, trials = {}, np.zeros(_REPLICAS), feature.trials
    for x, own in trials.groupby("x"):
        values, is_person = own["tested"].to_numpy(), own["is_person"].to_numpy()
        count = int(is_person.sum())
        if min(count, len(own) - count) >= _LEAST_IN_BIN and np.ptp(values) > 0:
            values = (values - values.mean()) / values.std()
            deviations[x] = values[is_person].mean() ** 2 * count / (1 - count / len(own))
            replicas += _sample_deviations(values, count, rng)
    if not deviations or np.mean(replicas >= sum(deviations.values())) >= level:
        return None
    worst = max(deviations, key=deviations.__getitem__)
    model, people = trials[trials["x"] == worst].groupby("is_person")["y"].agg(feature.centre)
    place = f"{worst:.3g}" if isinstance(worst, float) else worst
    where = f" at {feature.x_label} {place}" if feature.x_label else ""
    return f"{feature.name}{where}: people {people:.4g}, model {model:.4g}"


def _sample_deviations(values: Array, count: int, rng: np.random.Generator) -> Array:
    if count >= _NORMAL_FROM and np.mean(values**4) < count / 10:
        return rng.chisquare(1, _REPLICAS)
    distinct, times = np.unique(values, return_counts=True)
    if len(distinct) < count:
        return (rng.multinomial(count, times / len(values), _REPLICAS) @ distinct) ** 2 / count
    return rng.choice(values, (_REPLICAS, count)).sum(axis=1) ** 2 / count
