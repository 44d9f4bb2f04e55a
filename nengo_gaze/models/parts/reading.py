"""How a model takes a table, for one that needs more than a row for each trial."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.table import Table, TableLike


class Reading:
    """The part of a `Model` that takes a table. As it is, each row is one trial.

    Attributes
    ----------
    n_items : int
        How many numbered items it has room for, or 0; see `survey`.
    remarks : sequence of str
        What the user should know of how `read` took a table. They go into ``run.json``.
    observed_looks : DataFrame or None
        People's looks, if `read` found any, with the columns of `looks`.
    """

    name: ClassVar[str]
    inputs: ClassVar[Sequence[Column]]
    outputs: ClassVar[Sequence[Column]]

    n_items: int = 0
    remarks: Sequence[str] = ()
    observed_looks: pd.DataFrame | None = None

    @classmethod
    def survey(cls, source: TableLike, renames: Mapping[str, str]) -> tuple[TableLike, int]:
        """The table, which may now be open, and how many numbered items it needs room for."""
        return source, 0

    def with_items(self, count: int) -> Any:
        """The form of the model for so many numbered items. With 0 it is the usual one."""
        if count:
            raise InputError(f"{self.name} has no form for numbered items.")
        return self

    def read(self, source: TableLike, renames: Mapping[str, str]) -> tuple[Table, Self]:
        """A table with one row per trial, and the model that gives those trials' `settings`.

        Override it to accept another layout, or to return a copy of the model that draws on
        the table as a whole. The copy builds nothing, so all it knows must go into the settings.
        """
        table, informed = Table(source, self.inputs, self.outputs, renames), copy.copy(self)
        informed.remarks = table.remarks
        return table, informed

    def narrowed(self, trials: Array) -> Self:
        """The model that `read` would have given for these rows of its table alone."""
        return self
