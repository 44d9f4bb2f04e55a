"""A steep sigmoid in spikes."""

from typing import Any

import nengo
import numpy as np
from scipy.special import expit

from nengo_gaze.units.parts import positive

_RADIUS = 12.0
"""In units of 1/slope. A narrower range sharpens the step, but drives neurons to their limit."""


class Threshold(nengo.Network):
    """Says whether a value exceeds a threshold.

    ::

        output = 1 / (1 + exp(-slope * (input - threshold)))

    Half of the neurons fire above the threshold and half below, so noise in the
    input does not shift the crossing. Far from the threshold they saturate, which
    keeps the output near 0 or 1 for an input of any size.

    Parameters
    ----------
    threshold : float
        The input at which the output is 0.5.
    slope : float
        The output goes from 0.12 to 0.88 over an input range of ``4 / slope``.
    n_neurons : int
        Neurons in all.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input, output : Node

    Examples
    --------
    A ramp passes the threshold after 0.1 s.

    >>> import nengo
    >>> from nengo_gaze.units import Threshold
    >>> with nengo.Network(seed=0) as model:
    ...     above = Threshold(threshold=0.5)
    ...     _ = nengo.Connection(nengo.Node(lambda t: 5 * t), above.input, synapse=None)
    ...     probe = nengo.Probe(above.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.2)
    >>> sim.data[probe][[60, 140], 0] > 0.5  # after 60 and 140 ms
    array([False,  True])
    """

    def __init__(
        self, threshold: float = 0.5, slope: float = 50.0, n_neurons: int = 100, **kwargs: Any
    ) -> None:
        kwargs.setdefault("label", "Threshold")
        super().__init__(**kwargs)
        positive("slope", slope)
        distances = np.geomspace(0.01, 20, 400)
        with self:
            self.input = nengo.Node(size_in=1, label="input")
            self.output = nengo.Node(size_in=1, label="output")
            excess = nengo.Ensemble(
                n_neurons,
                1,
                radius=_RADIUS / slope,
                intercepts=nengo.dists.Uniform(-0.3, 0.3),
                eval_points=np.concatenate([-distances, distances])[:, None],
                label="excess",
            )
            nengo.Connection(self.input, excess, synapse=None)
            nengo.Connection(nengo.Node(-threshold, label="bias"), excess, synapse=None)
            nengo.Connection(excess, self.output, function=lambda x: expit(slope * x), synapse=None)
