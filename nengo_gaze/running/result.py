"""What a simulation returns, and the folder that stores it."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.errors import InputError, check_count
from nengo_gaze.machine.files import staged
from nengo_gaze.models import Model, find_model
from nengo_gaze.recording import Recording
from nengo_gaze.recording.trial_plot import plot_trial
from nengo_gaze.running.options import read_json
from nengo_gaze.tables import input_rows, read_trials, write_csv

FORMAT_VERSION = 1
"""The version of ``run.json`` and of the ``trials.csv`` beside it."""

FILES = ("trials.csv", "summary.png", "run.json", "recording.npz", "trial.png")


@dataclass(repr=False, eq=False)
class Result:
    """The outcome of `nengo_gaze.simulate`.

    Attributes
    ----------
    model : Model
        The model, with the parameters that were used.
    trials : DataFrame
        One row per simulated trial: the table's columns, ``repeat`` and the outputs.
    info : dict
        How the run was made; the contents of ``run.json``.
    recording : Recording
        The recorded units' time courses. It is empty, and false, if there are none.
    """

    model: Model
    trials: pd.DataFrame
    info: dict[str, Any]
    recording: Recording = field(default_factory=Recording)

    def __post_init__(self) -> None:
        areas = self.info.get("areas", self.model.areas)
        self.recording.areas = {
            unit: areas[unit] for unit in self.recording.values if unit in areas
        }

    def __repr__(self) -> str:
        return f"<Result of {self._headline()}>"

    def _repr_html_(self) -> str:
        return style.html(self.plot(), self._headline(), self.trials.head())

    def plot(self) -> Figure:
        """Summarise the behaviour, beside people's where the table holds theirs."""
        rows = input_rows(self.trials, self.model.inputs)
        figure = self.model.plot(self.trials, rows)
        figure.suptitle(self._headline(), parse_math=False)
        return figure

    def plot_trial(self, trial: int = 0) -> Figure:
        """Plot each recorded unit beside its equation, with its spikes, for one trial."""
        if not self.recording:
            raise InputError('nothing was recorded. Simulate with record=["all"], or name units.')
        check_count("trial", trial, 0, len(self.trials) - 1)
        figure = plot_trial(self.recording, self.model.signals, trial)
        figure.suptitle(f"{self.model.name}, trial {trial}", parse_math=False)
        return figure

    def save(self, folder: str | os.PathLike, force: bool = False) -> None:
        """Write the files of ``nengo-gaze run``. Only ``force`` replaces an earlier result."""
        with staged(Path(folder), FILES, force) as scratch:
            write_csv(self.trials, scratch / "trials.csv")
            self.plot().savefig(scratch / "summary.png")
            (scratch / "run.json").write_text(json.dumps(self.info, indent=2) + "\n", "utf-8")
            if self.recording:
                self.recording.save(scratch / "recording.npz")
                self.plot_trial().savefig(scratch / "trial.png")

    @classmethod
    def load(cls, folder: str | os.PathLike) -> "Result":
        """Open a folder that `save` or ``nengo-gaze run`` wrote."""
        folder = Path(folder)
        info = read_json(folder / "run.json", FORMAT_VERSION)
        kind = find_model(info.get("model", ""))
        model = kind(kind.defaults.updated(info["parameters"]))
        trials = read_trials(folder / "trials.csv", model.inputs, model.outputs)
        stored = folder / "recording.npz"
        return cls(model, trials, info, Recording.load(stored) if stored.exists() else Recording())

    def _headline(self) -> str:
        n_neurons = self.info["n_neurons"]
        how = f"{n_neurons:,} neurons" if n_neurons else "no neurons"
        count, missed = len(self.trials), self.model.unanswered(self.trials)
        trials = f"{count:,} trial{'s' * (count != 1)}"
        return f"{self.model.name} ({how}): {trials}, {missed:,} with no response"
