"""Two products as differences of squares (Gosmann, 2015), alike on both sides."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.process import Array
from nengo_gaze.units.parts import PRECISE, positive
from nengo_gaze.units.twins import twins


class PairProduct(nengo.Network):
    """Multiplies a left and a right signal by a gain each: ``output = gain * input``.

    Unlike ``nengo.networks.Product``, it gives each factor its own range, which need not
    be centred on zero, and it makes the same errors on both sides.

    Parameters
    ----------
    radius : float
        The largest magnitude of an input.
    gain_range : (float, float)
        The lowest and highest gain.
    n_neurons : int
        Neurons on each side.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input, gain, output : Node
    """

    def __init__(
        self,
        radius: float = 1.0,
        gain_range: tuple[float, float] = (0.0, 1.0),
        n_neurons: int = 400,
        **kwargs: Any,
    ) -> None:
        kwargs.setdefault("label", "PairProduct")
        super().__init__(**kwargs)
        middle, reach = np.mean(gain_range), (gain_range[1] - gain_range[0]) / 2
        positive("radius", radius)
        positive("gain_range", reach)
        with self:
            self.input = nengo.Node(size_in=2, label="input")
            self.gain = nengo.Node(size_in=2, label="gain")
            self.output = nengo.Node(size_in=2, label="output")
            centred = nengo.Node(size_in=2, label="centred gain")
            nengo.Connection(self.gain, centred, synapse=None)
            nengo.Connection(nengo.Node([-middle] * 2, label="bias"), centred, synapse=None)

            # With both factors scaled to 1, s half their sum and d half their difference,
            # the input is s + d and the product is s**2 - d**2.
            for sign, label in ((1, "sum"), (-1, "difference")):

                def term(x: Array, sign: int = sign) -> Array:
                    return radius * (middle * x + sign * reach * x**2)

                for side, neurons in enumerate(twins(max(n_neurons // 2, 1), 1, label)):
                    for factor, weight in ((self.input, 1 / radius), (centred, sign / reach)):
                        nengo.Connection(factor[side], neurons, transform=weight / 2, synapse=None)
                    nengo.Connection(
                        neurons, self.output[side], function=term, solver=PRECISE, synapse=None
                    )
