"""Equations 1 to 4 of Cutsuridis's chapter, with the brake and its gate, without Nengo."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from nengo_gaze import noise
from nengo_gaze.models.antisaccade import layout
from nengo_gaze.models.antisaccade.cortex.area import AreaEquations
from nengo_gaze.models.antisaccade.layout import BUILDUP_SITES, SITES_MM, STIMULUS, TOP_RATE
from nengo_gaze.models.antisaccade.parameters import AntisaccadeParameters
from nengo_gaze.process import Array, BatchProcess, State, relax

GATE_LAG = 0.009
"""Seconds from the criterion to the brake's release. It is what the gate's neurons take."""

_NOISE_STREAM = 1


class SiteNoise(BatchProcess):
    """From a trial's key to white noise that alone gives each potential the s.d. ``spread``."""

    def __init__(self, spread: float, time_constant: float) -> None:
        super().__init__(noise.KEY_SIZE, len(SITES_MM))
        self._spread, self._time_constant = spread, time_constant

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        scale = self._spread / np.sqrt(np.tanh(dt / self._time_constant / 2))
        return scale * noise.normal(x, np.rint(t / dt), len(SITES_MM), _NOISE_STREAM)


class AntisaccadeEquations(BatchProcess):
    """From `STIMULUS` to the burst neurons' rates. The state holds each unit under its label."""

    def __init__(self, params: AntisaccadeParameters) -> None:
        super().__init__(STIMULUS.size, layout.RESPONSE.size)
        self.params = params
        self._weights = np.hstack([layout.kernel(params), layout.profiles(params)])
        self._noise = SiteNoise(params.field_noise, params.time_constant)
        names = ("LIP", "FEF") if params.drive == "cortex" else ()
        self._areas = {name: AreaEquations(params, name) for name in names}

    def initial_state(self) -> dict[str, ArrayLike]:
        state: dict[str, ArrayLike] = {
            unit: np.zeros(len(labels)) for unit, labels in layout.SIGNALS.items()
        }
        for area in self._areas.values():
            state |= area.initial_state()
        return state | {
            "potential": np.zeros(len(SITES_MM)),
            "burst potential": np.full(len(BUILDUP_SITES), -self.params.brake),
            "since criterion": np.zeros(2),
        }

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        p, stimulus = self.params, STIMULUS.split(x)
        inputs = self._inputs(t, x, state, dt)
        potential, burst = state["potential"], state["burst potential"]
        sources = np.hstack([expit(p.slope * potential), inputs])
        # Unlike a matrix product, einsum rounds the same however many trials there are.
        drive = np.einsum("ts,ks->tk", sources, self._weights)
        if p.field_noise:
            drive += self._noise.advance(t, stimulus.key, state, dt)
        relax(potential, drive, dt / p.time_constant)
        rates = TOP_RATE * expit(p.slope * potential)
        state["FIXATION"][...] = rates[:, layout.FIXATION_SITES]
        state["BUILDUP"][...] = rates[:, BUILDUP_SITES]

        since = state["since criterion"]
        reached = state["BUILDUP"].reshape(len(t), 2, -1).max(axis=2) >= p.criterion
        since[...] = (since + dt * (reached | (since > 0))) * (stimulus.clear[:, None] < 0.5)
        opening = GATE_LAG + dt / 2
        state["GATE"][...] = (opening < since) & (since < opening + p.gate_duration)
        state["BRAKE"][...] = 1 - state["GATE"]

        braking = p.brake * np.repeat(state["BRAKE"], len(BUILDUP_SITES) // 2, axis=1)
        relax(burst, drive[:, BUILDUP_SITES] - braking, dt / layout.BURST_TIME)
        state["BURST"][...] = TOP_RATE * expit(p.slope * burst)
        return state["BURST"]

    @staticmethod
    def rearm(state: State, sides: Array) -> None:
        """Clear only the gates in a (trials, 2) mask."""
        state["since criterion"][sides] = 0

    def _inputs(self, t: Array, x: Array, state: State, dt: float) -> Array:
        inputs = x[:, : layout.INPUTS.size].copy()
        for index, (unit, name) in enumerate([("LIP", "reactive"), ("FEF", "planned")]):
            sides = inputs[:, layout.INPUTS[name]]
            state[unit][:, 0] = sides.sum(axis=1)
            if self._areas:
                rate = self._areas[unit].advance(t, x[:, STIMULUS[unit.lower()]], state, dt)
                state[unit][...] = self.params.cortex_gain * rate
                np.minimum(sides, state[unit], out=sides)
            state["RELAY"][:, index] = sides.sum(axis=1)
        return inputs
