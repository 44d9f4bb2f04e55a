"""Hierarchical fits: the groups are people from one population."""

import dataclasses

import numpy as np

from nengo_gaze.errors import InputError, option
from nengo_gaze.fitting.checks import cautions
from nengo_gaze.fitting.checks.assessment import Estimate
from nengo_gaze.fitting.methods.base import Method
from nengo_gaze.fitting.methods.bayesian import (
    BayesianMethod,
    common_space,
    medians_and_intervals,
    summarise,
    with_space,
)
from nengo_gaze.fitting.posterior.population import sample_population
from nengo_gaze.fitting.posterior.sampling import Draws
from nengo_gaze.fitting.posterior.space import label
from nengo_gaze.fitting.result import POPULATION
from nengo_gaze.fitting.study import Group, Study
from nengo_gaze.process import Array

_LEAST_GROUPS = 3


@dataclasses.dataclass(frozen=True, kw_only=True)
class _Sampled(Group):
    """A person with their draws, or the population with those of its mean and its spread."""

    draws: Draws
    spreads: Array | None = None
    warnings: tuple[str, ...] = ()


class Pooled(Method):
    """Samples all the groups at once, by another method's likelihood."""

    def __init__(self, method: BayesianMethod) -> None:
        self._method, self.name, self.description = method, method.name, method.description

    def groups(self, study: Study) -> dict[str, Group]:
        if len(study.groups) < _LEAST_GROUPS or POPULATION in study.groups:
            raise InputError(
                f"{option('pool', True)} needs {_LEAST_GROUPS} or more groups, such as those of "
                f"{option('by', 'subject')}, and no group may be named {POPULATION}."
            )
        whole = self.shared(study)
        people = {name: with_space(study, each, whole.space) for name, each in study.groups.items()}
        return people | {POPULATION: whole}

    def shared(self, study: Study) -> Group:
        return dataclasses.replace(study.whole, space=common_space(study))

    def prepare(self, study: Study, groups: dict[str, Group]) -> dict[str, Group]:
        people = dict(self._method.prepare(study, groups))
        whole = people.pop(POPULATION)
        posteriors = {name: self._method.posterior(g, g.fitted) for name, g in people.items()}
        found = sample_population(common_space(study), posteriors, study.options.seed)
        doubts = tuple(cautions.of_emulator(posteriors.values()))
        return {
            **{name: _Sampled(**vars(g), draws=found.people[name]) for name, g in people.items()},
            POPULATION: _Sampled(
                **vars(whole), draws=found.mean, spreads=found.spreads, warnings=doubts
            ),
        }

    def estimate(self, group: Group) -> Estimate:
        assert isinstance(group, _Sampled) and group.space is not None
        # Tuning to a person's own trials would undo what the population says of them.
        found = summarise(group, group.draws, self._method.like_equations, None)
        if group.spreads is None:
            return self._method.with_scores(found, group, group.draws)
        labels = [label(f"{name}_sd", level) for name, level in group.space.labels.values()]
        spreads = dict(zip(labels, np.moveaxis(group.spreads, -1, 0), strict=True))
        for key, each in medians_and_intervals(spreads).items():
            found.entry[key] |= each
        found.warnings += [*group.warnings, *cautions.of_sampler(group.draws)]
        found.arrays["spreads"], found.is_average = group.spreads, True
        return found
