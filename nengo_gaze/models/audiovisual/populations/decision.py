"""The spiking units that choose a plan (chapter 2) and weigh that choice (chapter 3)."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.audiovisual.channels import PLANS
from nengo_gaze.models.audiovisual.parameters import AudioVisualParameters
from nengo_gaze.models.audiovisual.populations.perception import BOTH
from nengo_gaze.units import Magnitude, Threshold, Veto
from nengo_gaze.units.parts import one, rectifier, tonic

_PATIENCE = 0.03
"""Seconds of filtering before DR is released, so that all three bids have arrived."""

_LONE_LEAD = 0.3
"""A lone stimulus's head start. It always wins in the equations; here it must beat noise too."""


def _either_way(label: str) -> nengo.Ensemble:
    """For 1 or -1. It is silent at 0, so that it adds no noise to a close contest."""
    intercepts = nengo.dists.Uniform(0.4, 0.7)
    return nengo.Ensemble(40, 1, intercepts=intercepts, eval_points=[[-1], [1]], label=label)


class DecisionResult(nengo.Network):
    """DR: fuse if the similarity is above threshold, or else take the more reliable stimulus.

    ``input`` takes DV, and ``ready`` says whether each memory has loaded. Once both have,
    ``lapse`` is added to the similarity.
    """

    def __init__(self, params: AudioVisualParameters, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        with self:
            self.input = nengo.Node(size_in=3, label="input")
            self.ready = nengo.Node(size_in=2, label="ready")
            self.lapse = nengo.Node(size_in=1, label="lapse")
            self.output = nengo.Node(size_in=3, label="output")

            fuse = Threshold(params.threshold, params.fusion_slope, label="fuse")
            light = Threshold(-params.visual_bias, params.reliability_slope, label="light leads")
            nengo.Connection(self.input[2], fuse.input, synapse=None)
            nengo.Connection(self.input[:2], light.input, transform=[[1, -1]], synapse=None)

            guess, no_pair = _either_way("guess"), Veto(BOTH, label="no pair")
            nengo.Connection(self.lapse, guess, synapse=None)
            nengo.Connection(guess, fuse.input)
            nengo.Connection(self.ready, no_pair.input, transform=[[1, 1]], synapse=None)
            no_pair.silence(guess)

            lone = _either_way("lone")
            nengo.Connection(self.ready, lone, transform=[[1, -1]], synapse=None)
            nengo.Connection(lone, light.input, transform=_LONE_LEAD + params.visual_bias)

            # For values of 0 or 1, the thesis's products are these rectified differences.
            results = [rectifier(60, label=plan) for plan in PLANS]
            nengo.Connection(nengo.Node(1.0, label="bias"), results[1], synapse=None)
            for index, (by_light, by_fuse) in enumerate([(1, -1), (-1, -1), (0, 1)]):
                if by_light:
                    nengo.Connection(light.output, results[index], transform=by_light)
                nengo.Connection(fuse.output, results[index], transform=by_fuse)
                nengo.Connection(results[index], self.output[index], synapse=None)

            empty = Veto(label="nothing loaded")
            either = Threshold(0.5, slope=20, n_neurons=40, label="either loaded")
            nengo.Connection(self.ready, either.input, transform=[[1, 1]], synapse=None)
            nengo.Connection(either.output, empty.input, synapse=_PATIENCE)
            empty.silence(*results)


class Confidence(nengo.Network):
    """CI: the released plan's distance from the other two bids, plus a floor.

    ``input`` takes DV, and ``released`` the output of the basal ganglia.
    """

    def __init__(self, params: AudioVisualParameters, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        with self:
            self.input = nengo.Node(size_in=3, label="input")
            self.released = nengo.Node(size_in=3, label="released")
            self.output = nengo.Node(size_in=3, label="output")
            for index, plan in enumerate(PLANS):
                weight = params.pair_weight if plan == "audiovisual" else -1
                radius = 1.5 * (1 + max(weight, 0))
                lead = Magnitude(2, radius=radius, n_neurons=250, label=f"{plan} lead")
                to_rivals = np.eye(3)[index] + weight * np.delete(np.eye(3), index, axis=0)
                nengo.Connection(self.input, lead.input, transform=to_rivals, synapse=None)
                nengo.Connection(lead.output, self.output[index], synapse=None)

                floor = tonic(20, f"{plan} floor")
                nengo.Connection(
                    floor,
                    self.output[index],
                    function=one,
                    transform=params.confidence_floor,
                    synapse=None,
                )
                losing = Veto(label=f"{plan} loses")
                nengo.Connection(self.released[index], losing.input, synapse=None)
                losing.silence(lead.vector, floor)
