"""What a backend is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol, Self

import nengo
import numpy as np

from nengo_gaze import noise
from nengo_gaze.errors import InputError
from nengo_gaze.machine import caches
from nengo_gaze.process import Array
from nengo_gaze.recording.tape import Tape

caches.do_without_unwritable()

Progress = Callable[[int], object]
"""Called with the number of trials that have just finished."""


@dataclass(frozen=True)
class Tap:
    """What goes on one tape: some columns of each of several probes, side by side."""

    parts: Sequence[tuple[nengo.Probe, Array]]
    stride: int = 1

    @classmethod
    def whole(cls, probe: nengo.Probe, stride: int = 1) -> Self:
        """All of one probe."""
        return cls([(probe, np.arange(probe.size_in))], stride)

    @property
    def size(self) -> int:
        """The number of columns."""
        return sum(len(columns) for _, columns in self.parts)

    @property
    def is_spikes(self) -> bool:
        """Whether it records neurons rather than a value."""
        return isinstance(self.parts[0][0].obj, nengo.ensemble.Neurons)

    def gather(self, data: Mapping[nengo.Probe, Array]) -> Array:
        """Its columns, from a simulator's data."""
        return np.concatenate([data[probe][..., columns] for probe, columns in self.parts], axis=-1)


@dataclass(frozen=True)
class Rig:
    """A network wired up to run trials.

    Attributes
    ----------
    settings : Node
        A constant, which the backend replaces for each trial.
    report : Node
        Its first output rises above a half when the trial is over.
    taps : mapping of name to Tap
        What to record.
    """

    network: nengo.Network
    settings: nengo.Node
    report: nengo.Node
    taps: Mapping[str, Tap]

    def lif_ensembles(self) -> list[nengo.Ensemble]:
        """Those whose voltages start at random."""
        return [
            ensemble
            for ensemble in self.network.all_ensembles
            if isinstance(ensemble.neuron_type, nengo.LIF)
            and not ensemble.neuron_type.initial_state
        ]

    def start_voltages(self, keys: Array) -> dict[nengo.Ensemble, Array]:
        """(trials, neurons) voltages for each LIF ensemble, so that no two trials spike alike."""
        ensembles = self.lif_ensembles()
        ends = np.cumsum([0] + [ensemble.n_neurons for ensemble in ensembles])
        voltages = noise.uniform(keys, 0, ends[-1], stream=noise.VOLTAGE_STREAM)
        return dict(zip(ensembles, np.split(voltages, ends[1:], axis=1), strict=False))

    def blank_batch(self, trials: "Trials") -> "Batch":
        """Room for the results of ``trials``."""
        return Batch(
            np.zeros((len(trials), self.report.size_out)),
            np.zeros(len(trials), dtype=int),
            {
                name: Tape(len(trials), tap.size, tap.is_spikes, tap.stride)
                for name, tap in self.taps.items()
            },
        )


@dataclass(frozen=True)
class Trials:
    """Trials to run: each one's settings, its most steps, and the key of its noise.

    A trial is over once its report's first number passes ``over_above``.
    """

    settings: Array
    limits: Array
    keys: Array
    over_above: float = 0.5

    def __len__(self) -> int:
        return len(self.limits)

    def __getitem__(self, chosen: slice | Array) -> "Trials":
        return Trials(
            self.settings[chosen], self.limits[chosen], self.keys[chosen], self.over_above
        )


@dataclass(frozen=True)
class Batch:
    """Finished trials: each one's last report, its length in steps, and its traces.

    ``devices`` names what ran them, if the backend has a choice.
    """

    reports: Array
    steps: Array
    traces: dict[str, Tape]
    devices: set[str] = field(default_factory=set)

    def blank_for(self, trials: Trials) -> "Batch":
        """An empty batch of the same kind, with room for ``trials``."""
        n_trials = len(trials)
        return Batch(
            np.zeros((n_trials, self.reports.shape[1]), dtype=self.reports.dtype),
            np.zeros(n_trials, dtype=int),
            {
                name: Tape(n_trials, tape.size, tape.is_spikes, tape.stride)
                for name, tape in self.traces.items()
            },
        )

    def fill(self, place: slice | Array, part: "Batch") -> None:
        """Copy in some of the trials."""
        self.reports[place], self.steps[place] = part.reports, part.steps
        self.devices.update(part.devices)
        for name, tape in part.traces.items():
            self.traces[name].copy_from(tape, np.arange(len(self.steps))[place])


class TrialOverflow(InputError, FloatingPointError):
    """A network's numbers overflowed in the trial that has this key."""

    def __init__(self, trial: str, culprit: str, key: Array) -> None:
        super().__init__(trial, culprit, key)  # all of them, so that it survives pickling
        self.trial, self.culprit, self.key = trial, culprit, key

    def __str__(self) -> str:
        return (
            f"in {self.trial}, {self.culprit} overflowed or is not a number. Look for an "
            "input or a parameter that is far too large, or a loop whose gain is too high."
        )


class Backend(Protocol):
    """Built once, then run for any number of trials."""

    def run(self, trials: Trials, progress: Progress) -> Batch:
        """Run each trial until it is over or reaches its limit."""

    def close(self) -> None:
        """Free what the backend holds."""
