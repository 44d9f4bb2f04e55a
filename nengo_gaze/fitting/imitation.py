"""Runs a model on the rows that people saw."""

import copy
import dataclasses
from dataclasses import dataclass

import numpy as np
import pandas as pd

from nengo_gaze import noise
from nengo_gaze.models.fit_plan import FitPlan
from nengo_gaze.process import Array
from nengo_gaze.running.building import build_equations
from nengo_gaze.running.options import Options
from nengo_gaze.running.simulation import Simulation, plan_trials


@dataclass(frozen=True)
class Behaviour:
    """Trials as numbers: their inputs, and the outputs that were recorded."""

    rows: pd.DataFrame
    outputs: pd.DataFrame

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, chosen: Array) -> "Behaviour":
        return Behaviour(
            *(each.iloc[chosen].reset_index(drop=True) for each in (self.rows, self.outputs))
        )


def trial_count(plan: FitPlan, n_people: int, spiking: bool) -> int:
    """Enough that a simulation's noise is small beside people's, as far as the plan affords."""
    if not spiking:
        return plan.n_simulated
    return min(plan.most_spiking or plan.n_simulated, max(4 * n_people, 200))


def chosen_rows(n_rows: int, count: int) -> tuple[Array, Array]:
    """Each trial's row and repeat: every row equally often, or a sample if they are too many."""
    if n_rows > 1.5 * count:
        return np.random.default_rng(0).choice(n_rows, count, replace=False), np.zeros(count, int)
    repeats = max(round(count / n_rows), 1)
    return np.divmod(np.arange(n_rows * repeats), repeats)


def imitate(
    plan: FitPlan, options: Options, people: Behaviour, count: int, stepwise: bool = False
) -> Behaviour:
    """About ``count`` model trials on people's rows. ``stepwise`` forgoes all that is coarse."""
    row, repeat = chosen_rows(len(people), count)
    rows, shortcuts = plan.hurried(people.rows.iloc[row].reset_index(drop=True))
    model = copy.copy(plan.model)
    options = dataclasses.replace(options, params={**options.params, **shortcuts})
    with Simulation(type(model), options) as simulation:
        model.params = simulation.model.params
        keys = noise.trial_keys(options.seed, row, repeat)
        quick = not (options.spiking or stepwise)
        coarse = plan.coarse_equations(model.params) if quick else None
        if quick and (solve := plan.solver(model.params)):
            reports = solve(model.settings(rows, keys), model.params)
        elif coarse or (quick and plan.stride > 1):
            equations = build_equations(model, options, plan.stride, equations=coarse)
            reports = equations.run(plan_trials(model, rows, keys), int).reports
        else:
            reports = simulation.reports(model, rows, keys)
    outcomes = model.outcomes(rows, reports)
    return Behaviour(
        rows, pd.DataFrame({name: outcomes[name] for name in people.outputs}, dtype=float)
    )


def on_equations(options: Options) -> Options:
    """The same options without neurons."""
    return dataclasses.replace(options, backend="equations", neurons=1, lesion={}, scheduler=None)
