"""Evidence that favours what is looked at (Krajbich, Armel and Rangel, 2010)."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.units.parts import PRECISE, positive
from nengo_gaze.units.switches.gate import Veto

_VETO_NEURONS = 15


class GazeWeighting(nengo.Network):
    """The evidence for the left of two items, with the unfixated one discounted.

    ::

        output = gain * (left + bonus - discount * right)    while looking left
        output = gain * (discount * left - right - bonus)    while looking right
        output = 0                                           while looking at neither

    Looking left and looking right each have a population, whose synapses weigh the values.
    Interneurons silence the population of the side that is not looked at. So only the output needs
    a range, and the values may be of any size. A change of gaze takes about 5 ms.

    Parameters
    ----------
    discount : float
        The weight of the item that is not looked at (the paper's θ).
    gain : float
        Output for each unit of value.
    radius : float
        The largest magnitude of the output, which saturates beyond it.
    n_neurons : int
        Neurons in each side's population. Each side also has 15 interneurons.
    bonus : float
        Value that a look adds to its item.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    values : Node
        Input: left and right.
    gaze : Node
        Input: 1 or 0 for looking left, and the same for looking right.
    output : Node

    Examples
    --------
    Of two equal items, the evidence favours the right one while it is looked at.

    >>> import nengo
    >>> from nengo_gaze.units import GazeWeighting
    >>> with nengo.Network(seed=0) as model:
    ...     evidence = GazeWeighting(discount=0.3, gain=0.1)
    ...     _ = nengo.Connection(nengo.Node([10, 10]), evidence.values, synapse=None)
    ...     _ = nengo.Connection(nengo.Node([0, 1]), evidence.gaze, synapse=None)
    ...     probe = nengo.Probe(evidence.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.1)
    >>> sim.data[probe][-50:].mean(axis=0).round(1)
    array([-0.7])
    """

    def __init__(
        self,
        discount: float = 0.3,
        gain: float = 1.0,
        radius: float = 1.0,
        n_neurons: int = 100,
        bonus: float = 0.0,
        **kwargs: Any,
    ) -> None:
        kwargs.setdefault("label", "GazeWeighting")
        super().__init__(**kwargs)
        positive("radius", radius)
        with self:
            self.values = nengo.Node(size_in=2, label="values")
            self.gaze = nengo.Node(size_in=2, label="gaze")
            self.output = nengo.Node(size_in=1, label="output")
            weights = gain * np.array([[1, -discount], [discount, -1]])
            for index, side in enumerate(("left", "right")):
                # Silent at zero, so that no spike has the wrong sign, however wide the radius.
                look = nengo.Ensemble(
                    n_neurons,
                    1,
                    radius=radius,
                    intercepts=nengo.dists.Exponential(0.25, 0.0, 0.9),
                    label=f"looking {side}",
                )
                nengo.Connection(self.values, look, transform=weights[[index]], synapse=None)
                if bonus:
                    tonic = nengo.Node(gain * bonus * (-1) ** index, label=f"{side} bonus")
                    nengo.Connection(tonic, look, synapse=None)
                nengo.Connection(look, self.output, solver=PRECISE, synapse=None)
                veto = Veto(n_neurons=_VETO_NEURONS, label=f"not {side}")
                nengo.Connection(self.gaze[index], veto.input, synapse=None)
                veto.silence(look)
