"""Choosing one channel with the basal ganglia (Gurney, Prescott and Redgrave, 2001)."""

from typing import Any

import nengo

from nengo_gaze.units.switches.gate import Veto

_INPUT_BIAS = 0.3
"""Lifts bids of 0 to 1 toward 0.5 to 1.5, where Nengo's basal ganglia work best."""

_MUTUAL_INHIBITION = 2.0
"""Above 1, a tie is unstable, so two channels are never half released."""

_LOYALTY = 0.3
"""The thalamus adds this to the winner's bid. Close bids would else leave it half released."""

_LEAST_TOTAL_BID = 0.25


class Selection(nengo.Network):
    """Releases the channel with the highest bid: its output is 1, and the others' 0.

    This is Nengo's ``BasalGanglia`` and ``Thalamus``, with a veto that keeps every
    channel inhibited while nothing bids. Bids lie from 0 to 1, and the winner's
    should be 0.5 or more. A rival needs a lead of about 0.3 to take over, which
    then takes some 30 ms.

    Parameters
    ----------
    dimensions : int
        The number of channels.
    n_neurons : int
        Neurons for each channel in each nucleus.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input, output : Node
    basal_ganglia : nengo.networks.BasalGanglia
    thalamus : nengo.networks.Thalamus

    Examples
    --------
    >>> import nengo
    >>> from nengo_gaze.units import Selection
    >>> with nengo.Network(seed=0) as model:
    ...     selection = Selection(3)
    ...     _ = nengo.Connection(nengo.Node([0.2, 0.8, 0.4]), selection.input, synapse=None)
    ...     probe = nengo.Probe(selection.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.2)
    >>> sim.data[probe][-1] > 0.5
    array([False,  True, False])
    """

    def __init__(self, dimensions: int, n_neurons: int = 50, **kwargs: Any) -> None:
        kwargs.setdefault("label", "Selection")
        super().__init__(**kwargs)
        with self:
            self.input = nengo.Node(size_in=dimensions, label="input")
            self.basal_ganglia = nengo.networks.BasalGanglia(
                dimensions, n_neurons, input_bias=_INPUT_BIAS
            )
            self.thalamus = nengo.networks.Thalamus(dimensions, n_neurons, _MUTUAL_INHIBITION)
            self.output = self.thalamus.output
            nengo.Connection(self.input, self.basal_ganglia.input, synapse=None)
            nengo.Connection(self.basal_ganglia.output, self.thalamus.input)
            nengo.Connection(self.output, self.basal_ganglia.input, transform=_LOYALTY)

            idle = Veto(label="idle")
            weights = [[0.5 / _LEAST_TOTAL_BID] * dimensions]
            nengo.Connection(self.input, idle.input, transform=weights)
            idle.silence(*self.thalamus.all_ensembles)
