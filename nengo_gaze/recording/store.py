"""Time courses kept from a run."""

import dataclasses
from collections.abc import Iterator, Mapping, MutableMapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.process import Array
from nengo_gaze.recording import archive
from nengo_gaze.recording.tape import Tape

FORMAT_VERSION = archive.FORMAT_VERSION


class Traces(MutableMapping[str, Array]):
    """A (trials, steps, size) array for each unit, made from its tape when it is first read."""

    def __init__(self, source: Mapping[str, Any], n_steps: int) -> None:
        self.tapes: dict[str, Tape] = {}
        self._dense: dict[str, Array] = {}
        self._n_steps = n_steps
        for unit, trace in (source.tapes if isinstance(source, Traces) else source).items():
            self[unit] = trace

    def __getitem__(self, unit: str) -> Array:
        if unit not in self._dense:
            self._dense[unit] = self.tapes[unit].dense(self._n_steps or None)
        return self._dense[unit]

    def __setitem__(self, unit: str, trace: Array | Tape) -> None:
        self._dense.pop(unit, None)
        self.tapes[unit] = trace if isinstance(trace, Tape) else Tape.of(trace)

    def __delitem__(self, unit: str) -> None:
        del self.tapes[unit]
        self._dense.pop(unit, None)

    def __contains__(self, unit: object) -> bool:
        return unit in self.tapes

    def __iter__(self) -> Iterator[str]:
        return iter(self.tapes)

    def __len__(self) -> int:
        return len(self.tapes)

    def __repr__(self) -> str:
        return f"<Traces of {', '.join(self) or 'nothing'}>"


@dataclass
class Recording:
    """What the recorded units did. ``recording["GOAL"]`` is short for ``values["GOAL"]``.

    The first two axes of each array are the trial and the step. After a trial's end its values
    are NaN and it has no spikes. An array is made when it is first read; `trial` needs less memory.

    Attributes
    ----------
    time_ms : (steps,) array
        On the table's clock, so negative while the neurons settle.
    values : mapping of (trials, steps, dimensions) arrays
        Each unit's decoded value.
    equations : mapping of (trials, steps, dimensions) arrays
        The same quantity from the model's equations, on the same trials.
    spikes : mapping of (trials, steps, cells) boolean arrays
    areas : dict of str
        The brain area of each recorded unit that has one. It is stored in ``run.json``.
    cells : dict of DataFrame
        For each column of a unit's spikes: the ``cell``, its ``site``, and as ``place`` the
        dimension of the value that it prefers, or -1.
    """

    time_ms: Array = field(default_factory=lambda: np.zeros(0))
    values: Any = field(default_factory=dict)
    equations: Any = field(default_factory=dict)
    spikes: Any = field(default_factory=dict)
    areas: dict[str, str] = field(default_factory=dict)
    cells: dict[str, pd.DataFrame] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.values, self.equations, self.spikes = (
            Traces(group, len(self.time_ms)) for group in self._groups()
        )
        for unit, tape in self.spikes.tapes.items():
            unknown = pd.DataFrame({"cell": np.arange(tape.size), "site": "", "place": -1})
            self.cells.setdefault(unit, unknown)

    def __bool__(self) -> bool:
        return bool(self.values)

    def __getitem__(self, unit: str) -> Array:
        return self.values[{name.lower(): name for name in self.values}.get(unit.lower(), unit)]

    def trial(self, trial: int) -> "Recording":
        """The recording of one trial, which is then trial 0."""
        values, equations, spikes = (
            {unit: tape.only(trial) for unit, tape in group.tapes.items()}
            for group in self._groups()
        )
        n_steps = max(tape.steps[0] for tape in [*values.values(), *equations.values()])
        return dataclasses.replace(
            self, time_ms=self.time_ms[:n_steps], values=values, equations=equations, spikes=spikes
        )

    def save(self, path: Path) -> None:
        """Write a NumPy archive."""
        archive.write(path, self.time_ms, [group.tapes for group in self._groups()], self.cells)

    @classmethod
    def load(cls, path: Path) -> "Recording":
        """Read what `save` wrote, in this release or an earlier one."""
        time_ms, (values, equations, spikes), cells = archive.read(path)
        return cls(time_ms, values, equations, spikes, cells=cells)

    def _groups(self) -> tuple[Any, Any, Any]:
        return self.values, self.equations, self.spikes
