"""The cortical inputs, the instruction that routes them, and the colliculus that they drive."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.antisaccade.colliculus import CollicularLine, scaled
from nengo_gaze.models.antisaccade.cortex.area import CorticalArea
from nengo_gaze.models.antisaccade.layout import AREA_INPUTS, INPUTS, SIDES, STIMULUS, TASK
from nengo_gaze.units import Limiter, Threshold, Veto
from nengo_gaze.units.parts import FAST_SYNAPSE, label_connections, link

_SHUT = -1000.0
"""From a veto to the relay cells: several times what the cortex gives at its highest rate."""

_RULE_NEURONS = 40


class Antisaccade(CollicularLine):
    """A collicular map on which a reactive and a planned saccade compete (Cutsuridis).

    Each side fires at most one saccade, and then waits for ``clear``. Connect inputs
    with ``synapse=None``, and give fixation 150 ms to settle.

    Parameters
    ----------
    params : mapping or AntisaccadeParameters, optional
        Changes to the defaults that ``nengo-gaze models antisaccade`` lists.
    instructed : bool
        Add ``look_away`` to the end of ``input``.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    reactive, planned : Node
        Inputs to the left and the right side, from 0 to their ceilings.
    look_away : Node
        Input: at 1, neurons send the planned input to the other side. At 0 that input stays on its
        own side.
    fixation : Node
        Input to the middle of the map; 60 holds the eye.
    clear : Node
        Input: 1 for 0.1 s makes both gates ready again.
    input : Node
        The other inputs as one vector, laid out as `STIMULUS`, or if ``instructed`` as `TASK`.
    output : Node
        The burst neurons' rates in Hz, from far left to far right.
    field : NeuralField
    gates : list of Pulse
        Left and right. Each has a ``clear`` of its own.
    units : dict
        Each unit by its label.

    Examples
    --------
    Fixation ends, and a plan to the right makes that side burst.

    >>> import nengo
    >>> import numpy as np
    >>> from nengo_gaze import Antisaccade, Simulator
    >>> with nengo.Network(seed=0) as model:
    ...     colliculus = Antisaccade()
    ...     fixation = nengo.Node(lambda t: 60 * (t < 0.15))
    ...     _ = nengo.Connection(fixation, colliculus.fixation, synapse=None)
    ...     planned = nengo.Node(lambda t: [0, 140 * (t > 0.15)])
    ...     _ = nengo.Connection(planned, colliculus.planned, synapse=None)
    ...     probe = nengo.Probe(colliculus.output, synapse=0.01)
    >>> with Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.5)
    >>> left, right = np.array_split(sim.data[probe].max(axis=0), 2)
    >>> print(right.max() > 10 * left.max())
    True
    """

    def __init__(self, params: Any = None, instructed: bool = False, **kwargs: Any) -> None:
        kwargs.setdefault("label", "Antisaccade")
        self.stimulus = TASK if instructed else STIMULUS
        super().__init__(params, **kwargs)
        label_connections(self)

    def _drive(self) -> None:
        self.look_away = nengo.Node(size_in=1, label="look away")
        if self.stimulus is TASK:
            link(self.input[TASK["look_away"]], self.look_away)
        rule = self.units["RULE"] = Threshold(n_neurons=_RULE_NEURONS, label="RULE")
        link(self.look_away, rule.input)

        with nengo.Network(label="RELAY") as relay:
            relay.output = nengo.Node(size_in=2, label="output")
            shuts_crossed, shuts_straight = Veto(label="look at"), Veto(-0.5, label="look away")
        self.units["RELAY"] = relay
        nengo.Connection(rule.output, shuts_crossed.input, synapse=FAST_SYNAPSE)
        nengo.Connection(rule.output, shuts_straight.input, transform=-1, synapse=FAST_SYNAPSE)

        source = self._ramps if self.params.drive == "ramps" else self._cortex
        reactive, planned = (source(label, name) for label, name in AREA_INPUTS.items())
        for side in range(2):
            self._relay("reactive", reactive[side], side)
            self._relay("planned", planned[side], side, shuts_straight)
            self._relay("planned", planned[side], 1 - side, shuts_crossed)
        link(self._afferents[:4], relay.output, np.repeat(np.eye(2), 2, axis=1))

    def _ceiling(self, name: str) -> float:
        return max(getattr(self.params, f"{name}_ceiling"), 1e-6)

    def _ramps(self, label: str, name: str) -> nengo.Node:
        """An area whose cells for each side follow that side's input."""
        with nengo.Network(label=label) as area:
            area.output = nengo.Node(size_in=1, label="output")
            sides = [Limiter(self._ceiling(name), label=side) for side in SIDES]
        self.units[label], by_side = area, nengo.Node(size_in=2, label=f"{label} by side")
        for side, cells in enumerate(sides):
            link(getattr(self, name)[side], cells.input)
            link(cells.output, area.output)
            nengo.Connection(cells.output, by_side[side], synapse=FAST_SYNAPSE)
        return by_side

    def _cortex(self, label: str, name: str) -> nengo.Node:
        """A Hodgkin-Huxley area. It has no map, so the side without a stimulus is held shut."""
        area = scaled(CorticalArea(self.params, label=label), self.params.cortex_gain)
        link(self._part(label.lower()), area.input)
        self.units[label], by_side = area, nengo.Node(size_in=2, label=f"{label} by side")
        for side in range(2):
            with self.units["RELAY"]:
                veto = Veto(label=f"no {SIDES[side]} {name}")
            link(getattr(self, name)[side], veto.input, 1 / self._ceiling(name))
            link(area.output, by_side[side])
            link(veto.output, by_side[side], _SHUT)
        return by_side

    def _relay(self, name: str, source: Any, side: int, veto: Veto | None = None) -> None:
        """Cells that carry an area's rate, up to its ceiling, to one side of the map."""
        with self.units["RELAY"]:
            cells = Limiter(self._ceiling(name), label=f"{name} to the {SIDES[side]}")
        link(source, cells.input)
        if veto is not None:
            link(veto.output, cells.input, _SHUT)
        link(cells.output, self._afferents[INPUTS.at(name, side)])
