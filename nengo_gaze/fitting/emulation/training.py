"""Trains an emulator on the table's own design: first over the prior, then where the people are."""

import dataclasses
import functools
import hashlib
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from nengo_gaze.backends.threads import thread_count
from nengo_gaze.fitting.bins import Bins
from nengo_gaze.fitting.emulation import cache, regression
from nengo_gaze.fitting.emulation.emulator import FEW_PARAMETERS, Emulator, network_inputs
from nengo_gaze.fitting.parallel import as_finished
from nengo_gaze.fitting.posterior.density import Posterior
from nengo_gaze.fitting.posterior.peaks import tempered_peak
from nengo_gaze.fitting.posterior.space import ONLY, Space
from nengo_gaze.fitting.trials import TrialData, joined, on_equations, simulate_trials
from nengo_gaze.models.parts.fit_plan import FitPlan
from nengo_gaze.process import Array
from nengo_gaze.running.options import Options
from nengo_gaze.version import __version__

_NETWORKS, _SETS_PER_CALL, _SETS_IN_DIGEST = 4, 32, 4
_LEAST_TRIALS, _TRIALS_PER_RECORDED = 20_000, 150
_WIDENING = 2.0
"""A later round spreads over each posterior, with its errors made so many times as large."""


def train_emulator(
    plan: FitPlan, space: Space, groups: Sequence[TrialData], options: Options
) -> Emulator:
    """``plan`` is that of all the groups' trials together. One that was kept is used again."""
    size, bins, rng = len(space.priors), Bins(plan), np.random.default_rng(options.seed)
    n_sets = 2 ** int(np.ceil(np.log2(min(48 * size, 256))))
    wanted = max(_TRIALS_PER_RECORDED * size * len(plan.rows), _LEAST_TRIALS)
    n_rounds = 2 if size <= FEW_PARAMETERS else 4
    per_set = max(min(wanted, plan.n_training) // (n_rounds * n_sets), 1)
    simulated = functools.partial(_counts, plan, bins, space, on_equations(options), per_set)

    def counted(scores: Array, first: int, bar: tqdm) -> Array:
        calls = {
            start: functools.partial(simulated, scores[start:][:_SETS_PER_CALL], first + start)
            for start in range(0, len(scores), _SETS_PER_CALL)
        }
        parts = {}
        for start, counts in as_finished(calls, options.scheduler):
            parts[start] = counts
            bar.update(len(counts))
        return np.vstack([parts[start] for start in calls])

    def learned(scores: Array, counts: Array, n_networks: int) -> Emulator:
        # Each network weighs the sets afresh, as in a bootstrap.
        shares = rng.exponential(size=(n_networks, len(counts), 1))
        inputs = network_inputs(space.priors, scores)
        with threadpool_limits(1, user_api="blas"), ThreadPoolExecutor(thread_count()) as pool:
            weights = pool.map(
                lambda k: regression.train(inputs, shares[k] * counts, bins, k), range(n_networks)
            )
            return Emulator(bins, space.priors, np.array(list(weights)), scores)

    total, scores = n_rounds * n_sets, ndtri(qmc.Sobol(size, seed=options.seed).random(n_sets))
    # A few simulated counts show any change in the model, even in a user's own code.
    digest = _digest(plan, bins, space, groups, simulated(scores[:_SETS_IN_DIGEST], 0))
    if kept := cache.load(digest):
        return Emulator(bins, space.priors, *kept)
    with tqdm(total=total, desc="emulator", disable=not options.progress, leave=False) as bar:
        counts = counted(scores, 0, bar)
        while len(scores) < total:
            near = _near_people(learned(scores, counts, _NETWORKS // 2), space, groups, n_sets, rng)
            counts = np.vstack([counts, counted(near, len(scores), bar)])
            scores = np.vstack([scores, near])
        emulator = learned(scores, counts, _NETWORKS)
    cache.keep(digest, emulator.weights, scores)
    return emulator


def _digest(
    plan: FitPlan, bins: Bins, space: Space, groups: Sequence[TrialData], simulated: Array
) -> str:
    """Changes with anything that would change the training."""
    tables = [plan.rows.to_csv(), plan.outputs.to_csv(), plan.model.params, plan.n_training]
    counts = [bins.counts(bins.of(t)).tolist() for g in groups for t in g.by_condition().values()]
    task = plan.model.user_task and plan.model.user_task.to_dict()
    described = [__version__, plan.model.name, task, space, tables, counts, simulated.tolist()]
    return hashlib.sha256(repr(described).encode()).hexdigest()[:32]


def _counts(
    plan: FitPlan,
    bins: Bins,
    space: Space,
    options: Options,
    per_set: int,
    scores: Array,
    first: int,
) -> Array:
    """Each set of parameters has trials and noise of its own."""
    people, made = TrialData(plan.rows, plan.outputs), []
    plain = Space(space.priors, {ONLY: {}})
    for number, point in enumerate(scores, first):
        rng = np.random.default_rng([options.seed, number])
        params: Mapping[str, float] = {**options.params, **plain.parameters(point)[ONLY]}
        own = dataclasses.replace(options, params=params, seed=int(rng.integers(2**31)))
        made.append(
            simulate_trials(plan, own, people[rng.integers(len(people), size=per_set)], per_set)
        )
    placed = bins.of(joined(made)).reshape(len(scores), per_set, -1)
    return np.array([bins.counts(each) for each in placed])


def _near_people(
    rough: Emulator, space: Space, groups: Sequence[TrialData], count: int, rng: np.random.Generator
) -> Array:
    clouds = []
    for trials in groups[:: len(groups) // count + 1]:
        own = space.within(trials.by_condition())
        top = tempered_peak(Posterior(own, rough.log_likelihood, trials))
        flat = np.eye(len(top.point))
        # The rough emulator may be off by more than a large table's errors.
        covariance = np.linalg.inv((top.precision - flat) / _WIDENING**2 + flat) + 0.1**2 * flat
        points = rng.multivariate_normal(top.point, covariance, count, method="cholesky")
        clouds += [points[:, axes] for axes in own.axes.values()]
    return np.array([clouds[index % len(clouds)][index] for index in range(count)])
