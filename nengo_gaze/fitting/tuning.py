"""The step from equations to spikes.

Synapses delay a network and its spikes add noise, so with the same parameters it behaves a little
otherwise. This finds the parameters with which the spikes, if they were fitted as the people were,
would give the people's estimate.
"""

import dataclasses

import numpy as np

from nengo_gaze.fitting.evidence import Target, Witness
from nengo_gaze.fitting.imitation import Behaviour, imitate_conditions, on_equations, trial_count
from nengo_gaze.fitting.sampling import Draws, peak
from nengo_gaze.fitting.space import Space
from nengo_gaze.models.parts.fit_plan import FitPlan
from nengo_gaze.process import Array
from nengo_gaze.running.options import Options

_ROUNDS, _LONGEST_STEP = 2, 1.0
_CLOSE_ENOUGH = 1.0
"""In squared standard errors of the people's estimate."""


def for_spikes(
    plan: FitPlan, options: Options, space: Space, witness: Witness, people: Behaviour, draws: Draws
) -> Array:
    """The point at which the spikes behave as the equations do at the posterior's median."""
    point, count = np.median(draws.flat, axis=0), trial_count(plan, len(people), spiking=True)
    precision = np.linalg.inv(np.atleast_2d(np.cov(draws.flat.T)))

    def refitted(point: Array, options: Options) -> Array:
        made, _ = imitate_conditions(plan, options, people, space.parameters(point), count)
        return peak(Target(space, witness, made), point).point

    # Both get the same noise, which then all but cancels.
    options = dataclasses.replace(options, progress=False)
    goal = refitted(point, on_equations(options))
    gap = goal - refitted(point, options)
    for _ in range(_ROUNDS):
        if gap @ precision @ gap < _CLOSE_ENOUGH:
            break
        tried = point + gap / max(1, np.abs(gap).max() / _LONGEST_STEP)
        left = goal - refitted(tried, options)
        if left @ precision @ left >= gap @ precision @ gap:
            break
        point, gap = tried, left
    return point
