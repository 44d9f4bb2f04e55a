"""The eye tracker's record as tables: saccades, the fixations between them, and the trace."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from nengo_gaze.behaviour import looks
from nengo_gaze.behaviour.tracker import SACCADE, Tracked
from nengo_gaze.process import DT, Array
from nengo_gaze.recording.tape import Tape
from nengo_gaze.tables.columns import Column
from nengo_gaze.tasks.timeline import NEVER, Timeline

_AXES = {
    "azimuth": "the horizontal direction of gaze; right is positive",
    "elevation": "the vertical direction of gaze; up is positive",
}
_PLACE = [Column(f"{axis}_deg", meaning) for axis, meaning in _AXES.items()]

SACCADES = (
    looks.TRIAL,
    Column("saccade", "the saccade's number in the trial, counting from 1", "count"),
    Column("onset_ms", "when the saccade began, counting from time zero"),
    Column(
        "duration_ms",
        "how long the saccade lasted; this and the columns about its end are empty if the trial "
        "ended first",
    ),
    *(Column(f"{end}_{each.name}", each.meaning) for end in ("start", "end") for each in _PLACE),
    Column("amplitude_deg", "the angle between the saccade's start and its end"),
    Column(
        "peak_velocity_deg_s",
        "the highest speed of gaze in any one millisecond, in degrees per second",
    ),
)
SAMPLES = (
    looks.TRIAL,
    Column("time_ms", "the time of the sample, counting from time zero"),
    *_PLACE,
)

_NEAR_DEG, _NEAR_SHARE = 2.0, 0.2
"""Gaze is on a stimulus within so many degrees, or within this share of the saccade's length."""

_DECIMALS = 4


def angle_between(one: Array, other: Array) -> Array:
    """Degrees between two directions, each with azimuth and elevation on its last axis."""
    half, elevations = np.radians(other - one) / 2, np.radians([one[..., 1], other[..., 1]])
    haversine = np.sin(half[..., 1]) ** 2 + np.cos(elevations).prod(0) * np.sin(half[..., 0]) ** 2
    return np.degrees(2 * np.arcsin(np.sqrt(haversine.clip(0, 1))))


def saccades(tracker: Tracked, records: Array) -> pd.DataFrame:
    """A row for each saccade in the trials' last gaze records."""
    record = tracker.record.split(records)
    log = record.saccades.reshape(len(records), -1, SACCADE.size)
    trial, place = np.nonzero(np.arange(log.shape[1]) < record.n_saccades[:, None])
    made = SACCADE.split(log[trial, place].astype(float))
    landed = np.where(made.landed > 0.5, 1, np.nan)
    end = made.end * landed[:, None]
    numbers = (
        *(trial, place + 1, np.rint(1000 * made.onset)),
        np.rint(1000 * (made.offset - made.onset)) * landed,
        *(*made.start.T, *end.T, angle_between(made.start, end)),
        made.peak_velocity * (landed if tracker.observer.measures_velocity else np.nan),
    )
    return _table(SACCADES, numbers)


def fixation_columns(stimuli: Sequence[str]) -> list[Column]:
    """Those of `fixations`."""
    on = Column("fixated", "the stimulus that gaze is on", "category", choices=tuple(stimuli))
    return [*(on if each.name == on.name else each for each in looks.COLUMNS), *_PLACE]


def with_start(made: pd.DataFrame, n_trials: int, lead_in: float) -> pd.DataFrame:
    """The `saccades`, each trial's after one of no length that stands for its starting look.

    That look is straight ahead. It begins at time zero, unless a saccade came sooner.
    """
    starts = pd.DataFrame(0.0, range(n_trials), made.columns).assign(trial=range(n_trials))
    starts.loc[made["trial"][made["onset_ms"] < 0].unique(), "onset_ms"] = round(-1000 * lead_in)
    both = pd.concat([starts, made]).sort_values(["trial", "saccade"], ignore_index=True)
    return both.assign(saccade=both["saccade"] + 1)


def fixations(
    made: pd.DataFrame, ends_ms: Array, timeline: Timeline | None, lingers: bool = True
) -> pd.DataFrame:
    """A row for each of the `saccades` that landed: from there to the next, or the trial's end.

    If a stimulus ``lingers``, a look at its place is named after it even once it has gone.
    """
    trial = made["trial"].to_numpy(int)
    is_last = np.append(np.diff(trial) != 0, True)[: len(made)]
    until = np.where(is_last, ends_ms[trial], np.roll(made["onset_ms"].to_numpy(float), -1))
    onset = (made["onset_ms"] + made["duration_ms"]).to_numpy(float)
    place = made[["end_azimuth_deg", "end_elevation_deg"]].to_numpy(float)
    fixated = np.full(len(made), np.nan)
    if timeline is not None and timeline.names and len(made):
        fixated = _stimulus_at(place, made, timeline, lingers)
    numbers = trial, made["saccade"].to_numpy(), fixated, onset, until - onset, *place.T
    return _table(fixation_columns(()), numbers)[np.isfinite(onset)].reset_index(drop=True)


def _stimulus_at(place: Array, made: pd.DataFrame, timeline: Timeline, lingers: bool) -> Array:
    """The nearest of those that have come on so far. One that is still on wins a tie."""
    trial, events = made["trial"].to_numpy(int), timeline.events
    onsets = made["onset_ms"].where(made["amplitude_deg"] != 0)  # a starting look is no saccade
    first = onsets.groupby(made["trial"]).transform("first").fillna(NEVER).to_numpy(float)
    landing = (made["onset_ms"] + made["duration_ms"]).to_numpy(float)
    now = (landing[:, None] - events.waits[trial] * first[:, None]) / 1000
    places = np.stack([events.azimuth[trial], events.elevation[trial]], axis=-1)
    apart = angle_between(np.broadcast_to(place[:, None], places.shape), places)
    near = np.maximum(_NEAR_DEG, _NEAR_SHARE * made["amplitude_deg"].to_numpy(float))
    is_near = (events.on[trial] < now) & (apart <= near[:, None])
    is_near &= lingers | (events.off[trial] >= now)
    nearest = np.where(is_near, apart + 1e-6 * (events.off[trial] < now), np.inf).argmin(axis=1)
    return np.where(is_near.any(axis=1), nearest, np.nan)


def samples(trace: Tape, lead_in: float) -> pd.DataFrame:
    """A row for each millisecond of each trial."""
    trial = np.repeat(np.arange(len(trace)), trace.steps)
    step = np.arange(len(trial)) - np.repeat(np.cumsum(trace.steps) - trace.steps, trace.steps)
    places = np.concatenate([trace[each] for each in range(len(trace))]).astype(float)
    return _table(SAMPLES, (trial, np.rint(1000 * ((step + 1) * DT - lead_in)), *places.T))


def _table(columns: Sequence[Column], numbers: Sequence[Array]) -> pd.DataFrame:
    named = zip(columns, numbers, strict=True)
    return pd.DataFrame({column.name: np.round(each, _DECIMALS) + 0 for column, each in named})
