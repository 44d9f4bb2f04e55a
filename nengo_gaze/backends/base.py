"""What a backend is given, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

import nengo
import numpy as np

from nengo_gaze import noise
from nengo_gaze.errors import InputError
from nengo_gaze.machine import caches
from nengo_gaze.process import Array

caches.do_without_unwritable()

Progress = Callable[[int], object]
"""Called with the number of trials that have just finished."""


@dataclass(frozen=True)
class Rig:
    """A network wired up to run trials.

    Attributes
    ----------
    settings : Node
        A constant, which the backend replaces for each trial.
    report : Node
        Its first output rises above a half when the trial is over.
    probes : mapping of name to Probe
        What to record.
    """

    network: nengo.Network
    settings: nengo.Node
    report: nengo.Node
    probes: Mapping[str, nengo.Probe]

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

    def blank_traces(self, n_trials: int, n_steps: int) -> dict[str, Array]:
        """Arrays for the probes: no spikes, and NaN for values."""
        return {
            name: blank_trace(n_trials, n_steps, probe.size_in, is_spikes(probe))
            for name, probe in self.probes.items()
        }

    def blank_batch(self, trials: "Trials") -> "Batch":
        """Room for the results of ``trials``."""
        return Batch(
            np.zeros((len(trials), self.report.size_out)),
            np.zeros(len(trials), dtype=int),
            self.blank_traces(len(trials), trials.limits.max()),
        )


@dataclass(frozen=True)
class Trials:
    """Trials to run: each one's settings, its most steps, and the key of its noise."""

    settings: Array
    limits: Array
    keys: Array

    def __len__(self) -> int:
        return len(self.limits)

    def __getitem__(self, chosen: slice | Array) -> "Trials":
        return Trials(self.settings[chosen], self.limits[chosen], self.keys[chosen])


@dataclass(frozen=True)
class Batch:
    """Finished trials: each one's last report, its length in steps, and its traces."""

    reports: Array
    steps: Array
    traces: dict[str, Array]

    def blank_for(self, trials: Trials) -> "Batch":
        """An empty batch of the same kind, with room for ``trials``."""
        n_trials, n_steps = len(trials), trials.limits.max()
        return Batch(
            np.zeros((n_trials, self.reports.shape[1]), dtype=self.reports.dtype),
            np.zeros(n_trials, dtype=int),
            {
                name: blank_trace(n_trials, n_steps, trace.shape[2], trace.dtype == bool)
                for name, trace in self.traces.items()
            },
        )

    def fill(self, place: slice | Array, part: "Batch") -> None:
        """Copy in some of the trials."""
        self.reports[place], self.steps[place] = part.reports, part.steps
        for name, trace in part.traces.items():
            self.traces[name][place, : trace.shape[1]] = trace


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


def is_spikes(probe: nengo.Probe) -> bool:
    """Whether a probe records neurons rather than a value."""
    return isinstance(probe.obj, nengo.ensemble.Neurons)


def blank_trace(n_trials: int, n_steps: int, size: int, spikes: bool = False) -> Array:
    """A (trials, steps, size) array that reads as "nothing recorded"."""
    shape = (n_trials, n_steps, size)
    return np.zeros(shape, dtype=bool) if spikes else np.full(shape, np.nan, dtype=np.float32)
