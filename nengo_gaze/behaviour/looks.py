"""The looks of simulated trials, as a table."""

import numpy as np
import pandas as pd

from nengo_gaze.process import Array
from nengo_gaze.tables import Column

TRIAL = Column("trial", "the row of the trials, from 0", "count")
COLUMNS = (
    TRIAL,
    Column("fix_num", "its place in the trial, from 1", "count"),
    Column("fixated", "its item", "category", choices=("left", "right")),
    Column("onset_ms", "when it began"),
    Column("fixation_ms", "its length"),
)

MOST_LOGGED = 96
"""Looks that an observer keeps of one trial."""


def table(sides: Array, onsets_ms: Array, lengths_ms: Array) -> pd.DataFrame:
    """From (trials, looks) arrays, as numbers. A look of no length did not happen."""
    trial, place = made = np.nonzero(lengths_ms > 0)
    numbers = trial, place + 1, sides[made], onsets_ms[made].round(3), lengths_ms[made].round(3)
    return pd.DataFrame({column.name: each for column, each in zip(COLUMNS, numbers, strict=True)})


def alternating(first_sides: Array, shifts_ms: Array, ends_ms: Array) -> pd.DataFrame:
    """Looks that start at time zero, and change sides at each of (trials, shifts) times."""
    edges = np.column_stack([0 * ends_ms, np.minimum(shifts_ms, ends_ms[:, None]), ends_ms])
    sides = (first_sides[:, None] + np.arange(edges.shape[1] - 1)) % 2
    return table(sides, edges[:, :-1], np.diff(edges))
