"""The two learning rules. Each acts once after a trial, on every learner's own arrays."""

import numpy as np

from nengo_gaze.models.action_fields.weights import MAP_X_CM, MAP_Y_CM
from nengo_gaze.process import Array

_ACTIVE_CUE = 0.5
"""Cue neurons below this activity do not learn."""

_MAP_WIDTH_CM = 5.0


def update_cue_weights(weights: Array, step: Array, cue: Array, eligibility: Array) -> Array:
    """Eq 1. Then a cue's two weights onto each direction are scaled to add up to 1.

    ``step`` is each learner's reward times the rate. The (learners, effectors, sites) traces
    are scaled to a peak of 1, or brief saccades would teach less than reaches.
    """
    traces = np.maximum(eligibility, 0)
    traces = traces / np.maximum(traces.max(axis=(1, 2), keepdims=True), 1e-12)
    active = step[:, None] * np.where(cue > _ACTIVE_CUE, cue, 0)
    grown = weights + active[:, :, None, None] * traces[:, None]
    return grown / np.maximum(grown.sum(axis=2, keepdims=True), 1e-12)


def update_reward_map(maps: Array, step: Array, x_cm: Array, y_cm: Array) -> Array:
    """Eq 2, around each learner's touched target. Then each map is scaled to a peak of 1."""
    across, along = (
        np.exp(-0.5 * ((cells - centre[:, None]) / _MAP_WIDTH_CM) ** 2)
        for cells, centre in ((MAP_X_CM, x_cm), (MAP_Y_CM, y_cm))
    )
    grown = maps + step[:, None, None] * across[:, :, None] * along[:, None]
    return grown / np.maximum(grown.max(axis=(1, 2), keepdims=True), 1e-12)
