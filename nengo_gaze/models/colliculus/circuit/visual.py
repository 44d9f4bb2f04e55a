"""`VISUAL`: the superficial colliculus, which answers every onset, whatever its role."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.colliculus.circuit.wiring import bias
from nengo_gaze.models.colliculus.layout import N_SITES
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.process import Array, Channels
from nengo_gaze.steps.maths import relaxed
from nengo_gaze.units import Bank
from nengo_gaze.units.parts import FAST_SYNAPSE

SEMISATURATION = 0.23
"""The surround that halves a site's gain. A usual light gives its own site a surround of 1."""

_PER_STEADY, _PER_ONSET = 0.059, 0.218
_RADIUS, _SURROUND, _STAGGER = 0.7, 2, (0, 0.045, 0.15)
_N_POINTS = 800
_CELLS = {(1, 0): 6, (0, 1): 3, (1, 1): 15}
"""At each site: those that answer light, sound, and both."""

STATE = Channels(sensed=(N_SITES, 3), adapted=(N_SITES, 2))


def response(drive: Any, surround: Any) -> Any:
    """Divisive normalisation (Carandini and Heeger, 2012)."""
    return np.maximum(drive, 0.0) * (1 + SEMISATURATION) / (SEMISATURATION + surround)


def _weights(p: ColliculusParameters) -> tuple[float, float]:
    """Of a stimulus, and of the slower inhibition that it brings."""
    return _PER_STEADY * p.steady_drive + _PER_ONSET * p.onset_drive, _PER_ONSET * p.onset_drive


def _tuning() -> dict[str, Array]:
    """`response` is constant along straight lines, and each cell starts to fire at or past one."""
    directions, thresholds = [], []
    for senses, count in _CELLS.items():
        levels = 0.5 * ((np.arange(count) + 0.3) / count) ** 1.7
        directions += [[*senses, -level] for level in levels]
        thresholds += list(SEMISATURATION * levels + np.resize(_STAGGER, count))
    lengths = np.linalg.norm(directions, axis=1)
    return {"encoders": directions / lengths[:, None], "intercepts": thresholds / lengths / _RADIUS}


def _decoding() -> dict[str, Any]:
    """Over what a site gets from a light or a sound near it, among others farther off."""
    rng, count = np.random.default_rng(0), _N_POINTS
    squared_mm, height = rng.uniform(0, 1, count), rng.choice([0.5, 1, 1, 1, 1, 1, 2], count)
    lasting = rng.uniform(0.15, 0.3, count) + rng.choice([0, 0.65], count) * rng.random(count)
    of_sound = rng.choice([0, 0, 0, 0, 0, 1, 0.5], count)
    drive = height * lasting * np.exp(-2 * squared_mm)
    surround = height * (1 + of_sound) * np.exp(-0.3 * squared_mm) + rng.exponential(0.2, count)
    return {
        "eval_points": np.column_stack([(1 - of_sound) * drive, of_sound * drive, surround]),
        "scale_eval_points": False,
        "function": response(drive, surround)[:, None],
        "solver": nengo.solvers.LstsqL2(reg=0.005),
    }


class Visual(nengo.Network):
    """``input`` takes an image's ``senses``. Slow inhibition makes the response transient."""

    def __init__(self, p: ColliculusParameters) -> None:
        super().__init__(label="VISUAL")
        direct, slow = _weights(p)
        with self:
            self.input = nengo.Node(size_in=3 * N_SITES, label="input")
            tuning = _tuning() | {"radius": _RADIUS, "n_eval_points": _N_POINTS}
            cells = Bank(N_SITES, sum(_CELLS.values()), _decoding(), "sites", 3, **tuning)
            self.output = nengo.Node(size_in=N_SITES, label="output")
            nengo.Connection(cells.output, self.output, synapse=None)
            ways = [(_SURROUND, p.normalisation, FAST_SYNAPSE)]
            for sense in range(_SURROUND):
                ways += [(sense, direct, FAST_SYNAPSE), (sense, -slow, p.fading_time / 2)]
            bias(cells.input[_SURROUND::3], 1 - p.normalisation)
            for layer, weight, synapse in ways:
                source, target = self.input[layer::3], cells.input[layer::3]
                nengo.Connection(source, target, transform=weight, synapse=synapse)


class VisualEquations:
    """The same without neurons."""

    def __init__(self, p: ColliculusParameters) -> None:
        self._direct, self._slow = _weights(p)
        self._fading_time, self._normalisation = p.fading_time / 2, p.normalisation

    def update(self, senses: Any, state: Any, dt: float) -> None:
        """Set ``state.VISUAL``."""
        sensed, adapted = state.visual.sensed, state.visual.adapted
        quick = relaxed(0.0, 1.0, dt / FAST_SYNAPSE)
        slow = relaxed(0.0, 1.0, dt / self._fading_time)
        for site in range(N_SITES):
            for layer in range(3):
                sensed[site, layer] += quick * (senses[site, layer] - sensed[site, layer])
            drive = 0.0
            for sense in range(2):
                adapted[site, sense] += slow * (senses[site, sense] - adapted[site, sense])
                drive += self._direct * sensed[site, sense] - self._slow * adapted[site, sense]
            surround = 1 + self._normalisation * (sensed[site, _SURROUND] - 1)
            state.VISUAL[site] = response(drive, surround)
