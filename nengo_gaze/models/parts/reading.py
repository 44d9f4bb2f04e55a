"""How a model takes a table, for one that needs more than a row for each trial."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.opening import NOTHING_ELSE, AlsoRead, Opened, TableLike, open_table
from nengo_gaze.tables.table import Table


class Reading:
    """The part of a `Model` that takes a table. As it is, each row is one trial.

    Attributes
    ----------
    also_reads : AlsoRead
        The options and columns that `read_sheets` looks at, beyond the inputs and outputs.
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
    also_reads: ClassVar[AlsoRead] = NOTHING_ELSE

    n_items: int = 0
    remarks: Sequence[str] = ()
    observed_looks: pd.DataFrame | None = None

    @classmethod
    def survey(cls, source: TableLike, renames: Mapping[str, str]) -> tuple[TableLike, int]:
        """The table, which may now be open, and how many numbered items it needs room for."""
        return source, 0

    def with_items(self, count: int) -> Any:
        """This model with room for so many numbered items. With 0 it stays as it is."""
        if count:
            raise InputError(f"{self.name} has no version for numbered items.")
        return self

    def read(self, source: TableLike, renames: Mapping[str, str]) -> tuple[Table, Self]:
        """A table with one row per trial, and the model that gives those trials' `settings`.

        ``renames`` is the user's ``columns``. The files are opened for `read_sheets`.
        """
        opened = open_table(source, renames, self.inputs, self.outputs, self.also_reads)
        return self.read_sheets(opened)

    def read_sheets(self, opened: Opened) -> tuple[Table, Self]:
        """What `read` gives, from a table that is open and options that are parsed.

        Override it to accept another layout, or to return a copy of the model that draws on
        the table as a whole. The copy builds nothing, so all it knows must go into the settings.
        """
        table = Table(opened, self.inputs, self.outputs, opened.options.renames)
        informed = copy.copy(self)
        informed.remarks = table.remarks
        return table, informed

    def narrowed(self, trials: Array) -> Self:
        """The model that `read` would have given for these rows of its table alone."""
        return self
