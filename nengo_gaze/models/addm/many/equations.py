"""The choice among many items, without neurons."""

import math
from typing import Any

import numpy as np

from nengo_gaze.models.addm.equations import MAX_DRIFT, scales_for
from nengo_gaze.models.addm.many import channels
from nengo_gaze.models.addm.parameters import AttentionalDDMParameters
from nengo_gaze.process import Array
from nengo_gaze.steps import TrialProcess
from nengo_gaze.steps.maths import clip, total
from nengo_gaze.units.dynamics.race import HEADROOM, pooled_inhibition

MOST_URGENCY = 0.9


def drift_parts(value: Any, p: AttentionalDDMParameters) -> tuple[Any, Any, Any]:
    """An item's drift during any look, what having been seen adds, and what gaze on it adds.

    What all items have in common is left out, since it decides nothing.
    """
    gain, discount = p.drift_per_second, p.unfixated_discount
    return (
        gain * discount * p.preview * value,
        gain * discount * (1 - p.preview) * (value - p.unseen_value),
        gain * ((1 - discount) * value + p.gaze_bonus),
    )


def drift_scales(values: Array, params: AttentionalDDMParameters) -> Array:
    """How many times `MAX_DRIFT` the neurons must represent, for (trials, items) values."""
    return scales_for(np.nanmax(np.abs(drift_parts(values, params)), axis=(0, 2)) / MAX_DRIFT)


class ManyChoiceEquations(TrialProcess):
    """From `channels.stimulus` to a mark on the chosen item. The state holds each unit."""

    def __init__(self, params: AttentionalDDMParameters, count: int) -> None:
        units = {unit: np.zeros(len(each)) for unit, each in channels.signals(count).items()}
        super().__init__(channels.stimulus(count), count, units | {"has_chosen": 0})
        self.params = params

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        p, evidence, looking = self.params, state.RDV, total(x.gaze)
        noise_scale, above = p.noise_per_root_second / math.sqrt(2), 0.0
        for item in range(len(evidence)):
            state.GAZE[item] = x.gaze[item]
            state.SEEN[item] = max(state.SEEN[item], x.gaze[item])
            glimpsed, known, fixated = drift_parts(x.values[item], p)
            drift = looking * (glimpsed + state.SEEN[item] * known) + x.gaze[item] * fixated
            state.DRIFT[item] = x.present[item] * drift
            evidence[item] += dt * x.present[item] * (drift + noise_scale * x.noise[item])
            above += max(evidence[item], 0.0)
        if not total(x.present):
            return
        state.URGENCY = min(state.URGENCY + dt * p.urgency, MOST_URGENCY)
        barrier = 1 - state.URGENCY
        shared = dt * pooled_inhibition(clip(above - barrier - HEADROOM, -0.6, 0.6))
        leader, best, second = 0, -math.inf, -math.inf
        for item in range(len(evidence)):
            if x.present[item]:
                evidence[item] -= shared
                if evidence[item] > best:
                    leader, best, second = item, evidence[item], best
                else:
                    second = max(second, evidence[item])
        if best - second >= barrier and not state.has_chosen:
            state.CHOICE[leader] = out[leader] = state.has_chosen = 1
