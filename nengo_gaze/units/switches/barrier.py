"""The two absorbing barriers of a diffusion model, in spikes."""

from typing import Any

import nengo

from nengo_gaze.units.parts import one, positive

SHARPNESS = 0.01
"""The neurons reach their full rate this far beyond a barrier, as a share of its level."""

LATCH = 10.0
"""In levels: how hard a side that has fired drives itself, and inhibits the other."""

LATCH_SYNAPSE = 0.005


def latching(level: float) -> dict[str, Any]:
    """The tuning of neurons that are silent short of a barrier, and saturated just beyond it."""
    return {
        "radius": SHARPNESS * level,
        "encoders": nengo.dists.Choice([[1]]),
        "intercepts": nengo.dists.Uniform(0, 0.2),
        "eval_points": nengo.dists.Uniform(1 / SHARPNESS, LATCH / SHARPNESS),
    }


class Barrier(nengo.Network):
    """Says whether the input first reached ``+level`` or ``-level``, and holds the answer.

    Each side's neurons are silent until the input reaches their barrier, and one millisecond there
    is enough to fire them. They then keep themselves on and the other side off. Noise on the input
    can also trigger them, so bring spikes in through a synapse of a few milliseconds. The answer
    holds while the input stays within about five times ``level``.

    Parameters
    ----------
    level : float
        The barriers' distance from zero.
    n_neurons : int
        Neurons for each side.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input : Node
    clear : Node
        Input: 1 releases the answer.
    excess : Node
        How far the input is beyond each barrier. An input to this node moves the corresponding
        barrier nearer by that amount.
    output : Node
        For the upper and the lower barrier, 1 once it has been reached and 0 until then.

    Examples
    --------
    The input passes the lower barrier and returns to zero. The answer stays.

    >>> import nengo
    >>> from nengo_gaze.units import Barrier
    >>> with nengo.Network(seed=0) as model:
    ...     barrier = Barrier(level=1)
    ...     stimulus = nengo.Node(lambda t: -1.2 * (t < 0.05))
    ...     _ = nengo.Connection(stimulus, barrier.input, synapse=None)
    ...     probe = nengo.Probe(barrier.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.15)
    >>> sim.data[probe][-1] > 0.5  # upper, lower
    array([False,  True])
    """

    def __init__(self, level: float = 1.0, n_neurons: int = 15, **kwargs: Any) -> None:
        kwargs.setdefault("label", "Barrier")
        super().__init__(**kwargs)
        positive("level", level)
        latch = LATCH * level
        with self:
            self.input = nengo.Node(size_in=1, label="input")
            self.clear = nengo.Node(size_in=1, label="clear")
            self.output = nengo.Node(size_in=2, label="output")
            # The neurons need some excess to fire within a step, so they start that much early.
            self._bias = nengo.Node(-level * (1 - SHARPNESS / 2), label="bias")
            self.excess = excess = nengo.Node(size_in=2, label="excess")
            nengo.Connection(self.input, excess, transform=[[1], [-1]], synapse=None)
            nengo.Connection(self._bias, excess, transform=[[1], [1]], synapse=None)
            nengo.Connection(self.clear, excess, transform=[[-2 * latch]] * 2, synapse=None)
            rivalry = [[latch, -latch], [-latch, latch]]
            nengo.Connection(self.output, excess, transform=rivalry, synapse=LATCH_SYNAPSE)
            for index, name in enumerate(("upper", "lower")):
                side = nengo.Ensemble(n_neurons, 1, label=name, **latching(level))
                nengo.Connection(excess[index], side, synapse=None)
                nengo.Connection(side, self.output[index], function=one, synapse=None)

    def raise_level(self, by: float) -> None:
        """Move both barriers out, before the network is built."""
        self._bias.output = self._bias.output - by
