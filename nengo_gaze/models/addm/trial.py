"""One trial's world, which plays out the fixations, and its observer, which reads the choice."""

import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze import noise
from nengo_gaze.models.addm.channels import CHANCES, RESPONSE, STIMULUS
from nengo_gaze.models.addm.parameters import NO_BARRIER, VALUE_DRIVEN
from nengo_gaze.models.addm.schedule import N_LATER, SCHEDULE
from nengo_gaze.process import Array, BatchProcess, Channels, State

LEAD_IN = 0.01
"""Seconds before time zero, in which the interneurons shut both gates."""

SETTINGS = SCHEDULE + Channels(values=2, key=noise.KEY_SIZE)
WORLD = STIMULUS + CHANCES + Channels(transition_ms=1)
REPORT = Channels(
    done=1,
    response=RESPONSE.size,
    dwell_ms=2,
    n_fixations=1,
    first_gaze=2,
    second_onset_ms=1,
    last_onset_ms=1,
    transition_ms=1,
)

_NOISE_STREAM, _SHIFT_STREAM = 2, 3

_NOISE_BLOCK = 16
"""Steps of noise drawn at once. Drawn singly, they would cost as much as the neurons."""


class World(BatchProcess):
    """Shows the values, moves gaze from item to item, and supplies white noise.

    Its output is kept in the state, so that a step changes only what must change.
    """

    def __init__(self, variant: str) -> None:
        super().__init__(SETTINGS.size, WORLD.size)
        self.variant = variant

    def initial_state(self) -> dict[str, ArrayLike]:
        return {
            "shown": np.zeros(WORLD.size),
            "n_fixations": 0,
            "next_shift_ms": 0,
            "noise": np.zeros(_NOISE_BLOCK),
        }

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        step = np.rint((t - LEAD_IN) / dt).astype(int) - 1  # 0 is the first after time zero
        midstep_ms = (step + 0.5) * (1000 * dt)
        shown, keys = state["shown"], x[:, SETTINGS["key"]]
        if len(due := (midstep_ms > state["next_shift_ms"]).nonzero()[0]):
            self._fixate(due, x[due], state)

        block = step // _NOISE_BLOCK
        place = step - _NOISE_BLOCK * block
        if len(spent := (place == 0).nonzero()[0]):
            draws = noise.normal(keys[spent], block[spent], _NOISE_BLOCK, _NOISE_STREAM)
            state["noise"][spent] = draws / np.sqrt(dt)
        shown[:, WORLD["noise"]] = state["noise"][np.arange(len(t)), place]

        if self.variant == VALUE_DRIVEN:
            shown[:, WORLD["shift_draw"]] = noise.uniform(keys, step, stream=_SHIFT_STREAM)[:, 0]
        elif self.variant == NO_BARRIER:
            shown[:, WORLD["time_is_up"]] = midstep_ms + 1000 * dt > x[:, SETTINGS["deadline_ms"]]
        return shown

    def _fixate(self, due: Array, settings: Array, state: State) -> None:
        """Start the next fixation of the trials that are ``due``."""
        given, count = SETTINGS.split(settings), state["n_fixations"][due].astype(int)
        later_ms = given.later_ms[np.arange(len(due)), (count - 1) % N_LATER]
        state["next_shift_ms"][due] += np.where(count == 0, given.first_ms, later_ms)
        state["n_fixations"][due] += 1
        left = (given.left_first + count) % 2
        state["shown"][due] = WORLD.join(
            len(due),
            values=given.values,
            gaze=np.column_stack([left, 1 - left]),
            transition_ms=given.transition_ms,
        )


class Observer(BatchProcess):
    """Times the fixations until a side is chosen."""

    def __init__(self) -> None:
        super().__init__(WORLD.size + RESPONSE.size, REPORT.size)

    def initial_state(self) -> dict[str, ArrayLike]:
        return {"report": np.zeros(REPORT.size), "response_code": 0}

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        report, responses = state["report"], x[:, WORLD.size :]
        code = np.zeros(len(t), dtype=np.uint8)  # a bit for each response, to compare all at once
        for column in responses.T:
            code = 2 * code + (column > 0.5)
        # Shifts and choices are rare, so most trials need only their dwell times.
        if len(events := (code != state["response_code"]).nonzero()[0]):
            state["response_code"][events] = code[events]
            report[events] = self._noted(report[events], responses[events] > 0.5)
            report[events, REPORT["transition_ms"]] = x[events, WORLD["transition_ms"]]
        gaze = responses[:, RESPONSE["gaze"]]
        for dwell_ms, looking in zip(report[:, REPORT["dwell_ms"]].T, gaze.T, strict=True):
            dwell_ms += 1000 * dt * looking
        return report

    def _noted(self, reports: Array, responses: Array) -> Array:
        report, response = REPORT.split(reports), RESPONSE.split(responses)
        shifted = (response.gaze != report.response[:, RESPONSE["gaze"]]).any(axis=1)
        report.n_fixations[shifted] += 1
        report.last_onset_ms[shifted] = report.dwell_ms[shifted].sum(axis=1)
        first, second = report.n_fixations == 1, report.n_fixations == 2
        report.first_gaze[first] = response.gaze[first]
        report.second_onset_ms[second] = report.last_onset_ms[second]
        report.response[...] = responses
        report.done[...] = response.chosen.any(axis=1)
        return reports
