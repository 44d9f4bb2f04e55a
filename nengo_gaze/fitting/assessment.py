"""Fits one group's trials, scores the fit, and says what to distrust."""

import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.fitting.imitation import Behaviour, imitate, on_equations, trial_count
from nengo_gaze.fitting.search import Estimate, Search, free_ranges
from nengo_gaze.models import Model
from nengo_gaze.models.fit_plan import Curve
from nengo_gaze.running.options import Options

_Z95 = 1.96
_EDGE, _TRADE_OFF, _VAGUE = 0.02, 0.9, 0.2
_TRIALS_PER_PARAMETER = 50
_MEDIAN_ERROR = 1.2533
"""A median's standard error as a multiple of the mean's, for normal data."""


@dataclass(frozen=True)
class Job:
    """All that decides one group's fit."""

    model: Model
    options: Options
    free: Sequence[str] | None
    fitted: Behaviour
    scored: Behaviour

    def alone(self) -> "Job":
        """The same job without a cluster, as a worker runs it."""
        return dataclasses.replace(self, options=dataclasses.replace(self.options, scheduler=None))

    def run(self) -> dict[str, Any]:
        """The group's entry in ``params.json``."""
        assert self.model.fit_plan is not None
        plan = self.model.fit_plan(self.model, self.fitted.rows, self.fitted.outputs)
        ranges = free_ranges(plan, self.free, self.options.params)
        estimate = Search(plan, ranges, self.options).run()

        params = {**self.options.params, **estimate.values()}
        seed = (self.options.seed + 1) % 2**31  # the search may have fitted its own noise a little
        fresh = dataclasses.replace(self.options, params=params, seed=seed)
        sources = {"people": self.scored}
        for options in [on_equations(fresh), fresh][: 1 + fresh.spiking]:
            name = "spikes" if options.spiking else "equations"
            count = trial_count(plan, len(self.scored), options.spiking)
            sources[name] = imitate(plan, options, self.scored, count)
        low, high = estimate.values(-_Z95), estimate.values(_Z95)
        return {
            "parameters": dataclasses.asdict(self.model.params.updated(params)),
            "intervals": {name: [low[name], high[name]] for name in ranges},
            "n_fitted": len(self.fitted),
            "n_scored": len(self.scored),
            "warnings": list(_warnings(estimate, len(self.fitted))),
            "curves": [
                {"measure": measure, "x_label": curve.x_label, "source": source} | point
                for source, trials in sources.items()
                for measure, curve in plan.curves(trials.rows, trials.outputs).items()
                for point in _points(curve)
            ],
        }


def _points(curve: Curve) -> list[dict[str, Any]]:
    by_x = pd.Series(np.asarray(curve.y, dtype=float)).groupby(np.asarray(curve.x))
    error = by_x.sem().fillna(0) * (_MEDIAN_ERROR if curve.centre == "median" else 1)
    points = pd.DataFrame({"y": by_x.agg(curve.centre), "error": error, "n": by_x.count()})
    return points.dropna().rename_axis("x").reset_index().round(5).to_dict("records")


def _warnings(estimate: Estimate, n_trials: int) -> Iterator[str]:
    names, errors = list(estimate.ranges), np.sqrt(np.diag(estimate.covariance))
    if n_trials < (least := _TRIALS_PER_PARAMETER * len(names)):
        yield f"{n_trials} trials are too few for {len(names)} parameters; aim for {least} or more."
    for (name, value), share, error in zip(
        estimate.values().items(), estimate.shares, errors, strict=True
    ):
        if min(share, 1 - share) < _EDGE:
            yield f"{name} is at its {'upper' if share > 0.5 else 'lower'} bound, near {value:.3g}."
        if error > _VAGUE:
            yield f"these trials say little about {name}."
    correlations = estimate.covariance / np.outer(errors, errors)
    for one, other in itertools.combinations(range(len(names)), 2):
        if abs(r := correlations[one, other]) > _TRADE_OFF:
            yield f"{names[one]} and {names[other]} trade off (r = {r:.2f})."
