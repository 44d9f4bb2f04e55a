"""What one time step is made of.

Values live in numbered rows, and within a step each row is written once. A `Form`
is a value that has not been computed yet: a weighted sum of rows.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from nengo.builder import Signal

from nengo_gaze.backends.fast.builder.neuron_types import Dynamics
from nengo_gaze.backends.fast.routines.base import Routine
from nengo_gaze.backends.fast.runtime.host import Call, is_batched
from nengo_gaze.process import Array

Form = dict[int, float]
"""Weights by row. Forms are shared, so none is ever changed."""


def combine(terms: Iterable[tuple[float, Form]]) -> Form:
    """The weighted sum of forms."""
    total: Form = {}
    for factor, form in terms:
        if factor:
            for row, weight in form.items():
                total[row] = total.get(row, 0.0) + factor * weight
    return total


def forms_of(rows: Iterable[int], weight: float = 1.0) -> list[Form]:
    """A form for each row."""
    return [{row: weight} for row in rows]


@dataclass
class Sum:
    """Computes a form into its row."""

    row: int
    form: Form


@dataclass
class Delay:
    """Ends a step, by giving the rows that hold state their next values."""

    sources: dict[int, int]
    names: dict[int, str]


@dataclass
class Noise:
    """Fills an even number of rows with standard normal noise."""

    rows: Sequence[int]
    position: int


@dataclass
class Transfer:
    """Moves values between rows and Python. ``kind`` is the kernel's code for the direction."""

    kind: int
    rows: Sequence[int]
    slot: int


@dataclass
class Population:
    """Compiled neurons, whose current is ``bias + encoders @ inputs + currents``.

    State that is not packed lies in ``state_rows``. Random spikes start at ``position`` in a
    trial's noise.
    """

    name: str
    dynamics: Dynamics
    state: Sequence[Signal]
    bias: Array
    inputs: Sequence[int]
    encoders: Array
    currents: Sequence[int]
    outputs: Sequence[int]
    decoders: dict[int, Array] = field(default_factory=dict)
    state_rows: list[int] = field(default_factory=list)
    position: int = 0

    @property
    def size(self) -> int:
        """The number of neurons."""
        return len(self.bias)


@dataclass
class CompiledStep:
    """A step whose state lies in ``slots`` of each trial's ports.

    ``process`` is a `TrialProcess`, or has the same ``compile`` and ``first_state``.
    """

    process: Any
    time: int
    inputs: Sequence[int]
    outputs: Sequence[int]
    slots: slice


Instruction = Sum | Delay | Noise | Transfer | Population | CompiledStep | Routine


@dataclass
class Listing:
    """One time step, before it is laid out for lone trials or for blocks.

    Rows start at zero unless they are in ``initial``, or are among those that are ``held`` at
    values which each trial is given. A trial has ``n_slots`` of ports, and ``n_recorded`` numbers
    are written out as a step ends.
    """

    instructions: Sequence[Instruction | Call]
    initial: Mapping[int, float]
    held: Sequence[int]
    dt: float
    n_slots: int
    n_recorded: int

    def __post_init__(self) -> None:
        self.calls = [each for each in self.instructions if isinstance(each, Call)]
        # Threads would only slow down what runs trial by trial in Python.
        self.is_batched = all(is_batched(call.op) for call in self.calls)
        routines = (each for each in self.instructions if isinstance(each, Routine))
        self.n_learned = sum(len(each.matrix[2]) for each in routines if each.matrix)
