"""What a model does alike for any table of numbered items."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze.errors import InputError, check_count
from nengo_gaze.models.base import Model
from nengo_gaze.models.choices import columns as pair
from nengo_gaze.models.choices.items import columns, observer, reading
from nengo_gaze.models.choices.items.summary import plot_summary
from nengo_gaze.models.lineage import items_form
from nengo_gaze.process import Array, Channels
from nengo_gaze.tables.opening import TableLike


class ItemsModel(Model):
    """A model's form for up to ``n_items`` numbered items. Its columns and signals follow that."""

    look_columns = columns.LOOKS
    report: Channels

    def __init__(self, params: Any = None, n_items: int = 2) -> None:
        super().__init__(params)
        check_count("the number of items", n_items, 2, columns.MOST_ITEMS)
        self.n_items = n_items

    @classmethod
    def survey(cls, source: TableLike, renames: Mapping[str, str]) -> tuple[TableLike, int]:
        return reading.survey(source, renames, pair.INPUTS, pair.OUTPUTS)

    def with_items(self, count: int) -> Model:
        return type(self)(self.params, count or self.n_items)

    def design(self) -> pd.DataFrame:
        ratings = np.random.default_rng(0).integers(0, 11, (200, self.n_items))
        return pd.DataFrame(ratings, columns=columns.names(self.n_items, "value"))

    def looks(self, settings: Array, reports: Array) -> pd.DataFrame:
        return observer.looks_table(self.report.split(reports))

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return self.summary(trials, rows, pd.DataFrame(columns=["trial", "fixated"]))

    def summary(self, trials: pd.DataFrame, rows: pd.DataFrame, fixations: pd.DataFrame) -> Figure:
        return plot_summary(trials, rows, fixations)


class PairModel(Model):
    """A model of a left and a right item, which has another form for numbered ones."""

    for_items: ClassVar[type[ItemsModel]]
    needs_items: ClassVar[tuple[str, ...]]
    """The parameters that only that form has a use for."""

    @classmethod
    def survey(cls, source: TableLike, renames: Mapping[str, str]) -> tuple[TableLike, int]:
        return reading.survey(source, renames, cls.inputs, cls.outputs)

    def with_items(self, count: int) -> Model:
        if count:
            return items_form(type(self))(self.params, count)
        for name in self.needs_items:
            if getattr(self.params, name) != getattr(self.defaults, name):
                raise InputError(
                    f"the parameter {name} is for numbered items. Leave it as it is, or give the "
                    "values as item_1_value and item_2_value."
                )
        return self
