"""Reading back the trials of a result, which need no guessing and have no limit on size."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.parsing import parse_entry, typed
from nengo_gaze.tables.entries.spellings import default_of
from nengo_gaze.tables.reading import other_column
from nengo_gaze.tables.write import unguarded


def read_trials(path: Path, inputs: Sequence[Column], outputs: Sequence[Column]) -> pd.DataFrame:
    """A ``trials.csv`` that we wrote, with the types that its columns had."""
    observed = [replace(column, name=f"observed_{column.name}") for column in outputs]
    columns = {c.name: c for c in (*inputs, *outputs, *observed, Column("repeat", "", "count"))}
    try:
        texts = pd.read_csv(path, dtype=object, keep_default_na=False, na_values=[""])
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    except ValueError as error:
        raise InputError(f"{path} is not as it was written: {error}") from None
    trials = {}
    for header, entries in texts.items():
        name = unguarded(header)
        if name in columns and columns[name].kind == "file":
            trials[name] = entries.map(unguarded, na_action="ignore").astype("str")
            continue
        try:
            trials[name] = typed(_numbers(entries, columns[name]), columns[name])
        except (KeyError, ValueError):
            trials[name] = other_column(entries.map(unguarded, na_action="ignore"), name, True)
    return pd.DataFrame(trials)


def input_rows(trials: pd.DataFrame, inputs: Sequence[Column]) -> pd.DataFrame:
    """Each input of a result's trials as floats, with the defaults filled in."""
    rows: dict[str, Any] = {}
    for column in inputs:
        if column.kind == "file":
            rows[column.name] = trials[column.name].to_numpy()
            continue
        numbers = _numbers(trials.get(column.name, pd.Series(np.nan, trials.index)), column)
        rows[column.name] = np.where(np.isnan(numbers), default_of(column), numbers)
    return pd.DataFrame(rows)


def _numbers(entries: pd.Series, column: Column) -> Array:
    if not column.words:
        return entries.astype(float).to_numpy()
    codes, distinct = pd.factorize(entries)
    return np.array([*(parse_entry(entry, column) for entry in distinct), np.nan])[codes]
