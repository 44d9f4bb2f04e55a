"""Chapters 2 and 3 of Daemi (2016) without neurons. The docs list each correction."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from nengo_gaze.models.audiovisual.channels import RESPONSE, SENSES, SIGNALS, STIMULUS
from nengo_gaze.models.audiovisual.parameters import (
    MAX_DISPARITY,
    READY_LEVEL,
    AudioVisualParameters,
)
from nengo_gaze.models.eye_head.node import COMMAND, EyeHeadProcess
from nengo_gaze.process import Array, BatchProcess, State

_LEAST_WEIGHT = 1e-6
"""Added to both reliabilities, so that two stimuli of reliability 0 fuse at their middle."""


def separation(first: Array, second: Array) -> Array:
    """The great-circle angle between (..., 2) arrays of azimuth and elevation, all in degrees."""
    half = np.sin(np.radians(first - second) / 2) ** 2
    shrink = np.cos(np.radians(first[..., 1])) * np.cos(np.radians(second[..., 1]))
    return np.degrees(2 * np.arcsin(np.sqrt(half[..., 1] + shrink * half[..., 0])))


def similarity(disparity: Array, params: AudioVisualParameters) -> Array:
    """SIM, which falls from 1 as DISP grows."""
    return 1 - np.tanh(params.similarity_gain * disparity)


class AudioVisualEquations(BatchProcess):
    """From `SENSES` to `RESPONSE`. The state holds each unit's value under its label."""

    def __init__(self, params: AudioVisualParameters) -> None:
        super().__init__(SENSES.size, RESPONSE.size)
        self.params = params
        self.body = EyeHeadProcess(params, once=True)

    def initial_state(self) -> dict[str, ArrayLike]:
        units = {unit: np.zeros(len(labels)) for unit, labels in SIGNALS.items()}
        return {**self.body.initial_state(), **units}

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        senses = SENSES.split(x)
        clear = senses.clear[:, None]
        ready = self._remember(senses.visual, senses.auditory, clear, state, dt)
        self._compare(senses.visual, senses.auditory, ready, clear, state, dt)
        self._plan(ready, state)
        self._decide(ready, state)
        self._execute(clear, state, dt)

        go = state["GO"][:, 0]
        command = COMMAND.join(len(t), goal=state["GOAL"], go=go, reset=senses.clear)
        pose = self.body.advance(t, command, state, dt)
        return RESPONSE.join(len(t), selected=state["BG"], go=go, pose=pose)

    def _remember(self, light: Array, sound: Array, clear: Array, state: State, dt: float) -> Array:
        """Equation 2.4. Returns whether each of the two memories has loaded."""
        for memory, stimulus in ((state["M_V"], light), (state["M_A"], sound)):
            load = stimulus[:, :1] * (1 - clear)
            memory += dt / self.params.memory_time * (load * (stimulus - memory) - clear * memory)
        return 1.0 * (np.column_stack([state["M_V"][:, 0], state["M_A"][:, 0]]) > READY_LEVEL)

    def _compare(
        self, light: Array, sound: Array, ready: Array, clear: Array, state: State, dt: float
    ) -> None:
        """Equations 2.5 to 2.8."""
        p, place = self.params, STIMULUS["place"]
        both = ready.prod(axis=1)
        light_on, sound_on = light[:, 0], sound[:, 0]
        apart = separation(state["M_V"][:, place], state["M_A"][:, place])
        state["DIST"][:, 0] = both * np.maximum(light_on, sound_on) * apart
        state["DIST"][:, 0] += p.mismatch_distance * np.abs(light_on - sound_on)
        self._accumulate(state["DISP"], p.disparity_gain * state["DIST"], clear, MAX_DISPARITY, dt)
        state["SIM"][:, 0] = both * similarity(state["DISP"][:, 0], p)

    def _plan(self, ready: Array, state: State) -> None:
        """Equations 2.9 to 2.12."""
        light, sound = state["M_V"][:, 1:], state["M_A"][:, 1:]
        state["PL_V"][...] = ready[:, :1] * light
        state["PL_A"][...] = ready[:, 1:] * sound
        light_weight, sound_weight = light[:, :1] + _LEAST_WEIGHT, sound[:, :1] + _LEAST_WEIGHT
        fused = light_weight * light[:, 1:] + sound_weight * sound[:, 1:]
        state["PL_AV"][...] = np.hstack([state["SIM"], fused / (light_weight + sound_weight)])
        state["DV"][...] = np.column_stack([state[f"PL_{j}"][:, 0] for j in ("V", "A", "AV")])

    def _decide(self, ready: Array, state: State) -> None:
        """Equation 2.14, and the basal ganglia that release its largest entry."""
        p = self.params
        visual, auditory, fused = state["DV"].T
        fuse = expit(p.fusion_slope * (fused - p.threshold))
        favour = ready[:, 0] - ready[:, 1] + ready.prod(axis=1)
        light = expit(p.reliability_slope * (visual - auditory + p.visual_bias * favour))
        either = ready.max(axis=1, keepdims=True)
        result = np.column_stack([(1 - fuse) * light, (1 - fuse) * (1 - light), fuse])
        state["DR"][...] = either * result
        state["BG"][...] = either * np.eye(3)[result.argmax(axis=1)]

    def _execute(self, clear: Array, state: State, dt: float) -> None:
        """Equations 3.3 to 3.11."""
        p, bids, released = self.params, state["DV"], state["BG"]
        lead = np.hypot(bids - np.roll(bids, 1, axis=1), bids - np.roll(bids, 2, axis=1))
        lead[:, 2] = np.hypot(*(bids[:, 2] + p.pair_weight * bids[:, :2].T))
        state["CI"][...] = released * (p.confidence_floor + lead)
        self._accumulate(state["CA"], state["CI"], clear, p.max_confidence, dt)
        for index, plan in enumerate(("V", "A", "AV")):
            timed = np.column_stack([state["CA"][:, index], state[f"PL_{plan}"][:, 1:]])
            state[f"EX_{plan}"][...] = released[:, index, None] * timed
        state["WIN"][...] = state["EX_V"] + state["EX_A"] + state["EX_AV"]
        state["GO"][...] = expit(p.go_slope * (state["WIN"][:, :1] - p.go_threshold))
        state["GOAL"][...] = (state["GO"] > 0.5) * state["WIN"][:, 1:]

    def _accumulate(self, total: Array, rate: Array, clear: Array, cap: float, dt: float) -> None:
        total += dt * ((1 - clear) * rate - clear * total / self.params.memory_time)
        np.minimum(total, cap, out=total)
