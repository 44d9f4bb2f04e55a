"""What the areas share: their kind of cell, their kernels, and a factor on each connection."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import nengo
import numpy as np
from scipy.sparse import csc_array

from nengo_gaze.models.colliculus.layout import PLACES, distances_mm
from nengo_gaze.process import Array
from nengo_gaze.units import Bank

SYNAPSE = 0.005


def rectifying(
    size: int, n_neurons: int, radius: float, label: str, layers: int = 1, slack: float = 1
) -> Bank:
    """Sites that give their input, or 0 if it is negative. Each layer has cells of its own.

    With a ``slack`` above 1 the cells reach their usual peak rates only at that multiple of the
    radius. Their gains are then lower, so an electrode's current does more.
    """
    # More of the cells start to fire at low values, where a site spends most of its time.
    intercepts = 0.9 * ((np.arange(n_neurons) + 0.3) / n_neurons) ** 1.5 / slack
    points = np.kron(np.eye(layers), np.linspace(0, 1, 200)[:, None] ** 1.5 / slack)
    return Bank(
        size,
        layers * n_neurons,
        label=label,
        dimensions=layers,
        radius=radius * slack,
        encoders=np.repeat(np.eye(layers), n_neurons, axis=0),
        intercepts=np.tile(intercepts, layers),
        eval_points=points,
    )


def bias(target: Any, level: float) -> None:
    """Add a constant to every dimension of a node."""
    constant = nengo.Node(np.full(target.size_in, level), label="bias")
    nengo.Connection(constant, target, synapse=None)


def gaussian(width_mm: float, sources: Array = PLACES, least: float = 0.03) -> Array:
    """Weights with a peak of 1 from each source to each site. Leaving out the least saves time."""
    apart = np.array([distances_mm(place, sources) for place in PLACES])
    weights = np.exp(-0.5 * (apart / width_mm) ** 2)
    return np.where(weights < least, 0, weights)


class Kernel:
    """A sparse matrix for a step. Few sites are active, so each sends its own weights."""

    def __init__(self, weights: Array) -> None:
        matrix = csc_array(weights)
        self._starts, self._targets, self._weights = matrix.indptr, matrix.indices, matrix.data

    def send(self, source: int, activity: float, received: Any) -> None:
        """Add one source's share to all that it reaches."""
        if activity:
            for entry in range(self._starts[source], self._starts[source + 1]):
                received[self._targets[entry]] += activity * self._weights[entry]


class Factors(NamedTuple):
    """The factor by which each connection is scaled. PAUSE_BURST is from PAUSE to BURST."""

    VISUAL_FRONTAL: float
    VISUAL_FIXATION: float
    VISUAL_BUILDUP: float
    FRONTAL_NIGRA: float
    FRONTAL_FIXATION: float
    FRONTAL_BUILDUP: float
    NIGRA_BUILDUP: float
    IOR_IOR: float
    FIXATION_NIGRA: float
    FIXATION_FIXATION: float
    FIXATION_BUILDUP: float
    FIXATION_BURST: float
    FIXATION_PAUSE: float
    BUILDUP_FRONTAL: float
    BUILDUP_FIXATION: float
    BUILDUP_BUILDUP: float
    BUILDUP_BURST: float
    BURST_BURST: float
    BURST_PAUSE: float
    BURST_RESET: float
    PAUSE_BURST: float
    RESET_FRONTAL: float
    RESET_NIGRA: float
    RESET_FIXATION: float
    RESET_BUILDUP: float
    RESET_BURST: float
    RESET_RESET: float

    @classmethod
    def of(cls, factors: Mapping[str, float]) -> "Factors":
        """From those that are not 1, by ``PRE:POST``."""
        return cls(*(float(factors.get(name, 1)) for name in CONNECTIONS))


CONNECTIONS = tuple(name.replace("_", ":") for name in Factors._fields)
