"""Whole trials of the attentional model in one compiled loop, which is what makes fits quick."""

import numpy as np

from nengo_gaze.models.addm import trial
from nengo_gaze.models.addm.equations import drifts
from nengo_gaze.models.addm.parameters import AttentionalDDMParameters
from nengo_gaze.noise import seeds
from nengo_gaze.process import DT, Array
from nengo_gaze.steps.cache import cached


def solve(settings: Array, params: AttentionalDDMParameters) -> Array:
    """The reports that the equations would give, from other draws of the same noise."""
    given = trial.SETTINGS.split(settings)
    ends = np.zeros((len(settings), 7))
    _walk(
        given.left_first,
        np.column_stack([given.first_ms, given.later_ms]),
        DT * np.column_stack(drifts(given.values, params)),
        seeds(given.key),
        params.noise,
        round(params.time_limit / DT),
        ends,
    )
    evidence, count, second_onset, last_onset, left_ms, right_ms, last = ends.T
    return trial.REPORT.join(
        len(settings),
        done=np.abs(evidence) >= 1,
        response=np.column_stack([evidence >= 1, evidence <= -1, 1 - last, last]),
        dwell_ms=np.column_stack([left_ms, right_ms]),
        n_fixations=count,
        first_gaze=np.column_stack([given.left_first, 1 - given.left_first]),
        second_onset_ms=second_onset,
        last_onset_ms=last_onset,
        transition_ms=given.transition_ms,
    )


@cached()
def _walk(
    left_first: Array,
    looks: Array,
    drift: Array,
    seed: Array,
    noise: float,
    limit: int,
    ends: Array,
) -> None:
    for k in range(len(ends)):
        np.random.seed(seed[k])  # noqa: NPY002 (Numba's own generator, which NumPy's does not see)
        evidence, count, side, step, shift_at = 0.0, 0, int(left_first[k]), 0, 0.0
        while abs(evidence) < 1 and step < limit:
            if step + 0.5 > shift_at:
                shift_at += looks[k, 1 + (count - 1) % (looks.shape[1] - 1) if count else 0]
                count, side, ends[k, 3] = count + 1, 1 - side, step
                if count == 2:
                    ends[k, 2] = step
            evidence += drift[k, side] + noise * np.random.standard_normal()  # noqa: NPY002
            ends[k, 4 + side] += 1
            step += 1
        ends[k, 0], ends[k, 1], ends[k, 6] = evidence, count, side
