"""A single pulse of fixed length."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.units.parts import FAST_SYNAPSE, Stratified, inhibit, one, positive

_HOLD_SYNAPSE = 0.005


class Pulse(nengo.Network):
    """Answers the first rise of its input with one pulse, and then waits for ``clear``.

    A population that excites itself remembers the input. It slowly charges a second
    population, which ends the pulse. Both are silent until then.

    Parameters
    ----------
    duration : float
        Seconds.
    n_neurons : int
        Neurons in each of the two populations.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input : Node
        An input above about 0.3 for a few milliseconds triggers the pulse.
    clear : Node
        Hold this at 1 for twice the pulse's duration to make the unit ready again.
    output : Node
        About 1 during the pulse, and about 0 otherwise.

    Examples
    --------
    A steady input gives one pulse.

    >>> import nengo
    >>> from nengo_gaze.units import Pulse
    >>> with nengo.Network(seed=0) as model:
    ...     pulse = Pulse(duration=0.05)
    ...     _ = nengo.Connection(nengo.Node(1), pulse.input, synapse=None)
    ...     probe = nengo.Probe(pulse.output, synapse=0.002)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.2)
    >>> print(round(sim.dt * (sim.data[probe] > 0.5).sum(), 2))  # seconds
    0.05
    """

    def __init__(self, duration: float = 0.05, n_neurons: int = 40, **kwargs: Any) -> None:
        kwargs.setdefault("label", "Pulse")
        super().__init__(**kwargs)
        positive("duration", duration)
        with self:
            self.input = nengo.Node(size_in=1, label="input")
            self.clear = nengo.Node(size_in=1, label="clear")
            self.output = nengo.Node(size_in=1, label="output")
            begun, over = (
                nengo.Ensemble(
                    n_neurons,
                    1,
                    encoders=nengo.dists.Choice([[1]]),
                    intercepts=Stratified(0.1, 0.3),
                    eval_points=np.linspace(1, 4, 50)[:, None],
                    label=label,
                )
                for label in ("begun", "over")
            )
            state = nengo.Node(size_in=1, label="state")
            even = nengo.solvers.LstsqL2(reg=0.3)  # spreads the load over all neurons
            nengo.Connection(self.input, begun, synapse=None)
            nengo.Connection(begun, state, function=one, solver=even, synapse=None)
            nengo.Connection(state, begun, transform=3, synapse=_HOLD_SYNAPSE)
            nengo.Connection(state, self.output, synapse=None)

            # The charge passes half way at the end of the pulse, and the second population
            # goes from silence to its full rate around that point.
            steepness = 8
            nengo.Connection(state, over, transform=steepness, synapse=duration / np.log(2))
            nengo.Connection(nengo.Node(0.3 - steepness / 2, label="bias"), over, synapse=None)
            nengo.Connection(
                over, self.output, function=one, solver=even, transform=-1, synapse=FAST_SYNAPSE
            )
            inhibit(self.clear, [begun, over], strength=20)
