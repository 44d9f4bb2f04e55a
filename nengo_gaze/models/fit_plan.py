"""What a model must say in order to be fitted: what may move, and what behaviour to match."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from nengo_gaze.process import Array, BatchProcess


@dataclass(frozen=True)
class Range:
    """A search's start and bounds. It is on a log scale if ``low`` is above 0."""

    start: float
    low: float
    high: float

    def value(self, share: float) -> float:
        """The value at this share of the way from ``low`` to ``high``."""
        if self.low > 0:
            return float(self.low * (self.high / self.low) ** share)
        return float(self.low + (self.high - self.low) * share)

    def share(self, value: float) -> float:
        """The inverse of `value`, for the nearest value in range."""
        low, value, high = self.low, np.clip(value, self.low, self.high), self.high
        if low > 0:
            low, value, high = np.log([low, value, high])
        return float((value - low) / (high - low))


@dataclass(frozen=True)
class Tally:
    """A way to count trials. Each entry is an array with a number for each trial.

    Attributes
    ----------
    condition
        From the inputs alone. NaN leaves a trial out.
    response
        A category. NaN stands for no response, which is counted too.
    amount : optional
        Such as a reaction time. It splits each response at people's quantiles.
    """

    condition: Any
    response: Any
    amount: Any = None


@dataclass(frozen=True)
class Curve:
    """A measure to plot and to score: the ``centre`` of ``y`` at each value of ``x``."""

    x_label: str
    x: Any
    y: Any
    centre: str = "mean"


class FitPlan(ABC):
    """Made for the trials to be fitted.

    ``rows`` has their inputs and ``outputs`` what people did, as numbers: a category is its
    index. ``outputs`` holds only the columns that were recorded, for the model's trials too.
    """

    needs: ClassVar[tuple[str, ...]]
    """The outputs of which a table must have at least one."""

    n_simulated: int = 2000
    """About how many trials each step of the search simulates."""

    most_spiking: int | None = None
    """A lower limit for the steps in spikes, where those are far slower."""

    stride: int = 1
    """How many of the usual time steps the equations take at once during the search."""

    def __init__(self, model: Any, rows: pd.DataFrame, outputs: pd.DataFrame) -> None:
        self.model, self.rows, self.outputs = model, rows, outputs

    @abstractmethod
    def ranges(self) -> dict[str, Range]:
        """The parameters that move by default, given the outputs at hand."""

    def hurried(self, rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
        """Rows and parameters that save time, and change nothing that is counted or scored."""
        return rows, {}

    def coarse_equations(self, params: Any) -> BatchProcess | None:
        """Equations with some stages simplified, if the search is to run on such."""
        return None

    def solver(self, params: Any) -> Callable[[Array, Any], Array] | None:
        """A quick way from settings and parameters to the equations' reports, if there is one."""
        return None

    @abstractmethod
    def tallies(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        """The counts that the fit matches."""

    @abstractmethod
    def curves(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> dict[str, Curve]:
        """The measures that are scored, by the label of their y axis."""


def classes(values: Any, reference: Any, most: int) -> Array:
    """Each value's class, as that class's mean in ``reference``, which makes at most ``most``."""
    values, known = np.asarray(values, dtype=float), pd.Series(reference).dropna().round(9)
    if known.empty:
        return np.full(len(values), np.nan)
    groups = (
        known if known.nunique() <= most else np.floor(most * (known.rank() - 0.5) / len(known))
    )
    each = known.groupby(groups).agg(["min", "mean", "max"]).to_numpy()
    found = np.searchsorted((each[:-1, 2] + each[1:, 0]) / 2, values)
    return np.where(np.isnan(values), np.nan, each[found, 1])


def combined(*parts: Any) -> pd.Series:
    """One label for each combination, and NaN where any part is."""
    frame = pd.DataFrame(dict(enumerate(np.asarray(part, dtype=float) for part in parts)))
    return (
        pd.util.hash_pandas_object(frame + 0.0, index=False)
        .mod(2**52)
        .where(frame.notna().all(axis=1))
    )
