"""Predictive bands: where people's curves would lie if the fitted model had made them."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import softmax

from nengo_gaze.fitting.checks.adequacy import NO_RESPONSE, tested_curves
from nengo_gaze.fitting.posterior.space import rounded
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.models.parts.fit_plan import REACTION_TIME, Curve, FitPlan
from nengo_gaze.process import Array

_PERCENTILES = (10, 30, 50, 70, 90)
_REPLICAS, _LEAST_FOR_QUANTILES, _MOST_KINDS = 400, 10, 4
_MOST_VALUES = 400
"""A larger simulated sample is summed up in so many runs of neighbouring values."""

_Samples = dict[str, pd.Series]
"""For people, the model and any spikes: the known values in order, under their trials' places."""


def panels(
    plan: FitPlan,
    sources: Mapping[str, TrialData],
    log_ratios: Array,
    scattered: Collection[str],
) -> Iterator[dict[str, Any]]:
    """For each condition its curves, and the quantiles of the reaction time and of ``scattered``.

    ``sources`` has ``people``, the ``model`` at its estimate, and any ``spikes``. ``log_ratios``
    says how much likelier each of the model's trials is at each of some posterior draws, so that
    resampling those trials stands in for simulating again.
    """
    rng, parts = np.random.default_rng(0), {n: each.by_condition() for n, each in sources.items()}
    for condition in parts["people"]:
        logs = log_ratios[:, sources["model"].condition_rows()[condition]]
        curves = {
            n: tested_curves(plan, own[condition]) for n, own in parts.items() if condition in own
        }
        timed = next((name for name in curves["people"] if REACTION_TIME in name.lower()), None)
        for measure, curve in curves["people"].items():
            own = {name: each[measure] for name, each in curves.items()}
            if measure == NO_RESPONSE and not any(np.any(each.y) for each in own.values()):
                continue
            about, by_x = {"condition": condition, "measure": measure}, _by_x(own)
            level = 0.5 if curve.centre == "median" else None
            points = [{"x": x} | _points(each, logs, [level], rng)[0] for x, each in by_x.items()]
            yield about | {"x_label": curve.x_label, "points": points}
            if measure == timed or measure in scattered:
                is_few = len(by_x) <= _MOST_KINDS and all(isinstance(x, str) for x in by_x)
                kinds = by_x if is_few else {"": {name: _known(c) for name, c in own.items()}}
                yield from (about | each for each in _quantile_panels(kinds, logs, rng))


def _quantile_panels(kinds: Mapping[str, _Samples], logs: Array, rng: Any) -> Iterator[dict]:
    for kind, samples in kinds.items():
        if len(samples["people"]) >= _LEAST_FOR_QUANTILES:
            found = _points(samples, logs, [each / 100 for each in _PERCENTILES], rng)
            points = [{"x": x} | each for x, each in zip(_PERCENTILES, found, strict=True)]
            yield {"x_label": "Percentile", "quantiles_of": kind, "points": points}


def _known(curve: Curve) -> pd.Series:
    values = pd.Series(np.asarray(curve.y, float))
    return values[pd.notna(np.asarray(curve.x))].dropna().sort_values(kind="stable")


def _by_x(curves: Mapping[str, Curve]) -> dict[Any, _Samples]:
    """Only at those x where people have trials."""
    found: dict[Any, _Samples] = {}
    for name, curve in curves.items():
        values = _known(curve)
        for x, own in values.groupby(np.asarray(curve.x)[values.index]):
            if name == "people" or x in found:
                found.setdefault(x.item() if isinstance(x, np.generic) else x, {})[name] = own
    return found


def _points(samples: _Samples, logs: Array, levels: list[Any], rng: Any) -> list[dict[str, float]]:
    """The band and each source's value at each level, which is a quantile or None for the mean."""
    count, samples = len(samples["people"]), {n: each for n, each in samples.items() if len(each)}
    replicas = _replicas(samples["model"], logs, count, rng) if "model" in samples else None
    points = []
    for level in levels:
        point = {
            n: v.mean() if level is None else np.quantile(v, level) for n, v in samples.items()
        }
        if replicas is not None:
            point["low"], point["high"] = np.quantile(_statistic(*replicas, level), [0.025, 0.975])
        points.append({name: rounded(value) for name, value in point.items()} | {"n": count})
    return points


def _replicas(values: pd.Series, logs: Array, count: int, rng: Any) -> tuple[Array, Array]:
    """Values in order, and how often each comes in each replica of ``count`` trials."""
    firsts = np.unique(np.linspace(0, len(values), _MOST_VALUES, endpoint=False).astype(int))
    if values.nunique() <= _MOST_VALUES:
        firsts = np.unique(values, return_index=True)[1]
    sizes = np.diff(firsts, append=len(values))
    shares = np.add.reduceat(softmax(logs[:, values.index], axis=1), firsts, axis=1)
    # The random factors allow for the simulated sample's own error, as in a Bayesian bootstrap.
    shares = shares[np.arange(_REPLICAS) % len(shares)]
    shares *= rng.gamma(sizes, 1 / sizes, shares.shape)
    counts = rng.multinomial(count, shares / shares.sum(axis=1, keepdims=True))
    return np.add.reduceat(values.to_numpy(), firsts) / sizes, counts


def _statistic(values: Array, counts: Array, level: float | None) -> Array:
    total = counts[0].sum()
    if level is None:
        return counts @ values / total
    below, place = counts.cumsum(axis=1), level * (total - 1)
    low, high = (values[(below <= rank).sum(axis=1)] for rank in (np.floor(place), np.ceil(place)))
    return low + (high - low) * (place % 1)
