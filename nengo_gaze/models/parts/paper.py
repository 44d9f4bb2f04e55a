"""What a model takes from its paper: the trials, and the claims that ``reproduce`` checks."""

from collections.abc import Sequence
from typing import ClassVar

import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.models.parts.claims import Experiment


class Paper:
    """The part of a `Model` that holds its paper's experiments.

    Attributes
    ----------
    design_repeats : int
        Trials per row of `design`.
    experiments : sequence of callables
        What ``reproduce`` runs.
    cell_experiments : sequence of callables
        Those that record or stimulate cells, which it leaves out on the equations.
    """

    name: ClassVar[str]
    design_repeats: ClassVar[int] = 1
    experiments: ClassVar[Sequence[Experiment]] = ()
    cell_experiments: ClassVar[Sequence[Experiment]] = ()

    def design(self) -> pd.DataFrame:
        """The paper's own trials, run when no table is given."""
        raise InputError(f"{self.name} has no trials of its own. Give it a table.")
