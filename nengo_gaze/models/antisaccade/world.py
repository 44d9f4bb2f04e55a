"""One trial's world, which gives the colliculus or the cortex its inputs."""

from typing import Any

from nengo_gaze import noise
from nengo_gaze.models.antisaccade.layout import TASK
from nengo_gaze.models.antisaccade.parameters import AntisaccadeParameters
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

LEAD_IN = 0.15
"""Seconds of fixation before the stimulus."""

SETTINGS = Channels(side=2, look_away=1, reactive=1, planned=1, lasting=1, key=noise.KEY_SIZE)
"""The side is one-hot. ``reactive`` and ``planned`` are slopes per ms, or conductances."""

_SETTLING = 0.1
"""Seconds for which ``clear`` is on, while the field leaves its arbitrary first state."""

_LIP_STREAM, _FEF_STREAM = 2, 3


class World(TrialProcess):
    """The instruction, the fixation input, and either the two ramps or what the cortex needs."""

    def __init__(self, params: AntisaccadeParameters) -> None:
        super().__init__(SETTINGS, TASK)
        self.params = params

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        p, now = self.params, t - LEAD_IN
        midstep = now - dt / 2  # clear of rounding errors in the schedule
        out.fixation = p.fixation_input * (midstep < p.reactive_delay)
        out.clear, out.key, out.look_away = t < _SETTLING, x.key, x.look_away

        reactive_on = p.reactive_delay < midstep < p.reactive_delay + x.lasting
        planned_on = p.planned_delay < midstep < p.planned_delay + x.lasting
        reactive, planned = p.reactive_ceiling, p.planned_ceiling
        if p.drive == "ramps":
            reactive = min(x.reactive * 1000 * (now - p.reactive_delay), reactive)
            planned = min(x.planned * 1000 * (now - p.planned_delay), planned)
        else:
            _drive(out.lip, reactive_on, x.reactive, x.key, round(t / dt), _LIP_STREAM)
            _drive(out.fef, planned_on, x.planned, x.key, round(t / dt), _FEF_STREAM)
        for side in range(2):
            out.reactive[side] = reactive_on * reactive * x.side[side]
            out.planned[side] = planned_on * planned * x.side[side]


def _drive(area: Any, on: bool, conductance: float, key: Any, step: int, stream: int) -> None:
    area.on, area.conductance = on, conductance
    for population in range(2):
        area.chance[population] = noise.uniform_at(key, step, population, stream)
