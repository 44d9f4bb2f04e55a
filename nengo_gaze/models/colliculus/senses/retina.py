"""Eye and ear: from stimuli in space to bumps on the map. This node closes the loop."""

import math
from typing import Any

import numpy as np

from nengo_gaze.models.colliculus import layout
from nengo_gaze.models.colliculus.channels import IMAGE, N_COARSE, Slots
from nengo_gaze.models.colliculus.layout import N_SITES, distance_mm
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.models.eye_head.equations import POSE, has_moved
from nengo_gaze.models.eye_head.quaternions import (
    Quaternion,
    compose,
    fick,
    listing,
    out_of_plane,
    pointing,
    seen_from,
    unpacked,
)
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

POOL_MM = 1.35
"""The s.d. of the surround by which `VISUAL` is normalised."""

FEATURE_SPREAD, FAINTEST = 1.23, 0.1
"""A feature's bump is so much wider than its stimulus's, and is about halved at this intensity."""

EXPECTED_MM, EVEN_CHANCE, LEAST_CHANCE = 1.1, 0.5, 0.02

_QUEUE = 16
_CHANGE = Channels(time=1, intensity=1, place=2, eye=4, wanted=1, away=1, hold=1)
NERVE = Channels(changes=(_QUEUE, _CHANGE), sent=1, sensed=1, recognised=1)
"""A stimulus's latest changes, each with the eye's orientation at the time, and counts of those
that were sent and that have arrived."""


def situation(slots: Slots) -> Channels:
    """What the retina takes."""
    return slots.shown() + Channels(pose=POSE)


class Retina(TrialProcess):
    """From a `situation` to an `IMAGE`. A stimulus arrives after a delay, and its role later.

    Nothing is sensed while gaze is in flight, but what was sensed before is still on its way.
    """

    def __init__(self, params: ColliculusParameters, slots: Slots) -> None:
        self._is_sound = np.array([kind == "sound" for kind in slots.kinds])
        nerves = Channels(of=(len(self._is_sound), NERVE))
        state: dict[str, Any] = {"gaze": np.zeros(2), "nerves": nerves, "is_settled": 0}
        super().__init__(situation(slots), IMAGE, state)
        self.params, self._places, self._coarse = params, layout.PLACES, layout.COARSE

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        p, in_flight, is_new = self.params, has_moved(x.pose, state), False
        for index in range(len(x.stimuli)):
            nerve = state.nerves.of[index]
            delay = p.auditory_delay if self._is_sound[index] else p.visual_delay
            latest = delay + p.feature_delay
            send(t, x.stimuli[index], x.roles[index], x.pose, in_flight, nerve, latest)
            is_sensed, is_recognised = deliver(nerve, t + dt / 2, delay, latest)
            is_new |= is_sensed or is_recognised
        if is_new:
            self._draw(state, out)
        if not (in_flight or state.is_settled):
            self._expect(x, out)
        state.is_settled = not in_flight

    def _draw(self, state: Any, out: Any) -> None:
        p = self.params
        out.senses, out.features, out.hold = 0, 0, 0
        for index in range(len(self._is_sound)):
            nerve, sense = state.nerves.of[index], int(self._is_sound[index])
            width = p.auditory_width if sense else p.visual_width
            seen, known = change_of(nerve, nerve.sensed), change_of(nerve, nerve.recognised)
            if seen.intensity:
                height = 2 * seen.intensity / (1 + seen.intensity)
                self._add(out.senses, sense, seen, width, height)
                # The bump under the pool's kernel, scaled to a peak of 1 for a usual light.
                around = math.hypot(width, POOL_MM)
                usual = p.visual_width / math.hypot(p.visual_width, POOL_MM)
                self._add(out.senses, 2, seen, around, height * (width / around / usual) ** 2)
            if known.intensity:
                height = (1 + FAINTEST) * known.intensity / (FAINTEST + known.intensity)
                out.hold += height * known.hold
                height *= p.auditory_salience if sense else 1.0
                self._add(out.features, 0, known, FEATURE_SPREAD * width, height * known.wanted)
                self._add(out.features, 1, known, FEATURE_SPREAD * width, height * known.away)

    def _add(self, image: Any, layer: int, change: Any, width: float, height: float) -> None:
        azimuth, elevation = seen_from(unpacked(change.eye), change.place[0], change.place[1])
        for site in range(N_SITES if height else 0):
            apart = distance_mm(azimuth, elevation, self._places[site, 0], self._places[site, 1])
            image[site, layer] += height * math.exp(-0.5 * (apart / width) ** 2)

    def _expect(self, x: Any, out: Any) -> None:
        """The share of targets that no expectation accounts for may come anywhere."""
        out.expected, unaccounted = 0, 1.0
        for index in range(len(x.expectations)):
            each = x.expectations[index]
            azimuth, elevation = seen_from(eye_of(x.pose), each.place[0], each.place[1])
            unaccounted -= each.probability
            for site in range(N_COARSE):
                own = self._coarse[site]
                apart = distance_mm(azimuth, elevation, own[0], own[1])
                out.expected[site] += each.probability * math.exp(-((apart / EXPECTED_MM) ** 4))
        for site in range(N_COARSE):
            chance = out.expected[site] + EVEN_CHANCE * max(unaccounted, 0.0)
            out.expected[site] = math.log(min(max(chance, LEAST_CHANCE), 1.0) / EVEN_CHANCE)


def eye_of(pose: Any) -> Quaternion:
    """The eye's orientation in space."""
    return out_of_plane(listing(pose.gaze[0], pose.gaze[1]), pose.gaze_torsion)


def on_screen(eye: Quaternion, place: Any) -> tuple[float, float]:
    """Where a place on the retina looks."""
    return pointing(compose(eye, fick(place[0], place[1])))


def change_of(nerve: Any, count: float) -> Any:
    """The last of the first ``count``. The one before the first is darkness."""
    return nerve.changes[int(count) % _QUEUE]


def deliver(nerve: Any, now: float, delay: float, latest: float) -> tuple[bool, bool]:
    """Whether a change has just been sensed after ``delay``, and one recognised at ``latest``."""
    sensed = _arrived(nerve, nerve.sensed, now - delay)
    recognised = _arrived(nerve, nerve.recognised, now - latest)
    news = sensed > nerve.sensed, recognised > nerve.recognised
    nerve.sensed, nerve.recognised = sensed, recognised
    return news


def _arrived(nerve: Any, count: float, sent_before: float) -> float:
    while count < nerve.sent and change_of(nerve, count + 1).time < sent_before:
        count += 1
    return count


def send(
    t: float, stimulus: Any, role: Any, pose: Any, in_flight: bool, nerve: Any, delay: float
) -> None:
    """Queue the stimulus, if it has changed."""
    last = change_of(nerve, nerve.sent)
    intensity = 0.0 if in_flight else max(stimulus.intensity, 0.0)
    is_same = stimulus.place[0] == last.place[0] and stimulus.place[1] == last.place[1]
    is_same &= stimulus.wanted == last.wanted and role.away == last.away and role.hold == last.hold
    if intensity == last.intensity and (is_same or not intensity):
        return
    # A stimulus that changes all the time is sampled, so that the queue never overflows.
    if nerve.sent - nerve.recognised >= _QUEUE // 2 and t - last.time < 2 * delay / (_QUEUE - 4):
        return
    nerve.sent += 1
    change = change_of(nerve, nerve.sent)
    change.time, change.intensity, change.place = t, intensity, stimulus.place
    change.eye = eye_of(pose)
    change.wanted, change.away, change.hold = stimulus.wanted, role.away, role.hold
