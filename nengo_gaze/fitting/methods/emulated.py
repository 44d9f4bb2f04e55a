"""Samples the posterior by a likelihood that is learned from simulations."""

import dataclasses
from collections.abc import Callable

from nengo_gaze.fitting.bins import Bins
from nengo_gaze.fitting.emulation.emulator import Emulator
from nengo_gaze.fitting.emulation.training import train_emulator
from nengo_gaze.fitting.methods.bayesian import BayesianMethod, common_space, with_space
from nengo_gaze.fitting.posterior.density import LogLikelihood
from nengo_gaze.fitting.store import Store
from nengo_gaze.fitting.study import Group, Study
from nengo_gaze.fitting.trials import TrialData


class EmulatedLikelihood(BayesianMethod):
    """For any model with noise. One emulator is trained for all the groups."""

    name, description = "emulator", "an emulator that was trained on the table's design"

    _emulator: Emulator

    @staticmethod
    def obstacle(study: Study) -> str | None:
        if study.whole.plan.is_noisy:
            return None
        return f"{study.model.name} has no noise, and so no probabilities"

    def groups(self, study: Study) -> dict[str, Group]:
        space = common_space(study)
        return {name: with_space(study, group, space) for name, group in study.groups.items()}

    def shared(self, study: Study) -> Group:
        return dataclasses.replace(study.whole, space=common_space(study))

    def prepare(self, study: Study, groups: dict[str, Group], store: Store) -> dict[str, Group]:
        plan, space = study.whole.plan, common_space(study)
        if kept := store.emulator():
            self._emulator = Emulator(Bins(plan), space.priors, *kept)
        else:
            trials = [group.fitted for group in study.groups.values()]
            options = dataclasses.replace(study.options, progress=study.asked.progress)
            self._emulator = train_emulator(plan, space, trials, options)
            store.keep_emulator(self._emulator.weights, self._emulator.training_points)
        return groups

    def likelihood_of(self, group: Group) -> Callable[[TrialData], LogLikelihood]:
        return self._emulator.log_likelihood
