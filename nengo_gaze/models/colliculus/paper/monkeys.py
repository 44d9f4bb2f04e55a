"""Three monkeys of the Schall lab, and the circuit as fitted to each."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from nengo_gaze.models.colliculus.paper import designs
from nengo_gaze.models.parts.claims import Lab, Source

QUANTILES = (0.1, 0.3, 0.5, 0.7, 0.9)
MOST_RMS, END_MS = 0.08, 800

SOURCE = Source("cells", "The Schall lab's monkeys Eu and X; their trials, and no paper, were seen")


class Monkey(NamedTuple):
    """Its times with no signal at `QUANTILES`, its share of failed stops by delay, and its fit."""

    times_ms: tuple[float, ...]
    failed: dict[int, float]
    fitted: dict[str, float]


EU = Monkey(
    (183, 237, 286, 364, 477),
    {43: 0.08, 86: 0.21, 129: 0.36, 171: 0.55, 214: 0.65, 257: 0.78},
    {"ramp_rate": 11.16, "ramp_spread": 0.4617, "caution": 0.5116, "hold_time": 0.02023},
)
"""Fitted to its even trials, with and without a signal."""

X = Monkey(
    (162, 203, 231, 277, 409),
    {43: 0.18, 143: 0.61, 243: 0.81, 343: 0.88},
    {"ramp_rate": 13.0, "ramp_spread": 0.43, "caution": 0.45},
)
"""Set on the quantiles of its times with no signal."""

SEARCHER = designs.MONKEY | {"ramp_rate": 57.0, "caution": 0.2}
SEARCHES = {"easy": (0, 181), "hard": (0.85, 209)}
"""Monkey F's distractors' similarity and median time. That and `SEARCHER` were set on the times."""


def stopping(lab: Lab, monkey: Monkey, count: int, ssd_ms: float = np.nan) -> pd.DataFrame:
    """Trials at one delay, or with no signal."""
    target = designs.around(lab, count, 10)
    params = designs.MONKEY | monkey.fitted
    return designs.trials(lab, params, target=target, ssd_ms=ssd_ms, end_ms=END_MS)
