"""The paper's trials."""

import itertools
from collections.abc import Iterable

import pandas as pd

REPEATS, QUICK_REPEATS = 100, 8


def value_pairs(values: Iterable[float] = range(16)) -> pd.DataFrame:
    """Every pair of ``values``. The paper's bundles are worth 0 to 15."""
    pairs = itertools.product(values, repeat=2)
    return pd.DataFrame(pairs, columns=["left_value", "right_value"])
