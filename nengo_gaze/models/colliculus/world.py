"""One trial's world, which shows the lights, plays the sounds and draws the slow noise."""

import math
from typing import Any

from nengo_gaze.models.colliculus.channels import DRIFT, PICTURE, Slots
from nengo_gaze.noise import KEY_SIZE, normal_at
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess
from nengo_gaze.tasks.stimuli import AWAY, HOLD, IGNORE, LOOK, ROLES
from nengo_gaze.tasks.timeline import EVENT, is_on

LEAD_IN = 0.35
"""Seconds before time zero. After a longer gap, the fixation light has little effect left."""

DRIFT_TIME, DRIFT_STEP = 0.3, 0.01
"""Seconds in which the slow noise forgets its past, and for which it keeps each value."""

_LOOK, _IGNORE, _AWAY, _HOLD = map(ROLES.index, (LOOK, IGNORE, AWAY, HOLD))
_N_DRIFTS = DRIFT.size

SLIDE = Channels(on=1, off=1, picture=PICTURE)
"""A picture, and the seconds at which it comes and goes."""


def settings_of(slots: Slots) -> Channels:
    """What the world is given for one trial.

    After the time ``release``, a stimulus with the role ``hold`` is treated as one to ignore.
    ``shifts`` is the number of saccades so far.
    """
    parts = {
        "events": (len(slots.kinds), EVENT),
        "expectations": slots.shown().parts["expectations"],
    }
    parts |= {"pictures": (slots.n_pictures, SLIDE)} if slots.n_pictures else {}
    return Channels(**parts, release=1, key=KEY_SIZE, end=1, shifts=1)


def shown(slots: Slots) -> Channels:
    """What the world gives."""
    return slots.senses() + Channels(time=1, is_over=1)


class World(TrialProcess):
    """Switches each stimulus on and off. If any ``waits`` for a saccade, it watches the eye."""

    def __init__(self, slots: Slots, lead_in: float = LEAD_IN, waits: bool = False) -> None:
        super().__init__(settings_of(slots), shown(slots), {"since_saccade": 0, "draws": 0})
        self._lead_in, self.watches = lead_in, ("shifts",) * waits

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        self._show(t, x, state, out, dt)

    def _show(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        out.time = t - self._lead_in
        out.is_over = out.time + dt / 2 > x.end
        state.since_saccade += dt * (x.shifts > 0.5)
        for index in range(len(x.events)):
            event, stimulus, role = x.events[index], out.stimuli[index], out.roles[index]
            is_shown = is_on(event, state.since_saccade if event.waits else out.time, dt)
            stimulus.intensity = is_shown * event.intensity
            stimulus.place = event.azimuth, event.elevation
            stimulus.wanted = (event.role == _LOOK) + (event.role == _IGNORE) * event.similarity
            role.away = event.role == _AWAY
            role.hold = event.role == _HOLD and out.time - dt / 2 < x.release
        for index in range(len(x.expectations)):
            out.expectations[index].flat = x.expectations[index].flat
        while state.draws * DRIFT_STEP < t - dt / 2:
            _drift(x.key, int(state.draws), out.drift.flat)
            state.draws += 1


class PictureWorld(World):
    """The world of a task that has pictures."""

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        for index in range(len(x.pictures)):
            if not state.draws:  # the first step
                out.pictures[index].flat = x.pictures[index].picture.flat
            out.pictures[index].intensity = is_on(x.pictures[index], t - self._lead_in, dt)
        self._show(t, x, state, out, dt)


def _drift(key: Any, draws: int, drift: Any) -> None:
    """One step of an Ornstein-Uhlenbeck process, which knows nothing of the stimuli."""
    kept = math.exp(-DRIFT_STEP / DRIFT_TIME) if draws else 0.0
    for index in range(_N_DRIFTS):
        drift[index] = kept * drift[index] + math.sqrt(1 - kept**2) * normal_at(key, draws, index)
