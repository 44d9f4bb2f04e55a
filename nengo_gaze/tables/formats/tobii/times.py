"""When each stretch of Tobii's samples began, and the events of each trial."""

import numpy as np
import pandas as pd

from nengo_gaze.process import Array
from nengo_gaze.tables.event_log import (
    DISPLAY_ONSET,
    EVENT_COLUMNS,
    TRIAL_END,
    TRIAL_START,
    EventLog,
    clock_unit_ms,
)


def event_log(runs: pd.DataFrame, events: pd.DataFrame) -> EventLog:
    """The log of a sheet with a row for each of the ``runs``.

    Each run has the ``row`` and ``stamp`` of its first sample, its length in ``ms``, its
    ``trial``, its ``stimulus``, and whether that ``has_areas``. Each of the export's ``events``
    has a ``row``, a ``stamp`` and a ``text``.
    """
    rows, lengths = runs["row"].to_numpy(), runs["ms"].fillna(0).to_numpy()
    stamps, event_stamps = as_numbers(runs["stamp"]), as_numbers(events["stamp"])
    unit_ms = clock_unit_ms(np.diff(stamps), lengths[:-1])
    if unit_ms and np.isfinite(stamps).all() and np.isfinite(event_stamps).all():
        starts, times = stamps * unit_ms, event_stamps * unit_ms
    else:  # the eye movements follow one another
        starts = np.cumsum(lengths) - lengths
        times = np.interp(events["row"].to_numpy(float), rows, starts)
    within = (np.searchsorted(rows, events["row"].to_numpy(int), "right") - 1).clip(0)
    timed = runs.assign(time_ms=starts)
    parts = [
        timed.drop_duplicates("trial").assign(text=TRIAL_START),
        *_stimuli(timed),
        events.assign(trial=runs["trial"].to_numpy()[within], time_ms=times),
        timed.assign(time_ms=starts + lengths, text=TRIAL_END).drop_duplicates(
            "trial", keep="last"
        ),
    ]
    logged = pd.concat([part[EVENT_COLUMNS] for part in parts if len(part)])
    return EventLog(runs["trial"].to_numpy(), starts, logged.sort_values("time_ms", kind="stable"))


def _stimuli(runs: pd.DataFrame) -> list[pd.DataFrame]:
    """Each stimulus as it appears. A trial's only one with areas is its display."""
    names = runs["stimulus"].ffill().fillna("")
    showing = (names != names.shift()).cumsum()
    shown = runs.assign(text=names, has_areas=runs["has_areas"].groupby(showing).transform("any"))
    onsets = shown[(names != "") & ~showing.duplicated()]
    displays = onsets[onsets["has_areas"] & (showing.max() > 1)]
    return [onsets, displays.drop_duplicates("trial", keep=False).assign(text=DISPLAY_ONSET)]


def as_numbers(entries: pd.Series) -> Array:
    """Reads a decimal point or comma. An entry that holds no number gives NaN."""
    texts = entries.astype("str").str.replace(",", ".")
    return pd.to_numeric(texts, errors="coerce").to_numpy(float, na_value=np.nan)
