"""One trial's world, which shows the lights and plays the sounds."""

from collections.abc import Sequence
from typing import Any

from nengo_gaze.models.colliculus.layout import SLOTS, senses
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess
from nengo_gaze.tasks.stimuli import HOLD, IGNORE, LOOK, ROLES
from nengo_gaze.tasks.timeline import EVENT, is_on

LEAD_IN = 0.35
"""Seconds before time zero. After a longer gap, the fixation light has no effect left."""

_LOOK, _IGNORE, _HOLD = map(ROLES.index, (LOOK, IGNORE, HOLD))


def settings_of(more_stimuli: Sequence[str] = ()) -> Channels:
    """``gain`` is that of this trial's will to look. ``shifts`` is the body's count of them."""
    return Channels(events=(len(SLOTS) + len(more_stimuli), EVENT), gain=1, end=1, shifts=1)


def shown(more_stimuli: Sequence[str] = ()) -> Channels:
    """What the world gives."""
    return senses(more_stimuli, instructed=True) + Channels(time=1, is_over=1)


class World(TrialProcess):
    """Switches each stimulus on and off. If any ``waits`` for a saccade, it watches the eye."""

    def __init__(
        self, more_stimuli: Sequence[str] = (), lead_in: float = LEAD_IN, waits: bool = False
    ) -> None:
        super().__init__(settings_of(more_stimuli), shown(more_stimuli), {"since_saccade": 0})
        self._lead_in, self.watches = lead_in, ("shifts",) * waits

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        out.time, out.hold = t - self._lead_in, False
        out.is_over = out.time + dt / 2 > x.end
        state.since_saccade += dt * (x.shifts > 0.5)
        for index in range(len(x.events)):
            event, stimulus = x.events[index], out.stimuli[index]
            is_shown = is_on(event, state.since_saccade if event.waits else out.time, dt)
            stimulus.intensity = is_shown * event.intensity
            stimulus.place = event.azimuth, event.elevation
            likeness = (event.role == _LOOK) + (event.role == _IGNORE) * event.similarity
            stimulus.wanted = x.gain * likeness
            if is_shown and event.role == _HOLD:
                out.hold = True
