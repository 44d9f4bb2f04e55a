"""The map in spikes, with no senses and no body."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.colliculus import layout
from nengo_gaze.models.colliculus.layout import N_FIXATION, N_MOVING, N_SITES, SACCADE, VECTORS
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.models.colliculus.read_out import GO_HOLD, READ_OUT_TIME, MeanVector
from nengo_gaze.models.colliculus.simple_map import links
from nengo_gaze.units import Limiter, NeuralField
from nengo_gaze.units.parts import FAST_SYNAPSE, label_connections, link

_BUILDUP_CELLS, _BURST_CELLS = 36, 16
"""At each site."""


class CollicularMap(nengo.Network):
    """A retinotopic map that picks a peak of activity, fires a saccade to it, and resets.

    Use it in a model that has already chosen where to look. It is smaller than the map of
    `Colliculus`.

    Parameters
    ----------
    params : mapping or ColliculusParameters, optional
        Changes to the defaults that ``nengo-gaze models colliculus`` lists.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input : Node
        Each site's drive. Connect with ``synapse=None``, and `bump` as the transform. A bump
        of height 6 brings a saccade within 0.1 s, and one on the fovea holds the eye.
    goal, go : Node
        Outputs, for an `EyeHead` with a ``trigger_time`` of `trigger_time`: the saccade's
        azimuth and elevation, and a number that is above 0.5 during the burst.
    output : Node
        Those two as one vector.
    places : (sites, 2) array
        Each site's azimuth and elevation on the retina.
    units : dict
        ``FIXATION``, ``BUILDUP``, ``BURST``, ``PAUSE`` and ``RESET``.

    Examples
    --------
    A light up and to the left draws the eye.

    >>> import nengo
    >>> from nengo_gaze import CollicularMap, EyeHead, Simulator
    >>> with nengo.Network(seed=0) as model:
    ...     colliculus = CollicularMap()
    ...     body = EyeHead(trigger_time=colliculus.trigger_time, once=True)
    ...     light, bump = nengo.Node(9), colliculus.bump(-8, 15)
    ...     _ = nengo.Connection(light, colliculus.input, transform=bump, synapse=None)
    ...     _ = nengo.Connection(colliculus.goal, body.goal, synapse=None)
    ...     _ = nengo.Connection(colliculus.go, body.go, synapse=None)
    ...     gaze = nengo.Probe(body.output[:2])
    >>> with Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.4)
    >>> abs(sim.data[gaze][-1] - [-8, 15]) < 2
    array([ True,  True])
    """

    places, trigger_time = layout.PLACES, GO_HOLD

    def __init__(self, params: Any = None, **kwargs: Any) -> None:
        kwargs.setdefault("label", "CollicularMap")
        super().__init__(**kwargs)
        self.params = p = ColliculusParameters.of(params)
        seeds = [each.seed for each in (*nengo.Network.context, self) if each.seed is not None]
        buildup_seed, burst_seed = np.random.default_rng(seeds[-1:] or None).integers(2**31, size=2)
        with self:
            self.field = NeuralField(
                links.kernel(p),
                p.time_constant,
                resting=links.RESTING,
                n_neurons=_BUILDUP_CELLS,
                silent_below=links.SILENT_BELOW,
                regions={"FIXATION": range(N_FIXATION), "BUILDUP": range(N_FIXATION, N_SITES)},
                inhibition=p.inhibition,
                start_at_rest=True,
                tuning_seed=int(buildup_seed),
                label="fixation and buildup",
            )
            self.burst = NeuralField(
                np.zeros((N_MOVING, N_MOVING)),
                links.BURST_TIME,
                resting=links.burst_resting(p),
                n_neurons=_BURST_CELLS,
                silent_below=links.BURST_SILENT_BELOW,
                start_at_rest=True,
                tuning_seed=int(burst_seed),
                label="BURST",
            )
            self.pause = Limiter(links.PAUSE_CEILING, label="PAUSE")
            self.reset = Limiter(label="RESET")
            self.input = self.field.input
            self.units = {**self.field.regions, "BURST": self.burst}
            self.units |= {"PAUSE": self.pause, "RESET": self.reset}
            self._bias = nengo.Node(1.0, label="bias")
            self._bursting = nengo.Node(size_in=1, label="bursting sites")
            link(self.burst.output, self._bursting, np.ones((1, N_MOVING)))
            self._release()
            self._clear()
            self._read_out()
        label_connections(self)

    def bump(self, azimuth: float, elevation: float) -> np.ndarray:
        """The transform from one number to a light's bump at this place on the retina."""
        apart = layout.distances_mm((azimuth, elevation))
        return np.exp(-0.5 * (apart / self.params.visual_width) ** 2)[:, None]

    def _release(self) -> None:
        pause, fixating = self.pause.input, np.full((1, N_FIXATION), links.FIXATION_TO_PAUSE)
        link(self.units["BUILDUP"].output, self.burst.input, links.BURST_GAIN)
        link(self._bias, pause)
        nengo.Connection(
            self.units["FIXATION"].output, pause, transform=fixating, synapse=links.SYNAPSE
        )
        nengo.Connection(
            self._bursting, pause, transform=-links.BURST_TO_PAUSE, synapse=FAST_SYNAPSE
        )
        link(self.pause.output, self.burst.input, np.full((N_MOVING, 1), -links.BRAKE))

    def _clear(self) -> None:
        """`RESET` excites itself, so it stays on until the burst's trace has all but gone."""
        reset, gain = self.reset, links.RESET_GAIN
        holding = gain * (links.RESET_ON - links.RESET_OFF) + 1
        nengo.Connection(self._bursting, reset.input, transform=gain, synapse=links.RESET_TIME)
        nengo.Connection(reset.output, reset.input, transform=holding, synapse=links.SYNAPSE)
        link(self._bias, reset.input, -gain * links.RESET_ON)
        for layer in (self.field, self.burst):
            link(
                reset.output, layer.input, np.full((layer.input.size_in, 1), -links.RESET_STRENGTH)
            )

    def _read_out(self) -> None:
        self.output = nengo.Node(MeanVector(self.params.saccade_gain), label="mean vector")
        sums = np.vstack([VECTORS.T, np.ones(N_MOVING)])
        nengo.Connection(self.burst.output, self.output, transform=sums, synapse=READ_OUT_TIME)
        self.goal, self.go = (self.output[SACCADE[name]] for name in SACCADE.sizes)
