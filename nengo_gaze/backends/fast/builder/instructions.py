"""What one time step is made of.

Values live in numbered rows, and within a step each row is written once. A `Form`
is a value that has not been computed yet: a weighted sum of rows.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from nengo.builder import Signal

from nengo_gaze.backends.fast.routines.base import Routine
from nengo_gaze.backends.fast.runtime.neurons import Dynamics
from nengo_gaze.process import Array
from nengo_gaze.steps import TrialProcess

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
    """Computes forms into their rows, in order."""

    forms: dict[int, Form]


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
    """Compiled neurons, whose current is ``bias + encoders @ inputs + currents``."""

    name: str
    dynamics: Dynamics
    state: Sequence[Signal]
    bias: Array
    inputs: Sequence[int]
    encoders: Array
    currents: Sequence[int]
    outputs: Sequence[int]
    decoders: dict[int, Array] = field(default_factory=dict)
    step: Routine | None = None


@dataclass
class CompiledStep:
    """A `TrialProcess`, whose state lies in ``slots`` of each trial's ports."""

    process: TrialProcess
    time: int
    inputs: Sequence[int]
    outputs: Sequence[int]
    slots: slice


Instruction = Sum | Delay | Noise | Transfer | Population | CompiledStep | Routine
