"""The superior colliculus in spikes, and the cortex that may drive it."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.antisaccade import layout
from nengo_gaze.models.antisaccade.cortex.area import CorticalArea
from nengo_gaze.models.antisaccade.equations import SiteNoise
from nengo_gaze.models.antisaccade.layout import (
    BUILDUP_SITES,
    INPUTS,
    SIDE_SITES,
    SIDES,
    STIMULUS,
    TOP_RATE,
)
from nengo_gaze.models.antisaccade.parameters import AntisaccadeParameters
from nengo_gaze.units import NeuralField, Pulse, Veto
from nengo_gaze.units.parts import FAST_SYNAPSE, PRECISE, Stratified, one, rectifier

SPIKE_NOISE = 1.2
"""The s.d. that spikes give a site's potential. Only noise beyond this is injected."""

_CRITERION_RADIUS = 4.0
"""Criterion cells reach their top rate this far above the criterion's potential."""


class Antisaccade(nengo.Network):
    """A collicular map on which a reactive and a planned saccade compete (Cutsuridis).

    Each side fires at most one saccade, and then waits for ``clear``. Connect inputs
    with ``synapse=None``, and give fixation 150 ms to settle.

    Parameters
    ----------
    params : mapping or AntisaccadeParameters, optional
        Changes to the defaults that ``nengo-gaze models antisaccade`` lists.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    reactive, planned : Node
        Inputs to the left and the right side, from 0 to their ceilings.
    fixation : Node
        Input to the middle of the map; 60 holds the eye.
    clear : Node
        Input: 1 for 0.1 s makes both gates ready again.
    input : Node
        All inputs as one vector, laid out as `STIMULUS`.
    output : Node
        The burst neurons' rates in Hz, from far left to far right.
    field : NeuralField
    gates : list of Pulse
        Left and right. Each has a ``clear`` of its own.
    units : dict
        Each unit by its label.
    """

    def __init__(self, params: Any = None, **kwargs: Any) -> None:
        kwargs.setdefault("label", "Antisaccade")
        super().__init__(**kwargs)
        self.params = AntisaccadeParameters.of(params)
        self.units: dict[str, Any] = {}
        with self:
            self.input = nengo.Node(size_in=STIMULUS.size, label="input")
            self.output = nengo.Node(size_in=layout.RESPONSE.size, label="output")
            self.reactive, self.planned, self.fixation, self.clear = (
                self._part(name) for name in (*INPUTS.sizes, "clear")
            )
            self._compete()
            self._release()
            self._drive()  # last, so that both drives meet the same collicular neurons
        self.units = {label: self.units[label] for label in layout.SIGNALS}

    def _part(self, name: str) -> nengo.Node:
        node = nengo.Node(size_in=STIMULUS.sizes[name], label=name)
        nengo.Connection(self.input[STIMULUS[name]], node, synapse=None)
        return node

    def _compete(self) -> None:
        p = self.params
        regions = {"FIXATION": layout.FIXATION_SITES, "BUILDUP": BUILDUP_SITES}
        self.field = NeuralField(
            layout.kernel(p),
            p.time_constant,
            p.slope,
            n_neurons=100,
            regions=regions,
            label="collicular map",
        )
        for label, region in self.field.regions.items():
            self.units[label] = _in_hertz(region)
        if p.field_noise > SPIKE_NOISE:
            extra = SiteNoise(np.sqrt(p.field_noise**2 - SPIKE_NOISE**2), p.time_constant)
            source = nengo.Node(extra, label="noise")
            nengo.Connection(self._part("key"), source, synapse=None)
            nengo.Connection(source, self.field.input, synapse=None)

    def _release(self) -> None:
        p, size = self.params, len(BUILDUP_SITES)
        with nengo.Network(label="GATE") as gate:
            gate.output = nengo.Node(size_in=2, label="output")
            self.gates = pulses = [Pulse(p.gate_duration, label=side) for side in SIDES]
        with nengo.Network(label="BRAKE") as brake:
            brake.output = nengo.Node(size_in=2, label="output")
            vetoes = [Veto(label=side) for side in SIDES]
        burst = NeuralField(
            np.zeros((size, size)),
            layout.BURST_TIME,
            p.slope,
            n_neurons=25,
            silent_below=0.02,
            regions={"BURST": range(size)},
            label="burst layer",
        )
        self.units |= {"GATE": gate, "BRAKE": brake, "BURST": _in_hertz(burst.regions["BURST"])}

        for side, (pulse, veto) in enumerate(zip(pulses, vetoes, strict=True)):
            for site in SIDE_SITES[side]:
                self._watch(site, pulse.input)
            nengo.Connection(self.clear, pulse.clear, synapse=None)
            nengo.Connection(pulse.output, gate.output[side], synapse=None)
            nengo.Connection(pulse.output, veto.input, synapse=FAST_SYNAPSE)
            nengo.Connection(veto.output, brake.output[side], synapse=None)
        braking = np.repeat(-p.brake * np.eye(2), size // 2, axis=0)
        nengo.Connection(brake.output, burst.input, transform=braking, synapse=None)
        nengo.Connection(self.field.drive[BUILDUP_SITES], burst.input, synapse=None)
        nengo.Connection(self.units["BURST"].output, self.output, synapse=FAST_SYNAPSE)

    def _watch(self, site: int, trigger: nengo.Node) -> None:
        """Add buildup cells that are silent below the criterion, and so cannot fire on noise."""
        with self.units["BUILDUP"]:
            level = nengo.Node(-layout.criterion_potential(self.params), label="bias")
            cells = nengo.Ensemble(
                8,
                1,
                radius=_CRITERION_RADIUS,
                encoders=nengo.dists.Choice([[1]]),
                intercepts=Stratified(-0.05, 0.05),
                max_rates=Stratified(350, 400),
                eval_points=np.linspace(0.2, 1, 20)[:, None],
                label=f"criterion {site}",
            )
            nengo.Connection(level, cells, synapse=None)
        nengo.Connection(self.field.potential[site], cells, synapse=None)
        even = nengo.solvers.LstsqL2(reg=0.5)
        nengo.Connection(
            cells, trigger, function=one, solver=even, transform=3, synapse=FAST_SYNAPSE
        )

    def _drive(self) -> None:
        p = self.params
        inputs = nengo.Node(size_in=INPUTS.size, label="field inputs")
        for name in INPUTS.sizes:
            nengo.Connection(getattr(self, name), inputs[INPUTS[name]], synapse=None)
        nengo.Connection(inputs, self.field.input, transform=layout.profiles(p), synapse=None)
        relayed = nengo.Node(size_in=2, label="relayed")
        nengo.Connection(inputs[:4], relayed, transform=np.repeat(np.eye(2), 2, 1), synapse=None)
        if p.drive == "ramps":
            self.units["RELAY"] = relayed
            for index, label in enumerate(("LIP", "FEF")):
                self.units[label] = nengo.Node(size_in=1, label=label)
                nengo.Connection(relayed[index], self.units[label], synapse=None)
            return

        relay = self.units["RELAY"] = nengo.Network(label="RELAY")
        relay.output = relayed
        for label, name in (("LIP", "reactive"), ("FEF", "planned")):
            area = self.units[label] = _scaled(CorticalArea(p, label=label), p.cortex_gain)
            nengo.Connection(self._part(label.lower()), area.input, synapse=None)
            # These cells subtract what the cortex lacks of the ceiling. Above it they are
            # silent, so the ceiling, on which the error rate hangs, is exact.
            for side in range(2):
                with relay:
                    ceiling = max(getattr(p, f"{name}_ceiling"), 1)
                    lack = rectifier(100, 1.1 * ceiling, label=f"{SIDES[side]} {name}")
                nengo.Connection(getattr(self, name)[side], lack, synapse=None)
                nengo.Connection(area.output, lack, transform=-1, synapse=None)
                target = inputs[INPUTS.at(name, side)]
                nengo.Connection(lack, target, transform=-1, solver=PRECISE, synapse=None)


def _scaled(unit: nengo.Network, factor: float) -> nengo.Network:
    with unit:
        source, unit.output = unit.output, nengo.Node(size_in=unit.output.size_out, label="scaled")
        nengo.Connection(source, unit.output, transform=factor, synapse=None)
    return unit


def _in_hertz(region: nengo.Network) -> nengo.Network:
    return _scaled(region, TOP_RATE)
