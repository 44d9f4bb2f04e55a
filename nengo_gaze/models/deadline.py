"""The response deadline, which any model with a reaction time can list among its inputs."""

import numpy as np
import pandas as pd

from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column

DEADLINE = Column(
    "deadline_ms",
    "the response deadline; a later response counts as no response; empty if there is no deadline",
    may_be_empty=True,
    low=1,
    high=600_000,
    is_setting=True,
)


def deadlines_ms(rows: pd.DataFrame, otherwise: float) -> Array:
    """Each row's deadline, where it has one."""
    given = np.broadcast_to(np.asarray(rows.get(DEADLINE.name, np.nan), dtype=float), len(rows))
    return np.where(np.isnan(given), otherwise, given)


def in_time(rows: pd.DataFrame, outputs: pd.DataFrame) -> pd.DataFrame:
    """The outputs as numbers, with those of every late response emptied."""
    if "rt_ms" not in outputs:
        return outputs
    late = outputs["rt_ms"].to_numpy(float) > deadlines_ms(rows, np.inf)
    return outputs.mask(np.broadcast_to(late[:, None], outputs.shape))
