"""Eye and ear: from stimuli in space to bumps of drive on the map. This node closes the loop."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from nengo_gaze.models.colliculus import layout
from nengo_gaze.models.colliculus.layout import N_SITES, SLOTS, distance_mm
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.models.eye_head.equations import POSE, has_moved
from nengo_gaze.models.eye_head.quaternions import listing, out_of_plane, seen_from
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess
from nengo_gaze.steps.maths import clip


def situation(more_stimuli: Sequence[str] = ()) -> Channels:
    """What the retina takes."""
    return layout.senses(more_stimuli, instructed=True) + Channels(pose=POSE)


_TRACE = Channels(intensity=1, place=2, age=1, since_onset=1, since_end=1, foveal=1, bump=N_SITES)
"""What was last sensed of a stimulus. ``age`` starts again when it comes, and when gaze lands."""

_HOLDING = Channels(age=1, since_end=1)


class Retina(TrialProcess):
    """From a `situation` to each site's drive. Nothing is sensed while gaze is in flight.

    What was sensed before it left is still on its way, and then fades. So the map's own cells
    must end a burst, and outlast that.
    """

    def __init__(self, params: ColliculusParameters, more_stimuli: Sequence[str] = ()) -> None:
        self._is_sound = np.array([kind == "sound" for kind in (*SLOTS, *more_stimuli)])
        traces = Channels(of=(len(self._is_sound), _TRACE))
        state: dict[str, Any] = {"gaze": np.zeros(2), "traces": traces, "holding": _HOLDING}
        state |= {"in_flight": 0, "since_flight": 0, "stale": np.zeros(N_SITES)}
        super().__init__(situation(more_stimuli), N_SITES, state)
        self.params, self._places = params, layout.PLACES

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        in_flight = has_moved(x.pose, state)
        if in_flight and not state.in_flight:
            state.stale, state.since_flight = out, 0
        state.in_flight, state.since_flight = in_flight, state.since_flight + dt
        left = self._left(state.since_flight - self.params.visual_delay)
        for site in range(N_SITES):
            out[site] = left * state.stale[site]
        for index in range(len(x.stimuli)):
            stimulus, trace = x.stimuli[index], state.traces.of[index]
            is_sound = self._is_sound[index] > 0
            trace.since_onset += dt
            is_on = stimulus.intensity > 0
            if is_on and (trace.since_end or not trace.intensity or _has_jumped(stimulus, trace)):
                trace.age = trace.since_end = trace.since_onset = 0
                trace.place = stimulus.place
            if is_on:
                trace.intensity = stimulus.intensity
            else:
                trace.since_end += dt
            if in_flight:
                trace.age = 0
            elif is_on or trace.age:
                if not trace.age:
                    self._place(x.pose, is_sound, trace)
                trace.age += dt
                height = self._height(trace, stimulus.wanted, is_sound)
                for site in range(N_SITES):
                    out[site] += height * trace.bump[site]
        will = self._will_to_hold(x.hold, state.holding, dt)
        for site in range(layout.N_FIXATION if will else 0):
            out[site] += will

    def _will_to_hold(self, is_told: float, holding: Any, dt: float) -> float:
        """It grows like the will to look, and starts and stops after the visual delay."""
        p = self.params
        holding.since_end = 0.0 if is_told > 0.5 else holding.since_end + dt
        if is_told > 0.5 or (holding.age and holding.since_end < p.visual_delay):
            holding.age += dt
        else:
            holding.age = 0
        return clip(p.ramp_rate * (holding.age - p.visual_delay), 0.0, p.ramp_ceiling)

    def _place(self, pose: Any, is_sound: bool, trace: Any) -> None:
        eye = out_of_plane(listing(pose.gaze[0], pose.gaze[1]), pose.gaze_torsion)
        azimuth, elevation = seen_from(eye, trace.place[0], trace.place[1])
        width = self.params.auditory_width if is_sound else self.params.visual_width
        for site in range(N_SITES):
            apart = distance_mm(azimuth, elevation, self._places[site, 0], self._places[site, 1])
            trace.bump[site] = math.exp(-0.5 * (apart / width) ** 2)
        trace.foveal = math.hypot(azimuth, elevation) < layout.FIXATION_DEG and not is_sound
        if trace.foveal:  # or a fixated light would draw small saccades short
            for site in range(layout.N_FIXATION, N_SITES):
                trace.bump[site] = 0

    def _height(self, trace: Any, wanted: float, is_sound: bool) -> float:
        p = self.params
        delay = p.auditory_delay if is_sound else p.visual_delay
        arrived = trace.age - delay
        if arrived <= 0:
            return 0.0
        sensed = p.steady_drive + p.onset_drive * math.exp(
            (delay - trace.since_onset) / p.fading_time
        )
        if trace.foveal:
            sensed = p.fixation_drive
        height = trace.intensity * sensed + min(wanted * p.ramp_rate * arrived, p.ramp_ceiling)
        return height * self._left(trace.since_end - delay)

    def _left(self, since_end: float) -> float:
        return math.exp(-max(since_end, 0.0) / self.params.fading_time)


def _has_jumped(stimulus: Any, trace: Any) -> bool:
    return stimulus.place[0] != trace.place[0] or stimulus.place[1] != trace.place[1]
