"""One trial's world, which shows the items and makes the sound, but not where to look."""

from typing import Any

from nengo_gaze import noise
from nengo_gaze.models.agent.channels import WORLD
from nengo_gaze.models.agent.many import channels as many_channels
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess
from nengo_gaze.tasks.timeline import EVENT, is_on

LEAD_IN = 0.02
"""Seconds before the items appear, in which the interneurons shut every gate."""

_NOISE_STREAM, _GAZE_STREAM = 2, 3


def settings_of(n_items: int) -> Channels:
    """With ``n_items`` of 0 the items are left and right."""
    events = Channels(fixation=EVENT, sound=EVENT, items=(n_items or 2, EVENT))
    return Channels(events=events, values=n_items or 2, key=noise.KEY_SIZE)


class World(TrialProcess):
    """For a left and a right item, which appear together."""

    def __init__(self) -> None:
        super().__init__(settings_of(0), WORLD)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        _set_stage(t - LEAD_IN, x, out, dt)
        out.shown, out.values = is_on(x.events.items[0], t - LEAD_IN, dt), x.values
        for i in range(2):
            out.noise[i] = noise.normal_at(x.key, round(t / dt), i, _NOISE_STREAM)


class SceneWorld(TrialProcess):
    """For numbered items, each with its own onset and its own noise."""

    def __init__(self, count: int) -> None:
        super().__init__(settings_of(count), many_channels.world(count))

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        _set_stage(t - LEAD_IN, x, out, dt)
        step = round(t / dt)
        for item in range(len(x.values)):
            if is_on(x.events.items[item], t - LEAD_IN, dt):
                out.shown[item], out.values[item] = 1, x.values[item]
                out.noise[item] = noise.normal_at(x.key, step, item, _NOISE_STREAM)
                out.gaze_noise[item] = noise.normal_at(x.key, step, item, _GAZE_STREAM)


def _set_stage(time: float, x: Any, out: Any, dt: float) -> None:
    """The fixation point, the sound and the items' places."""
    sound, items = x.events.sound, x.events.items
    out.fixation_point, out.key = is_on(x.events.fixation, time, dt), x.key
    out.sounding, out.sound_place = is_on(sound, time, dt), (sound.azimuth, sound.elevation)
    for item in range(len(items)):
        out.places[item, 0], out.places[item, 1] = items[item].azimuth, items[item].elevation
