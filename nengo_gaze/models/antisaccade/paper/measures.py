"""The paper's three measures of a subject."""

from typing import NamedTuple

import pandas as pd


class Measures(NamedTuple):
    """Trials without a response are left out."""

    correct_ms: float
    error_ms: float
    error_percent: float


def measures(trials: pd.DataFrame, centre: str = "mean") -> Measures:
    """``centre`` is ``"mean"`` or ``"median"``."""
    correct, times = trials["correct"].astype(float), trials["rt_ms"].astype(float)
    by_outcome = times.groupby(correct).agg(centre).reindex([1.0, 0.0])
    return Measures(by_outcome.iloc[0], by_outcome.iloc[1], 100 * (1 - correct.mean()))
