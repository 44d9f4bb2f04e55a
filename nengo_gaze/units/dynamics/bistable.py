"""Two populations that inhibit each other (Moreno-Bote, Rinzel and Rubin, 2007)."""

from collections.abc import Callable
from typing import Any

import nengo
import numpy as np

from nengo_gaze.process import Array
from nengo_gaze.units.dynamics.accumulator import RECURRENT_SYNAPSE
from nengo_gaze.units.parts import PRECISE, positive
from nengo_gaze.units.twins import twins

_FOCUS = 0.1
"""In radii. Thresholds lie evenly within this distance of zero, and thin out beyond it."""

_OVERDRIVE = 30.0
"""In radii. Where the transfer function is flat, it is decoded out to here."""

_SLOW_NEURONS, _READ_OUT_SYNAPSE = 200, 0.005


class BistablePair(nengo.Network):
    """Two populations that compete until one wins.

    With ``i`` one side and ``j`` the other::

        u_i = self_weight * output_i + cross_weight * output_j - adaptation * a_i + input_i
        time_constant * d output_i/dt = transfer(u_i) - output_i
        adaptation_time * d a_i/dt = output_i - a_i

    A tie is unstable where ``self_weight - cross_weight``, times the slope of ``transfer``,
    exceeds 1. The sides have the same tuning curves, so add noise to break an exact tie.
    Those curves follow the seed of this network, or of the nearest one that it is made in.

    Parameters
    ----------
    self_weight, cross_weight : float
        The weights from a side to itself, and to the other side.
    time_constant : float
        The time constant of the recurrent synapse, in seconds.
    transfer : callable
        It must level off beyond ``radius`` on both sides, unless ``floor`` is given.
    radius : float
        The range of ``u``. Neurons are densest at zero, where a contest is settled.
    floor : float, optional
        For a transfer function that rectifies: the neurons are silent below this ``u``,
        and ``radius`` is the largest ``u`` that they follow.
    adaptation : float
        The strength of adaptation. If it is strong enough, the sides take turns to win. 200 more
        neurons hold each side's ``a``.
    adaptation_time : float
        Seconds.
    n_neurons : int
        Neurons on each side.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input : Node
        Left and right.
    output : Node
        The two rates. The recurrent synapse has already filtered them, so they need no more
        filtering.

    Examples
    --------
    A slightly stronger input on the left wins outright.

    >>> import nengo
    >>> from nengo_gaze.units import BistablePair
    >>> with nengo.Network(seed=0) as model:
    ...     pair = BistablePair()
    ...     _ = nengo.Connection(nengo.Node([0.2, 0.1]), pair.input, synapse=None)
    ...     probe = nengo.Probe(pair.output)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.3)
    >>> sim.data[probe][-1].round()
    array([ 1., -1.])
    """

    def __init__(
        self,
        self_weight: float = 0.5,
        cross_weight: float = -2.0,
        time_constant: float = 0.03,
        transfer: Callable[[Array], Array] = np.tanh,
        radius: float = 1.0,
        floor: float | None = None,
        adaptation: float = 0.0,
        adaptation_time: float = 1.0,
        n_neurons: int = 300,
        **kwargs: Any,
    ) -> None:
        kwargs.setdefault("label", "BistablePair")
        super().__init__(**kwargs)
        positive("radius", radius)
        positive("time_constant", time_constant)
        positive("adaptation_time", adaptation_time)
        if floor is not None and not floor < radius:
            raise nengo.exceptions.ValidationError("Must be below the radius", attr="floor")
        tuning = _saturating() if floor is None else _rectifying(floor / radius)
        weights = [[self_weight, cross_weight], [cross_weight, self_weight]]
        with self:
            self.input = nengo.Node(size_in=2, label="input")
            self.output = nengo.Node(size_in=2, label="output")
            drive = nengo.Node(size_in=2, label="drive")
            nengo.Connection(self.input, drive, synapse=None)
            nengo.Connection(self.output, drive, transform=weights, synapse=None)

            for side, neurons in enumerate(twins(n_neurons, 1, "rate", radius=radius, **tuning)):
                nengo.Connection(drive[side], neurons, synapse=None)
                nengo.Connection(
                    neurons,
                    self.output[side],
                    function=transfer,
                    solver=PRECISE,
                    synapse=time_constant,
                )
            if adaptation:
                largest = np.abs(transfer(radius * tuning["eval_points"])).max()
                tiredness = self._slow_copy(adaptation_time, largest)
                nengo.Connection(tiredness, drive, transform=-adaptation, synapse=_READ_OUT_SYNAPSE)

    def _slow_copy(self, time_constant: float, radius: float) -> nengo.Node:
        """For each side, a leaky integrator that follows its rate."""
        synapse = min(time_constant, RECURRENT_SYNAPSE)
        share = synapse / time_constant
        copy, drive = nengo.Node(size_in=2, label="adaptation"), nengo.Node(size_in=2, label="rise")
        nengo.Connection(self.output, drive, transform=share, synapse=None)
        nengo.Connection(copy, drive, transform=1 - share, synapse=None)
        for side, neurons in enumerate(twins(_SLOW_NEURONS, 1, "adaptation", radius=radius)):
            nengo.Connection(drive[side], neurons, synapse=synapse)
            nengo.Connection(neurons, copy[side], solver=PRECISE, synapse=None)
        return copy


def _dense_at_zero(low: float, high: float, count: int = 1000) -> Array:
    return _FOCUS * np.sinh(np.linspace(np.arcsinh(low / _FOCUS), np.arcsinh(high / _FOCUS), count))


def _saturating() -> dict[str, Any]:
    return {
        "intercepts": nengo.dists.Choice(_dense_at_zero(-0.9, 0.9)),
        "eval_points": _dense_at_zero(-_OVERDRIVE, _OVERDRIVE)[:, None],
    }


def _rectifying(floor: float) -> dict[str, Any]:
    return {
        "encoders": nengo.dists.Choice([[1]]),
        "intercepts": nengo.dists.Choice(_dense_at_zero(floor, 0.9)),
        "eval_points": _dense_at_zero(floor, 1)[:, None],
    }
