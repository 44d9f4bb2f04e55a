"""Evidence for many items, and the choice of the one that leads (Krajbich and Rangel, 2011)."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.process import Array
from nengo_gaze.units.bank import Bank, summed, to_each
from nengo_gaze.units.dynamics.accumulator import RECURRENT_SYNAPSE
from nengo_gaze.units.parts import FAST_SYNAPSE, PRECISE, link, one
from nengo_gaze.units.switches.barrier import LATCH, LATCH_SYNAPSE, SHARPNESS, latching

HEADROOM = 0.25
"""The parts of the evidence that are above zero add up to the barrier and this much."""

_LOWERING, _RAISING = 20.0, 60.0
"""Per second. With too little above zero no item could win, so the pool raises the faster."""

_RADIUS, _STORE_NEURONS, _AHEAD_NEURONS = 1.6, 400, 150


def pooled_inhibition(excess: Any) -> Any:
    """What every item loses each second, if the evidence above zero is so much too large."""
    return excess * (_LOWERING if excess > 0 else _RAISING)


class Race(nengo.Network):
    """Integrates each item's input, minus an inhibition that all the items share.

    Only differences matter to a choice. The inhibition keeps the positive parts of the totals at a
    sum of ``1 + HEADROOM - lowered``, so the leaders stay in range however long all of them rise.
    An item that falls over 2.5 behind the leader saturates there.

    Parameters
    ----------
    size : int
        The number of items.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input : Node
        Each item's rate of rise, per second. The recurrent synapse filters it, so connect it with
        ``synapse=None``.
    present : Node
        1 for each item that takes part. The others are silent, and start from zero.
    lowered : Node
        How far the barrier has fallen from 1.
    output : Node
        Each item's total.
    lead : Node
        The positive part of each item's total, minus the positive parts of all the others. While
        only two totals are above zero, this is the leader's lead over the runner-up. Otherwise it
        is smaller than that lead, by up to half of `HEADROOM`.

    Examples
    --------
    The item with the most evidence each second takes the lead.

    >>> import nengo
    >>> from nengo_gaze.units import Race
    >>> with nengo.Network(seed=0) as model:
    ...     race = Race(3)
    ...     _ = nengo.Connection(nengo.Node([1, 3, 2]), race.input, synapse=None)
    ...     _ = nengo.Connection(nengo.Node([1, 1, 1]), race.present, synapse=None)
    ...     probe = nengo.Probe(race.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.3)
    >>> sim.data[probe][-1].argsort()  # from last to first
    array([0, 2, 1])
    """

    def __init__(self, size: int, **kwargs: Any) -> None:
        kwargs.setdefault("label", "Race")
        super().__init__(**kwargs)
        with self:
            self.input, self.output, self.lead, drive, current = (
                nengo.Node(size_in=size, label=name)
                for name in ("input", "output", "lead", "drive", "current")
            )
            self.lowered = nengo.Node(size_in=1, label="lowered")
            stores = Bank(size, _STORE_NEURONS, label="stores", radius=_RADIUS)
            ahead = Bank.rectifying(size, _AHEAD_NEURONS, _RADIUS, "ahead")
            absent = Bank.of_vetoes(size, "absent")
            self.present = absent.input
            link(self.input, drive, RECURRENT_SYNAPSE)
            link(stores.output, drive)
            nengo.Connection(drive, current, synapse=RECURRENT_SYNAPSE)
            for bank in (stores, ahead):
                link(current, bank.input)
                bank.silenced_by(absent.output)
            link(stores.output, self.output)

            total = summed(ahead.output)
            link(ahead.output, self.lead, 2)
            link(total, self.lead, to_each(size, -1))
            pool = nengo.Ensemble(150, 1, radius=0.6, label="pool")
            nengo.Connection(total, pool, synapse=FAST_SYNAPSE)
            link(self.lowered, pool)
            link(nengo.Node(-1 - HEADROOM, label="bias"), pool)
            inhibition = nengo.Node(size_in=1, label="inhibition")
            nengo.Connection(pool, inhibition, function=_inhibition, solver=PRECISE, synapse=None)
            link(inhibition, drive, to_each(size, -RECURRENT_SYNAPSE))
            # Or, with nothing to hold it back, the pool would charge up the silent items.
            anything = Bank.of_vetoes(1, "nothing present")
            link(summed(self.present), anything.input)
            link(anything.output, pool.neurons, to_each(pool.n_neurons, -10))


def _inhibition(excess: Array) -> float:
    return pooled_inhibition(excess[0])


class FirstPast(nengo.Network):
    """Says which input first reached ``level``, and holds the answer, as `Barrier` does for two.

    Parameters
    ----------
    size : int
        The number of items.
    level : float
        What an input must reach.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input, output : Node
    clear : Node
        Input: 1 releases the answer.

    Examples
    --------
    The second input reaches 1 first, and the first is then too late.

    >>> import nengo
    >>> from nengo_gaze.units import FirstPast
    >>> with nengo.Network(seed=0) as model:
    ...     first = FirstPast(3)
    ...     stimulus = nengo.Node(lambda t: [8 * t, 20 * t, 0])
    ...     _ = nengo.Connection(stimulus, first.input, synapse=None)
    ...     probe = nengo.Probe(first.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.15)
    >>> sim.data[probe][-1] > 0.5
    array([False,  True, False])
    """

    def __init__(self, size: int, level: float = 1.0, **kwargs: Any) -> None:
        kwargs.setdefault("label", "FirstPast")
        super().__init__(**kwargs)
        with self:
            cells = Bank(size, 15, {"function": one}, "latches", **latching(level))
            self.input, self.output = cells.input, cells.output
            self.clear, held = nengo.Node(size_in=1, label="clear"), nengo.Node(size_in=size)
            self._bias = nengo.Node(np.full(size, -level * (1 - SHARPNESS / 2)), label="bias")
            link(self._bias, self.input)
            link(self.clear, self.input, to_each(size, -2 * LATCH * level))
            nengo.Connection(self.output, held, transform=LATCH * level, synapse=LATCH_SYNAPSE)
            link(held, self.input, 2)
            link(summed(held), self.input, to_each(size, -1))

    def raise_level(self, by: float) -> None:
        """Raise the level that an input must reach. Call this before the network is built."""
        self._bias.output = self._bias.output - by
