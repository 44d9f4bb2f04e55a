"""The length of a vector in spikes."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.units.parts import PRECISE


class Magnitude(nengo.Network):
    """The Euclidean length of a vector: ``output = |input|``.

    The neurons are silent at the origin and most of them start to fire close to it, so a
    short vector is measured about as well, in proportion, as a long one.

    Parameters
    ----------
    dimensions : int
        The number of dimensions of the input.
    radius : float
        The longest vector. The output saturates beyond it.
    n_neurons : int
        Neurons in all.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input, output : Node
    vector : Ensemble

    Examples
    --------
    >>> import nengo
    >>> from nengo_gaze.units import Magnitude
    >>> with nengo.Network(seed=0) as model:
    ...     length = Magnitude(dimensions=2)
    ...     _ = nengo.Connection(nengo.Node([0.3, -0.4]), length.input, synapse=None)
    ...     probe = nengo.Probe(length.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.1)
    >>> sim.data[probe][-50:].mean(axis=0).round(1)
    array([0.5])
    """

    def __init__(
        self, dimensions: int = 2, radius: float = 1.0, n_neurons: int = 200, **kwargs: Any
    ) -> None:
        kwargs.setdefault("label", "Magnitude")
        super().__init__(**kwargs)
        rng = np.random.RandomState(0)  # evaluation points are design, not individual variation
        directions = nengo.dists.ScatteredHypersphere(surface=True).sample(1500, dimensions, rng)
        lengths = rng.uniform(size=(len(directions), 1)) ** 2
        with self:
            self.input = nengo.Node(size_in=dimensions, label="input")
            self.output = nengo.Node(size_in=1, label="output")
            self.vector = nengo.Ensemble(
                n_neurons,
                dimensions,
                radius=radius,
                intercepts=nengo.dists.Exponential(0.2, 0.0, 0.9),
                eval_points=directions * lengths,
                label="vector",
            )
            nengo.Connection(self.input, self.vector, synapse=None)
            nengo.Connection(
                self.vector, self.output, function=np.linalg.norm, solver=PRECISE, synapse=None
            )
