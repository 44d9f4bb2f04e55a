"""What a simulation returns, and the folder that stores it."""

import codecs
import json
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.behaviour import looks, paradigms, plots
from nengo_gaze.behaviour.gaze import SACCADES, SAMPLES, fixation_columns
from nengo_gaze.errors import InputError, check_count, option
from nengo_gaze.machine.files import check_file, staged
from nengo_gaze.models import Model
from nengo_gaze.recording import Recording
from nengo_gaze.recording.trial_plot import plot_trial
from nengo_gaze.running import viewing
from nengo_gaze.running.options import read_json
from nengo_gaze.running.physiology import Physiology
from nengo_gaze.running.stored_model import stored_model
from nengo_gaze.tables import input_rows, read_trials, write_csv
from nengo_gaze.tables.columns import Column
from nengo_gaze.tasks import Task
from nengo_gaze.tasks.drawing import plot_times

FORMAT_VERSION = 2
"""The version of ``run.json`` and of the tables beside it. Version 1 has no task or saccades."""

_LONGEST_GAP_MS = 60_000

FILES = ("trials.csv", "summary.png", "run.json", "recording.npz", "trial.png", "gaze-trace.png")


_HEADERS = {
    "fixations": (looks.COLUMNS, fixation_columns(()), (*fixation_columns(()), *viewing.COLUMNS)),
    "saccades": (SACCADES,),
    "gaze": (SAMPLES,),
}
"""The further tables of a result, each with the columns that it may have."""


def table_files(folder: Path) -> dict[str, str]:
    """The file that each further table takes there. A lab's own file of that name is spared."""
    return {name: "simulated-" * _is_taken(folder, name) + f"{name}.csv" for name in _HEADERS}


def files_in(folder: Path) -> tuple[str, ...]:
    """All that a result may write there."""
    return (*FILES, *table_files(folder).values())


def _is_taken(folder: Path, table: str) -> bool:
    ours = [",".join(column.name for column in each).encode() for each in _HEADERS[table]]
    try:
        with (folder / f"{table}.csv").open("rb") as file:
            return file.readline(1000).strip().removeprefix(codecs.BOM_UTF8) not in ours
    except OSError as error:
        return not isinstance(error, FileNotFoundError)


def _empty(columns: Sequence[Column]) -> pd.DataFrame:
    return pd.DataFrame(columns=[each.name for each in columns])


@dataclass(repr=False, eq=False)
class Result(Physiology, viewing.Viewing):
    """What `simulate` returns: the trials, the eye movements and the recording.

    Parameters
    ----------
    model, trials, info, recording, fixations, saccades, gaze
        Its attributes. `simulate` and `load` fill them in.

    Attributes
    ----------
    model : Model
        The model, with the parameters that were used.
    trials : DataFrame
        One row per simulated trial: the table's columns, ``repeat`` and the outputs.
    info : dict
        How the run was made; the contents of ``run.json``.
    recording : Recording
        The recorded units' time courses. If no unit was recorded, it is empty and counts as false.
    fixations : DataFrame
        One row per simulated look: ``trial``, ``fix_num``, ``fixated``, ``onset_ms`` and
        ``fixation_ms``. ``fixated`` is an item, or else the stimulus that gaze landed on, and then
        ``azimuth_deg`` and ``elevation_deg`` follow. It is empty for a model that makes none.
        With pictures the starting look comes first, and ``x_px``, ``y_px`` and ``picture`` follow.
    saccades : DataFrame
        One row per saccade: ``trial``, ``saccade``, ``onset_ms``, ``duration_ms``, the azimuth and
        elevation of its start and end, ``amplitude_deg`` and ``peak_velocity_deg_s``. It is empty
        for a model that moves no eye.
    gaze : DataFrame
        With ``trace=True``, a row for each millisecond: ``trial``, ``time_ms``, ``azimuth_deg`` and
        ``elevation_deg``.

    Examples
    --------
    >>> import pandas as pd
    >>> from nengo_gaze import simulate
    >>> table = pd.DataFrame({"target_azimuth_deg": [30], "target_elevation_deg": [0]})
    >>> result = simulate("eye-head", table, backend="equations", trace=True)
    >>> result.saccades["amplitude_deg"].tolist()
    [30.0]
    >>> figure = result.plot_gaze()
    """

    model: Model
    trials: pd.DataFrame
    info: dict[str, Any]
    recording: Recording = field(default_factory=Recording)
    fixations: pd.DataFrame = field(default_factory=lambda: _empty(looks.COLUMNS))
    saccades: pd.DataFrame = field(default_factory=lambda: _empty(SACCADES))
    gaze: pd.DataFrame = field(default_factory=lambda: _empty(SAMPLES))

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
        """Plot the model's behaviour, beside people's if the table has their responses."""
        if paradigm := self._paradigm():
            figure = paradigm.plot()
        elif self.info.get("pictures"):
            figure = self._plot_viewing()
        elif task := self.task:
            figure = self._plot_task(task)
        else:
            rows = input_rows(self.trials, self.model.inputs)
            figure = self.model.summary(self.trials, rows, self.fixations)
        figure.suptitle(self._headline(), parse_math=False)
        return figure

    def summary(self) -> pd.DataFrame:
        """The usual measures of a stock task, such as the stop-signal reaction time.

        The columns are ``measure``, ``model`` and, if the table holds their saccades, ``observed``.
        It is empty for any other task that has no picture, and for a model that moves no eye.
        """
        if self.info.get("pictures"):
            return self._summary_of_viewing()
        paradigm = self._paradigm()
        return paradigm.summary() if paradigm else pd.DataFrame(columns=["measure", "model"])

    def plot_gaze(self, trial: int = 0) -> Figure:
        """Plot one trial's gaze against time, and its path. It needs a run with ``trace``."""
        if self.gaze.empty:
            raise InputError(f"no gaze was kept. Run again with {option('trace', True)}.")
        check_count("trial", trial, 0, len(self.trials) - 1)
        figure = plots.plot_trace(*(t[t["trial"] == trial] for t in (self.gaze, self.saccades)))
        figure.suptitle(f"{self.model.name}, trial {trial}", parse_math=False)
        return figure

    def plot_main_sequence(self) -> Figure:
        """Plot each saccade's peak velocity and duration against its amplitude."""
        if not self.saccades["amplitude_deg"].count():
            raise InputError(f"{self.model.name} finished no saccade in these trials.")
        figure = plots.plot_main_sequence(self.saccades)
        figure.suptitle(f"{self.model.name}: main sequence", parse_math=False)
        return figure

    def plot_trial(self, trial: int = 0) -> Figure:
        """Plot each recorded unit beside its equation, with its spikes, for one trial."""
        if not self.recording:
            raise InputError('nothing was recorded. Simulate with record=["all"], or name units.')
        check_count("trial", trial, 0, len(self.trials) - 1)
        figure = plot_trial(self.recording, self.model.signals, trial)
        figure.suptitle(f"{self.model.name}, trial {trial}", parse_math=False)
        return figure

    def save(
        self,
        folder: str | os.PathLike,
        force: bool = False,
        more: Mapping[str, Callable[[Path], None] | None] = {},
    ) -> None:
        """Write the files of ``nengo-gaze run``. Only ``force`` replaces an earlier result.

        ``more`` maps the name of each further file to a function that writes it. None in place of a
        function removes any earlier file of that name.
        """
        tables = table_files(Path(folder))
        with staged(Path(folder), (*FILES, *tables.values(), *more), force) as scratch:
            for name, write in more.items():
                if write:
                    write(scratch / name)
            write_csv(self.trials, scratch / "trials.csv")
            self.plot().savefig(scratch / "summary.png")
            (scratch / "run.json").write_text(json.dumps(self.info, indent=2) + "\n", "utf-8")
            for name, file in tables.items():
                if len(getattr(self, name)):
                    write_csv(getattr(self, name), scratch / file)
            if len(self.gaze):
                self.plot_gaze().savefig(scratch / "gaze-trace.png")
            if self.recording:
                self.recording.save(scratch / "recording.npz")
                self.plot_trial().savefig(scratch / "trial.png")

    def movie(self, path: str | os.PathLike, trial: int = 0, force: bool = False) -> None:
        """Write one trial as a GIF: the display with the eye on it, the map, and spikes.

        It shows what the run kept, and an `InputRemark` says how to get the rest.
        Only ``force`` replaces a file.
        """
        from nengo_gaze.running.movie import write_movie  # few runs need its drawing code

        write_movie(self, path, trial, force)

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
        check_count(option("gap_ms"), gap_ms, 0, _LONGEST_GAP_MS)
        path = Path(path).expanduser()
        if not self.recording:
            raise InputError(f"nothing was recorded. Run again with {option('record', 'UNIT')}.")
        if path.suffix != ".nwb" or path.is_dir():
            raise InputError(f"{path} must be a file whose name ends in .nwb.")
        check_file(path, force)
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

        A result from your own model class opens even if that class has not been imported.
        """
        folder = Path(folder)
        info = read_json(folder / "run.json", FORMAT_VERSION)
        if not (isinstance(info.get("model"), str) and isinstance(info.get("parameters"), dict)):
            raise InputError(f"{folder / 'run.json'} was not written by run.")
        stored = folder / "recording.npz"
        recording = Recording.load(stored) if stored.exists() else Recording()
        model = stored_model(info, recording)
        trials = read_trials(folder / "trials.csv", model.inputs, model.outputs)
        looked = fixation_columns(info["stimuli"]) if "stimuli" in info else model.look_columns
        columns = {"fixations": (*looked, *viewing.COLUMNS), "saccades": SACCADES, "gaze": SAMPLES}
        tables = {
            name: read_trials(folder / file, columns[name], ())
            for name, file in table_files(folder).items()
            if (folder / file).exists()
        }
        return cls(model, trials, info, recording, **tables)

    def _paradigm(self) -> paradigms.Analysis | None:
        return paradigms.analysis(task, self.trials, self.saccades) if (task := self.task) else None

    def _plot_task(self, task: Task) -> Figure:
        """The task, the reaction times, and where the eye went or else the first output."""
        height = max(3.3, 1.2 + 0.3 * len(task.timed))
        figure, (stimuli, times, last) = style.panels(1, 3, size=(4.0, height))
        plot_times(stimuli, task.parts, task.end_ms, {})
        names = [column.name for column in self.model.outputs]
        timed = "rt_ms" if "rt_ms" in names else names[-1]
        plots.plot_histogram(times, self.trials[timed], self.trials.get(f"observed_{timed}"))
        if len(self.saccades):
            plots.plot_landings(last, self.saccades)
        else:
            plots.plot_histogram(last, self.trials[names[0]])
        return figure

    def _headline(self) -> str:
        n_neurons = self.info["n_neurons"]
        how = f"{n_neurons:,} neurons" if n_neurons else "no neurons"
        count, missed = len(self.trials), self.model.unanswered(self.trials)
        trials = f"{count:,} trial{'s' * (count != 1)}"
        return f"{self.model.name} ({how}): {trials}, {missed:,} with no response"
