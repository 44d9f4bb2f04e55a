"""How a model's trials are counted, timed and drawn."""

from collections.abc import Sequence
from typing import ClassVar

import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze.behaviour import looks
from nengo_gaze.behaviour.plots import plot_outputs
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column


class Reporting:
    """The part of a `Model` that a `Result` uses.

    Attributes
    ----------
    look_columns : sequence of Column
        Those of `looks`.
    """

    outputs: ClassVar[Sequence[Column]]
    look_columns: ClassVar[Sequence[Column]] = looks.COLUMNS

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        """Summarise behaviour. ``rows`` has each trial's inputs as floats.

        By default it is a histogram of each output.
        """
        return plot_outputs(trials[[column.name for column in self.outputs]])

    def summary(self, trials: pd.DataFrame, rows: pd.DataFrame, fixations: pd.DataFrame) -> Figure:
        """The `plot`, for a model that may also draw its looks."""
        return self.plot(trials, rows)

    def looks(self, settings: Array, reports: Array) -> pd.DataFrame | None:
        """A row for each look at an item. With None, fixations follow from the saccades, if any."""
        return None

    def response_times(self, trials: pd.DataFrame) -> pd.Series | None:
        """When each response came on the recording's clock, in ms. None means as the trial ends."""
        return trials["rt_ms"] if any(c.name == "rt_ms" for c in self.outputs) else None

    def unanswered(self, trials: pd.DataFrame) -> int:
        """How many trials had no response in time."""
        return int(trials[[column.name for column in self.outputs]].isna().all(axis=1).sum())
