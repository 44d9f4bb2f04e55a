"""The fit to counts: a search on the equations, then a correction in spikes."""

import dataclasses
import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.optimize import least_squares, lsq_linear

from nengo_gaze.errors import InputError, option
from nengo_gaze.fitting.checks import cautions
from nengo_gaze.fitting.checks.assessment import Estimate
from nengo_gaze.fitting.methods.base import Method
from nengo_gaze.fitting.methods.hellinger import HellingerDistance
from nengo_gaze.fitting.options import free_ranges, refuse_none_free
from nengo_gaze.fitting.posterior.space import ONLY
from nengo_gaze.fitting.study import Group, Study
from nengo_gaze.fitting.trials import (
    TrialData,
    chosen_rows,
    on_equations,
    simulate_trials,
    trial_count,
)
from nengo_gaze.models.parts.fit_plan import FitPlan, Range
from nengo_gaze.process import Array
from nengo_gaze.running.options import Options

_Z95 = 1.96

_PROBE = 0.06
"""The step for derivatives, as a share of a range. Smaller ones would measure noise."""

_WIDE_PROBE, _CLEAR_OF_NOISE = 0.15, 3
_MOST_STEPS, _SPIKING_ROUNDS, _LAG_TRIALS = 8, 2, 128


class Counts(Method):
    """For any model. It gives a best point with standard errors, and no posterior."""

    name, description = "counts", "a search that matches counts of trials"

    def groups(self, study: Study) -> dict[str, Group]:
        for keyword in ("vary", "pool", "prior"):
            if getattr(study.asked, keyword):
                raise InputError(
                    f"{option(keyword)} needs a posterior, which the counts method does not give. "
                    f"Use {option('method', 'auto')}. If the model has no noise, fit each group "
                    f"separately with {option('by')}."
                )
        return study.groups

    def estimate(self, group: Group) -> Estimate:
        plan, options = group.plan, group.options
        ranges = free_ranges(plan, group.free, options.params)
        refuse_none_free(ranges)
        shares, covariance = _Search(plan, ranges, options).run()
        errors = np.sqrt(np.diag(covariance))
        values, low, high = (
            _values(ranges, np.clip(shares + z * errors, 0, 1)) for z in (0, -_Z95, _Z95)
        )
        entry = {"estimates": values, "intervals": {n: [low[n], high[n]] for n in values}}
        warnings = cautions.of_estimate(values, shares, covariance, len(group.fitted))
        return Estimate({ONLY: values}, None, entry, list(warnings))


def _values(ranges: Mapping[str, Range], shares: Any) -> dict[str, float]:
    return {
        name: float(np.clip(float(f"{each.value(share):.5g}"), each.low, each.high))
        for (name, each), share in zip(ranges.items(), shares, strict=True)
    }


class _Search:
    """Every simulation has the same noise, so that only the parameters make a difference."""

    def __init__(self, plan: FitPlan, ranges: Mapping[str, Range], options: Options) -> None:
        self._plan, self._ranges, self._options = plan, ranges, options
        self._people = TrialData(plan.rows, plan.outputs)
        self._distance = HellingerDistance(plan.tallies(plan.rows, plan.outputs))
        self._lag_ms = 0.0
        self._on_equations = functools.cache(self._residuals)

    def run(self) -> tuple[Array, Array]:
        """The best share of each parameter's range for the backend, and their covariance."""
        shares = np.array([each.share(each.start) for each in self._ranges.values()])
        if self._options.spiking and "rt_ms" in self._people.outputs:
            self._lag_ms = self._lag(shares)
        # The optimiser's first steps scale with the point's size, so the box is moved off zero.
        found = least_squares(
            lambda point: self._on_equations(tuple(point - 1)),
            np.clip(shares, 0.01, 0.99) + 1,
            lambda point: self._jacobian(point - 1),
            bounds=(1, 2),
            ftol=0.03,
            xtol=0.004,
            max_nfev=_MOST_STEPS,
        )
        shares, jacobian = found.x - 1, self._steadied(found.x - 1, found.jac)
        if self._options.spiking:
            shares = self._corrected(shares, jacobian)
        return shares, self._covariance(jacobian)

    def _simulate(
        self, shares: Any, spiking: bool, count: int, stepwise: bool = False
    ) -> TrialData:
        options = self._options if spiking else on_equations(self._options)
        params = {**options.params, **_values(self._ranges, shares)}
        options = dataclasses.replace(options, params=params)
        return simulate_trials(self._plan, options, self._people, count, stepwise)

    def _lag(self, shares: Array) -> float:
        """Synapses delay the spikes' responses, so the search delays the equations' as much."""
        # Coarse equations have a lag of their own, and a solver draws other noise.
        spikes, equations = (
            self._simulate(shares, each, _LAG_TRIALS, stepwise=True) for each in (True, False)
        )
        delays = (spikes.outputs["rt_ms"] - equations.outputs["rt_ms"]).dropna()
        return float(delays.median()) if len(delays) else 0.0

    def _residuals(self, shares: Any, spiking: bool = False) -> Array:
        model = self._simulate(shares, spiking, trial_count(self._plan, len(self._people), spiking))
        if self._lag_ms and not spiking:
            model.outputs["rt_ms"] += self._lag_ms
        return self._distance.residuals(self._plan.tallies(model.rows, model.outputs))

    def _jacobian(self, shares: Array) -> Array:
        here = self._on_equations(tuple(shares))
        steps = np.diag(np.where(shares + _PROBE > 1, -_PROBE, _PROBE))
        return np.column_stack(
            [(self._on_equations(tuple(shares + step)) - here) / step.sum() for step in steps]
        )

    def _steadied(self, shares: Array, jacobian: Array) -> Array:
        """Measure weak effects again over a wider span, or noise would pass for information."""
        jacobian, size = jacobian.copy(), len(shares)
        n_model = len(chosen_rows(len(self._people), self._plan.n_simulated)[0])
        jitter = len(jacobian) * len(self._people) / n_model / _PROBE**2
        for index in np.flatnonzero(np.sum(jacobian**2, axis=0) < _CLEAR_OF_NOISE * jitter):
            low, high = (
                np.clip(shares + _WIDE_PROBE * k * np.eye(size)[index], 0, 1) for k in (-1, 1)
            )
            change = self._on_equations(tuple(high)) - self._on_equations(tuple(low))
            jacobian[:, index] = change / (high - low).sum()
        return jacobian

    def _corrected(self, shares: Array, jacobian: Array) -> Array:
        """Steps from the spikes' residuals and the equations' derivatives, kept while they help."""
        residuals = self._residuals(shares, spiking=True)
        for _ in range(_SPIKING_ROUNDS):
            reach = np.maximum(-shares, -0.2), np.minimum(1 - shares, 0.2)
            step = lsq_linear(jacobian, -residuals, reach).x
            if np.sum(residuals**2) - np.sum((residuals + jacobian @ step) ** 2) < 1:
                break  # less than a standard error
            tried = self._residuals(shares + step, spiking=True)
            if np.sum(tried**2) >= np.sum(residuals**2):
                break
            shares, residuals = shares + step, tried
        return shares

    def _covariance(self, jacobian: Array) -> Array:
        """The sandwich estimate, widened for the simulation's own noise."""
        # The identity stands for knowing only the range, if the trials say nothing.
        bread = np.linalg.inv(jacobian.T @ jacobian + np.eye(len(self._ranges)))
        pulls = self._distance.influences(jacobian)
        n_people = len(self._people)
        n_model = len(
            chosen_rows(n_people, trial_count(self._plan, n_people, self._options.spiking))[0]
        )
        meat = (1 + n_people / n_model) * pulls.T @ pulls + np.eye(len(self._ranges))
        return bread @ meat @ bread
