"""Telling trials from the other rows of an event log."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.parsing import factorized
from nengo_gaze.tables.entries.spellings import is_absent
from nengo_gaze.tables.headers.matching import Matches
from nengo_gaze.tables.headers.names import IDENTIFIERS
from nengo_gaze.tables.sheet import Sheet

NO_INPUTS = "with none of the model's inputs"


def rows_without_inputs(
    sheet: Sheet, found: Matches, inputs: Sequence[Column], is_long: bool
) -> Array:
    """The rows that have none of the model's inputs.

    In a table that ``is_long``, with several rows to a trial, a row of a trial that has inputs
    elsewhere is not among them, so that no look is lost.
    """
    entries, headers = sheet.entries, {name: each.header for name, each in found.sources.items()}
    defining = [
        header
        for column in inputs
        if column.default is None and not (column.is_setting or column.empty_is_trial)
        for header in found.rivals.get(column.name) or [headers.get(column.name, "")]
        if header != ""
    ]
    if not defining:
        outside = is_long and not inputs and "trial" in headers
        return (
            is_absent(entries[headers["trial"]]) if outside else np.zeros(len(entries), dtype=bool)
        )
    empty = np.all([is_absent(entries[header]) for header in defining], axis=0)
    if not empty.any():
        return empty
    for column in inputs:
        if column.default is not None and column.name in headers:
            # PsychoPy copies a setting of the whole session to every row.
            optional = entries[headers[column.name]]
            if len(entries) == 1 or optional.astype(str).nunique(dropna=False) > 1:
                empty &= is_absent(optional)
    if is_long and "trial" in headers:
        keys = [factorized(entries[headers[name]])[0] for name in IDENTIFIERS if name in headers]
        is_whole = pd.Series(empty).groupby(keys).transform("all").to_numpy()
        empty &= is_whole | is_absent(entries[headers["trial"]])
    return empty
