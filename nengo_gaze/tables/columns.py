"""What a model says about its columns."""

import math
from dataclasses import dataclass
from typing import Literal

from nengo_gaze.process import Array


@dataclass(frozen=True)
class Column:
    """One input or output column of a table of trials.

    Attributes
    ----------
    name : str
        Ends in its unit, such as ``_deg`` or ``_ms``.
    meaning : str
    kind : {"number", "count", "truth", "category", "file"}
        An input that is a file stays text, and is a path in a model's rows.
    default : float, str or None
        Stands in for an empty entry or a missing column of an input.
    may_be_empty : bool
        An input with no default is required unless this is set. It is then NaN where absent.
    low, high : float
        The valid range of a number, ends included.
    choices : tuple of str
        The values of a category. A model sees and gives each as its index.
    codes : tuple of str
        Numbers that may stand for the ``choices``, in the same order.
    aliases : tuple of str
        Other headers in common use, which are read if the table lacks ``name``.
        Those that the whole field uses, such as ``rt``, need not be listed.
    spellings : tuple of (str, str)
        Other words for a category's values or for true and false, each beside our own.
    recorded : bool
        People produce it, so the size of a time tells seconds from milliseconds.
        Every output is read in this way.
    neither : tuple of str
        Words in a category's entry that stand for none of its values, and so for an empty entry.
    is_setting : bool
        An input that is often one number for a whole session. ``columns={NAME: NUMBER}``
        gives it to every trial. A column that only looks like it earns a remark, not a refusal.
    empty_is_trial : bool
        A row with nothing but empty inputs is skipped, unless those have this set.
    """

    name: str
    meaning: str
    kind: Literal["number", "count", "truth", "category", "file"] = "number"
    default: float | str | None = None
    may_be_empty: bool = False
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    spellings: tuple[tuple[str, str], ...] = ()
    recorded: bool = False
    neither: tuple[str, ...] = ()
    is_setting: bool = False
    empty_is_trial: bool = False

    @property
    def required(self) -> bool:
        """Whether every row must give a value."""
        return self.default is None and not self.may_be_empty

    @property
    def is_time(self) -> bool:
        """Whether it is in milliseconds, and so may be given in seconds."""
        return self.name.endswith("_ms")

    @property
    def words(self) -> tuple[str, ...]:
        """How we write its values, in the order of their indices. A number has none."""
        return ("false", "true") if self.kind == "truth" else self.choices


@dataclass(frozen=True)
class Fault:
    """Rows that break a rule which spans columns.

    ``rows`` is a mask over the table. ``problem`` says what is wrong and how to mend it.
    """

    rows: Array
    columns: tuple[str, ...]
    problem: str
