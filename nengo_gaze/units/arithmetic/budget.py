"""A fixed amount of activity, shared among the strongest inputs."""

from typing import Any

import nengo

from nengo_gaze.units.bank import Bank, summed, to_each
from nengo_gaze.units.dynamics.accumulator import RECURRENT_SYNAPSE
from nengo_gaze.units.parts import PRECISE, inhibit, link, positive

SETTLING, CEILING = 150.0, 1.5
"""The inhibition's rate of change for each unit of excess, and the largest output."""


class Budget(nengo.Network):
    """``output = max(input - level, 0)``, at the level that makes the outputs add up to 1.

    Inhibitory neurons hold the level, and find it within about 10 ms. An input that leads all the
    others by 1 takes everything.

    Parameters
    ----------
    size : int
        The number of items.
    radius : float
        The range of the largest input.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input, output : Node
    present : Node
        Input: 1 for each dimension that takes part.
    clear : Node
        Input: 1 while no dimension takes part.

    Examples
    --------
    The two strong inputs share the whole budget, and keep their difference.

    >>> import nengo
    >>> from nengo_gaze.units import Budget
    >>> with nengo.Network(seed=0) as model:
    ...     budget = Budget(3)
    ...     _ = nengo.Connection(nengo.Node([2.4, 2.0, 0.5]), budget.input, synapse=None)
    ...     _ = nengo.Connection(nengo.Node([1, 1, 1]), budget.present, synapse=None)
    ...     probe = nengo.Probe(budget.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.2)
    >>> sim.data[probe][-50:].mean(axis=0).round(1)
    array([0.7, 0.3, 0. ])
    """

    def __init__(self, size: int, radius: float = 10.0, **kwargs: Any) -> None:
        kwargs.setdefault("label", "Budget")
        super().__init__(**kwargs)
        positive("radius", radius)
        gain = SETTLING * RECURRENT_SYNAPSE
        with self:
            cells = Bank.rectifying(size, 80, CEILING, "cells")
            absent = Bank.of_vetoes(size, "absent")
            cells.silenced_by(absent.output, 4 * radius)
            self.input, self.output, self.present = cells.input, cells.output, absent.input
            self.clear, change, level = (
                nengo.Node(size_in=1, label=name) for name in ("clear", "change", "level")
            )
            pool = nengo.Ensemble(200, 1, radius=radius, label="pool")
            link(summed(cells.output), change, gain)
            link(nengo.Node(-gain, label="bias"), change)
            link(self.clear, change, gain)
            nengo.Connection(pool, change, solver=PRECISE, synapse=None)
            nengo.Connection(change, level, synapse=RECURRENT_SYNAPSE)
            link(level, pool)
            link(level, cells.input, to_each(size, -1))
            inhibit(self.clear, [pool], 10)
