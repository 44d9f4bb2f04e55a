"""The intermediate colliculus and the omnipause cells, where a hill becomes a saccade."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.colliculus import layout
from nengo_gaze.models.colliculus.circuit.wiring import (
    SYNAPSE,
    Factors,
    Kernel,
    bias,
    gaussian,
    rectifying,
)
from nengo_gaze.models.colliculus.layout import (
    N_FIXATION,
    N_MOVING,
    N_SITES,
    PLACES,
    SACCADE,
    SITE_MM2,
    VECTORS,
)
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.models.colliculus.read_out import GO_HOLD, READ_OUT_TIME, SUMS, MeanVector
from nengo_gaze.process import Array, Channels
from nengo_gaze.steps.maths import clip, relaxed
from nengo_gaze.units import Limiter
from nengo_gaze.units.bank import to_each
from nengo_gaze.units.parts import FAST_SYNAPSE, link

SLOPE, CEILING, FIXATION_CEILING = 0.25, 1.6, 3.0
"""A site's activity for each unit of drive, and the most that it reaches."""

PER_EXCITATION, PER_INHIBITION, PER_CRITERION = 0.1, 0.368, 0.216
RESTING, FROM_RESET = 0.0803, 10.0

POOL_MM, RIM_SHARE = 0.579, 0.825
"""A burst site pools the buildup sites, and so much makes up for those that the rim lacks."""

BURST_GAIN, BURST_INHIBITION, BRAKE, BURST_FROM_RESET = 16.6, 0.00941, 0.18, 40.0
FROM_FOVEA, FOVEA_REACH_MM = 0.0713, 1.5
"""The central fixation site inhibits the burst sites near it, or its hill would set them off."""

PAUSE_CEILING, FIXATION_TO_PAUSE, BURST_TO_PAUSE = 3.0, 0.04, 4.0
"""The first burst cells silence `PAUSE`, which lets the whole hill burst."""

RESET_TIME, RESET_ON, RESET_OFF, RESET_GAIN = 0.045, 4.5, 0.6, 4.0
"""`RESET` turns on when the filtered size of the burst passes one level, and off at the other."""

SETTLING, SETTLING_TIME = 2.0, 0.02

RING_GAINS = (0.55, 0.91, 1.13, 1.08, 0.88, 0.98, 1.03, 0.99, 0.97, 0.93, 0.88, 0.88)
"""Bursts at the map's two edges are lopsided, and each ring's vectors make up for that."""

_SIZES = SITE_MM2[N_FIXATION:] / layout.SPACING_MM**2
"""How much each burst site counts. It is near 1."""

STATE = Channels(
    potential=N_SITES,
    excited=N_SITES,
    pooled=N_MOVING,
    burst_potential=N_MOVING,
    fixating=1,
    bursting=1,
    quick=1,
    spent=1,
    clearing=1,
    sums=SUMS,
)


def excitation(p: ColliculusParameters) -> Array:
    """The weights from each column's site to its neighbours."""
    weights = gaussian(p.excitation_width) * SITE_MM2
    # The rim lacks neighbours. Raising its weights to make up for that would draw hills there.
    totals, is_rim = weights.sum(axis=1, keepdims=True), np.hypot(*PLACES.T)[:, None] > 30
    return PER_EXCITATION * p.excitation * weights / np.where(is_rim, np.median(totals), totals)


def _pools() -> Array:
    weights = gaussian(POOL_MM, least=0.1) * SITE_MM2
    usual, weights = np.median(weights.sum(axis=1)), weights[N_FIXATION:, N_FIXATION:]
    return weights / (usual * (weights.sum(axis=1, keepdims=True) / usual) ** RIM_SHARE)


def _from_fovea() -> Array:
    apart = layout.distances_mm((0, 0), VECTORS)
    return -BURST_GAIN * FROM_FOVEA * np.exp(-((apart / FOVEA_REACH_MM) ** 4))


def _sums() -> Array:
    """From the burst sites to `SUMS`."""
    gain = np.take(RING_GAINS, layout.RINGS[N_FIXATION:] - layout.RINGS[N_FIXATION])
    return _SIZES * np.vstack([gain * VECTORS.T, np.ones(N_MOVING)])


def _burst_resting(p: ColliculusParameters) -> float:
    """Burst cells start to fire at the criterion, while `PAUSE` is at its tonic level of 1."""
    return BURST_GAIN * (BRAKE - PER_CRITERION * p.criterion)


class MotorMap(nengo.Network):
    """One map of fixation and buildup cells, and their burst. It has `CollicularMap`'s parts."""

    places, trigger_time = PLACES, GO_HOLD

    def __init__(self, p: ColliculusParameters) -> None:
        super().__init__(label="map")
        self.params = p
        with self:
            self.input = nengo.Node(size_in=N_SITES, label="input")
            self.fixation = rectifying(N_FIXATION, 60, 2.4, "FIXATION")
            self.buildup = rectifying(N_MOVING, 20, 1.2, "BUILDUP", slack=2)
            self.burst = rectifying(N_MOVING, 10, 1.0, "BURST")
            self.pause, self.reset = Limiter(PAUSE_CEILING, label="PAUSE"), Limiter(label="RESET")
            parts = self.fixation, self.buildup, self.burst, self.pause, self.reset
            self.units = {part.label: part for part in parts}
            self._bursting = nengo.Node(size_in=1, label="bursting sites")
            link(self.burst.output, self._bursting, _SIZES[None])
            self._build_up()
            self._release()
            self._clear()
            self.output = nengo.Node(MeanVector(p.saccade_gain), label="mean vector")
            nengo.Connection(
                self.burst.output, self.output, transform=_sums(), synapse=READ_OUT_TIME
            )
            self.goal, self.go = (self.output[SACCADE[name]] for name in SACCADE.sizes)

    def bump(self, azimuth: float, elevation: float) -> Array:
        """The transform from one number to a light's bump at this place on the retina."""
        apart = layout.distances_mm((azimuth, elevation))
        return np.exp(-0.5 * (apart / self.params.visual_width) ** 2)[:, None]

    def settle(self) -> None:
        """Inhibit the cells as a trial starts, or noisy ones would burst before `PAUSE` is on."""
        with self, nengo.Network(label="settling"):
            one = nengo.Node(1.0, label="bias")
            for cells in (self.burst, self.buildup):
                weights = to_each(N_MOVING, SETTLING)
                link(one, cells.input, -weights)
                nengo.Connection(one, cells.input, transform=weights, synapse=SETTLING_TIME)

    def _build_up(self) -> None:
        p = self.params
        drive, activity = (nengo.Node(size_in=N_SITES, label=n) for n in ("drive", "activity"))
        total = nengo.Node(size_in=1, label="total")
        link(self.input, drive, SLOPE)
        link(activity, drive, excitation(p))
        link(activity, total, SITE_MM2[None])
        link(total, drive, to_each(N_SITES, -PER_INHIBITION * p.inhibition))
        link(self.reset.output, drive, to_each(N_SITES, -FROM_RESET))
        regions = {self.fixation: slice(N_FIXATION), self.buildup: slice(N_FIXATION, None)}
        for cells, own in regions.items():
            nengo.Connection(drive[own], cells.input, synapse=p.time_constant)
            link(cells.output, activity[own])
        bias(self.buildup.input, RESTING)

    def _release(self) -> None:
        drive, pause = nengo.Node(size_in=N_MOVING, label="burst drive"), self.pause.input
        link(self.buildup.output, drive, BURST_GAIN * _pools())
        link(self.fixation.output[0], drive, _from_fovea()[:, None])
        link(self._bursting, drive, to_each(N_MOVING, -BURST_GAIN * BURST_INHIBITION))
        link(self.pause.output, drive, to_each(N_MOVING, -BURST_GAIN * BRAKE))
        link(self.reset.output, drive, to_each(N_MOVING, -BURST_FROM_RESET))
        bias(drive, _burst_resting(self.params))
        nengo.Connection(drive, self.burst.input, synapse=SYNAPSE)
        bias(pause, 1.0)
        fixating = np.full((1, N_FIXATION), FIXATION_TO_PAUSE / N_FIXATION)
        nengo.Connection(self.fixation.output, pause, transform=fixating, synapse=SYNAPSE)
        nengo.Connection(self._bursting, pause, transform=-BURST_TO_PAUSE, synapse=FAST_SYNAPSE)

    def _clear(self) -> None:
        """`RESET` excites itself, so it stays on until the burst's trace has all but gone."""
        reset, holding = self.reset, RESET_GAIN * (RESET_ON - RESET_OFF) + 1
        nengo.Connection(self._bursting, reset.input, transform=RESET_GAIN, synapse=RESET_TIME)
        nengo.Connection(reset.output, reset.input, transform=holding, synapse=SYNAPSE)
        bias(reset.input, -RESET_GAIN * RESET_ON)


class MotorMapEquations:
    """The same without neurons."""

    def __init__(self, p: ColliculusParameters, scale: Factors) -> None:
        self.params, self._scale, self._read_out = p, scale, MeanVector(p.saccade_gain)
        blocks = [
            [scale.FIXATION_FIXATION, scale.BUILDUP_FIXATION],
            [scale.FIXATION_BUILDUP, scale.BUILDUP_BUILDUP],
        ]
        self._blocks, moves = np.array(blocks), (np.arange(N_SITES) >= N_FIXATION).astype(int)
        self._excitation = Kernel(excitation(p) * self._blocks[np.ix_(moves, moves)])
        self._pools = Kernel(BURST_GAIN * scale.BUILDUP_BURST * _pools())
        self._from_fovea = scale.FIXATION_BURST * _from_fovea()
        self._areas, self._sums, self._burst_resting = SITE_MM2, _sums(), _burst_resting(p)

    def update(self, t: float, drive: Any, state: Any, saccade: Any, dt: float) -> None:
        """Set the map's units, and the command to the body."""
        self._switch(state, dt)
        self._burst(state, dt)
        self._build_up(drive, state, dt)
        self._read_out.step(t, state.map.sums, state, saccade, dt)

    def _switch(self, state: Any, dt: float) -> None:
        own, scale, fixating = state.map, self._scale, 0.0
        for site in range(N_FIXATION):
            fixating += state.FIXATION[site] / N_FIXATION
        own.fixating = relaxed(own.fixating, fixating, dt / SYNAPSE)
        own.quick = relaxed(own.quick, own.bursting, dt / FAST_SYNAPSE)
        own.spent = relaxed(own.spent, own.bursting, dt / RESET_TIME)
        own.clearing = relaxed(own.clearing, state.RESET, dt / SYNAPSE)
        held = FIXATION_TO_PAUSE * scale.FIXATION_PAUSE * own.fixating
        held -= BURST_TO_PAUSE * scale.BURST_PAUSE * own.quick
        state.PAUSE = clip(1 + held, 0.0, PAUSE_CEILING)
        spent, clearing = scale.BURST_RESET * own.spent, scale.RESET_RESET * own.clearing
        excess = spent - RESET_ON + (RESET_ON - RESET_OFF) * clearing
        state.RESET = clip(RESET_GAIN * excess + clearing, 0.0, 1.0)

    def _burst(self, state: Any, dt: float) -> None:
        own, scale, sums = state.map, self._scale, state.map.sums
        held = BRAKE * scale.PAUSE_BURST * state.PAUSE
        held += BURST_INHIBITION * scale.BURST_BURST * own.bursting
        cleared = BURST_FROM_RESET * scale.RESET_BURST * state.RESET
        own.pooled = self._burst_resting - BURST_GAIN * held - cleared
        for site in range(N_MOVING):
            self._pools.send(site, state.BUILDUP[site], own.pooled)
        share, across, up, size = relaxed(0.0, 1.0, dt / SYNAPSE), 0.0, 0.0, 0.0
        for site in range(N_MOVING):
            goal = own.pooled[site] + self._from_fovea[site] * state.FIXATION[0]
            own.burst_potential[site] += share * (goal - own.burst_potential[site])
            state.BURST[site] = activity = clip(own.burst_potential[site], 0.0, CEILING)
            if activity:
                across += activity * self._sums[0, site]
                up += activity * self._sums[1, site]
                size += activity * self._sums[2, site]
        pace, own.bursting = dt / READ_OUT_TIME, size
        sums.vector = relaxed(sums.vector[0], across, pace), relaxed(sums.vector[1], up, pace)
        sums.sites = relaxed(sums.sites, size, pace)

    def _build_up(self, drive: Any, state: Any, dt: float) -> None:
        p, own, scale, blocks = self.params, state.map, self._scale, self._blocks
        own.excited, fixating, building = 0, 0.0, 0.0
        for site in range(N_FIXATION):
            self._excitation.send(site, state.FIXATION[site], own.excited)
            fixating += self._areas[site] * state.FIXATION[site]
        for site in range(N_FIXATION, N_SITES):
            self._excitation.send(site, state.BUILDUP[site - N_FIXATION], own.excited)
            building += self._areas[site] * state.BUILDUP[site - N_FIXATION]
        inhibition, cleared = PER_INHIBITION * p.inhibition, FROM_RESET * state.RESET
        of_fixation = inhibition * (blocks[0, 0] * fixating + blocks[0, 1] * building)
        of_fixation += scale.RESET_FIXATION * cleared
        of_buildup = inhibition * (blocks[1, 0] * fixating + blocks[1, 1] * building)
        of_buildup += scale.RESET_BUILDUP * cleared
        share = relaxed(0.0, 1.0, dt / p.time_constant)
        for site in range(N_SITES):
            goal = SLOPE * drive[site] + own.excited[site]
            goal -= of_fixation if site < N_FIXATION else of_buildup
            own.potential[site] += share * (goal - own.potential[site])
            if site < N_FIXATION:
                state.FIXATION[site] = clip(own.potential[site], 0.0, FIXATION_CEILING)
            else:
                state.BUILDUP[site - N_FIXATION] = clip(own.potential[site] + RESTING, 0.0, CEILING)
