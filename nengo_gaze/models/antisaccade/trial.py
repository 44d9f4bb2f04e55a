"""One trial's world, which gives the inputs, and its observer, which times the saccades."""

import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze import noise
from nengo_gaze.models.antisaccade.cortex import area
from nengo_gaze.models.antisaccade.layout import RESPONSE, STIMULUS
from nengo_gaze.models.antisaccade.parameters import AntisaccadeParameters
from nengo_gaze.process import Array, BatchProcess, Channels, State

LEAD_IN = 0.15
"""Seconds of fixation before the stimulus."""

SETTINGS = Channels(reactive_side=2, planned_side=2, reactive=1, planned=1, key=noise.KEY_SIZE)
"""A side is one-hot. ``reactive`` and ``planned`` are slopes per ms, or conductances."""

REPORT = Channels(done=1, onset=2)
"""``onset`` is when each side's burst began, in seconds after the stimulus, or 0 for never."""

_SETTLING = 0.1
"""Seconds for which ``clear`` is on, while the field leaves its arbitrary first state."""

_BURST_TIME = 0.08
"""Seconds for which a trial goes on after its second burst has begun."""

_BURST_HZ = 50.0
_CHANCE_STREAM = 2


class World(BatchProcess):
    """The fixation input, and then either the two ramps or what the cortex needs."""

    def __init__(self, params: AntisaccadeParameters) -> None:
        super().__init__(SETTINGS.size, STIMULUS.size)
        self.params = params

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        p, settings, now = self.params, SETTINGS.split(x), t - LEAD_IN
        midstep = now - dt / 2  # clear of rounding errors in the schedule
        fixation = p.fixation_input * (midstep < p.reactive_delay)
        world = STIMULUS.join(len(t), fixation=fixation, clear=t < _SETTLING, key=settings.key)
        for index, (name, source) in enumerate([("reactive", "lip"), ("planned", "fef")]):
            delay, level = getattr(p, f"{name}_delay"), getattr(p, f"{name}_ceiling")
            on = (delay < midstep) & (midstep < delay + p.input_duration)
            if p.drive == "ramps":
                level = np.minimum(getattr(settings, name) * 1000 * (now - delay), level)
            else:
                chance = noise.uniform(settings.key, np.rint(t / dt), 2, _CHANCE_STREAM + index)
                world[:, STIMULUS[source]] = area.INPUT.join(
                    len(t), on=on, conductance=getattr(settings, name), chance=chance
                )
            world[:, STIMULUS[name]] = (on * level)[:, None] * getattr(settings, f"{name}_side")
        return world


class Observer(BatchProcess):
    """Notes when a burst neuron of each side first passes 50 Hz."""

    def __init__(self, await_correction: bool = True) -> None:
        super().__init__(STIMULUS.size + RESPONSE.size, REPORT.size)
        self._await_correction = await_correction

    def initial_state(self) -> dict[str, ArrayLike]:
        return {"report": np.zeros(REPORT.size)}

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        report = REPORT.split(state["report"])
        trials, sites = np.nonzero(x[:, STIMULUS.size :] > _BURST_HZ)
        sides = 2 * sites // RESPONSE.size
        first = (report.onset[trials, sides] == 0) & (t[trials] > LEAD_IN + dt / 2)
        trials, sides = trials[first], sides[first]
        report.onset[trials, sides] = t[trials] - LEAD_IN
        left, right = report.onset.T
        last = np.maximum(left, right)
        if self._await_correction:
            report.done[...] = (left * right > 0) & (t - LEAD_IN > last + _BURST_TIME)
        else:
            report.done[...] = last > 0
        return state["report"]
