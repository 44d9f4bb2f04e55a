"""What a simulation returns, and the folder that stores it."""

import codecs
import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.errors import InputError, check_count
from nengo_gaze.machine.files import staged
from nengo_gaze.models import Model, looks
from nengo_gaze.recording import Recording
from nengo_gaze.recording.trial_plot import plot_trial
from nengo_gaze.running.options import read_json
from nengo_gaze.running.physiology import Physiology
from nengo_gaze.running.stored_model import stored_model
from nengo_gaze.tables import input_rows, read_trials, write_csv

FORMAT_VERSION = 1
"""The version of ``run.json`` and of the ``trials.csv`` beside it."""

_LONGEST_GAP_MS = 60_000

FILES = ("trials.csv", "summary.png", "run.json", "recording.npz", "trial.png")


def files_in(folder: Path) -> tuple[str, ...]:
    """Those that a result takes there. The last is for its looks, and spares a lab's own file."""
    header = ",".join(column.name for column in looks.COLUMNS).encode()
    try:
        with (folder / "fixations.csv").open("rb") as file:
            is_taken = file.readline(1000).strip().removeprefix(codecs.BOM_UTF8) != header
    except OSError as error:
        is_taken = not isinstance(error, FileNotFoundError)
    return (*FILES, "simulated-fixations.csv" if is_taken else "fixations.csv")


def _no_looks() -> pd.DataFrame:
    return pd.DataFrame(columns=[column.name for column in looks.COLUMNS])


@dataclass(repr=False, eq=False)
class Result(Physiology):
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
    fixations : DataFrame
        One row per simulated look: ``trial``, ``fix_num``, ``fixated``, ``onset_ms`` and
        ``fixation_ms``. It is empty for a model that makes none.
    """

    model: Model
    trials: pd.DataFrame
    info: dict[str, Any]
    recording: Recording = field(default_factory=Recording)
    fixations: pd.DataFrame = field(default_factory=_no_looks)

    def __post_init__(self) -> None:
        areas = self.info.get("areas", self.model.areas)
        self.recording.areas = {
            unit: areas[unit] for unit in self.recording.values if unit in areas
        }

    def __repr__(self) -> str:
        return f"<Result of {self._headline()}>"

    def _repr_html_(self) -> str:
        remarks = [pd.DataFrame({"remark": self.remarks})] if self.remarks else []
        return style.html(self.plot(), self._headline(), self.trials.head(), *remarks)

    @property
    def remarks(self) -> list[str]:
        """How the table was read, what was not read, and which defaults were used."""
        return list(self.info.get("remarks", ()))

    def plot(self) -> Figure:
        """Summarise the behaviour, beside people's where the table holds theirs."""
        rows = input_rows(self.trials, self.model.inputs)
        figure = self.model.summary(self.trials, rows, self.fixations)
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
        files = files_in(Path(folder))
        with staged(Path(folder), files, force) as scratch:
            write_csv(self.trials, scratch / "trials.csv")
            self.plot().savefig(scratch / "summary.png")
            (scratch / "run.json").write_text(json.dumps(self.info, indent=2) + "\n", "utf-8")
            if len(self.fixations):
                write_csv(self.fixations, scratch / files[-1])
            if self.recording:
                self.recording.save(scratch / "recording.npz")
                self.plot_trial().savefig(scratch / "trial.png")

    def to_nwb(
        self,
        path: str | os.PathLike,
        force: bool = False,
        experimenter: str | Sequence[str] = (),
        institution: str = "",
        gap_ms: int = 0,
    ) -> None:
        """Write the trials and the recording as NWB. Only ``force`` replaces a file.

        Trials follow one another on one clock, with ``gap_ms`` of unobserved time between them.
        """
        check_count("--gap-ms", gap_ms, 0, _LONGEST_GAP_MS)
        path = Path(path).expanduser()
        if not self.recording:
            raise InputError("nothing was recorded. Run again with --record UNIT.")
        if path.suffix != ".nwb" or path.is_dir():
            raise InputError(f"{path} must be a file whose name ends in .nwb.")
        if path.exists() and not force:
            raise InputError(f"{path} exists. Choose another name, or use --force to replace it.")
        try:
            from nengo_gaze.running import nwb
        except ImportError as error:
            raise InputError(f'NWB needs {error.name}: pip install "nengo_gaze[nwb]"') from None
        people = [experimenter] if isinstance(experimenter, str) else experimenter
        with staged(path.parent, [path.name], force) as scratch:
            nwb.write(self, scratch / path.name, people, institution, gap_ms)

    @classmethod
    def load(cls, folder: str | os.PathLike) -> "Result":
        """Open a folder that `save` or ``nengo-gaze run`` wrote.

        The result of your own class opens whether or not that class is defined here.
        """
        folder = Path(folder)
        info = read_json(folder / "run.json", FORMAT_VERSION)
        if not (isinstance(info.get("model"), str) and isinstance(info.get("parameters"), dict)):
            raise InputError(f"{folder / 'run.json'} was not written by run.")
        stored, looked = folder / "recording.npz", folder / files_in(folder)[-1]
        recording = Recording.load(stored) if stored.exists() else Recording()
        model = stored_model(info, recording)
        trials = read_trials(folder / "trials.csv", model.inputs, model.outputs)
        fixations = read_trials(looked, model.look_columns, ()) if looked.exists() else _no_looks()
        return cls(model, trials, info, recording, fixations)

    def _headline(self) -> str:
        n_neurons = self.info["n_neurons"]
        how = f"{n_neurons:,} neurons" if n_neurons else "no neurons"
        count, missed = len(self.trials), self.model.unanswered(self.trials)
        trials = f"{count:,} trial{'s' * (count != 1)}"
        return f"{self.model.name} ({how}): {trials}, {missed:,} with no response"
