"""The weights and constants that the network and the equations share."""

import numpy as np

from nengo_gaze.models.colliculus.layout import N_FIXATION, PLACES, distances_mm
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.models.colliculus.read_out import GO_SITES
from nengo_gaze.process import Array

RESTING, SILENT_BELOW = -5.0, 0.01
"""A site's potential with no input, and the activity below which its cells do not fire."""

_LEAST_WEIGHT = 0.03
"""As a share of a site's weight onto itself. Leaving out the rest keeps the kernel sparse."""

SYNAPSE = 0.005

BURST_TIME, BURST_GAIN, BURST_SILENT_BELOW = 0.005, 14.0, 0.05
BRAKE = 7.0
"""Inhibition of the burst cells by `PAUSE` at its tonic level of 1."""

PAUSE_CEILING, FIXATION_TO_PAUSE, BURST_TO_PAUSE = 3.0, 0.15, 4.0
"""The first burst cells silence `PAUSE`, which lets the whole hill burst."""

RESET_TIME, RESET_ON, RESET_OFF = 0.045, GO_SITES, 0.2
"""`RESET` turns on when the filtered sum of the burst passes one level, and off below the other."""

RESET_GAIN, RESET_STRENGTH = 4.0, 40.0


def kernel(p: ColliculusParameters) -> Array:
    """The excitatory weights, from each column's site. An inner row sums to ``excitation``."""
    apart = np.array([distances_mm(place) for place in PLACES])
    weights = np.exp(-0.5 * (apart / p.excitation_width) ** 2)
    weights[weights < _LEAST_WEIGHT] = 0
    # The rim lacks neighbours. Raising its weights to make up for that would draw hills there.
    totals = weights.sum(axis=1, keepdims=True)
    is_rim = np.hypot(*PLACES.T)[:, None] > 30
    weights *= p.excitation / np.where(is_rim, np.median(totals), totals)
    weights[N_FIXATION:, :N_FIXATION] = 0  # or fixation would draw small saccades short
    return weights


def burst_resting(p: ColliculusParameters) -> float:
    """So that burst cells start to fire at the criterion, while `PAUSE` is at its tonic level."""
    first = np.log(BURST_SILENT_BELOW / (1 - BURST_SILENT_BELOW))
    return float(first + BRAKE - BURST_GAIN * p.criterion)
