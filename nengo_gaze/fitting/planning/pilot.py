"""A simulated pilot study, from which a plan takes its priors and trains any emulator."""

import copy
import dataclasses
import time
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, option, unknown_name
from nengo_gaze.fitting.methods import BayesianMethod, EmulatedLikelihood, choose_method
from nengo_gaze.fitting.methods.bayesian import common_space
from nengo_gaze.fitting.options import FitOptions
from nengo_gaze.fitting.planning.design import Design
from nengo_gaze.fitting.planning.studies import Analysis, Source
from nengo_gaze.fitting.posterior.peaks import peak
from nengo_gaze.fitting.study import Study
from nengo_gaze.fitting.trials import TrialData, joined
from nengo_gaze.models import Model
from nengo_gaze.models.parts.table_plan import plan_for
from nengo_gaze.running.options import Options

FIXATIONS = "fixations"
"""Among the outputs, the single looks of each trial."""

_TIMED_TRIALS, _PILOT_TRIALS, _MOST_PILOT_TRIALS = 100, 1000, 4000


def source_of(
    model: Model,
    rows: pd.DataFrame,
    options: Options,
    design: Design,
    outputs: Sequence[str] | None,
) -> Source:
    """Without ``outputs``, the study records all that the model gives."""
    known = [*(column.name for column in model.outputs), FIXATIONS]
    for name in outputs or ():
        if name not in known:
            raise InputError(f"{option('outputs')}: {unknown_name('output', name, known)}")
    kept = [name for name in known if outputs is None or name in outputs]
    needs = model.fit_plan.needs if model.fit_plan else known[:-1]
    if not set(needs) & set(kept):
        raise InputError(f"{option('outputs')} must include {' or '.join(needs)}.")
    blank = pd.DataFrame(np.nan, rows.index, [name for name in kept if name != FIXATIONS])
    plan, looks = plan_for(model, rows, blank), pd.DataFrame({"trial": np.zeros(0, int)})
    if not plan.is_noisy:
        raise InputError(
            f"{model.name} has no noise, so every study would give the same result. There is "
            "nothing to plan: fit one simulated table instead."
        )
    return Source(
        plan, options, TrialData(rows, blank, looks if FIXATIONS in kept else None), design
    )


def seconds_for_a_trial(source: Source) -> float:
    """How long this machine takes to simulate one."""
    truth, rng = (
        source.design.means(source.plan.model, source.design.effect),
        np.random.default_rng(0),
    )
    source.trials(truth, 1, rng)  # this one compiles
    started = time.perf_counter()
    count = len(source.trials(truth, _TIMED_TRIALS, rng))
    return (time.perf_counter() - started) / count


def _pilot_people(source: Source) -> list[TrialData]:
    """People of each planned size, with enough trials among them to scale the priors."""
    design, rng = source.design, np.random.default_rng([source.options.seed, 0])
    sizes = [min(each, _MOST_PILOT_TRIALS) for each in design.trials] * (3 if design.spread else 1)
    sizes.append(max(_PILOT_TRIALS // len(design.conditions) - sum(sizes), sizes[0]))
    people = [each for count in sizes for each in source.recruit(count, rng)]
    if not any(each.outputs.notna().any(axis=None) for each in people):
        raise InputError(
            f"{source.plan.model.name} gave no response in the simulated pilot study, so there is "
            "nothing to fit. Run the model once to check the table and the parameters."
        )
    return people


def _pilot_study(
    source: Source, people: Sequence[TrialData], asked: FitOptions, held: Mapping[str, Any]
) -> Study:
    """The study that `fit` would make of these people, with ``held`` parameters at other values."""
    model, everyone = copy.copy(source.plan.model), joined(people)
    model.params = model.params.updated(held)
    if asked.free is None:
        plan = plan_for(model, everyone.rows, everyone.outputs)
        unfixed = plan.unfixed(min(map(len, people))) | held.keys()
        free = [name for name in plan.ranges() if name not in unfixed]
        exact = plan.likelihood(model.params, everyone.rows, everyone.outputs, everyone.looks)
        if not isinstance(exact, str):  # the looks themselves give the others
            free = [name for name in free if name in exact.parameters]
        asked = dataclasses.replace(asked, free=free)
    options = dataclasses.replace(source.options, params={**source.options.params, **held})
    firsts = np.cumsum([0, *map(len, people)])
    rows = {str(n): np.arange(firsts[n], firsts[n + 1]) for n in range(len(people))}
    levels = {c: {n: own[n] for n in asked.vary} for c, own in source.design.conditions.items()}
    return Study(model, options, asked, everyone, levels, rows, rows)


def _analysis_of(study: Study, method: BayesianMethod) -> Analysis:
    """This trains the emulator, if the method has one."""
    space = common_space(study)
    method.prepare(study, study.groups)
    whole = dataclasses.replace(study.whole, space=space)
    start = peak(method.posterior(whole, study.people)).point
    return Analysis(space, method.likelihood_of(whole), start)


def method_of(study: Study) -> tuple[BayesianMethod, str]:
    """The method that `fit` would take, and its remark."""
    method, remark = choose_method(study)
    if not isinstance(method, BayesianMethod):
        raise InputError(
            f"{option('method', method.name)} gives no posterior, and a plan needs one. Use "
            f"{option('method', 'auto')}."
        )
    return method, remark


def pilot_studies(
    source: Source,
    asked: FitOptions,
    held: Mapping[str, Any] | None,
    lacks_effect: bool,
    rival_free: list[str] | None,
) -> list[Study]:
    """The pilot as the true model sees it, and then as any rival does."""
    people = _pilot_people(source)
    true = _pilot_study(source, people, asked, {})
    priors = common_space(true).priors
    for values in source.design.means(true.model, priors).values():
        for name, value in values.items():
            if not priors[name].value(-5) - 1e-6 <= value <= priors[name].value(5) + 1e-6:
                raise InputError(
                    f"the true {name} of {value:g} lies outside its prior, {priors[name].text}. "
                    f"Give a wider one with {option('prior', {name: 'uniform:LOW,HIGH'})}."
                )
    if held is None:
        return [true]
    free = [name for name in rival_free or priors if name not in held]
    vary = {n: column for n, column in asked.vary.items() if n in free and not lacks_effect}
    stated = {name: each for name, each in asked.prior.items() if name in free}
    other = dataclasses.replace(asked, free=free, vary=vary, prior=stated)
    other.check(true.model)
    return [true, _pilot_study(source, people, other, held)]


def analyses_of(pilots: list[Study], scheduler: str | None) -> tuple[Analysis, Analysis | None]:
    """The true model's and any rival's. Scores compare only if both take one method."""
    methods = [method_of(each)[0] for each in pilots]
    if len({each.name for each in methods}) > 1:
        methods = [EmulatedLikelihood() for _ in pilots]
    for study in pilots:
        study.options = dataclasses.replace(study.options, scheduler=scheduler)
    true, *rival = map(_analysis_of, pilots, methods)
    return true, next(iter(rival), None)
