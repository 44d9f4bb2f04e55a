"""What the models of a choice do alike."""

import copy
from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze.errors import InputError, check_count
from nengo_gaze.models import lineage
from nengo_gaze.models.base import Model
from nengo_gaze.models.choices import people
from nengo_gaze.models.choices.items import columns as items
from nengo_gaze.models.choices.items.summary import plot_summary
from nengo_gaze.models.choices.reading.fixations import FixationTable
from nengo_gaze.models.choices.reading.numbering import count_items
from nengo_gaze.models.choices.reading.trials import ALSO_READ, read_choices
from nengo_gaze.tables.opening import Opened, TableLike, open_table
from nengo_gaze.tables.table import Table

_ANY_ITEMS = {"name", "title", "citation", "defaults"}
_ANY_ITEMS |= {"design", "design_repeats", "experiments", "cell_experiments"}
"""What a subclass may change, and still be given a table of numbered items."""


class ChoiceModel(Model):
    """Reads people's choices from a table whose rows are trials, fixations or interest areas."""

    also_reads = ALSO_READ

    def read_sheets(self, opened: Opened) -> tuple[Table, Self]:
        table, fixations = read_choices(opened, self.inputs, self.outputs, self.n_items)
        informed = copy.copy(self)
        informed.remarks = (
            fixations.remarks(informed._use_fixations(fixations)) if fixations else table.remarks
        )
        return table, informed

    def _use_fixations(self, fixations: FixationTable) -> str:
        """Keep whatever the model needs of people's fixations, and say so in a sentence."""
        return "The model makes its own."


class ItemsModel(ChoiceModel):
    """A choice between a left and a right item or, if ``n_items`` is not 0, among numbered ones.

    The class's attributes are those for left and right. An instance with numbered items has
    its own columns, signals and fit plan.

    Attributes
    ----------
    for_items : type
        The subclass whose items are always numbered, for a user to build on.
    needs_items : tuple of str
        The parameters that only numbered items have a use for.
    """

    for_items: ClassVar[type["ItemsModel"]]
    needs_items: ClassVar[tuple[str, ...]]

    def __init__(self, params: Any = None, n_items: int = 0) -> None:
        super().__init__(params)
        self.n_items = n_items or self.n_items
        if self.n_items:
            check_count("the number of items", self.n_items, 2, items.MOST_ITEMS)
            shared = {"look_columns": items.LOOKS, "experiments": (), "cell_experiments": ()}
            for name, value in (shared | self._numbered_attributes()).items():
                if not lineage.overrides(type(self), name):
                    setattr(self, name, value)

    @abstractmethod
    def _numbered_attributes(self) -> dict[str, Any]:
        """The attributes of `Model` that differ with ``n_items`` numbered items."""

    @classmethod
    def survey(cls, source: TableLike, renames: Mapping[str, str]) -> tuple[TableLike, int]:
        columns = cls.inputs, cls.outputs, cls.also_reads
        return count_items(open_table(source, renames, *columns, trials_only=True))

    def with_items(self, count: int) -> Self:
        kind = type(self)
        if count:
            changed = sorted(lineage.changed_since(kind, "for_items") - _ANY_ITEMS)
            if changed and not issubclass(kind, self.for_items):
                raise InputError(
                    f"{kind.__name__} changes {' and '.join(changed)} in the model for a left and "
                    "a right item, but this table has numbered items. Give left_value and "
                    f"right_value, or subclass {lineage.class_path(self.for_items)}."
                )
            return kind(self.params, count)
        for name in () if self.n_items else self.needs_items:
            if getattr(self.params, name) != getattr(self.defaults, name):
                raise InputError(
                    f"the parameter {name} is for numbered items. Leave it as it is, or give the "
                    "values as item_1_value and item_2_value."
                )
        return self

    def design(self) -> pd.DataFrame:
        if not self.n_items:
            return people.rating_pairs()
        ratings = np.random.default_rng(0).integers(0, 11, (200, self.n_items))
        return pd.DataFrame(ratings, columns=items.names(self.n_items, "value"))

    def summary(self, trials: pd.DataFrame, rows: pd.DataFrame, fixations: pd.DataFrame) -> Figure:
        return plot_summary(trials, rows, fixations) if self.n_items else self.plot(trials, rows)
