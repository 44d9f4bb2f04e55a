"""Samples the posterior by a likelihood that is learned from simulations."""

import dataclasses
from collections.abc import Callable

from nengo_gaze.fitting.emulation.emulator import Emulator
from nengo_gaze.fitting.emulation.training import train_emulator
from nengo_gaze.fitting.methods import tuning
from nengo_gaze.fitting.methods.bayesian import BayesianMethod, common_space, with_space
from nengo_gaze.fitting.posterior.density import LogLikelihood
from nengo_gaze.fitting.posterior.sampling import Draws
from nengo_gaze.fitting.study import Group, Study
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.process import Array


class EmulatedLikelihood(BayesianMethod):
    """For any model with noise. One emulator is trained for all the groups."""

    name, description = (
        "emulator",
        "an emulator (a likelihood learned from simulations of the table's trials)",
    )

    _emulator: Emulator

    @staticmethod
    def obstacle(study: Study) -> str | None:
        if study.whole.plan.is_noisy:
            return None
        return f"{study.model.name} has no noise, so it gives no probabilities of responses"

    def groups(self, study: Study) -> dict[str, Group]:
        space = common_space(study)
        return {name: with_space(study, group, space) for name, group in study.groups.items()}

    def shared(self, study: Study) -> Group:
        return dataclasses.replace(study.whole, space=common_space(study))

    def prepare(self, study: Study, groups: dict[str, Group]) -> dict[str, Group]:
        trials = [group.fitted for group in study.groups.values()]
        options = dataclasses.replace(study.options, progress=study.asked.progress)
        self._emulator = train_emulator(study.whole.plan, common_space(study), trials, options)
        return super().prepare(study, groups)

    def likelihood_of(self, group: Group) -> Callable[[TrialData], LogLikelihood]:
        return self._emulator.log_likelihood

    def for_spikes(self, group: Group, draws: Draws) -> Array:
        return tuning.like_people(group, draws, self._emulator)
