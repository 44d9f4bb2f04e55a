"""An integrator with a leak that can be switched on (Eliasmith, 2005)."""

from typing import Any

import nengo
import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze.units.parts import PRECISE, correct, positive, rectifier
from nengo_gaze.units.switches.gate import Veto

RECURRENT_SYNAPSE = 0.1
"""Seconds, as for NMDA receptors. A slower synapse drifts less."""

_LEAK_NEURONS = 40


class Accumulator(nengo.Network):
    """Integrates its input: ``d output/dt = gain * input - clear * output / clear_time``.

    Each dimension saturates a little beyond its radius. ``clear`` is 0 or 1.

    Parameters
    ----------
    radius : float or sequence of float
        The largest total in each dimension. Its length sets the dimensions.
    n_neurons : int or sequence of int
        Neurons that hold each dimension. Another 40 for each dimension are used to clear it.
    gain : float
        The rate of integration, per second.
    clear_time : float
        The time constant, in seconds, with which ``clear`` empties it.
    nonnegative : bool
        Hold only totals from zero up. An empty accumulator is then silent, and cannot drift.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input, clear, output : Node
        The recurrent synapse filters the input, so connect it with ``synapse=None``.
    total : Node
        The synaptic current that the neurons receive, which is the total with little noise.
        Record this signal, but do not connect it to anything. It bypasses the neurons, so it would
        keep working after you silence the unit.

    Examples
    --------
    An input of 1 for 0.25 s adds up to 0.5, which is then held.

    >>> import nengo
    >>> from nengo_gaze.units import Accumulator
    >>> with nengo.Network(seed=0) as model:
    ...     total = Accumulator(gain=2)
    ...     _ = nengo.Connection(nengo.Node(lambda t: t < 0.25), total.input, synapse=None)
    ...     probe = nengo.Probe(total.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.4)
    >>> sim.data[probe][-50:].mean(axis=0).round(1)
    array([0.5])
    """

    def __init__(
        self,
        radius: ArrayLike = 1.0,
        n_neurons: ArrayLike = 200,
        gain: float = 1.0,
        clear_time: float = 0.01,
        nonnegative: bool = False,
        **kwargs: Any,
    ) -> None:
        kwargs.setdefault("label", "Accumulator")
        super().__init__(**kwargs)
        radii = positive("radius", radius)
        positive("clear_time", clear_time)
        tau = RECURRENT_SYNAPSE
        with self:
            self.input = nengo.Node(size_in=len(radii), label="input")
            keep = Veto(label="keep")
            self.clear = keep.input
            self.output = nengo.Node(size_in=len(radii), label="output")
            self.total = nengo.Node(size_in=len(radii), label="total")
            drive = nengo.Node(size_in=len(radii), label="drive")
            nengo.Connection(self.input, drive, transform=gain * tau, synapse=None)
            nengo.Connection(self.output, drive, synapse=None)
            nengo.Connection(drive, self.total, synapse=tau)

            for index, size in enumerate(np.broadcast_to(n_neurons, radii.shape)):
                options = {"radius": radii[index], "label": f"store {index}"}
                store = (
                    rectifier(size, **options)
                    if nonnegative
                    else nengo.Ensemble(size, 1, **options)
                )
                nengo.Connection(self.total[index], store, synapse=None)
                nengo.Connection(store, self.output[index], solver=PRECISE, synapse=None)

                # Silencing the store would leave the total to fade with the slow synapse.
                leak = correct(
                    self.total[index],
                    drive[index],
                    _LEAK_NEURONS,
                    radii[index],
                    transform=-tau / clear_time,
                )
                keep.silence(leak)
