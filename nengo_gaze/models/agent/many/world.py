"""One trial's world, which shows the items and makes the sound, and its eye tracker."""

from typing import Any

from nengo_gaze import noise
from nengo_gaze.models.action_fields import layout as reach
from nengo_gaze.models.agent.many import channels
from nengo_gaze.models.agent.world import LEAD_IN
from nengo_gaze.models.choices.items import observer
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

_NOISE_STREAM, _GAZE_STREAM = 2, 3


def settings_of(count: int) -> Channels:
    """Times are in seconds. An item that the trial lacks has an onset that never comes."""
    items = Channels(places=(count, 2), values=count, onsets=count)
    return items + Channels(sound_place=2, onset=1, offset=1, key=noise.KEY_SIZE)


def report_of(count: int) -> Channels:
    """Looks are counted until the hand starts."""
    return observer.report(count) + Channels(hand=reach.POSE)


class World(TrialProcess):
    """It says nothing of where to look."""

    def __init__(self, count: int, fixation_time: float) -> None:
        super().__init__(settings_of(count), channels.world(count))
        self._fixation_time = fixation_time

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        midstep, step = t - LEAD_IN - dt / 2, round(t / dt)
        out.fixation_point, out.places, out.key = midstep < self._fixation_time, x.places, x.key
        out.sounding, out.sound_place = x.onset < midstep < x.offset, x.sound_place
        for item in range(len(x.values)):
            if midstep > x.onsets[item]:
                out.shown[item], out.values[item] = 1, x.values[item]
                out.noise[item] = noise.normal_at(x.key, step, item, _NOISE_STREAM)
                out.gaze_noise[item] = noise.normal_at(x.key, step, item, _GAZE_STREAM)


class Observer(TrialProcess):
    """Times the looks until the hand starts, and then notes where it arrives."""

    def __init__(self, count: int, await_reach: bool) -> None:
        super().__init__(channels.world(count) + channels.response(count), report_of(count))
        self._await_reach = await_reach

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        out.hand = x.hand
        out.done = x.hand.touched > 0 if self._await_reach else x.hand.onset > 0
        if not x.hand.onset:
            observer.log_look(x.fovea, out, 1000 * (t - dt - LEAD_IN), 1000 * dt)
        elif not out.rt_ms:
            out.rt_ms, out.chosen_item = 1000 * (t - LEAD_IN), observer.number_of(x.chosen)
