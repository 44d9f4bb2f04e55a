"""The choice among many items, in spikes."""

import math
from typing import Any

import nengo
import numpy as np

from nengo_gaze.errors import InputError
from nengo_gaze.models.addm.equations import MAX_DRIFT
from nengo_gaze.models.addm.many import channels
from nengo_gaze.models.addm.many.equations import MOST_URGENCY, drift_parts
from nengo_gaze.models.addm.parameters import ATTENTIONAL, AttentionalDDMParameters
from nengo_gaze.units import Accumulator, Bank, FirstPast, Race, Veto
from nengo_gaze.units.bank import summed, to_each
from nengo_gaze.units.parts import inlets, label_connections, link, one

SYNAPSE = 0.005
_LIFELIKE_SYNAPSE, _LIFELIKE_RISE = 0.02, 0.05
_READ_OUT_SYNAPSE, _LEVEL = 0.004, 1.04
"""Spikes add to the read-out's peaks. At this level, times are those of the equations."""


class _Seen(nengo.Network):
    """For each item, neurons that a look turns on, and that then keep themselves on."""

    def __init__(self, count: int, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        tuning = {
            "encoders": nengo.dists.Choice([[1]]),
            "intercepts": nengo.dists.Uniform(0.3, 0.5),
            "eval_points": nengo.dists.Uniform(0.8, 3),
        }
        with self:
            self.cells = Bank(count, 15, {"function": one}, "cells", **tuning)
            self.input, self.output = self.cells.input, self.cells.output
            nengo.Connection(self.output, self.input, transform=1.5, synapse=2 * SYNAPSE)


class _Drift(nengo.Network):
    """Three populations for each item, one for each of `drift_parts`, gated by interneurons."""

    def __init__(
        self, p: AttentionalDDMParameters, count: int, radius: float, **kwargs: Any
    ) -> None:
        super().__init__(**kwargs)
        with self:
            self.values, self.gaze, self.seen, self.output = (
                nengo.Node(size_in=count, label=name)
                for name in ("values", "gaze", "seen", "output")
            )
            blind, unseen, unfixated = (
                Bank.of_vetoes(size, name)
                for size, name in [(1, "no look"), (count, "unseen"), (count, "not fixated")]
            )
            link(summed(self.gaze), blind.input)
            link(self.seen, unseen.input)
            link(self.gaze, unfixated.input)
            gates = {"glimpsed": [blind], "known": [blind, unseen], "fixated": [unfixated]}
            # Silent at zero, so that no spike has the wrong sign, however wide the radius.
            tuning = {"radius": radius, "intercepts": nengo.dists.Exponential(0.25, 0.0, 0.9)}
            for name, at_zero, at_one in zip(
                gates, drift_parts(0, p), drift_parts(1, p), strict=True
            ):
                if at_zero or at_one:
                    part = Bank(count, 100, label=name, **tuning)
                    link(self.values, part.input, at_one - at_zero)
                    link(nengo.Node(np.full(count, at_zero), label="bias"), part.input)
                    link(part.output, self.output)
                    for veto in gates[name]:
                        part.silenced_by(veto.output)


class ManyChoice(nengo.Network):
    """Chooses the item whose evidence leads all others, favouring the one that is looked at.

    This is the model of Krajbich and Rangel (2011). Connect inputs with ``synapse=None``.

    Parameters
    ----------
    count : int
        The largest number of items that a trial can have.
    params : mapping or AttentionalDDMParameters, optional
        Changes to the defaults that ``nengo-gaze models addm`` lists.
    max_drift : float
        The fastest drift that the neurons represent, in barriers per second.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    present, gaze : Node
        Inputs: 1 for each item that is there, and for the one that is looked at. Keep all
        absent for the first 20 ms, and for 0.4 s to clear a choice.
    values : Node
        Input: 0 for an item that is not there.
    noise : Node
        Input: white noise of unit strength for each item.
    input : Node
        Those four as one vector.
    output : Node
        1 for the chosen item.
    units : dict
        ``SEEN``, ``DRIFT``, ``RDV``, ``URGENCY`` and ``CHOICE``, and the node ``GAZE``.

    Examples
    --------
    It looks at the best of three items, and chooses it.

    >>> import nengo
    >>> from nengo_gaze import ManyChoice, Simulator
    >>> with nengo.Network(seed=0) as model:
    ...     chooser = ManyChoice(3, {"drift_gain": 0.0003})
    ...     present = nengo.Node(lambda t: [t > 0.02] * 3)
    ...     _ = nengo.Connection(present, chooser.present, synapse=None)
    ...     _ = nengo.Connection(nengo.Node([2, 8, 3]), chooser.values, synapse=None)
    ...     _ = nengo.Connection(nengo.Node([0, 1, 0]), chooser.gaze, synapse=None)
    ...     probe = nengo.Probe(chooser.output, synapse=0.01)
    >>> with Simulator(model, progress_bar=False) as sim:
    ...     sim.run(1)
    >>> sim.data[probe][-1] > 0.5
    array([False,  True, False])
    """

    def __init__(
        self, count: int, params: Any = None, max_drift: float = MAX_DRIFT, **kwargs: Any
    ) -> None:
        self.params = p = AttentionalDDMParameters.of(params)
        if p.variant != ATTENTIONAL:
            raise InputError(f"the variant {p.variant} works only with left_value and right_value.")
        kwargs.setdefault("label", "ManyChoice")
        super().__init__(**kwargs)
        with self:
            self.input = nengo.Node(size_in=channels.stimulus(count).size, label="input")
            self.output = nengo.Node(size_in=count, label="output")
            self.present, self.values, self.gaze, self.noise = inlets(
                channels.stimulus(count), self.input
            )
            seen, drift = _Seen(count, label="SEEN"), _Drift(p, count, max_drift, label="DRIFT")
            self.evidence = race = Race(count, label="RDV")
            # With nothing to count it stays silent, and cannot drift.
            urgency = Accumulator(
                MOST_URGENCY / 1.1, 600, nonnegative=not p.urgency, label="URGENCY"
            )
            self.choice = FirstPast(count, _LEVEL, label="CHOICE")
            self.idle = idle = Veto(label="idle")

            link(summed(self.present), idle.input)
            seen.cells.silenced_by(idle.output)
            link(idle.output, self.choice.clear)
            link(idle.output, urgency.clear)
            link(self.gaze, seen.input, 2)
            nengo.Connection(seen.output, drift.seen, synapse=SYNAPSE)
            link(self.values, drift.values)
            link(self.gaze, drift.gaze)
            link(drift.output, race.input)
            link(self.noise, race.input, p.noise_per_root_second / math.sqrt(2))
            link(self.present, race.present)
            link(nengo.Node(p.urgency, label="urge"), urgency.input)
            lowered = nengo.Node(size_in=1, label="lowered")
            nengo.Connection(urgency.output, lowered, synapse=10 * SYNAPSE)
            link(lowered, race.lowered)
            link(lowered, self.choice.input, to_each(count))
            self._read_out = nengo.Connection(
                race.lead, self.choice.input, synapse=_READ_OUT_SYNAPSE
            )
            nengo.Connection(self.choice.output, self.output, synapse=SYNAPSE)
        self.units = {"GAZE": self.gaze, "SEEN": seen, "DRIFT": drift, "RDV": race}
        self.units |= {"URGENCY": urgency, "CHOICE": self.choice}
        label_connections(self)

    def allow_for_lifelike_noise(self) -> None:
        """Smooth the read-out more and move the barrier out, as irregular cells are noisier."""
        self._read_out.synapse = _LIFELIKE_SYNAPSE
        for cells in () if self.params.urgency else self.units["URGENCY"].all_ensembles:
            cells.neuron_type = nengo.LIF()  # noisy ones would lower the barrier by themselves
        self.choice.raise_level(_LIFELIKE_RISE)
