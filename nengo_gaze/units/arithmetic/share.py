"""Divisive normalisation of two magnitudes."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.process import Array
from nengo_gaze.units.parts import positive
from nengo_gaze.units.twins import twins

_RADIUS = 0.3
"""Of the largest input. Driven beyond their radius, neurons saturate much as a ratio does."""

_SOLVER = nengo.solvers.LstsqL2(reg=0.01)


def share_of(own: Any, other: Any, floor: float) -> Any:
    """What `Share` computes for one input, from numbers or arrays."""
    return (abs(own) + floor) / ((abs(own) + floor) + (abs(other) + floor))


def shares(pairs: Array, floor: float) -> Array:
    """What `Share` computes, along the last axis."""
    return share_of(pairs, pairs[..., ::-1], floor)


class Share(nengo.Network):
    """Each of two inputs' share of their total size.

    ::

        output_i = (|input_i| + floor) / (|input_0| + |input_1| + 2 * floor)

    The neurons signal only the departure from equal shares, so the outputs always add to 1.

    Parameters
    ----------
    floor : float
        Keeps the ratio defined at zero. If it is below 1% of ``radius``, the neurons give an
        inaccurate ratio near zero.
    radius : float
        The largest magnitude of an input.
    n_neurons : int
        Neurons on each side.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input, output : Node

    Examples
    --------
    >>> import nengo
    >>> from nengo_gaze.units import Share
    >>> with nengo.Network(seed=0) as model:
    ...     share = Share()
    ...     _ = nengo.Connection(nengo.Node([0.8, 0.18]), share.input, synapse=None)
    ...     probe = nengo.Probe(share.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.1)
    >>> sim.data[probe][-50:].mean(axis=0).round(1)
    array([0.8, 0.2])
    """

    def __init__(
        self, floor: float = 0.02, radius: float = 1.0, n_neurons: int = 500, **kwargs: Any
    ) -> None:
        kwargs.setdefault("label", "Share")
        super().__init__(**kwargs)
        positive("floor", floor)
        positive("radius", radius)
        rng = np.random.RandomState(0)  # evaluation points are design, not individual variation
        points = rng.uniform(-1, 1, (4000, 2)) * rng.uniform(0.02, 1.1, (4000, 1)) / _RADIUS
        with self:
            self.input = nengo.Node(size_in=2, label="input")
            self.output = nengo.Node(size_in=2, label="output")
            nengo.Connection(nengo.Node([0.5, 0.5], label="even"), self.output, synapse=None)
            sides = twins(
                n_neurons,
                2,
                "lead",
                radius=_RADIUS * radius,
                intercepts=nengo.dists.Exponential(0.15, -0.05, 0.9),
                eval_points=points,
            )
            for neurons, order, sign in zip(sides, ([0, 1], [1, 0]), (1, -1), strict=True):
                nengo.Connection(self.input, neurons, transform=np.eye(2)[order], synapse=None)
                nengo.Connection(
                    neurons,
                    self.output,
                    function=lambda x: shares(x, floor)[0] - 0.5,
                    transform=[[sign / 2], [-sign / 2]],
                    solver=_SOLVER,
                    synapse=None,
                )
