"""What a model must provide in order to run trials."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar, Self

import nengo
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nengo_gaze.behaviour.responses import Stopwatch
from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.models.deadline import DEADLINE, in_time
from nengo_gaze.models.parts.fit_plan import FitPlan
from nengo_gaze.models.parts.neurons import Neurons
from nengo_gaze.models.parts.paper import Paper
from nengo_gaze.models.parts.reading import Reading
from nengo_gaze.models.parts.reporting import Reporting
from nengo_gaze.models.parts.training import TrainingPlan
from nengo_gaze.parameters import Parameters
from nengo_gaze.process import Array, BatchProcess, Channels
from nengo_gaze.steps.process import Steady
from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tasks import Task


class Model(Reading, Reporting, Neurons, Paper, ABC):
    """A subject that `simulate` can run: its neurons, and the same without neurons.

    A trial flows through the same stages on every backend::

        row -> settings -> world -> network or equations -> observer -> outcomes

    A subclass names its columns, and gives `network` and `equations`. Every other stage has a
    default. The network takes the leading channels of the world's output, and the observer sees
    the world's output followed by the network's. A channel in the wrong place is an error.

    The base classes have further things that you can override: `Reading` for unusual tables,
    `Reporting` for its plot, `Neurons` for what an electrode finds, and `Paper` for its design and
    claims.

    Parameters
    ----------
    params : Parameters, optional
        Without them, the ``defaults``.

    Attributes
    ----------
    name, title, citation : str
    defaults : Parameters
    presets : mapping
        Named sets of changes to the defaults.
    inputs, outputs : sequence of Column
        With `DEADLINE` among the inputs, a late ``rt_ms`` empties a trial's outputs.
    lead_in : float
        Seconds for which neurons settle before time zero.
    time_limit : float
        Seconds after time zero at which a trial is stopped; see `time_limits`.
    user_task : Task or None
        The user's task, if `with_task` gave it one.
    fit_plan : FitPlan subclass or None
        Which parameters ``fit`` estimates, and which measures it matches.
    training_plan : TrainingPlan or None
        How ``train`` teaches it. ``school`` is another name for it.

    Examples
    --------
    >>> import nengo, pandas as pd
    >>> from nengo_gaze import Channels, Model, TrialProcess, simulate, units
    >>> from nengo_gaze.tables import Column
    >>> class Rise(TrialProcess):
    ...     def step(self, t, x, state, out, dt):
    ...         out.go = t * x.rate > 0.5
    >>> class RiseModel(Model):
    ...     name = "rise"
    ...     inputs, outputs = [Column("rate", "per second")], [Column("rt_ms", "to threshold")]
    ...
    ...     def equations(self):
    ...         return Rise(Channels(rate=1), Channels(go=1))
    ...
    ...     def network(self, seed):
    ...         with nengo.Network(seed=seed) as network:
    ...             rise, go = units.Accumulator(), units.Threshold(0.5)
    ...             nengo.Connection(rise.output, go.input)
    ...         network.input, network.output, network.units = rise.input, go.output, {"GO": go}
    ...         return network
    >>> result = simulate(RiseModel, pd.DataFrame({"rate": [3, 6]}), backend="equations")
    >>> result.trials["rt_ms"].tolist()
    [167.0, 84.0]
    """

    name: ClassVar[str]
    title: ClassVar[str] = ""
    citation: ClassVar[str] = ""
    defaults: ClassVar[Parameters] = Parameters()
    presets: ClassVar[Mapping[str, Mapping[str, Any]]] = {}
    inputs: ClassVar[Sequence[Column]]
    outputs: ClassVar[Sequence[Column]]
    lead_in: ClassVar[float] = 0.0
    time_limit: ClassVar[float] = 2.0
    fit_plan: ClassVar[type[FitPlan] | None] = None
    training_plan: ClassVar[TrainingPlan | None] = None
    school: ClassVar[TrainingPlan | None] = None

    user_task: Task | None = None

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        for name in {"training_plan", "school"} & vars(cls).keys():
            cls.training_plan = cls.school = vars(cls)[name]

    def __init__(self, params: Any = None) -> None:
        self.params: Any = self.defaults if params is None else params

    @abstractmethod
    def network(self, seed: int) -> nengo.Network:
        """The spiking network, with ``input`` and ``output`` nodes.

        Its ``units`` attribute maps each name in `signals` to a network with an
        ``output``, or to a node. Those with neurons can be lesioned.
        """

    @abstractmethod
    def equations(self) -> BatchProcess:
        """The network's input and output without neurons, with each signal in its state."""

    def with_task(self, task: Task) -> Self:
        """A copy that runs this task in place of its paper's. See `TaskModel`."""
        raise InputError(
            f"{self.name} cannot sense the {task.parts[0].title}: this model runs only its own "
            "task, from its own columns. Leave the task out, or choose a model such as colliculus."
        )

    def faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        """Checks that span several columns. ``rows`` has every input as floats, with defaults."""
        return ()

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array | Mapping[str, ArrayLike]:
        """The world's constant input for each trial: by channel, or as a (trials, size) array.

        By default each channel is the column of that name, and ``key`` is the key of the noise.
        """
        given = {**{name: rows[name] for name in rows}, "key": keys}
        wanted = _named(self.world(), "inputs", "settings").sizes
        return {name: given[name] for name in wanted if name in given}

    def time_limits(self, rows: pd.DataFrame) -> Array:
        """Seconds after time zero at which each trial is stopped, finished or not."""
        return np.full(len(rows), self.time_limit)

    def world(self) -> BatchProcess:
        """Turns settings into stimuli and noise. By default it holds them for the whole trial."""
        return Steady(_named(self.equations(), "inputs", "world"))

    def observer(self) -> BatchProcess:
        """Reads behaviour into a report, whose first number is 1 once the trial is over.

        By default it waits for the output channel ``go`` to pass a half, and reports ``rt_ms``.
        """
        response = _named(self.equations(), "outputs", "observer")
        if response.sizes.get("go") != 1:
            raise InputError(f"{self.name} has no output channel go, so give it an observer().")
        return Stopwatch(self.world().default_size_out, response, self.lead_in)

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        """Each output column as numbers, NaN where empty, from each trial's last report.

        By default it is the report's channel of that name, in the trials that finished within their
        time limit.
        """
        report = _named(self.observer(), "outputs", "outcomes")
        for name in (column.name for column in self.outputs if column.name not in report.sizes):
            raise InputError(
                f"{self.name}'s observer: {unknown_name('channel', name, report.sizes)}"
            )
        is_over = reports[:, 0] > 0.5
        return {c.name: np.where(is_over, reports[:, report[c.name]], np.nan) for c in self.outputs}

    def responses(self, rows: pd.DataFrame, reports: Array) -> pd.DataFrame:
        """The `outcomes` as a table of numbers, without those that came after the deadline."""
        outcomes = self.outcomes(rows, reports)
        numbers = {c.name: np.asarray(outcomes[c.name], dtype=float) for c in self.outputs}
        table = pd.DataFrame(numbers, pd.RangeIndex(len(rows)))
        return in_time(rows, table) if DEADLINE in self.inputs else table


def _named(stage: BatchProcess, side: str, method: str) -> Channels:
    if not isinstance(channels := getattr(stage, f"{side[:-1]}_channels", None), Channels):
        raise InputError(f"the {side} of {stage} are not Channels, so the model needs {method}().")
    return channels
