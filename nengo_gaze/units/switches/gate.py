"""Gating by disinhibition: interneurons hold a population silent until they are told to stop."""

from typing import Any

import nengo
from numpy.typing import ArrayLike

from nengo_gaze.units.arithmetic.relay import Relay
from nengo_gaze.units.parts import FAST_SYNAPSE, inhibit, one

_MARGIN = 0.5
"""A control signal of 0 or 1 lies this far from its threshold."""

STRENGTH = 4.0
"""Radii of inhibition: enough for a target that is driven to three times its radius."""

INTERNEURONS: dict[str, Any] = {
    "radius": _MARGIN,
    "encoders": nengo.dists.Choice([[-1]]),
    "intercepts": nengo.dists.Uniform(0, 0.2),
    "eval_points": nengo.dists.Uniform(-1.5, -0.5),
}
VETO_DECODING: dict[str, Any] = {
    "function": one,
    "solver": nengo.solvers.LstsqL2(reg=1.0),  # spreads the load over all neurons
    "synapse": FAST_SYNAPSE,
}


class Veto(nengo.Network):
    """Interneurons that silence other ensembles while ``input`` is below a threshold.

    Above the threshold they are silent themselves, so an open gate adds no noise.
    The input should lie about 0.5 above or below the threshold. A sum of on-off
    signals makes this an OR at the threshold 0.5, and an AND of two at 1.5.

    Parameters
    ----------
    threshold : float
        The input above which the veto is lifted.
    n_neurons : int
        Neurons in all.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input : Node
    output : Node
        About 1 while the veto holds, and 0 otherwise.

    Examples
    --------
    The cells fire only once the veto is lifted, after 0.1 s.

    >>> import nengo
    >>> from nengo_gaze.units import Veto
    >>> with nengo.Network(seed=0) as model:
    ...     cells, veto = nengo.Ensemble(50, 1), Veto()
    ...     veto.silence(cells)
    ...     _ = nengo.Connection(nengo.Node(lambda t: t > 0.1), veto.input, synapse=None)
    ...     probe = nengo.Probe(cells.neurons)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.2)
    >>> print(sim.data[probe][50:100].any(), sim.data[probe][150:].any())
    False True
    """

    def __init__(self, threshold: float = 0.5, n_neurons: int = 30, **kwargs: Any) -> None:
        kwargs.setdefault("label", "Veto")
        super().__init__(**kwargs)
        with self:
            self.input = nengo.Node(size_in=1, label="input")
            self.output = nengo.Node(size_in=1, label="output")
            interneurons = nengo.Ensemble(n_neurons, 1, label="interneurons", **INTERNEURONS)
            nengo.Connection(self.input, interneurons, synapse=None)
            nengo.Connection(nengo.Node(-threshold, label="bias"), interneurons, synapse=None)
            nengo.Connection(interneurons, self.output, **VETO_DECODING)

    def silence(self, *ensembles: nengo.Ensemble) -> None:
        """Put ensembles under this veto. Call it inside a network that holds both."""
        inhibit(self.output, ensembles, STRENGTH)


class Gate(Relay):
    """Passes a vector while it is open: ``output = input if control > threshold else 0``.

    It takes about 5 ms to open or shut. A shut gate is silent, so its output is exactly zero.

    Parameters
    ----------
    radius, n_neurons
        As for `Relay`.
    threshold : float
        As for `Veto`.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input, control, output : Node
    veto : Veto

    Examples
    --------
    The gate opens after 0.1 s.

    >>> import nengo
    >>> from nengo_gaze.units import Gate
    >>> with nengo.Network(seed=0) as model:
    ...     gate = Gate()
    ...     _ = nengo.Connection(nengo.Node(0.6), gate.input, synapse=None)
    ...     _ = nengo.Connection(nengo.Node(lambda t: t > 0.1), gate.control, synapse=None)
    ...     probe = nengo.Probe(gate.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.2)
    >>> shut, opened = sim.data[probe][50:100], sim.data[probe][150:]
    >>> print(f"{abs(shut).mean():.1f} {opened.mean():.1f}")
    0.0 0.6
    """

    def __init__(
        self,
        radius: ArrayLike = 1.0,
        n_neurons: ArrayLike = 100,
        threshold: float = 0.5,
        **kwargs: Any,
    ) -> None:
        super().__init__(radius, n_neurons, **kwargs)
        with self:
            self.veto = Veto(threshold)
            self.veto.silence(*self.ensembles)
        self.control = self.veto.input
