"""Samples the posterior by the model's own likelihood."""

import functools
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from nengo_gaze.backends.threads import thread_count
from nengo_gaze.errors import InputError, option
from nengo_gaze.fitting.methods.bayesian import BayesianMethod, with_space
from nengo_gaze.fitting.posterior.density import LogLikelihood
from nengo_gaze.fitting.posterior.priors import Prior
from nengo_gaze.fitting.posterior.sampling import Draws
from nengo_gaze.fitting.study import Group, Study
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.models.lineage import has_own_dynamics
from nengo_gaze.models.parts.fit_plan import FitPlan
from nengo_gaze.process import Array

_SCORING_DRAWS, _WORTH_A_THREAD = 100, 5000


class _Exact(LogLikelihood):
    """The parameters that are not in ``priors`` keep their values."""

    def __init__(self, plan: FitPlan, priors: Mapping[str, Prior], trials: TrialData) -> None:
        params = plan.model.params
        likelihood = plan.likelihood(params, trials.rows, trials.outputs, trials.looks)
        if isinstance(likelihood, str):
            raise InputError(f"{likelihood}. Use {option('method', 'emulator')}.")
        self._likelihood, self._priors, self._n_trials = likelihood, priors, len(trials)
        self._held = {name: getattr(params, name) for name in likelihood.parameters}

    def of_trials(self, scores: Array) -> Array:
        n_parts = min(len(scores) * self._n_trials // _WORTH_A_THREAD, thread_count(), len(scores))
        if n_parts < 2:
            return self._log_densities(scores)
        with ThreadPoolExecutor(n_parts) as pool:
            return np.vstack(list(pool.map(self._log_densities, np.array_split(scores, n_parts))))

    def _log_densities(self, scores: Array) -> Array:
        values: dict[str, Any] = {k: np.full(len(scores), v) for k, v in self._held.items()}
        for axis, (name, prior) in enumerate(self._priors.items()):
            values[name] = prior.value(scores[:, axis])
        return self._likelihood.log_densities(values)

    def __call__(self, scores: Array) -> Array:
        return self.of_trials(scores).sum(axis=1)


class ExactLikelihood(BayesianMethod):
    """For a model whose `FitPlan.likelihood` covers the table and the free parameters."""

    name, description = "likelihood", "the exact likelihood"

    @staticmethod
    def obstacle(study: Study) -> str | None:
        plan, people = study.whole.plan, study.people
        found = plan.likelihood(plan.model.params, people.rows, people.outputs, people.looks)
        if isinstance(found, str):
            return found
        if has_own_dynamics(plan.model):
            return (
                f"{type(plan.model).__name__} changes the model, so the exact likelihood no "
                "longer applies"
            )
        if others := [name for name in study.moving() if name not in found.parameters]:
            return f"the exact likelihood does not depend on {others[0]}"
        return None

    def groups(self, study: Study) -> dict[str, Group]:
        return {name: with_space(study, group) for name, group in study.groups.items()}

    def likelihood_of(self, group: Group) -> Callable[[TrialData], _Exact]:
        assert group.space is not None
        return functools.partial(_Exact, group.plan, group.space.priors)

    def trial_scores(self, group: Group, draws: Draws) -> dict[str, Array]:
        """Also the log of each scored trial's density, averaged over the posterior."""
        points = draws.flat[:: len(draws.flat) // _SCORING_DRAWS]
        scores = self.posterior(group, group.scored).predictive_scores(points)
        return super().trial_scores(group, draws) | {"exact_scores": scores}
