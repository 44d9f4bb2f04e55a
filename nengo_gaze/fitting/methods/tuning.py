"""From the equations' estimate to parameters for spikes, which are slower and noisier."""

import dataclasses
from collections.abc import Callable

import numpy as np

from nengo_gaze.fitting.emulation.emulator import Emulator
from nengo_gaze.fitting.posterior.density import LogLikelihood, Posterior
from nengo_gaze.fitting.posterior.peaks import peak
from nengo_gaze.fitting.posterior.sampling import Draws
from nengo_gaze.fitting.posterior.space import ONLY
from nengo_gaze.fitting.study import Group
from nengo_gaze.fitting.trials import TrialData, on_equations, simulate_conditions, trial_count
from nengo_gaze.process import Array
from nengo_gaze.running.options import Options

_ROUNDS, _EMULATED_ROUNDS = 2, 6
_LONGEST_STEP, _FIRST_REACH = 1.0, 0.3
"""In scores."""

_CLOSE_ENOUGH = 1.0
"""In squared standard errors of the people's estimate."""


def _simulated(group: Group, point: Array, options: Options) -> TrialData:
    assert group.space is not None
    people, quiet = group.fitted, dataclasses.replace(options, progress=False)
    count = trial_count(group.plan, len(people), spiking=True)
    return simulate_conditions(group.plan, quiet, people, group.space.parameters(point), count)[0]


def like_equations(
    group: Group, draws: Draws, posterior_of: Callable[[TrialData], Posterior]
) -> Array:
    """The point at which the spikes, if they were fitted, would give the equations' estimate."""
    point, precision = draws.centre, np.linalg.inv(np.atleast_2d(np.cov(draws.flat.T)))

    def refitted(point: Array, options: Options) -> Array:
        made = _simulated(group, point, options)
        # Held near the estimate, or noise would carry it far along whatever the trials leave open.
        return peak(posterior_of(made).held_near(draws.centre, 0.5), point).point

    # Both get the same noise, which then all but cancels.
    goal = refitted(point, on_equations(group.options))
    gap = goal - refitted(point, group.options)
    for _ in range(_ROUNDS):
        if gap @ precision @ gap < _CLOSE_ENOUGH:
            break
        tried = point + gap / max(1, np.abs(gap).max() / _LONGEST_STEP)
        left = goal - refitted(tried, group.options)
        if left @ precision @ left >= gap @ precision @ gap:
            break
        point, gap = tried, left
    return point


def like_people(group: Group, draws: Draws, emulator: Emulator) -> Array:
    """The nearby point at which the spikes' own counts fit the people best.

    The emulator says only which way to go. A step is kept if the spikes then do better, so the
    emulator's own error is removed as well.
    """
    space, people = group.space, group.fitted
    assert space is not None

    def measured(point: Array) -> Posterior:
        made = _simulated(group, point, group.options).by_condition()

        def likelihood_of(own: TrialData) -> LogLikelihood:
            condition = ONLY if own.conditions is None else own.conditions[0]
            score = point[space.axes[condition]]
            return emulator.matched_to(made[condition], score).log_likelihood(own)

        return Posterior(space, likelihood_of, people)

    def height(posterior: Posterior, point: Array) -> float:
        return float(posterior(point[None])[0])

    by_chance = len(space.labels) * len(people) / trial_count(group.plan, len(people), True)
    point, reach, here = draws.centre, _FIRST_REACH, measured(draws.centre)
    for _ in range(_EMULATED_ROUNDS):
        tried = peak(here.held_near(point, reach), point).point
        if 2 * (height(here, tried) - height(here, point)) < _CLOSE_ENOUGH + by_chance:
            break
        if height(there := measured(tried), tried) > height(here, point):
            point, here = tried, there
        else:
            reach = min(reach, float(np.abs(tried - point).max())) / 3
    return point
