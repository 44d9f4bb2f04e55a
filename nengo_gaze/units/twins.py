"""Ensembles with the same tuning curves, for circuits that must favour neither side."""

from typing import Any

import nengo
import numpy as np


def twins(n_neurons: int, dimensions: int, label: str, **options: Any) -> list[nengo.Ensemble]:
    """A left and a right ensemble, each a copy of the other.

    A competition amplifies any difference between its sides, such as that between two
    sets of decoding errors. Twins make the same errors, which then cancel.
    """
    seed = inherited_seed()
    return [
        nengo.Ensemble(n_neurons, dimensions, seed=seed, label=f"{side} {label}", **options)
        for side in ("left", "right")
    ]


def inherited_seed() -> int:
    """A seed from the nearest network that has one, and from our place within that network.

    Nengo hands out its own seeds only when it builds, and then a different one to each object.
    """
    place: list[int] = []
    for network in reversed(nengo.Network.context):
        place += [len(network.networks), len(network.ensembles)]
        if network.seed is not None:
            return int(np.random.default_rng([network.seed, *place]).integers(2**31))
    return int(np.random.randint(2**31 - 1))  # noqa: NPY002 (as Nengo seeds an unseeded network)
