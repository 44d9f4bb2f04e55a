"""From rows to what the world shows, with each trial's noise."""

import numpy as np
import pandas as pd

from nengo_gaze import noise
from nengo_gaze.models.audiovisual.columns import AXES, STIMULI, present
from nengo_gaze.models.audiovisual.parameters import FIELD_DEG, AudioVisualParameters
from nengo_gaze.models.audiovisual.world import SCHEDULE, SETTINGS
from nengo_gaze.models.deadline import deadlines_ms
from nengo_gaze.process import Array

_LONGEST_SPREADS = 10.0
"""The exponential delay is cut off here, once in 22,000 trials, so that a trial has a limit."""

_AFTERMATH = 0.2
"""Seconds that a trial lasts at least beyond its stimuli, for the final decision."""


def trial_settings(rows: pd.DataFrame, keys: Array, p: AudioVisualParameters) -> Array:
    """The `SETTINGS` of each row."""
    schedules = _schedules(rows)
    errors = noise.normal(keys, 0, 2 * len(STIMULI)).reshape(len(rows), -1, 2)
    for index, name in enumerate(STIMULI):
        schedule = SCHEDULE.split(schedules[name])
        size = p.auditory_noise if name == "auditory" else p.visual_noise
        start = schedule.place + size * errors[:, index]
        start, end = np.clip([start, start + schedule.travel], -FIELD_DEG, FIELD_DEG)
        schedule.place[:], schedule.travel[:] = start, end - start

    lapse, wait = noise.uniform(keys, 0, 2, stream=1).T
    spreads = np.minimum(-np.log(wait), _LONGEST_SPREADS)
    return SETTINGS.join(
        len(rows),
        **schedules,
        lapse=np.select([lapse < p.lapse_rate / 2, lapse < p.lapse_rate], [1, -1]),
        delay=(p.non_decision_time + p.non_decision_spread * spreads).round(3),
        report=_report_times(rows),
    )


def time_limits(rows: pd.DataFrame, p: AudioVisualParameters) -> Array:
    """Seconds after which a trial has no response."""
    offsets = [schedule[:, SCHEDULE["offset"]] for schedule in _schedules(rows).values()]
    delay = p.non_decision_time + _LONGEST_SPREADS * p.non_decision_spread
    last = np.maximum(np.max(offsets, axis=0) + delay, _report_times(rows))
    onsets = [schedule[:, SCHEDULE["onset"]] for schedule in _schedules(rows).values()]
    allowed = np.min(onsets, axis=0) + deadlines_ms(rows, 0) / 1000
    return np.maximum(last, allowed) + max(p.response_window, _AFTERMATH)


def _report_times(rows: pd.DataFrame) -> Array:
    return rows["forced_report_ms"].fillna(0).round().to_numpy() / 1000


def _schedules(rows: pd.DataFrame) -> dict[str, Array]:
    # An absent stimulus takes the onset of one that is there, and so changes no clock.
    stand_in = np.where(present(rows, "visual"), rows["visual_onset_ms"], rows["auditory_onset_ms"])
    schedules = {}
    for name in STIMULI:
        shown = present(rows, name)
        onset = np.where(shown, rows[f"{name}_onset_ms"], stand_in).round()
        schedules[name] = SCHEDULE.join(
            len(rows),
            onset=onset / 1000,
            offset=(onset + shown * rows[f"{name}_duration_ms"].round()) / 1000,
            reliability=rows[f"{name}_reliability"],
            place=rows[[f"{name}_{axis}_deg" for axis in AXES]].fillna(0),
            travel=rows.reindex(columns=[f"{name}_travel_{axis}_deg" for axis in AXES]).fillna(0),
        )
    return schedules
