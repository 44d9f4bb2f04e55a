"""The eye tracker, which follows gaze and logs each saccade as a trial runs."""

import math
from typing import Any

from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess

SACCADE = Channels(onset=1, offset=1, start=2, end=2, peak_velocity=1, landed=1)
"""In seconds from time zero, and in degrees."""

STILL_DEG = 1e-7
"""Gaze that moves less in a step has landed, even if the head turns on."""


def gaze_record(most_saccades: int) -> Channels:
    """Where gaze is now, and the saccades so far. ``n_saccades`` counts on past the log's end."""
    return Channels(gaze=2, n_saccades=1, saccades=(most_saccades, SACCADE))


class GazeObserver(TrialProcess):
    """An observer that can see an eye. A run then has saccades, and can keep the trace of gaze.

    Attributes
    ----------
    most_saccades : int
        How many are logged in a trial.
    measures_velocity : bool
        False if the direction of gaze jumps.
    """

    most_saccades = 1
    measures_velocity = True

    def eye(self, x: Any) -> tuple[float, float, float, float]:
        """Gaze's azimuth and elevation, the count of movements so far, and 1 while one goes on."""
        raise NotImplementedError


class Tracked(TrialProcess):
    """An observer, whose report is followed by a `gaze_record`."""

    def __init__(self, observer: GazeObserver, lead_in: float) -> None:
        self.record = gaze_record(observer.most_saccades)
        outputs = Channels(report=observer.output_channels) + self.record
        state = observer.state | {"tracker": Channels(movements=1, was_moving=1)}
        super().__init__(observer.input_channels, outputs, state)
        self.observer, self._lead_in = observer, lead_in

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        self.observer.step(t, x, state, out.report, dt)
        azimuth, elevation, movements, moving = self.observer.eye(x)
        now, last = t - self._lead_in, state.tracker
        is_new = movements > last.movements + 0.5
        out.n_saccades += is_new
        count = int(out.n_saccades)
        if (is_new or last.was_moving) and 0 < count <= len(out.saccades):
            saccade = out.saccades[count - 1]
            if is_new:
                # The first sample has none before it.
                start = (out.gaze[0], out.gaze[1]) if t > 1.5 * dt else (azimuth, elevation)
                saccade.onset = saccade.offset = now
                saccade.start, saccade.end = start, start
                if count > 1:
                    out.saccades[count - 2].landed = True
            _follow(saccade, azimuth, elevation, now, dt)
            saccade.landed = moving < 0.5 or (saccade.onset < saccade.offset < now)
        last.movements, last.was_moving, out.gaze = movements, moving > 0.5, (azimuth, elevation)


def _follow(saccade: Any, azimuth: float, elevation: float, now: float, dt: float) -> None:
    across, up = azimuth - saccade.end[0], elevation - saccade.end[1]
    if abs(across) + abs(up) > STILL_DEG:
        across -= 360 * round(across / 360)
        across *= math.cos(math.radians(elevation - up / 2))
        saccade.peak_velocity = max(saccade.peak_velocity, math.sqrt(across**2 + up**2) / dt)
        saccade.offset, saccade.end = now, (azimuth, elevation)
