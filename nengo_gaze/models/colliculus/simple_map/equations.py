"""The simple map without neurons."""

from typing import Any

import numpy as np
from scipy.sparse import csc_array

from nengo_gaze.models.colliculus import layout
from nengo_gaze.models.colliculus.layout import N_FIXATION, N_MOVING, N_SITES, SACCADE
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.models.colliculus.read_out import READ_OUT_TIME, SUMS, MeanVector
from nengo_gaze.models.colliculus.simple_map import links
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess
from nengo_gaze.steps.maths import clip, relaxed, sigmoid, total
from nengo_gaze.units.parts import FAST_SYNAPSE

_SILENT, _BURST_SILENT = (
    float(np.log(level / (1 - level))) for level in (links.SILENT_BELOW, links.BURST_SILENT_BELOW)
)
_TRACES = Channels(fixating=1, bursting=1, spent=1, clearing=1)


class MapEquations(TrialProcess):
    """From each site's drive to `SACCADE`. The state holds each unit under its label."""

    def __init__(self, params: ColliculusParameters) -> None:
        state: dict[str, Any] = {u: np.zeros(len(each)) for u, each in layout.MAP_SIGNALS.items()}
        state |= {"above_rest": np.zeros(N_SITES), "burst_above_rest": np.zeros(N_MOVING)}
        state |= {"excited": np.zeros(N_SITES), "filtered": _TRACES, "sums": SUMS}
        super().__init__(N_SITES, SACCADE, state)
        self.params, self._read_out = params, MeanVector(params.saccade_gain)
        kernel = csc_array(links.kernel(params))
        self._starts, self._targets, self._weights = kernel.indptr, kernel.indices, kernel.data
        self._burst_resting, self._vectors = links.burst_resting(params), layout.VECTORS

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        self._switch(state, dt)
        self._burst(state, dt)
        self._build_up(x, state, dt)
        self._read_out.step(t, state.sums, state, out, dt)

    def _switch(self, state: Any, dt: float) -> None:
        traces, bursting = state.filtered, total(state.BURST)
        traces.fixating = relaxed(traces.fixating, total(state.FIXATION), dt / links.SYNAPSE)
        traces.bursting = relaxed(traces.bursting, bursting, dt / FAST_SYNAPSE)
        traces.spent = relaxed(traces.spent, bursting, dt / links.RESET_TIME)
        traces.clearing = relaxed(traces.clearing, state.RESET, dt / links.SYNAPSE)
        held = links.FIXATION_TO_PAUSE * traces.fixating
        held -= links.BURST_TO_PAUSE * traces.bursting
        state.PAUSE = clip(1 + held, 0.0, links.PAUSE_CEILING)
        spent, clearing = traces.spent, traces.clearing
        excess = spent - links.RESET_ON + (links.RESET_ON - links.RESET_OFF) * clearing
        state.RESET = clip(links.RESET_GAIN * excess + clearing, 0.0, 1.0)

    def _burst(self, state: Any, dt: float) -> None:
        share, sums = relaxed(0.0, 1.0, dt / links.BURST_TIME), state.sums
        shared = -links.BRAKE * state.PAUSE
        shared -= links.RESET_STRENGTH * state.RESET
        across = up = 0.0
        for site in range(N_MOVING):
            drive = links.BURST_GAIN * state.BUILDUP[site] + shared
            state.burst_above_rest[site] += share * (drive - state.burst_above_rest[site])
            activity = _activity(state.burst_above_rest[site] + self._burst_resting, _BURST_SILENT)
            state.BURST[site] = activity
            across += activity * self._vectors[site, 0]
            up += activity * self._vectors[site, 1]
        pace = dt / READ_OUT_TIME
        sums.vector = relaxed(sums.vector[0], across, pace), relaxed(sums.vector[1], up, pace)
        sums.sites = relaxed(sums.sites, total(state.BURST), pace)

    def _build_up(self, drive: Any, state: Any, dt: float) -> None:
        p, excited = self.params, state.excited
        shared = -p.inhibition * (total(state.FIXATION) + total(state.BUILDUP))
        for site in range(N_SITES):
            excited[site] = drive[site] + shared - links.RESET_STRENGTH * state.RESET
        for site in range(N_SITES):  # few are active, so each sends its own weights
            activity = (
                state.FIXATION[site] if site < N_FIXATION else state.BUILDUP[site - N_FIXATION]
            )
            if activity:
                for entry in range(self._starts[site], self._starts[site + 1]):
                    excited[self._targets[entry]] += activity * self._weights[entry]
        share = relaxed(0.0, 1.0, dt / p.time_constant)
        for site in range(N_SITES):
            state.above_rest[site] += share * (excited[site] - state.above_rest[site])
            activity = _activity(state.above_rest[site] + links.RESTING, _SILENT)
            if site < N_FIXATION:
                state.FIXATION[site] = activity
            else:
                state.BUILDUP[site - N_FIXATION] = activity


def _activity(potential: float, silent_below: float) -> float:
    return sigmoid(potential) if potential > silent_below else 0.0
