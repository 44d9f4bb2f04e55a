"""Simulates one study, and fits it at each size."""

import dataclasses
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.fitting.comparison import ranked
from nengo_gaze.fitting.planning import shortcuts
from nengo_gaze.fitting.planning.design import LEVELS, Design, Truth
from nengo_gaze.fitting.posterior.density import LogLikelihood, Posterior
from nengo_gaze.fitting.posterior.population import own_axes, sample_population
from nengo_gaze.fitting.posterior.sampling import sample
from nengo_gaze.fitting.posterior.space import Space, label, rounded
from nengo_gaze.fitting.trials import TrialData, joined, simulate_trials
from nengo_gaze.models.parts.fit_plan import FitPlan
from nengo_gaze.process import Array
from nengo_gaze.running.options import Options

VALUE, DIFFERENCE = "value", "difference"
TRUE, RIVAL, NEITHER = "true", "rival", "neither"
_SCORING_DRAWS = 50


@dataclasses.dataclass(frozen=True)
class Source:
    """Makes people's trials. ``template`` has the design's rows, and says what is recorded."""

    plan: FitPlan
    options: Options
    template: TrialData
    design: Design

    def trials(self, truth: Truth, count: int, rng: np.random.Generator) -> TrialData:
        """So many in each condition, with the design's rows in shuffled rounds."""
        parts, n_rows = [], len(self.template)
        for condition, values in truth.items():
            rounds = [rng.permutation(n_rows) for _ in range(-(-count // n_rows))]
            params, seed = {**self.options.params, **values}, int(rng.integers(2**31))
            options = dataclasses.replace(self.options, params=params, seed=seed)
            rows = self.template[np.concatenate(rounds)[:count]]
            made = simulate_trials(self.plan, options, rows, count)
            parts.append(dataclasses.replace(made, conditions=np.full(count, condition, object)))
        return joined(parts)

    def recruit(self, count: int, rng: np.random.Generator) -> list[TrialData]:
        """One person or, ``between`` people, one from each group."""
        truth = self.design.draw(self.plan.model, rng)
        each = [{c: own} for c, own in truth.items()] if self.design.between else [truth]
        return [self.trials(own, count, rng) for own in each]


@dataclasses.dataclass(frozen=True)
class Analysis:
    """A model as a fit would see it: its free parameters, their priors and its likelihood.

    ``start`` is the pilot's estimate, from which the shortcuts climb.
    """

    space: Space
    likelihood_of: Callable[[TrialData], LogLikelihood]
    start: Array

    def posterior(self, trials: TrialData) -> Posterior:
        """That of one person."""
        return Posterior(self.space.within(trials.condition_rows()), self.likelihood_of, trials)

    def scores(self, trials: TrialData, full: bool, seed: int) -> Array:
        """(draws, labels) from one person's posterior."""
        posterior = self.posterior(trials)
        if full:
            return sample(posterior, seed).flat
        return shortcuts.of_person(
            posterior, self.start[own_axes(self.space, [posterior])[0]], seed
        )


@dataclasses.dataclass(frozen=True)
class Studies:
    """Called with a study's number, it gives that study's rows of ``studies.csv``."""

    source: Source
    analysis: Analysis
    rival: Analysis | None
    full: bool

    def __call__(self, number: int) -> list[dict[str, Any]]:
        design, rng = (
            self.source.design,
            np.random.default_rng([self.source.options.seed, 1, number]),
        )
        recruits = [self.source.recruit(design.trials[-1], rng) for _ in range(design.people[-1])]
        rows = []
        for n_trials, n_people in itertools.product(design.trials, design.people):
            people = [_first(one, n_trials) for each in recruits[:n_people] for one in each]
            people, seed = [joined(people)] if n_people == 1 else people, int(rng.integers(2**31))
            size = {"study": number, "trials": n_trials, "people": n_people}
            picked = {"picked": self._picked(self.rival, people, seed)} if self.rival else {}
            rows += [size | each | picked for each in self._estimates(self._values(people, seed))]
        return rows

    def _values(self, people: Sequence[TrialData], seed: int) -> Array:
        """Draws of one person's parameters, or of the mean of several people's population."""
        analysis, space = self.analysis, self.analysis.space
        if len(people) == 1:
            return space.values(analysis.scores(people[0], self.full, seed))
        posteriors = list(map(analysis.posterior, people))
        if self.full:
            named = {str(number): each for number, each in enumerate(posteriors)}
            return space.values(sample_population(space, named, seed).mean.flat)
        return shortcuts.of_population(space, posteriors, analysis.start, seed)

    def _estimates(self, values: Array) -> Iterator[dict[str, Any]]:
        space, design = self.analysis.space, self.source.design
        means, draws = (
            design.means(self.source.plan.model, space.priors),
            dict(zip(space.labels, values.T, strict=True)),
        )
        for name, (first, second) in design.effect.items():
            gaps = draws[label(name, LEVELS[1])] - draws[label(name, LEVELS[0])]
            yield _summary(name, DIFFERENCE, second - first, gaps)
        for each, (name, level) in space.labels.items():
            yield _summary(each, VALUE, means[level or next(iter(means))][name], draws[each])

    def _picked(self, rival: Analysis, people: Sequence[TrialData], seed: int) -> str:
        """As `compare` would, of two fits of each person to half of their trials."""
        scores: dict[str, list[Array]] = {TRUE: [], RIVAL: []}
        for trials in people:
            fitted, scored = (trials[np.arange(first, len(trials), 2)] for first in (0, 1))
            for name, analysis in ((TRUE, self.analysis), (RIVAL, rival)):
                points = analysis.scores(fitted, self.full, seed)
                some = points[:: len(points) // _SCORING_DRAWS]
                scores[name].append(analysis.posterior(scored).predictive_scores(some))
        _, level = ranked(pd.DataFrame({name: np.concatenate(own) for name, own in scores.items()}))
        return level[0] if len(level) == 1 else NEITHER


def _first(trials: TrialData, count: int) -> TrialData:
    return trials[np.concatenate([rows[:count] for rows in trials.condition_rows().values()])]


def _summary(name: str, quantity: str, true: float, draws: Array) -> dict[str, Any]:
    estimate, low, high = map(float, np.quantile(draws, [0.5, 0.025, 0.975]))
    found = {"true": true, "estimate": estimate, "low": low, "high": high}
    return {"parameter": name, "quantity": quantity} | {k: rounded(v) for k, v in found.items()}
