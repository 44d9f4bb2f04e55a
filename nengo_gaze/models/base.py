"""What a model must provide in order to be simulated, lesioned, recorded and reproduced."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar

import nengo
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nengo_gaze.models.deadline import DEADLINE, in_time
from nengo_gaze.models.looks import COLUMNS as LOOK_COLUMNS
from nengo_gaze.models.parts.claims import Experiment
from nengo_gaze.models.parts.fit_plan import FitPlan
from nengo_gaze.models.parts.lifelike import Lifelike
from nengo_gaze.models.parts.reading import Reading
from nengo_gaze.models.parts.sites import Sites
from nengo_gaze.models.parts.training import TrainingPlan
from nengo_gaze.parameters import Parameters
from nengo_gaze.process import Array, BatchProcess
from nengo_gaze.tables.columns import Column, Fault


class Model(Reading, ABC):
    """A model and its task. An instance holds one set of parameters.

    A trial flows through the same stages on every backend::

        row -> settings -> world -> network or equations -> observer -> outcomes

    World, equations and observer are each a `TrialProcess`, or a `BatchProcess` in NumPy.
    The network takes the leading channels of the world's output; any further ones
    are for the observer, which sees the world's output followed by the network's.

    Attributes
    ----------
    name, title, citation : str
    defaults : Parameters
    inputs, outputs : sequence of Column
        With `DEADLINE` among the inputs, a late ``rt_ms`` empties a trial's outputs.
    signals : mapping
        For each thing that can be recorded, a label with its unit for each dimension.
    areas : mapping
        The brain area of each unit to which the paper assigns one.
    sites : mapping
        The `Sites` of each unit for which those that follow from its `signals` will not do.
    lifelike : Lifelike
        The rates and numbers of its cells under lifelike firing.
    positions : mapping
        For ``"eye"`` and ``"hand"``, the signal that begins with its position, and in what unit.
    experiments : sequence of callables
        What ``reproduce`` runs.
    cell_experiments : sequence of callables
        Those that record or stimulate cells, which it leaves out on the equations.
    fit_plan : FitPlan subclass or None
        What ``fit`` moves and matches.
    school : TrainingPlan or None
        How ``train`` teaches it.
    lead_in : float
        Seconds for which neurons settle before the table's time zero.
    design_repeats : int
        Trials per row of `design`.
    look_columns : sequence of Column
        Those of `looks`.
    scale : float
        How many times its usual range the network represents; see `scales`.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    citation: ClassVar[str]
    defaults: ClassVar[Parameters]
    inputs: ClassVar[Sequence[Column]]
    outputs: ClassVar[Sequence[Column]]
    signals: ClassVar[Mapping[str, Sequence[str]]] = {}
    areas: ClassVar[Mapping[str, str]] = {}
    sites: ClassVar[Mapping[str, Sites]] = {}
    lifelike: ClassVar[Lifelike] = Lifelike()
    positions: ClassVar[Mapping[str, tuple[str, str]]] = {}
    experiments: ClassVar[Sequence[Experiment]] = ()
    cell_experiments: ClassVar[Sequence[Experiment]] = ()
    fit_plan: ClassVar[type[FitPlan] | None] = None
    school: ClassVar[TrainingPlan | None] = None
    lead_in: ClassVar[float] = 0.0
    design_repeats: ClassVar[int] = 1

    look_columns: ClassVar[Sequence[Column]] = LOOK_COLUMNS

    scale: float = 1.0

    def __init__(self, params: Any = None) -> None:
        self.params: Any = self.defaults if params is None else params

    @abstractmethod
    def design(self) -> pd.DataFrame:
        """The paper's own trials, run when no table is given."""

    def faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        """The rules that span columns. ``rows`` has every input as floats, defaults filled in."""
        return ()

    def scales(self, rows: pd.DataFrame) -> Array:
        """The `scale` that each row needs, if the inputs have no fixed range.

        A network is built for each distinct scale, so give few, such as powers of two.
        Choosing by row, and not by table, keeps a trial independent of the other rows.
        """
        return np.ones(len(rows))

    @abstractmethod
    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        """The world's constant input for each trial, from its row and its noise key."""

    @abstractmethod
    def time_limits(self, rows: pd.DataFrame) -> Array:
        """Seconds after time zero at which each trial is stopped, finished or not."""

    @abstractmethod
    def world(self) -> BatchProcess:
        """Turns settings into stimuli and noise."""

    @abstractmethod
    def network(self, seed: int) -> nengo.Network:
        """The spiking network, with ``input`` and ``output`` nodes.

        Its ``units`` attribute maps each name in `signals` to a network with an
        ``output``, or to a node. Those with neurons can be lesioned.
        """

    @abstractmethod
    def equations(self) -> BatchProcess:
        """The network's input and output without neurons, with each signal in its state."""

    @abstractmethod
    def observer(self) -> BatchProcess:
        """Reads behaviour into a report, whose first number is 1 once the trial is over."""

    @abstractmethod
    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        """Each output column as numbers, NaN where empty, from each trial's last report."""

    def responses(self, rows: pd.DataFrame, reports: Array) -> pd.DataFrame:
        """The `outcomes` as a table of numbers, without those that came after the deadline."""
        outcomes = self.outcomes(rows, reports)
        numbers = {c.name: np.asarray(outcomes[c.name], dtype=float) for c in self.outputs}
        table = pd.DataFrame(numbers, pd.RangeIndex(len(rows)))
        return in_time(rows, table) if DEADLINE in self.inputs else table

    def looks(self, settings: Array, reports: Array) -> pd.DataFrame | None:
        """A row for each simulated look, made by `models.looks`, if the model has any."""
        return None

    def sites_of(self, unit: str) -> Sites:
        """Where in a unit an electrode or a lesion can be aimed."""
        return self.sites.get(unit) or Sites.of_labels(self.signals[unit])

    def response_times(self, trials: pd.DataFrame) -> pd.Series | None:
        """When each response came on the recording's clock, in ms. None means as the trial ends."""
        return trials["rt_ms"] if any(c.name == "rt_ms" for c in self.outputs) else None

    def unanswered(self, trials: pd.DataFrame) -> int:
        """How many trials had no response in time."""
        return int(trials[[column.name for column in self.outputs]].isna().all(axis=1).sum())

    @abstractmethod
    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        """Summarise behaviour. ``rows`` has each trial's inputs, as in `faults`."""

    def summary(self, trials: pd.DataFrame, rows: pd.DataFrame, fixations: pd.DataFrame) -> Figure:
        """The `plot`, for a model that may also draw its looks."""
        return self.plot(trials, rows)
