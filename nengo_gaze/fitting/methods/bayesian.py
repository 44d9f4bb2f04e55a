"""What the methods with a posterior share: priors, sampling and the summary of draws."""

import dataclasses
import functools
import itertools
from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.special import ndtr

from nengo_gaze.fitting.checks import cautions
from nengo_gaze.fitting.checks.assessment import Estimate
from nengo_gaze.fitting.methods import tuning
from nengo_gaze.fitting.methods.base import Method
from nengo_gaze.fitting.options import free_ranges, refuse_none_free
from nengo_gaze.fitting.posterior.density import LogLikelihood, Posterior
from nengo_gaze.fitting.posterior.priors import Prior
from nengo_gaze.fitting.posterior.sampling import N_DRAWS, Draws, sample
from nengo_gaze.fitting.posterior.space import Space, rounded
from nengo_gaze.fitting.study import Group, Study
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.process import Array

POINTWISE = "log_likelihood"
"""The array with a number for each chain, draw and fitted trial."""

_PREDICTIVE_DRAWS, _MOST_LOG_RATIO = 25, 2.0
_MOST_POINTWISE, _MOST_THINNING = 1_600_000, 8
"""Draws of a chain times trials: 50 MB for eight chains. A larger table keeps fewer draws."""


class BayesianMethod(Method):
    """A subclass gives the likelihood."""

    _thinning = 1

    def prepare(self, study: Study, groups: dict[str, Group]) -> dict[str, Group]:
        self._thinning = thinning(len(study.whole.fitted))
        return groups

    @abstractmethod
    def likelihood_of(self, group: Group) -> Callable[[TrialData], LogLikelihood]:
        """For the group's own trials, or any that are simulated for it."""

    def posterior(self, group: Group, trials: TrialData) -> Posterior:
        """Over the group's space."""
        assert group.space is not None
        return Posterior(group.space, self.likelihood_of(group), trials)

    def trial_scores(self, group: Group, draws: Draws) -> dict[str, Array]:
        """Arrays with numbers for each trial."""
        posterior = self.posterior(group, group.fitted)

        def of_chain(points: Array) -> Array:
            distinct, places = np.unique(points, axis=0, return_inverse=True)
            return posterior.of_trials(distinct).astype(np.float32)[places.ravel()]

        return {
            POINTWISE: np.array([of_chain(each) for each in draws.points[:, :: self._thinning]])
        }

    def like_equations(self, group: Group, draws: Draws) -> Array:
        """The point at which the spikes behave as the equations do at the draws' centre."""
        return tuning.like_equations(group, draws, functools.partial(self.posterior, group))

    def for_spikes(self, group: Group, draws: Draws) -> Array:
        """The point for the spikes of a group that was fitted alone."""
        return self.like_equations(group, draws)

    def estimate(self, group: Group) -> Estimate:
        posterior = self.posterior(group, group.fitted)
        draws = sample(posterior, group.options.seed)
        found = summarise(group, draws, self.for_spikes, len(group.fitted))
        found.warnings += [*cautions.of_emulator([posterior]), *cautions.of_sampler(draws)]
        return self.with_scores(found, group, draws)

    def with_scores(self, found: Estimate, group: Group, draws: Draws) -> Estimate:
        """The estimate with what the likelihood says of single trials."""
        points = np.vstack([draws.centre, draws.flat[:: len(draws.flat) // _PREDICTIVE_DRAWS]])

        def log_ratios(trials: TrialData) -> Array:
            logs = self.posterior(group, trials).of_trials(points)
            return (logs[1:] - logs[0]).clip(-_MOST_LOG_RATIO, _MOST_LOG_RATIO)

        arrays = found.arrays | self.trial_scores(group, draws)
        return dataclasses.replace(found, arrays=arrays, log_ratios=log_ratios)


def thinning(n_trials: int) -> int:
    """Of so many draws, one is kept in `POINTWISE`."""
    return next((k for k in (1, 2, 4) if n_trials * N_DRAWS <= k * _MOST_POINTWISE), _MOST_THINNING)


def summarise(
    group: Group, draws: Draws, tune: Callable[[Group, Draws], Array], n_trials: int | None
) -> Estimate:
    """The estimate from draws. ``n_trials`` is None if other groups informed them too."""
    space, spiking = group.space, group.options.spiking
    assert space is not None
    tuned = tune(group, draws) if spiking else draws.centre

    values = space.values(draws.points)
    columns = dict(zip(space.labels, np.moveaxis(values, -1, 0), strict=True))
    entry = medians_and_intervals(columns)
    entry["differences"] = {
        f"{later} - {first}": _quantiles(columns[later] - columns[first])
        for first, later in itertools.combinations(space.labels, 2)
        if space.labels[first][0] == space.labels[later][0]
    }
    entry["priors"] = {name: prior.text for name, prior in space.priors.items()}
    entry["convergence"] = {"r_hat": round(draws.r_hat, 4), "ess": round(draws.n_effective)}
    if spiking:
        entry["tuned"] = dict(zip(space.labels, map(rounded, space.values(tuned)), strict=True))

    shares = ndtr(np.median(draws.flat, axis=0))
    covariance = np.atleast_2d(np.cov(ndtr(draws.flat).T))
    warnings = cautions.of_estimate(entry["estimates"], shares, covariance, n_trials)
    for_backend, for_equations = space.parameters(tuned), space.parameters(draws.centre)
    return Estimate(for_backend, for_equations, entry, list(warnings), {"draws": values})


def with_space(study: Study, group: Group, space: Space | None = None) -> Group:
    """The group with its part of ``space`` or, by default, with priors for its own design."""
    space = space or _space(study, group, len(group.fitted))
    return dataclasses.replace(group, space=space.within(group.fitted.by_condition()))


def common_space(study: Study) -> Space:
    """Priors for all the groups alike."""
    n_trials = int(np.median([len(group.fitted) for group in study.groups.values()]))
    return _space(study, study.whole, n_trials)


def _space(study: Study, group: Group, n_trials: int) -> Space:
    plan, asked, given = group.plan, study.asked, study.options.params
    if (free := asked.free) is None:
        free = [n for n in free_ranges(plan, None, given) if n not in plan.unfixed(n_trials)]
    ranges = free_ranges(plan, list(dict.fromkeys([*free, *asked.vary, *asked.prior])), given)
    refuse_none_free(ranges)
    about, stated = plan.model.params.descriptions(), asked.prior
    priors = {
        name: Prior.given(name, stated[name], about[name]) if name in stated else Prior.over(span)
        for name, span in ranges.items()
    }
    return Space(priors, study.conditions)


def medians_and_intervals(draws: Mapping[str, Array]) -> dict[str, Any]:
    """The ``estimates`` and the 95% ``intervals`` of an entry in ``params.json``."""
    found = {name: _quantiles(each) for name, each in draws.items()}
    return {
        "estimates": {name: quantiles[0] for name, quantiles in found.items()},
        "intervals": {name: quantiles[1:] for name, quantiles in found.items()},
    }


def _quantiles(draws: Array) -> list[float]:
    return [rounded(each) for each in np.quantile(draws, [0.5, 0.025, 0.975])]
