"""Keeps what the connections learned in a trial, as the weights that the next one starts from."""

import numpy as np

from nengo_gaze.models.action_fields.training.weights import MAP_X_CM, MAP_Y_CM
from nengo_gaze.process import Array

_LEAST_ACTIVITY = 0.05
"""A connection is read through its output, which says nothing while its cue is off."""

_MAP_WIDTH_CM = 5.0


def kept_cue_weights(weights: Array, cue: Array, learned: Array) -> Array:
    """``learned`` is each (learner, cue, site) connection's output at the activity ``cue``."""
    shift = learned / np.where(cue > _LEAST_ACTIVITY, cue, np.inf)[..., None]
    eye, hand = weights[:, :, 0], weights[:, :, 1]
    shift = shift.clip(np.maximum(-eye, hand - 1), np.minimum(hand, 1 - eye))
    return np.stack([eye + shift, hand - shift], axis=2).clip(0, 1)


def kept_reward_map(maps: Array, gained: Array, x_cm: Array, y_cm: Array) -> Array:
    """Spread each (learner, target) gain round its place (Eq 2), and scale to a peak of 1."""
    across, along = (
        np.exp(-0.5 * ((grid - centres[..., None]) / _MAP_WIDTH_CM) ** 2)
        for grid, centres in ((MAP_X_CM, x_cm), (MAP_Y_CM, y_cm))
    )
    grown = maps + np.einsum("lt,ltx,lty->lxy", np.maximum(gained, 0), across, along)
    return grown / np.maximum(grown.max(axis=(1, 2), keepdims=True), 1e-12)
