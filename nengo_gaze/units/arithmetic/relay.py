"""Neurons that represent a vector and pass it on."""

from typing import Any

import nengo
import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze.units.parts import PRECISE, positive


class Relay(nengo.Network):
    """Passes a vector through spiking neurons: ``output = input``.

    Like an ``EnsembleArray`` it has an ensemble for each dimension, but each may
    have its own range and size, so that degrees can travel beside probabilities.

    Parameters
    ----------
    radius : float or sequence of float
        The largest magnitude in each dimension. Its length sets the dimensions.
    n_neurons : int or sequence of int
        Neurons for each dimension.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input, output : Node

    Examples
    --------
    An angle travels beside a probability.

    >>> import nengo
    >>> from nengo_gaze.units import Relay
    >>> with nengo.Network(seed=0) as model:
    ...     relay = Relay(radius=[40, 1])
    ...     _ = nengo.Connection(nengo.Node([20, 0.5]), relay.input, synapse=None)
    ...     probe = nengo.Probe(relay.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.1)
    >>> degrees, probability = sim.data[probe][-50:].mean(axis=0)
    >>> print(f"{degrees:.0f} {probability:.1f}")
    20 0.5
    """

    def __init__(self, radius: ArrayLike = 1.0, n_neurons: ArrayLike = 100, **kwargs: Any) -> None:
        kwargs.setdefault("label", type(self).__name__)
        super().__init__(**kwargs)
        radii = positive("radius", radius)
        with self:
            self.input = nengo.Node(size_in=len(radii), label="input")
            self.output = nengo.Node(size_in=len(radii), label="output")
            for index, size in enumerate(np.broadcast_to(n_neurons, radii.shape)):
                value = nengo.Ensemble(size, 1, radius=radii[index], label=f"value {index}")
                nengo.Connection(self.input[index], value, synapse=None)
                nengo.Connection(value, self.output[index], synapse=None, solver=PRECISE)
