"""The loop's core in one compiled pass, which is what makes fits quick.

The colliculus and the reach field are replaced by the delays that they take in the equations.
It knows no sound, and no item that is in the fovea from the start.
"""

import numpy as np
from scipy.spatial.transform import Rotation

from nengo_gaze.models.addm.equations import drifts
from nengo_gaze.models.agent import links, trial
from nengo_gaze.models.agent.parameters import AgentParameters
from nengo_gaze.models.eye_head.geometry import seen_from
from nengo_gaze.models.eye_head.kinematics import solve_gaze_shift
from nengo_gaze.models.eye_head.time_course import PLAN, plan_movement
from nengo_gaze.noise import seeds
from nengo_gaze.process import DT, Array
from nengo_gaze.steps.cache import cached

SACCADE_DELAY, REACH_DELAY = 0.048, 0.079
"""Seconds from a wish to the eye's movement, and from the choice to the hand's."""

_NOWHERE = -1


def solve(settings: Array, p: AgentParameters) -> Array:
    """The reports that the equations would give up to the reach, from other draws of the noise."""
    given = trial.SETTINGS.split(settings)
    ends = np.zeros((len(settings), 9))
    pair = (p.feedback, p.adaptation, links.noise_gain(p), links.habit(p))
    times = (links.PAIR_TIME, p.adaptation_time, links.NOISE_TIME)
    delays = (p.fixation_time, SACCADE_DELAY, REACH_DELAY, p.time_limit)
    _walk(
        DT * np.column_stack(drifts(given.values[:, 0], given.values[:, 1], p.choice)),
        _flight_steps(given.places, p),
        seeds(given.key),
        p.noise,
        np.array([*pair, links.PAIR_WEIGHT, links.WISH_LEVEL]),
        -np.expm1(-DT / np.array(times)),
        np.rint(np.array(delays) / DT),
        ends,
    )
    rt_ms, choice, count, first, last, first_ms, last_ms, left_ms, right_ms = ends.T
    return trial.REPORT.join(
        len(settings),
        rt_ms=rt_ms,
        chosen=(rt_ms[:, None] > 0) * np.column_stack([1 - choice, choice]),
        dwell_ms=np.column_stack([left_ms, right_ms]),
        n_fixations=count,
        first_gaze=np.column_stack([1 - first, first]),
        last_gaze=np.column_stack([1 - last, last]),
        first_ms=first_ms,
        last_ms=last_ms,
    )


def _flight_steps(places: Array, p: AgentParameters) -> Array:
    """The first three shifts' lengths, by trial and first side. Later ones are like the last."""
    layouts, which = np.unique(places, axis=0, return_inverse=True)
    steps = np.zeros((len(layouts), 2, 3))
    for first in range(2):
        eye = head = Rotation.identity(len(layouts))
        for count in range(3):
            target = layouts.reshape(-1, 2, 2)[:, (first + count) % 2]
            shift = solve_gaze_shift(seen_from(head * eye, target), eye, head, p, strict=False)
            steps[:, first, count] = np.ceil(plan_movement(shift, p)[:, PLAN["vor_onset"]] / DT)
            eye, head = shift.final_eye, shift.final_head
    return steps[which.ravel()]


@cached()
def _walk(
    drift: Array,
    flights: Array,
    seed: Array,
    noise: float,
    weights: Array,
    rates: Array,
    delays: Array,
    ends: Array,
) -> None:
    feedback, adaptation, noise_gain, habit, rivalry, level = weights
    pair_rate, adaptation_rate, noise_rate = rates
    held, saccade_delay, reach_delay, limit = delays
    for k in range(len(ends)):
        np.random.seed(seed[k])  # noqa: NPY002 (Numba's own generator, which NumPy's does not see)
        evidence = favour = tired = jitter = 0.0
        side = first = _NOWHERE
        count = wished = look = 0
        lands, responds = 0.0, np.inf
        for step in range(int(limit)):
            if step >= responds:
                ends[k, 0] = step
                break
            if side != _NOWHERE and step >= lands:
                count, look = count + (look == 0), look + 1
                ends[k, 2], ends[k, 4], ends[k, 6] = count, side, look
                ends[k, 7 + side] += 1
                if count == 1:
                    ends[k, 3], ends[k, 5] = side, look
                evidence += drift[k, side] + noise * np.random.standard_normal()  # noqa: NPY002
                if abs(evidence) >= 1 and responds == np.inf:
                    responds, ends[k, 1] = step + reach_delay, evidence < 0

            jitter += noise_rate * (noise_gain * np.random.standard_normal() - jitter)  # noqa: NPY002
            drive = 2 * rivalry * favour - adaptation * tired + feedback * evidence + jitter
            drive += habit * (step < held)
            tired += adaptation_rate * (favour - tired)
            favour += pair_rate * (drive / np.sqrt(1 + drive * drive) - favour)

            wish = int(favour < 0)
            wished = wished + 1 if abs(favour) > level and wish != side and step >= held else 0
            if wished >= saccade_delay and step >= lands:
                first = wish if first == _NOWHERE else first
                side, look, wished = wish, 0, 0
                lands = step + flights[k, first, min(count, 2)]
