"""`FRONTAL`: the frontal eye field, which tells roles apart and prepares a saccade."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.colliculus.channels import N_COARSE
from nengo_gaze.models.colliculus.circuit.wiring import (
    SYNAPSE,
    Factors,
    Kernel,
    bias,
    gaussian,
    rectifying,
)
from nengo_gaze.models.colliculus.layout import (
    COARSE,
    FOVEA_DEG,
    N_FIXATION,
    N_MOVING,
    N_SITES,
    OPPOSITE,
    PLACES,
    SITE_MM2,
)
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.process import Array, Channels
from nengo_gaze.steps.maths import clip, relaxed
from nengo_gaze.units import Limiter
from nengo_gaze.units.bank import to_each
from nengo_gaze.units.parts import link

FEATURE_TIME, FEATURE_THRESHOLD, FEATURE_CEILING = 0.01, 0.597, 1.6
FEATURE_GAIN, COMPETITION = 2.36, 0.768
"""The weight from the retina, and the inhibition that all feature cells give each other.
Through that inhibition, distractors that look like the target weaken it."""

LOCAL_NOISE, NOISE_MM = 0.4, 0.45
"""On the feature cells, for each unit of ``ramp_spread``."""

HOLD_THRESHOLD, VETO = 0.545, 3.07
"""The hold cells start to fire at this share of their input, and inhibit the feature cells."""

TIME, SELF_EXCITATION, THRESHOLD, CEILING = 0.025, 0.851, 0.0419, 1.2
"""Of the movement cells."""

FROM_VISUAL, PER_RAMP_RATE, FROM_RESET = 0.219, 0.00374, 4.0
FROM_RIVALS = 0.198
"""Buildup cells inhibit the movement cells, for each unit of ``inhibition`` and of distance²."""

TO_OPPOSITE, FROM_OWN_PLACE = 4.0, 3.99
"""The second stage of ``away``, as multiples of a target's drive."""

SHOWN_GAIN, SHOWN_TIME, LATCH_GAIN, LATCH_ON, LATCH_OFF = 2.0, 0.1, 8.0, 1.2, 0.12
"""The latch stops a second antisaccade to the same stimulus. A saccade turns it on while a
stimulus to look away from is shown, and it stays on until that stimulus has gone."""

STATE = Channels(
    features=(N_SITES, 2),
    away=(N_SITES, 2),
    potential=N_SITES,
    noise=N_SITES,
    inhibited=N_SITES,
    rivals=4,
    drawn=1,
    told=1,
    hold=1,
    shown=1,
    latch=1,
    latched=1,
    wanted=1,
)


def _noise_weights() -> Array:
    """From the coarse sites to all, leaving each with a variance of 1."""
    weights = gaussian(NOISE_MM, COARSE, 0.05)
    return weights / np.linalg.norm(weights, axis=1, keepdims=True)


_NOISE_SUM = float(np.median(_noise_weights().sum(axis=1)))
"""`IOR` takes the same way in, which then passes an even input on at this many times its size."""


def _rivalry(p: ColliculusParameters) -> tuple[Array, Array]:
    """Two thin matrices whose product is the weights from the buildup cells.

    Those grow with the squared distance between two sites, on a disc that squeezes the periphery.
    """
    places = PLACES / (np.hypot(*PLACES.T)[:, None] + FOVEA_DEG)
    squares, ones = (places**2).sum(axis=1), np.ones(N_SITES)
    sent = SITE_MM2 * np.vstack([ones, places.T, squares])
    received = np.column_stack([squares, -2 * places, ones])
    return sent[:, N_FIXATION:], -FROM_RIVALS * p.inhibition * received


class Frontal(nengo.Network):
    """Movement cells integrate what `VISUAL` and the feature cells give them.

    Attributes
    ----------
    features, told, shared_noise, local_noise, visual, buildup, reset, seen : Node
        Inputs. ``told`` is 1 while there is a stimulus to hold still for. ``seen`` is `IOR`'s
        output on the retina.
    output, wanted, hold, latch : Node
        The movement cells, the sum of the feature cells, the hold cells, and the cells that
        remember that an antisaccade's stimulus has been answered.
    """

    def __init__(self, p: ColliculusParameters) -> None:
        super().__init__(label="FRONTAL")
        inputs = {"features": 2 * N_SITES, "told": 1, "shared noise": 1, "local noise": N_COARSE}
        outputs = {"output": N_SITES, "wanted": 1, "hold": 1, "latch": 1}
        with self:
            self.features, self.told, self.shared_noise, self.local_noise = _nodes(inputs)
            others = {"visual": N_SITES, "buildup": N_MOVING, "reset": 1, "seen": N_COARSE}
            self.visual, self.buildup, self.reset, self.seen = _nodes(others)
            self.output, self.wanted, self.hold, self.latch = _nodes(outputs)
            self._cells = rectifying(N_SITES, 7, FEATURE_CEILING, "feature cells", layers=2)
            self._recognise(p)
            self._move(p)
            self._hold(p)
            self._latch()

    def keep_features_regular(self) -> None:
        """Keep lifelike firing from changing the feature cells, by setting their peak rates.

        Noisy cells fire a little with no input, and the sum of that would look like a target.
        """
        for cells in self._cells.ensembles:
            cells.max_rates = nengo.dists.Uniform(200, 400)

    def _recognise(self, p: ColliculusParameters) -> None:
        """Both layers get the same noise, so no draw depends on a role."""
        sizes = {"feature drive": 2 * N_SITES, "to both layers": N_SITES, "local": N_COARSE}
        drive, shared, local = _nodes(sizes)
        link(self.shared_noise, shared, to_each(N_SITES, p.frontal_noise * p.ramp_spread))
        link(self.local_noise, local, LOCAL_NOISE * p.ramp_spread)
        link(self.seen, local, -p.ior_gain / _NOISE_SUM)
        link(local, shared, _noise_weights())
        link(self.hold, shared, to_each(N_SITES, -VETO))
        link(self.wanted, shared, to_each(N_SITES, -COMPETITION))
        bias(shared, -FEATURE_THRESHOLD)
        link(self.features, drive, FEATURE_GAIN)
        for layer in range(2):
            link(shared, drive[layer::2])
        link(self.latch, drive[1::2], to_each(N_SITES, -2 * VETO))
        nengo.Connection(drive, self._cells.input, synapse=FEATURE_TIME)
        link(self._cells.output, self.wanted, np.repeat(SITE_MM2, 2)[None])

    def _move(self, p: ColliculusParameters) -> None:
        cells, rate = rectifying(N_SITES, 16, 1.0, "movement cells"), PER_RAMP_RATE * p.ramp_rate
        sent, received = _rivalry(p)
        drive, second, rivals = _nodes(
            {"drive": N_SITES, "second stage": N_SITES, "rivals": len(sent)}
        )
        link(self.buildup, rivals, sent)
        link(rivals, drive, received)
        look, away = (self._cells.output[layer::2] for layer in range(2))
        link(look, drive, rate)
        link(away, drive, rate * p.capture)
        nengo.Connection(away, second, synapse=nengo.Alpha(p.away_time))
        link(second[list(OPPOSITE)], drive, rate * TO_OPPOSITE)
        link(second, drive, -rate * FROM_OWN_PLACE)
        link(self.visual, drive, FROM_VISUAL)
        link(self.reset, drive, to_each(N_SITES, -FROM_RESET))
        link(cells.output, drive, SELF_EXCITATION)
        bias(drive, -THRESHOLD)
        nengo.Connection(drive, cells.input, synapse=TIME)
        link(cells.output, self.output)

    def _hold(self, p: ColliculusParameters) -> None:
        cells, gain = Limiter(label="hold cells"), 1 / (1 - HOLD_THRESHOLD)
        nengo.Connection(self.told, cells.input, transform=gain, synapse=p.hold_time)
        bias(cells.input, -gain * HOLD_THRESHOLD)
        link(cells.output, self.hold)

    def _latch(self) -> None:
        shown, cells = Limiter(label="shown"), Limiter(label="latch")
        link(self.features[1::2], shown.input, SHOWN_GAIN * SITE_MM2[None])
        nengo.Connection(shown.output, cells.input, transform=LATCH_GAIN, synapse=SHOWN_TIME)
        link(self.reset, cells.input, LATCH_GAIN)
        holding = LATCH_GAIN * (LATCH_ON - LATCH_OFF) + 1
        nengo.Connection(cells.output, cells.input, transform=holding, synapse=SYNAPSE)
        bias(cells.input, -LATCH_GAIN * LATCH_ON)
        link(cells.output, self.latch)


def _nodes(sizes: dict[str, int]) -> list[nengo.Node]:
    return [nengo.Node(size_in=size, label=label) for label, size in sizes.items()]


class FrontalEquations:
    """The same without neurons."""

    def __init__(self, p: ColliculusParameters, scale: Factors) -> None:
        self.params, self._scale = p, scale
        self._noise = Kernel(LOCAL_NOISE * p.ramp_spread * _noise_weights())
        self._seen = Kernel(-p.ior_gain / _NOISE_SUM * _noise_weights())
        self._areas, self._opposite = SITE_MM2, OPPOSITE
        self._sent, received = _rivalry(p)
        self._received = scale.BUILDUP_FRONTAL * received

    def update(self, image: Any, drift: Any, seen: Any, state: Any, dt: float) -> None:
        """Set ``state.FRONTAL``."""
        p, own, scale = self.params, state.frontal, self._scale
        if drift.frontal != own.drawn:  # it keeps each value for some steps
            own.drawn, own.noise = drift.frontal, p.frontal_noise * p.ramp_spread * drift.frontal
            for source in range(N_COARSE):
                self._noise.send(source, drift.frontal_sites[source], own.noise)
        own.inhibited = 0
        for source in range(N_COARSE):
            self._seen.send(source, seen[source], own.inhibited)
        reset = scale.RESET_FRONTAL * state.RESET
        own.told = relaxed(own.told, image.hold, dt / p.hold_time)
        own.hold = clip((own.told - HOLD_THRESHOLD) / (1 - HOLD_THRESHOLD), 0.0, 1.0)

        own.rivals = 0
        for site in range(N_MOVING):
            for moment in range(len(own.rivals) if state.BUILDUP[site] else 0):
                own.rivals[moment] += self._sent[moment, site] * state.BUILDUP[site]

        features, away = own.features, own.away
        shared = -FEATURE_THRESHOLD - VETO * own.hold - COMPETITION * own.wanted
        quick, staged = relaxed(0.0, 1.0, dt / FEATURE_TIME), relaxed(0.0, 1.0, dt / p.away_time)
        share, rate = relaxed(0.0, 1.0, dt / TIME), PER_RAMP_RATE * p.ramp_rate
        wanted = shown = 0.0
        for site in range(N_SITES):
            for layer in range(2):
                drive = FEATURE_GAIN * image.features[site, layer] + own.noise[site]
                drive += own.inhibited[site] + shared - 2 * VETO * own.latch * layer
                features[site, layer] += quick * (drive - features[site, layer])
            to_look = clip(features[site, 0], 0.0, FEATURE_CEILING)
            to_avoid = clip(features[site, 1], 0.0, FEATURE_CEILING)
            away[site, 0] += staged * (to_avoid - away[site, 0])
            away[site, 1] += staged * (away[site, 0] - away[site, 1])
            second = TO_OPPOSITE * away[self._opposite[site], 1] - FROM_OWN_PLACE * away[site, 1]
            drive = rate * (to_look + p.capture * to_avoid + second) - THRESHOLD
            drive += FROM_VISUAL * scale.VISUAL_FRONTAL * state.VISUAL[site] - FROM_RESET * reset
            drive += SELF_EXCITATION * state.FRONTAL[site]
            for moment in range(len(own.rivals) if own.rivals[0] else 0):
                drive += self._received[site, moment] * own.rivals[moment]
            own.potential[site] += share * (drive - own.potential[site])
            state.FRONTAL[site] = clip(own.potential[site], 0.0, CEILING)
            wanted += self._areas[site] * (to_look + to_avoid)
            shown += self._areas[site] * image.features[site, 1]
        own.wanted = wanted

        own.shown = relaxed(own.shown, min(SHOWN_GAIN * shown, 1.0), dt / SHOWN_TIME)
        own.latched = relaxed(own.latched, own.latch, dt / SYNAPSE)
        excess = own.shown + reset - LATCH_ON + (LATCH_ON - LATCH_OFF) * own.latched
        own.latch = clip(LATCH_GAIN * excess + own.latched, 0.0, 1.0)
