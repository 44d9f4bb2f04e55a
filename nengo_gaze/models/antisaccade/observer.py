"""One trial's observer, which times the saccades."""

from typing import Any

from nengo_gaze.models.antisaccade.layout import RESPONSE, TASK
from nengo_gaze.models.antisaccade.world import LEAD_IN
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

REPORT = Channels(done=1, onset=2)
"""``onset`` is when each side's burst began, in seconds after time zero, or 0 for never."""

_BURST_TIME = 0.08
"""Seconds for which a trial goes on after its second burst has begun."""

_BURST_HZ = 50.0


class Observer(TrialProcess):
    """Notes when a burst neuron of each side first passes 50 Hz."""

    def __init__(self, await_correction: bool = True, lead_in: float = LEAD_IN) -> None:
        super().__init__(TASK + RESPONSE, REPORT)
        self._await_correction, self._lead_in = await_correction, lead_in

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        if t < self._lead_in + dt / 2:
            return
        for site in range(len(x.burst)):
            side = 2 * site // len(x.burst)
            if x.burst[site] > _BURST_HZ and not out.onset[side]:
                out.onset[side] = t - self._lead_in
        left, right = out.onset[0], out.onset[1]
        if self._await_correction:
            out.done = left > 0 and right > 0 and t - self._lead_in > max(left, right) + _BURST_TIME
        else:
            out.done = left > 0 or right > 0
