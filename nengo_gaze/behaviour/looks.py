"""The log of looks at items: its channels, the step that keeps it, and its table.

Successive fixations on one item are one look. Items are numbered from 1, and 0 is none.
"""

from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.process import Array, Channels
from nengo_gaze.tables import Column

TRIAL = Column("trial", "the trial's row in the table of trials, counting from 0", "count")
COLUMNS = (
    TRIAL,
    Column("fix_num", "the fixation's number in the trial, counting from 1", "count"),
    Column("fixated", "the item that was looked at", "category", choices=("left", "right")),
    Column("onset_ms", "when the fixation began"),
    Column("fixation_ms", "how long the fixation lasted"),
)

LOOK = Channels(item=1, onset_ms=1, length_ms=1)
"""Its length is the time spent on the item, without any gaps."""

MOST_LOGGED = 96
"""Looks of one trial that are logged, unless an observer asks for another number."""


def record(n_items: int, most: int = MOST_LOGGED) -> Channels:
    """Part of an observer's report. All but the ``log`` go on past the ``most`` that it holds."""
    return Channels(count=1, dwell_ms=n_items, last=LOOK, log=(most, LOOK))


def number_of(marks: Any) -> int:
    """In a step: that of the item that is most marked, if any is above a half, or else 0."""
    number, most = 0, 0.5
    for item in range(len(marks)):
        if marks[item] > most:
            number, most = item + 1, marks[item]
    return number


def add(looks: Any, item: int, now_ms: float, length_ms: float) -> None:
    """In an observer's step: add to a `record` that gaze is on ``item`` for so long from now."""
    if not item:
        return
    if item != looks.last.item:
        looks.count, looks.last = looks.count + 1, (item, now_ms, 0)
    looks.last.length_ms += length_ms
    looks.dwell_ms[item - 1] += length_ms
    if looks.count <= len(looks.log):
        looks.log[int(looks.count) - 1].flat = looks.last


def read(records: Array, n_items: int) -> SimpleNamespace:
    """Each trial's `record` by name, with ``first`` and ``last`` as the fields of a `LOOK`.

    The ``log`` is a (trials, looks, fields) array.
    """
    most = (records.shape[1] - record(n_items, 0).size) // LOOK.size
    looks = record(n_items, most).split(records)
    looks.log = looks.log.reshape(len(records), most, LOOK.size)
    looks.first, looks.last = LOOK.split(looks.log[:, 0]), LOOK.split(looks.last)
    return looks


def table(log: Array, numbered: bool = False) -> pd.DataFrame:
    """A row for each look that has a length. Unless ``numbered``, left is 0 and right is 1."""
    trial, place = np.nonzero(LOOK.split(log).length_ms > 0)
    made = LOOK.split(np.rint(log[trial, place]))
    numbers = trial, place + 1, made.item - (not numbered), made.onset_ms, made.length_ms
    return pd.DataFrame({column.name: each for column, each in zip(COLUMNS, numbers, strict=True)})
