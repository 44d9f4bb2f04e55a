"""One trial's world, which shows the stimuli, and its observer, which reads the behaviour."""

import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze.models.audiovisual.channels import PLANS, RESPONSE, SENSES, STIMULUS
from nengo_gaze.models.eye_head.node import POSE
from nengo_gaze.process import Array, BatchProcess, Channels, State

LEAD_IN = 0.05
"""Seconds of ``clear`` before time zero, while the neurons settle."""

SCHEDULE = Channels(onset=1, offset=1, reliability=1, place=2)
SETTINGS = Channels(visual=SCHEDULE.size, auditory=SCHEDULE.size, delay=1)
"""``delay`` is the non-decision time, which only the observer's clock takes in."""

WORLD = SENSES + Channels(since_onset=1, since_offset=1)
REPORT = Channels(done=1, fused=1, responded=1, rt=1, winner=1, pose=POSE.size)

_VERDICT_WINDOW = (0.08, 0.14)
"""Seconds after the stimuli end in which the decision is read; spikes need the first 80 ms."""


class World(BatchProcess):
    """Switches each stimulus on and off. An absent one has its offset at its onset."""

    def __init__(self) -> None:
        super().__init__(SETTINGS.size, WORLD.size)

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        settings = SETTINGS.split(x)
        now = t - LEAD_IN
        midstep = now - dt / 2  # clear of rounding errors in the schedule
        light, sound = SCHEDULE.split(settings.visual), SCHEDULE.split(settings.auditory)
        world = WORLD.join(
            len(t),
            clear=midstep < 0,
            since_onset=now - np.minimum(light.onset, sound.onset) + settings.delay,
            since_offset=now - np.maximum(light.offset, sound.offset),
        )
        for name, schedule in (("visual", light), ("auditory", sound)):
            on = (schedule.onset < midstep) & (midstep < schedule.offset)
            shown = STIMULUS.join(
                len(t), present=1, reliability=schedule.reliability, place=schedule.place
            )
            world[:, WORLD[name]] = on[:, None] * shown
        return world


class Observer(BatchProcess):
    """Notes the GO that moves the eye, the final decision, and where the gaze shift lands."""

    def __init__(self) -> None:
        super().__init__(WORLD.size + RESPONSE.size, REPORT.size)

    def initial_state(self) -> dict[str, ArrayLike]:
        return {"going": 0, "responded": 0, "rt": 0, "votes": np.zeros(len(PLANS)), "fusion": 0}

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        world, response = WORLD.split(x), RESPONSE.split(x[:, WORLD.size :])
        pose = POSE.split(response.pose)

        waiting, go = state["responded"] == 0, response.go > 0.5
        rising = waiting & go & (state["going"] == 0)
        state["rt"][rising] = world.since_onset[rising]
        state["votes"][rising] = 0
        state["votes"] += (waiting & go)[:, None] * response.selected
        state["going"][...] = go
        state["responded"][pose.shifts > 0.5] = 1

        start, end = np.add(_VERDICT_WINDOW, dt / 2)
        judging = (start < world.since_offset) & (world.since_offset < end)
        state["fusion"] += judging * (response.selected[:, 2] - 0.5)

        landed = (state["responded"] == 1) & (pose.moving < 0.5)
        return REPORT.join(
            len(t),
            done=landed & (world.since_offset > end),
            fused=state["fusion"] > 0,
            responded=state["responded"],
            rt=state["rt"],
            winner=state["votes"].argmax(axis=1),
            pose=response.pose,
        )
