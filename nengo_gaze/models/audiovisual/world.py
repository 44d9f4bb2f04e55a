"""One trial's world, which shows the lights and plays the sounds."""

from typing import Any

from nengo_gaze.models.audiovisual.channels import INPUT
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess
from nengo_gaze.tasks.timeline import EVENT, is_on

LEAD_IN = 0.05
"""Seconds of ``clear`` before the first stimulus, while the neurons settle."""

WORLD = INPUT + Channels(since_onset=1, since_offset=1, forced=1, since_report=1)
"""``since_onset`` is the clock of the reaction time. ``since_offset`` runs from the last signal."""


def settings_of(n_stimuli: int) -> Channels:
    """An event's intensity is its reliability, and it moves by its ``travel`` while it is on.

    ``delay`` is how late the stimuli reach the brain. ``report`` is 0 unless one is forced.
    """
    stimuli = Channels(events=(n_stimuli, EVENT), travel=(n_stimuli, 2))
    return stimuli + Channels(lapse=1, delay=1, report=1, zero=1, last_offset=1)


class World(TrialProcess):
    """Gives each sense the one stimulus that is on."""

    def __init__(self, n_stimuli: int = 3, lead_in: float = LEAD_IN) -> None:
        super().__init__(settings_of(n_stimuli), WORLD)
        self._lead_in = lead_in

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        now = t - self._lead_in
        out.clear, out.lapse = t - dt / 2 < LEAD_IN, x.lapse
        out.visual = out.auditory = 0.0, 0.0, 0.0, 0.0
        for index in range(len(x.events)):
            event = x.events[index]
            if is_on(event, now - x.delay, dt):
                way = (now - dt / 2 - x.delay - event.on) / (event.off - event.on)
                azimuth = event.azimuth + way * x.travel[index, 0]
                elevation = event.elevation + way * x.travel[index, 1]
                if event.is_sound:
                    out.auditory = 1.0, event.intensity, azimuth, elevation
                else:
                    out.visual = 1.0, event.intensity, azimuth, elevation
        out.since_onset, out.since_offset = now - x.zero, now - x.delay - x.last_offset
        out.forced, out.since_report = x.report > 0, now - x.report
