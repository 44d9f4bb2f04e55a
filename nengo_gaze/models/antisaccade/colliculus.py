"""The superior colliculus in spikes."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.antisaccade import layout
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
from nengo_gaze.units.parts import FAST_SYNAPSE, Stratified, link, one

SPIKE_NOISE = 1.2
"""The s.d. that spikes give a site's potential. Only noise beyond this is injected."""

_LIFELIKE_MARGIN = 1.0

_CRITERION_RADIUS = 4.0
"""Criterion cells reach their top rate this far above the criterion's potential."""


class CollicularLine(nengo.Network):
    """The map, its gates, its brake and its burst neurons, driven directly by its inputs.

    `Antisaccade` describes the attributes, and puts cortex between the inputs and the map.
    """

    stimulus = STIMULUS

    def __init__(self, params: Any = None, **kwargs: Any) -> None:
        kwargs.setdefault("label", "CollicularLine")
        super().__init__(**kwargs)
        self.params = AntisaccadeParameters.of(params)
        self.units: dict[str, Any] = {}
        self._levels: list[nengo.Node] = []
        with self:
            self.input = nengo.Node(size_in=self.stimulus.size, label="input")
            self.output = nengo.Node(size_in=layout.RESPONSE.size, label="output")
            self.reactive, self.planned, self.fixation, self.clear = (
                self._part(name) for name in (*INPUTS.sizes, "clear")
            )
            self._compete()
            self._release()
            self._drive()  # last, so that both drives meet the same collicular neurons
        self.units = {label: self.units[label] for label in layout.SIGNALS if label in self.units}

    def allow_for_lifelike_noise(self) -> None:
        """Irregular cells add more to the potentials' peaks, so the criterion rises."""
        for level in self._levels:
            level.output = level.output - _LIFELIKE_MARGIN

    def _part(self, name: str) -> nengo.Node:
        node = nengo.Node(size_in=self.stimulus.sizes[name], label=name)
        nengo.Connection(self.input[self.stimulus[name]], node, synapse=None)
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
        self._afferents = nengo.Node(size_in=INPUTS.size, label="field inputs")
        link(self.fixation, self._afferents[INPUTS["fixation"]])
        self._by_site = nengo.Node(size_in=self.field.input.size_in, label="input to each site")
        link(self._afferents, self._by_site, layout.profiles(p))
        link(self._by_site, self.field.input)
        if p.field_noise > SPIKE_NOISE:
            extra = SiteNoise(np.sqrt(p.field_noise**2 - SPIKE_NOISE**2), p.time_constant)
            source = nengo.Node(extra, label="noise")
            nengo.Connection(self._part("key"), source, synapse=None)
            nengo.Connection(source, self._by_site, synapse=None)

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
        link(self._by_site[BUILDUP_SITES], burst.input)
        link(self.field.output, burst.input, layout.kernel(p)[BUILDUP_SITES])
        nengo.Connection(self.units["BURST"].output, self.output, synapse=FAST_SYNAPSE)

    def _watch(self, site: int, trigger: nengo.Node) -> None:
        """Add buildup cells that are silent below the criterion, and so cannot fire on noise."""
        with self.units["BUILDUP"]:
            level = nengo.Node(-layout.criterion_potential(self.params), label="bias")
            self._levels.append(level)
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
        for name in ("reactive", "planned"):
            link(getattr(self, name), self._afferents[INPUTS[name]])


def scaled(unit: nengo.Network, factor: float) -> nengo.Network:
    """The unit, with its ``output`` multiplied."""
    with unit:
        source, unit.output = unit.output, nengo.Node(size_in=unit.output.size_out, label="scaled")
        nengo.Connection(source, unit.output, transform=factor, synapse=None)
    return unit


def _in_hertz(region: nengo.Network) -> nengo.Network:
    return scaled(region, TOP_RATE)
