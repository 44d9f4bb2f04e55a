"""Gain modulation by recruiting neurons, alike on both sides."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.units.parts import positive
from nengo_gaze.units.twins import twins

_SOLVER = nengo.solvers.LstsqL2(reg=0.007)

_STEEPNESS = 16.0
"""The extra current, in thresholds, at twice the gain that recruits a neuron."""


class PairProduct(nengo.Network):
    """Multiplies a left and a right signal by a gain each: ``output = gain * input``.

    Each neuron is recruited at its own level of the gain, which the input shifts up or
    down. So the noise shrinks with the gain, unlike that of ``nengo.networks.Product``.
    Both sides make the same errors.

    Parameters
    ----------
    radius : float
        The largest magnitude of an input.
    max_gain : float
        Gains run from zero to this. The error is about 1% of ``max_gain * radius``.
    n_neurons : int
        Neurons on each side.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input, gain, output : Node
        A gain of zero or less silences its side.

    Examples
    --------
    >>> import nengo
    >>> from nengo_gaze.units import PairProduct
    >>> with nengo.Network(seed=0) as model:
    ...     product = PairProduct()
    ...     _ = nengo.Connection(nengo.Node([0.8, -0.6]), product.input, synapse=None)
    ...     _ = nengo.Connection(nengo.Node([0.5, 1]), product.gain, synapse=None)
    ...     probe = nengo.Probe(product.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.1)
    >>> sim.data[probe][-50:].mean(axis=0).round(1)
    array([ 0.4, -0.6])
    """

    def __init__(
        self,
        radius: float = 1.0,
        max_gain: float = 1.0,
        n_neurons: int = 400,
        **kwargs: Any,
    ) -> None:
        kwargs.setdefault("label", "PairProduct")
        super().__init__(**kwargs)
        positive("radius", radius)
        positive("max_gain", max_gain)

        rng = np.random.RandomState(0)  # these are design; the seed picks neurons among them
        levels = 0.003 + 1.75 * np.linspace(0, 1, 4000) ** 2
        shifts = rng.uniform(0.2, 0.8, len(levels)) * rng.choice([-1, 1], len(levels))
        gains = 1.1 * np.linspace(0, 1, 2000) ** 1.5
        with self:
            self.input = nengo.Node(size_in=2, label="input")
            self.gain = nengo.Node(size_in=2, label="gain")
            self.output = nengo.Node(size_in=2, label="output")
            sides = twins(
                n_neurons,
                2,
                "product",
                encoders=nengo.dists.Choice(_STEEPNESS * np.column_stack([1 / levels, shifts])),
                normalize_encoders=False,
                gain=nengo.dists.Choice([1]),
                bias=nengo.dists.Choice([1 - _STEEPNESS]),
                eval_points=np.column_stack([gains, rng.uniform(-1.05, 1.05, len(gains))]),
            )
            for side, neurons in enumerate(sides):
                nengo.Connection(self.gain[side], neurons[0], transform=1 / max_gain, synapse=None)
                nengo.Connection(self.input[side], neurons[1], transform=1 / radius, synapse=None)
                nengo.Connection(
                    neurons,
                    self.output[side],
                    function=np.prod,
                    transform=max_gain * radius,
                    solver=_SOLVER,
                    synapse=None,
                )
