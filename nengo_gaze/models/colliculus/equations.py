"""The circuit and its loop without neurons."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nengo_gaze.models.colliculus import channels, links
from nengo_gaze.models.colliculus.channels import IMAGE, N_COARSE, Slots
from nengo_gaze.models.colliculus.circuit import frontal, ior, motor_map, nigra, visual
from nengo_gaze.models.colliculus.circuit.wiring import Factors, Kernel
from nengo_gaze.models.colliculus.layout import N_FIXATION, N_MOVING, N_SITES, SACCADE
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.models.colliculus.read_out import GO_HOLD
from nengo_gaze.models.colliculus.senses.picture import retina_for
from nengo_gaze.models.colliculus.senses.remapping import REMAPPED, TO_REMAP, Remapping
from nengo_gaze.models.colliculus.senses.retina import situation
from nengo_gaze.models.eye_head.equations import COMMAND, POSE, EyeHeadProcess
from nengo_gaze.steps import TrialProcess

LAG = 0.004
"""Seconds that the cells' membranes add on the way to a saccade, as measured."""

_DELAYS = ("visual_delay", "auditory_delay")


class ColliculusEquations(TrialProcess):
    """From what is sensed to the body's pose. The state holds each unit under its label."""

    def __init__(
        self,
        params: ColliculusParameters,
        slots: Slots,
        factors: Mapping[str, float] = {},
    ) -> None:
        delays = {name: min(getattr(params, name) + LAG, 1) for name in _DELAYS}
        self._retina = retina_for(params.updated(delays), slots)
        self._scale = scale = Factors.of(factors)
        self._visual = visual.VisualEquations(params)
        self._frontal = frontal.FrontalEquations(params, scale)
        self._nigra = nigra.NigraEquations(params, scale)
        self._ior, self._remapping = ior.ReturnEquations(params, scale), Remapping()
        self._map = motor_map.MotorMapEquations(params, scale)
        self._body = EyeHeadProcess(params, trigger_time=GO_HOLD)
        self._from_visual = links.from_visual(params) * np.where(
            links.IS_FIXATION, scale.VISUAL_FIXATION, scale.VISUAL_BUILDUP
        )
        self._from_frontal = links.from_frontal(params) * np.where(
            links.IS_FIXATION, scale.FRONTAL_FIXATION, scale.FRONTAL_BUILDUP
        )
        self._from_nigra = Kernel(links.FROM_NIGRA * scale.NIGRA_BUILDUP * nigra.reach())

        state: dict[str, Any] = {unit: np.zeros(len(s)) for unit, s in channels.SIGNALS.items()}
        state |= self._retina.state | self._remapping.state | self._body.state
        state |= {"ior": ior.STATE, "to_remap": TO_REMAP, "remapped": REMAPPED}
        state |= {"visual": visual.STATE, "frontal": frontal.STATE, "nigra": nigra.STATE}
        state |= {"map": motor_map.STATE, "drive": np.zeros(N_SITES), "held": np.zeros(N_MOVING)}
        state |= {"situation": situation(slots), "image": IMAGE}
        state |= {"saccade": SACCADE, "command": COMMAND}
        super().__init__(slots.senses(), POSE, state)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        for index in range(len(x.flat) - len(x.drift.flat)):
            state.situation.flat[index] = x.flat[index]
        state.situation.pose = state.BODY
        self._retina.step(t, state.situation, state, state.image, dt)
        self._visual.update(state.image.senses, state, dt)
        state.to_remap.pose, state.to_remap.memory = state.BODY, state.IOR
        state.to_remap.wanted = state.frontal.wanted
        self._remapping.step(t, state.to_remap, state, state.remapped, dt)
        self._frontal.update(state.image, x.drift, state.remapped.seen, state, dt)
        self._ior.update(state.remapped.gazed, state, dt)
        self._nigra.update(state.image.expected, x.drift, state, dt)
        self._drive(state)
        self._map.update(t, state.drive, state, state.saccade, dt)
        state.command.goal, state.command.go = state.saccade.goal, state.saccade.go
        self._body.step(t, state.command, state, out, dt)

    def _drive(self, state: Any) -> None:
        state.held = 0
        for site in range(N_COARSE):
            self._from_nigra.send(site, state.NIGRA[site], state.held)
        for site in range(N_SITES):
            drive = 0.0 if site < N_FIXATION else -state.held[site - N_FIXATION]
            drive += self._from_visual[site] * state.VISUAL[site]
            state.drive[site] = drive + self._from_frontal[site] * state.FRONTAL[site]
