"""Whether the fitted model could have produced people's trials at all."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from nengo_gaze.errors import option
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.models.parts.fit_plan import Curve, FitPlan
from nengo_gaze.process import Array

LEVEL = 0.01
"""At most about this share of people who follow the model are said not to."""

NO_RESPONSE = "Share with no response"

_REPLICAS, _LEAST_IN_BIN, _NORMAL_FROM, _FEW_VALUES = 4000, 5, 100, 12
_CLEAR = 9
"""A squared deviation that is a misfit by itself. The worst point is the farthest off of those."""


@dataclass(frozen=True)
class Misfit:
    """A curve that the model cannot produce, with people's value and its own at the worst point.

    For scatter, the values are the mean distance of a trial from the median at its x.
    """

    condition: str
    measure: str
    is_scatter: bool
    x_label: str
    x: Any
    people: float
    model: float
    advice: str

    @property
    def feature(self) -> str:
        """What is missed, as in "scatter in reaction time (ms)"."""
        return _feature(self.measure, self.is_scatter)

    @property
    def place(self) -> str:
        """Where the worst point is."""
        x = f"{self.x:.3g}" if isinstance(self.x, float) else self.x
        point = f"{_in_a_sentence(self.x_label)} {x}" if self.x_label else ""
        return ", ".join(filter(None, [self.condition, point]))

    @property
    def size(self) -> str:
        """The gap in the measure's own unit."""
        unit = "".join(re.findall(r" \((.*)\)$", self.measure)).replace("%", "points")
        gap = f"{float(f'{abs(self.model - self.people):.2g}'):g} {unit}".strip()
        is_more = self.model > self.people
        if self.is_scatter:
            return f"The model scatters {gap} too {'much' if is_more else 'little'}"
        return f"The model is {gap} too {'high' if is_more else 'low'}"

    def __str__(self) -> str:
        where = f" at {self.place}" if self.place else ""
        return f"{self.feature}{where}: people {self.people:.4g}, model {self.model:.4g}"


class _Feature(NamedTuple):
    """``trials`` has the columns ``x``, ``y``, ``tested`` and ``is_person``."""

    measure: str
    is_scatter: bool
    x_label: str
    centre: str
    trials: pd.DataFrame


def misfits(
    plan: FitPlan, people: TrialData, model: TrialData, free: Collection[str]
) -> list[Misfit]:
    """Each feature in which people lie beyond the model's own samples, in any condition."""
    made, features = model.by_condition(), []
    for condition, own in people.by_condition().items():
        theirs, ours = (tested_curves(plan, each) for each in (own, made[condition]))
        features += [(condition, f) for n in theirs for f in _features(n, theirs[n], ours[n])]
    rng, found = np.random.default_rng(0), []
    for condition, each in features:
        if worst := _worst_point(each, LEVEL / len(features), rng):
            advice = _advice(plan, _feature(each.measure, each.is_scatter), free)
            found.append(Misfit(condition, *each[:3], *worst, advice))
    return found


def tested_curves(plan: FitPlan, trials: TrialData) -> dict[str, Curve]:
    """The plan's curves, and the share of trials with no response."""
    answers = [name for name in (*plan.needs, "rt_ms") if name in trials.outputs]
    missed = trials.outputs[answers or list(trials.outputs)].isna().all(axis=1)
    silence = {NO_RESPONSE: Curve("", np.zeros(len(trials)), missed)}
    return plan.curves(trials.rows, trials.outputs) | silence


def of_one_trial(measure: str) -> str:
    """What a measure is the mean or the median of."""
    return re.sub("^(median|mean) ", "", _in_a_sentence(measure))


def _in_a_sentence(label: str) -> str:
    return label[:1].lower() + label[1:]


def _feature(measure: str, is_scatter: bool) -> str:
    return f"scatter in {of_one_trial(measure)}" if is_scatter else _in_a_sentence(measure)


def _advice(plan: FitPlan, feature: str, free: Collection[str]) -> str:
    known = next((names for words, names in plan.remedies.items() if words in feature), ())
    if more := [name for name in known if name not in free]:
        return (
            f"Try freeing {' and '.join(more)} too, with {option('free', [*free, *more])}. Then "
            "use compare to see whether the new fit predicts the held-out trials better."
        )
    return (
        "No other parameter is known to correct this misfit. If these trials mix different people "
        f"or conditions, separate them with the option {option('by')} or {option('vary')}. "
        "Otherwise fit another model, and compare the two fits."
    )


def _features(name: str, people: Curve, model: Curve) -> Iterator[_Feature]:
    """A curve's centre in each bin and, unless it has few values, its scatter about that."""
    trials = pd.concat(
        pd.DataFrame({"x": np.asarray(c.x), "y": np.asarray(c.y, float), "is_person": c is people})
        for c in (people, model)
    ).dropna(ignore_index=True)
    by_x = trials.groupby("x")["y"]
    tested = by_x.rank(pct=True) if people.centre == "median" else trials["y"]
    yield _Feature(name, False, people.x_label, people.centre, trials.assign(tested=tested))
    if trials["y"].nunique() > _FEW_VALUES:
        scatter = (trials["y"] - by_x.transform("median")).abs()
        ranks = scatter.rank(pct=True)  # so that a few lapses are no misfit
        yield _Feature(name, True, "", "mean", trials.assign(x=0, y=scatter, tested=ranks))


def _worst_point(
    feature: _Feature, level: float, rng: np.random.Generator
) -> tuple[Any, float, float] | None:
    """Its x and both values, if the squared deviations over all bins fail a permutation test."""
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
    clear = [x for x, each in deviations.items() if each >= min(_CLEAR, max(deviations.values()))]
    centres = trials.groupby(["x", "is_person"])["y"].agg(feature.centre).unstack().loc[clear]
    worst = (centres[True] - centres[False]).abs().idxmax()
    people, model = centres[True][worst], centres[False][worst]
    return worst.item() if isinstance(worst, np.generic) else worst, float(people), float(model)


def _sample_deviations(values: Array, count: int, rng: np.random.Generator) -> Array:
    if count >= _NORMAL_FROM and np.mean(values**4) < count / 10:
        return rng.chisquare(1, _REPLICAS)
    distinct, times = np.unique(values, return_counts=True)
    if len(distinct) < count:
        return (rng.multinomial(count, times / len(values), _REPLICAS) @ distinct) ** 2 / count
    return rng.choice(values, (_REPLICAS, count)).sum(axis=1) ** 2 / count
