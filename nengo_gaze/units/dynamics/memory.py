"""Short-term memory as a controlled integrator (Daemi, 2016, section 2.4.3)."""

from typing import Any

import nengo
import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze.units.dynamics.accumulator import Accumulator
from nengo_gaze.units.parts import correct, inhibit, positive


class Memory(nengo.Network):
    """Follows its input while ``load`` is 1, holds it afterwards, and empties on ``clear``.

    ::

        time_constant * d output/dt = load * (1 - clear) * (input - output) - clear * output

    ``load`` and ``clear`` are 0 or 1, and noise on them costs accuracy. The input
    may drop at the same moment as
    ``load``, provided that ``load`` comes through no slower a synapse.

    Parameters
    ----------
    radius : float or sequence of float
        The largest magnitude in each dimension. Its length sets the dimensions.
    n_neurons : int or sequence of int
        Neurons that hold each dimension. Another third of this number are used to load it.
    time_constant : float
        Seconds, for loading and for clearing.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input, load, clear, output : Node
    store : Accumulator
        The integrator. A constant input of 1 raises the stored value by 1 in each
        ``time_constant``.

    Examples
    --------
    A value is loaded for 0.1 s, and is still there 0.2 s after it has gone.

    >>> import nengo
    >>> from nengo_gaze.units import Memory
    >>> with nengo.Network(seed=0) as model:
    ...     memory = Memory()
    ...     _ = nengo.Connection(nengo.Node(lambda t: 0.6 * (t < 0.1)), memory.input, synapse=None)
    ...     _ = nengo.Connection(nengo.Node(lambda t: t < 0.1), memory.load, synapse=None)
    ...     probe = nengo.Probe(memory.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.3)
    >>> sim.data[probe][-50:].mean(axis=0).round(1)
    array([0.6])
    """

    def __init__(
        self,
        radius: ArrayLike = 1.0,
        n_neurons: ArrayLike = 200,
        time_constant: float = 0.01,
        **kwargs: Any,
    ) -> None:
        kwargs.setdefault("label", "Memory")
        super().__init__(**kwargs)
        radii = positive("radius", radius)
        positive("time_constant", time_constant)
        with self:
            store = Accumulator(radii, n_neurons, 1 / time_constant, time_constant, label="store")
            self.input = nengo.Node(size_in=len(radii), label="input")
            self.load = nengo.Node(size_in=1, label="load")
            self.store, self.clear, self.output = store, store.clear, store.output

            # Tonic inhibition that load cancels. A Veto would shut a few milliseconds late,
            # and let in the fall of the input.
            hold = nengo.Node(size_in=1, label="hold")
            nengo.Connection(nengo.Node(1.0, label="bias"), hold, synapse=None)
            nengo.Connection(self.load, hold, transform=-1, synapse=None)
            nengo.Connection(self.clear, hold, synapse=None)
            # The store's current is all from this unit's spikes, so these are their collaterals.
            for index, size in enumerate(np.broadcast_to(n_neurons, radii.shape)):
                error = correct(self.input[index], store.input[index], size // 3 + 2, radii[index])
                nengo.Connection(store.total[index], error, transform=-1, synapse=None)
                inhibit(hold, [error], strength=4.0)
