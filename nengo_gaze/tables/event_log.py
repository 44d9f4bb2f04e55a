"""What an eye tracker's file says about time, beside its rows of fixations."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from nengo_gaze.process import Array

TRIAL_START, TRIAL_END, DISPLAY_ONSET = "trial-start", "trial-end", "display-onset"
"""Events that a reader adds to the file's own."""

EVENT_COLUMNS = ["trial", "time_ms", "text"]

OVERLAP = " + "
"""Stands between the labels of areas that a fixation is in at once."""


@dataclass(frozen=True)
class EventLog:
    """Times in milliseconds, on one clock within each trial.

    Attributes
    ----------
    trial : array
        The trial of each row of the sheet, by the number that ``events`` uses.
    start_ms : array
        When each row's fixation began.
    events : DataFrame
        The `EVENT_COLUMNS` of each message, in order of time.
    problem : str
        Why the looks cannot be read. It stops only a model that needs them.
    columns : tuple of str
        Those of the sheet that it was made from.
    """

    trial: Array
    start_ms: Array
    events: pd.DataFrame
    problem: str = ""
    columns: tuple[str, ...] = ()

    def of_rows(self, rows: Array) -> Self:
        """The log of a sheet that has only these rows."""
        return replace(self, trial=self.trial[rows], start_ms=self.start_ms[rows])


def clock_unit_ms(steps: Array, lengths_ms: Array) -> float | None:
    """The unit of a clock, from its ``steps`` between the starts of looks of known length.

    None if it counts neither microseconds, milliseconds nor seconds.
    """
    known = (steps > 0) & (lengths_ms > 0)
    ratio = np.median(steps[known] / lengths_ms[known]) if known.any() else np.nan
    return next((unit for unit in (1e-3, 1.0, 1e3) if 0.8 < ratio * unit < 10), None)
