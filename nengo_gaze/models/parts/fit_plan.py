"""What a model must say in order to be fitted: what may move, and what behaviour to match."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from nengo_gaze.process import Array, BatchProcess

REACTION_TIME = "reaction time"
"""A curve with these words in its label has each trial's reaction time in ms as its ``y``."""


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

    def frame(self) -> pd.DataFrame:
        """The three as columns of numbers."""
        size, columns = len(self.condition), vars(self).items()
        return pd.DataFrame({k: np.broadcast_to(np.asarray(v, float), size) for k, v in columns})


@dataclass(frozen=True)
class Curve:
    """A measure to plot and to score: the ``centre`` of ``y`` at each value of ``x``."""

    x_label: str
    x: Any
    y: Any
    centre: str = "mean"


class Likelihood(ABC):
    """The exact density of what people did in some trials."""

    parameters: ClassVar[tuple[str, ...]]
    """Those that it depends on."""

    @abstractmethod
    def log_densities(self, values: Mapping[str, Array]) -> Array:
        """A (draws, trials) array, from a value of each of `parameters` for each draw."""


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
    """Another limit for the steps in spikes."""

    stride: int = 1
    """How many of the usual time steps the equations take at once during the search."""

    n_training: int = 200_000
    """How many trials an emulator learns from."""

    is_noisy: ClassVar[bool] = True
    """Without noise there are no probabilities to emulate, and a fit matches counts."""

    remedies: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """For words in the name of a misfit, the parameters to try. The first that match count."""

    def __init__(self, model: Any, rows: pd.DataFrame, outputs: pd.DataFrame) -> None:
        self.model, self.rows, self.outputs = model, rows, outputs

    @abstractmethod
    def ranges(self) -> dict[str, Range]:
        """The parameters that move by default, given the outputs at hand."""

    def optional_ranges(self) -> dict[str, Range]:
        """Those of parameters that move only if named. Others move about their given value."""
        return {}

    def assumptions(self, moving: Sequence[str]) -> list[str]:
        """Remarks on what was held fixed, if the estimates depend much on it."""
        return []

    def unfixed(self, n_trials: int) -> set[str]:
        """Those of `ranges` that so few trials do not fix, and that a posterior leaves out."""
        return set()

    def likelihood(
        self, params: Any, rows: pd.DataFrame, outputs: pd.DataFrame, looks: pd.DataFrame | None
    ) -> Likelihood | str:
        """That of people's or a simulation's trials, or why there is none."""
        return f"{self.model.name} has no exact likelihood"

    def shortened(self, rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
        """Rows and parameters that save time, and change nothing that is counted or scored."""
        return rows, {}

    def hurried(self, rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
        """An older name of `shortened`. A plan may override either."""
        return self.shortened(rows)

    def coarse_equations(self, params: Any) -> BatchProcess | None:
        """Equations with some stages simplified, if the search is to run on such."""
        return None

    def solver(self, params: Any) -> Callable[[Array, Any], Array] | None:
        """A quick way from settings and parameters to the equations' reports, if there is one."""
        return None

    @abstractmethod
    def tallies(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        """The counts that the fit matches."""

    def factors(self, rows: pd.DataFrame, outputs: pd.DataFrame) -> list[Tally]:
        """The counts that an emulator learns.

        Intervals are narrowest if nothing is counted twice. To that end, a condition here may
        include the response of an earlier factor.
        """
        return self.tallies(rows, outputs)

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
