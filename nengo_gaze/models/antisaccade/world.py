"""One trial's world, which gives the colliculus or the cortex its inputs."""

from typing import Any

from nengo_gaze import noise
from nengo_gaze.models.antisaccade.layout import TASK
from nengo_gaze.models.antisaccade.parameters import AntisaccadeParameters
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess
from nengo_gaze.tasks.stimuli import HOLD, ROLES
from nengo_gaze.tasks.timeline import EVENT, is_on

LEAD_IN = 0.15
"""Seconds of fixation before the stimulus."""

_SETTLING = 0.1
"""Seconds for which ``clear`` is on, while the field leaves its arbitrary first state."""

_LIP_STREAM, _FEF_STREAM = 2, 3
_HOLD = ROLES.index(HOLD)


def settings_of(n_stimuli: int) -> Channels:
    """``reactive`` and ``planned`` are slopes per ms, or conductances."""
    speeds = Channels(look_away=1, reactive=1, planned=1, key=noise.KEY_SIZE)
    return Channels(events=(n_stimuli, EVENT)) + speeds


class World(TrialProcess):
    """The instruction, the fixation input, and either the two ramps or what the cortex needs."""

    def __init__(
        self, params: AntisaccadeParameters, n_stimuli: int = 2, lead_in: float = LEAD_IN
    ) -> None:
        super().__init__(settings_of(n_stimuli), TASK)
        self.params, self._lead_in = params, lead_in

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        p, now = self.params, t - self._lead_in
        out.clear, out.key, out.look_away = t < _SETTLING, x.key, x.look_away
        out.fixation, onset, side, reactive_on, planned_on = 0.0, 0.0, 0, False, False
        for index in range(len(x.events)):
            event = x.events[index]
            is_seen = is_on(event, now - p.reactive_delay, dt)
            if event.role == _HOLD:
                out.fixation = max(out.fixation, p.fixation_input * is_seen)
            elif event.intensity:
                onset, side = event.on, int(event.azimuth > 0)
                reactive_on, planned_on = is_seen, is_on(event, now - p.planned_delay, dt)

        reactive, planned = p.reactive_ceiling, p.planned_ceiling
        if p.drive == "ramps":
            reactive = min(x.reactive * 1000 * (now - onset - p.reactive_delay), reactive)
            planned = min(x.planned * 1000 * (now - onset - p.planned_delay), planned)
        else:
            _drive(out.lip, reactive_on, x.reactive, x.key, round(t / dt), _LIP_STREAM)
            _drive(out.fef, planned_on, x.planned, x.key, round(t / dt), _FEF_STREAM)
        out.reactive[side], out.planned[side] = reactive_on * reactive, planned_on * planned


def _drive(area: Any, on: bool, conductance: float, key: Any, step: int, stream: int) -> None:
    area.on, area.conductance = on, conductance
    for population in range(2):
        area.chance[population] = noise.uniform_at(key, step, population, stream)
