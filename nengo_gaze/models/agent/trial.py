"""One trial's world, which shows the items and makes the sound, and its eye tracker."""

import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze import noise
from nengo_gaze.models.action_fields import layout as reach
from nengo_gaze.models.agent.channels import RESPONSE
from nengo_gaze.models.agent.equations import WORLD
from nengo_gaze.models.eye_head.node import POSE
from nengo_gaze.process import Array, BatchProcess, Channels, State

LEAD_IN = 0.02
"""Seconds before the items appear, in which the interneurons shut every gate."""

SETTINGS = Channels(places=4, values=2, sound_place=2, key=noise.KEY_SIZE, onset=1, offset=1)

REPORT = Channels(
    done=1,
    rt_ms=1,
    chosen=2,
    dwell_ms=2,
    n_fixations=1,
    first_gaze=2,
    last_gaze=2,
    first_ms=1,
    last_ms=1,
    n_shifts=1,
    shifts_ms=1,
    head_deg=1,
    hand=reach.POSE.size,
)
"""Looks and shifts are counted until the hand starts, and ``rt_ms`` is 0 until then."""

_NOISE_STREAM = 2


class World(BatchProcess):
    """From `SETTINGS` to `WORLD`. It says nothing of where to look."""

    def __init__(self, fixation_time: float) -> None:
        super().__init__(SETTINGS.size, WORLD.size)
        self._fixation_time = fixation_time

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        given, midstep = SETTINGS.split(x), t - LEAD_IN - dt / 2
        return WORLD.join(
            len(t),
            shown=midstep > 0,
            fixation_point=(midstep > 0) & (midstep < self._fixation_time),
            places=given.places,
            values=given.values,
            sounding=(given.onset < midstep) & (midstep < given.offset),
            sound_place=given.sound_place,
            noise=noise.normal(given.key, np.rint(t / dt), 2, _NOISE_STREAM),
            key=given.key,
        )


class Observer(BatchProcess):
    """Times looks and gaze shifts until the hand starts, and then notes where it arrives."""

    def __init__(self, await_reach: bool) -> None:
        super().__init__(WORLD.size + RESPONSE.size, REPORT.size)
        self._await_reach = await_reach

    def initial_state(self) -> dict[str, ArrayLike]:
        return {"report": np.zeros(REPORT.size), "flight_ms": 0}

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        report, response = REPORT.split(state["report"]), RESPONSE.split(x[:, WORLD.size :])
        hand = reach.POSE.split(response.hand)
        deciding = hand.onset == 0
        report.hand[...] = response.hand
        report.done[...] = hand.touched > 0 if self._await_reach else ~deciding
        if len(starting := np.flatnonzero(~deciding & (report.rt_ms == 0))):
            report.rt_ms[starting] = 1000 * (t[starting] - LEAD_IN)
            report.chosen[starting] = response.chosen[starting] > 0.5

        fovea = response.fovea * deciding[:, None]
        if len(new := np.flatnonzero((fovea > report.last_gaze) @ np.ones(2))):
            first = new[report.n_fixations[new] == 0]
            report.first_gaze[first], report.last_gaze[new] = fovea[first], fovea[new]
            report.n_fixations[new] += 1
            report.last_ms[new] = 0
        looking_ms = 1000 * dt * fovea
        report.dwell_ms += looking_ms
        report.last_ms += looking_ms[:, 0] + looking_ms[:, 1]
        np.copyto(report.first_ms, report.last_ms, where=report.n_fixations == 1)

        flight_ms, in_flight = state["flight_ms"], response.in_flight > 0.5
        landed = deciding & ~in_flight & (flight_ms > 0)
        report.n_shifts += landed
        report.shifts_ms += landed * flight_ms
        flight_ms[...] = in_flight * (flight_ms + 1000 * dt)
        turned = np.abs(response.body[:, POSE.at("head", 0)])
        np.maximum(report.head_deg, turned, out=report.head_deg, where=deciding)
        return state["report"]
