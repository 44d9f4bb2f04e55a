"""From a timeline to what the world shows, with each trial's noise."""

import numpy as np
import pandas as pd

from nengo_gaze import noise
from nengo_gaze.models.audiovisual.columns import USUAL_RELIABILITY
from nengo_gaze.models.audiovisual.observer import VERDICT_END
from nengo_gaze.models.audiovisual.parameters import FIELD_DEG, AudioVisualParameters
from nengo_gaze.models.audiovisual.world import settings_of
from nengo_gaze.models.deadline import deadlines_ms
from nengo_gaze.process import Array
from nengo_gaze.tasks.timeline import NEVER, Timeline

_LONGEST_SPREADS = 10.0
"""The exponential delay is cut off here, once in 22,000 trials, so that a trial has a limit."""

_AFTERMATH = 0.2
"""Seconds that a trial lasts at least beyond its stimuli, for the final decision."""


def trial_settings(
    timeline: Timeline,
    rows: pd.DataFrame,
    keys: Array,
    p: AudioVisualParameters,
    *,
    travel: Array | float = 0.0,
    ends: Array | None = None,
) -> Array:
    """The world's settings. A user's task has ``ends``, and its times count from time zero."""
    events, (n_trials, n_stimuli) = timeline.events, timeline.shown.shape
    is_sound = events.is_sound > 0
    errors = noise.normal(keys, 0, 2 * n_stimuli).reshape(n_trials, -1, 2)
    start = np.stack([events.azimuth, events.elevation], axis=-1)
    start += np.where(is_sound, p.auditory_noise, p.visual_noise)[..., None] * errors
    start, end = np.clip([start, start + travel], -FIELD_DEG, FIELD_DEG)
    events.azimuth[:], events.elevation[:] = start[..., 0], start[..., 1]
    events.intensity *= np.where(is_sound, USUAL_RELIABILITY["sound"], USUAL_RELIABILITY["light"])

    lapse, wait = noise.uniform(keys, 0, 2, stream=1).T
    spreads = np.minimum(-np.log(wait), _LONGEST_SPREADS)
    delay = (p.non_decision_time + p.non_decision_spread * spreads).round(3)
    report, last_offset = _report_times(rows), _last_offsets(timeline)
    if ends is not None:  # stimuli that outlast the trial are judged as it ends
        report = np.where((report == 0) & (last_offset + delay + VERDICT_END > ends), ends, report)
    return settings_of(n_stimuli).join(
        n_trials,
        events=timeline.packed(),
        travel=(end - start).reshape(n_trials, -1),
        lapse=np.select([lapse < p.lapse_rate / 2, lapse < p.lapse_rate], [1, -1]),
        delay=delay,
        report=report,
        zero=events.on.min(axis=1) if ends is None else 0,
        last_offset=last_offset,
    )


def time_limits(timeline: Timeline, rows: pd.DataFrame, p: AudioVisualParameters) -> Array:
    """Seconds after which a trial of the thesis's task has no response."""
    delay = p.non_decision_time + _LONGEST_SPREADS * p.non_decision_spread
    last = np.maximum(_last_offsets(timeline) + delay, _report_times(rows))
    allowed = timeline.events.on.min(axis=1) + deadlines_ms(rows, 0) / 1000
    return np.maximum(last, allowed) + max(p.response_window, _AFTERMATH)


def _last_offsets(timeline: Timeline) -> Array:
    return np.where(timeline.shown, timeline.events.off, -NEVER).max(axis=1)


def _report_times(rows: pd.DataFrame) -> Array:
    return rows["forced_report_ms"].fillna(0).round().to_numpy() / 1000
