"""Rows in, rows out: run a table of trials through a model."""

import copy
import dataclasses
import logging
import platform
import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from tqdm import tqdm

from nengo_gaze import noise
from nengo_gaze.backends import BACKENDS, DEFAULT_BACKEND, DEVICE_LOG
from nengo_gaze.backends.base import Backend, Batch, Progress, Rig, TrialOverflow, Trials
from nengo_gaze.errors import InputError, check_count, option
from nengo_gaze.machine import disk, memory, signals, waiting
from nengo_gaze.models import Model, find_model, lineage
from nengo_gaze.models.remarks import table_remarks, warn_of
from nengo_gaze.process import DT, Array
from nengo_gaze.recording import Recording
from nengo_gaze.running import tracking
from nengo_gaze.running.building import build_backend, build_equations
from nengo_gaze.running.interventions import electrodes
from nengo_gaze.running.options import REGULAR, Options, ParamsLike, read_params, unit_named
from nengo_gaze.running.result import FORMAT_VERSION, Result
from nengo_gaze.running.stages import TRACE, joined_settings
from nengo_gaze.running.stored_model import description
from nengo_gaze.running.subject import make_model, read_table
from nengo_gaze.running.wiring import spikes_of, wire
from nengo_gaze.tables.entries.parsing import typed
from nengo_gaze.tables.opening import TableLike, selection
from nengo_gaze.tables.where import WhereLike
from nengo_gaze.tasks import TaskLike, find_task
from nengo_gaze.version import __version__

MAX_TRIALS = 10_000_000
_OUTPUT_DECIMALS = 6
_SHORTEST_TRIAL_STEPS, _PACKED = 100, 10


@signals.orderly()
def simulate(
    model: str | type[Model],
    table: TableLike | None = None,
    *,
    repeats: int | None = None,
    seed: int = 0,
    network_seed: int = 0,
    backend: str = DEFAULT_BACKEND,
    params: ParamsLike | None = None,
    neurons: float = 1.0,
    lesion: Mapping[str, float] | None = None,
    record: str | Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    where: WhereLike | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    electrode: Mapping[str, str] | None = None,
    firing: str = REGULAR,
    record_cells: int | None = None,
    record_after: float = 0.0,
    record_step: int = 1,
    task: TaskLike | None = None,
    trace: bool = False,
    scale_connection: Mapping[str, float] | None = None,
    preset: str | None = None,
) -> Result:
    """Run each row of a table through a model, and return the trials as a `Result`.

    Parameters
    ----------
    model : str or Model subclass
        Such as ``"audiovisual"``.
    table : DataFrame, path or list, optional
        The trials: a file, a folder, or several of those. Without it, the paper's design.
    repeats : int, optional
        Simulated trials per row; 1 with a table.
    seed : int
        Seeds the trials' noise.
    network_seed : int
        Seeds the neurons: one simulated individual.
    backend : str
        A simulator for the spiking network, or ``"equations"`` for no neurons.
    params : mapping or path, optional
        Changes to the model's parameters, or a JSON file of them.
    neurons : float
        Scales the size of every ensemble.
    lesion : mapping, optional
        The share of neurons to silence, by ``"UNIT"`` or ``"UNIT:SITE"``.
    record : sequence of str, optional
        Units whose value and spikes are kept, or ``"all"``.
    columns : mapping, optional
        The table's own name for any of our columns.
    where : str, sequence of str or mapping, optional
        The rows to keep, as in ``"block=1,2"``, ``"subject!=p3"`` or ``{"block": [1, 2]}``.
    scheduler : str, optional
        The address of a Dask scheduler to spread the trials over, or ``"local"`` to
        start a cluster on this machine. The trials are the same with or without it.
    progress : bool
        Show a progress bar.
    electrode : mapping, optional
        Where each electrode is, as in ``{"stim": "RDV:left"}``. The table's columns
        ``stim_current``, ``stim_onset_ms`` and ``stim_duration_ms`` then drive it.
    firing : str
        ``"regular"``, or ``"lifelike"`` for irregular cells at recorded rates.
    record_cells : int, optional
        Keep the spikes of only this many of each recorded unit's cells.
    record_after : float
        Milliseconds for which to go on recording once a trial is over.
    record_step : int
        Milliseconds between the recorded values that are kept. Every spike is kept.
    task : Task, str or path, optional
        A `Task`, the name of a stock task, or a TOML file. Without it, the model runs the task
        of its paper.
    trace : bool
        Keep gaze at every millisecond, as ``result.gaze``.
    scale_connection : mapping, optional
        A factor for the connections from one unit to another, as in ``{"PAUSE:BURST": 0.5}``.
    preset : str, optional
        A named set of parameters, such as ``"monkey"``. ``params`` override it.

    Returns
    -------
    Result
        Its ``trials`` has the table's columns and the model's outputs. It also has the saccades,
        the fixations and the recording, and can plot and save them.

    Raises
    ------
    InputError
        Before anything is simulated, if the table or an argument cannot be used, or
        the trials would not fit in memory.

    Examples
    --------
    >>> import pandas as pd
    >>> from nengo_gaze import simulate
    >>> table = pd.DataFrame({"target_azimuth_deg": [-10, 15]})
    >>> result = simulate("colliculus", table, task="prosaccade", backend="equations")
    >>> result.saccades["end_azimuth_deg"].round().tolist()
    [-10.0, 15.0]
    """
    kind = find_model(model)
    options = Options(
        backend=backend,
        seed=seed,
        network_seed=network_seed,
        params=read_params(params, kind, preset),
        neurons=neurons,
        lesion=lesion or {},
        record=(record,) if isinstance(record, str) else tuple(record or ()),
        scheduler=scheduler,
        progress=progress,
        electrode=electrode or {},
        firing=firing,
        record_cells=record_cells,
        record_after=record_after,
        record_step=record_step,
        task=None if task is None else find_task(task),
        trace=trace,
        scale_connection=scale_connection or {},
    )
    simulation, table = Simulation.for_table(kind, options, table, columns)
    with simulation:
        result = simulation.run(table, repeats, columns, where=where)
    warn_of(result.remarks)
    return result


class Simulation:
    """A model on a backend. It is built on first use, and then serves any number of tables."""

    def __init__(self, kind: type[Model], options: Options) -> None:
        self.model = make_model(kind, options)
        self._tracker = tracking.tracker_of(self.model, options)
        signals = self.model.signals
        record = [
            unit
            for name in options.record
            for unit in (
                signals if name == "all" else [unit_named(name, signals, option("record"))]
            )
        ]
        self.options = dataclasses.replace(options, record=tuple(dict.fromkeys(record)))
        self._rig: Rig | None
        self._rig, self._units, self._cells = (
            wire(self.model, self.options) if options.spiking else (None, {}, {})
        )
        self._backends: dict[float, Backend] = {}
        self._build_seconds = 0.0

    @classmethod
    def for_table(
        cls,
        kind: type[Model],
        options: Options,
        table: TableLike | None,
        columns: Mapping[str, str] | None,
    ) -> tuple[Self, TableLike | None]:
        """A simulation with room for a table's items, and the table, which may now be open."""
        if table is None:
            return cls(kind, options), None
        table, n_items = kind.survey(selection(table, None), columns or {})
        return cls(kind, dataclasses.replace(options, n_items=n_items)), table

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        for backend in self._backends.values():
            backend.close()

    def run(
        self,
        table: TableLike | None = None,
        repeats: int | None = None,
        columns: Mapping[str, str] | None = None,
        *,
        where: WhereLike | None = None,
        bound_for: Path | None = None,
    ) -> Result:
        """Check the table, and simulate it. The arguments are those of `simulate`.

        ``bound_for`` is a folder that the result will be saved in, and that must have room.
        """
        model = self.model
        if repeats is None:
            repeats = model.design_repeats if table is None and not model.user_task else 1
        check_count(option("repeats"), repeats, 1)
        checked, informed = read_table(model, table, columns, where)
        electrodes.check_driven(checked, self.options.electrode, model.lead_in)
        n_trials = len(checked.rows) * int(repeats)
        if n_trials > MAX_TRIALS:
            raise InputError(
                f"{option('repeats', repeats)} makes {n_trials:,} trials, and a run holds at "
                f"most {MAX_TRIALS:,}. Split the work into runs with different seeds."
            )
        n_columns = checked.kept.shape[1] + len(model.outputs)
        memory.check_table(n_trials, n_columns, written=bound_for is not None)

        row, repeat = np.divmod(np.arange(n_trials), repeats)
        rows = checked.rows.iloc[row].reset_index(drop=True)
        keys = noise.trial_keys(self.options.seed, row, repeat)
        planned = plan_trials(informed, rows, keys)
        pulses = electrodes.settings(rows, self.options.electrode)
        driven = dataclasses.replace(planned, settings=np.hstack([planned.settings, pulses]))
        tracking.check_room(self._tracker, planned, self.options.trace, bound_for is not None)
        if bound_for is not None:
            disk.check_room(bound_for, n_trials * n_columns, self._least_recorded(planned))

        bar = tqdm(
            total=n_trials * (2 if self.options.record_after else 1),
            desc=model.name,
            unit="trial",
            disable=not self.options.progress,
            leave=False,
        )
        with bar, waiting.shown_by(bar.set_postfix_str):
            groups = self._groups(rows)
            bar.reset()  # or the rate would count the time to build
            started = time.perf_counter()
            batch = self._run_on(partial(_run_groups, groups, progress=bar.update), driven)
        simulate_seconds = time.perf_counter() - started

        reports, records = tracking.split(self._tracker, batch.reports)
        trials = checked.kept.iloc[row].reset_index(drop=True).assign(repeat=repeat)
        responses = model.responses(rows, reports).round(_OUTPUT_DECIMALS)
        for column in model.outputs:
            trials[column.name] = typed(responses[column.name].to_numpy(copy=True), column)
        info = self._describe(trials, int(repeats), simulate_seconds, batch.devices)
        remarks = list(informed.remarks) if table is None else table_remarks(checked, informed)
        remarks += electrodes.remarks(checked.rows, self.options.electrode, model.lead_in)
        remarks += tracking.remarks(self._tracker, records) + self._unscaled()
        spiking = self.options.spiking
        runs = ["network"] * spiking + ["equations"] * bool(self.options.record or not spiking)
        if remarks := remarks + lineage.remarks(model, runs):
            info["remarks"] = remarks
        result = Result(model, trials, info, self._recording(batch, planned))
        if (made := model.looks(planned.settings, reports)) is not None:
            result.fixations = tracking.typed_table(made, model.look_columns)
        if self._tracker:
            tracking.add_gaze(result, self._tracker, records, rows, batch, made is None)
        return result

    def reports(self, model: Model, rows: pd.DataFrame, keys: Array) -> Array:
        """The last report of one trial of each checked row, for a loop that learns or fits.

        ``model`` gives the settings, and may be a copy that holds what was learned so far.
        """
        batch = _run_groups(self._groups(rows), plan_trials(model, rows, keys), int)
        return tracking.split(self._tracker, batch.reports)[0]

    def _unscaled(self) -> list[str]:
        names = [
            n for n in self.model.connection_factors if n not in self.model.equation_connections
        ]
        said = (
            f"The equations that are recorded beside the spikes cannot scale {', '.join(names)}, "
            "so only the spiking network has that change."
        )
        return [said] * bool(names and self.options.record)

    def _groups(self, rows: pd.DataFrame) -> list[tuple[Backend, Array]]:
        """A backend for each scale that the rows need, with a mask of its rows."""
        scales = np.ones(len(rows)) if self._rig is None else self.model.scales(rows)
        return [(self._built(scale), scales == scale) for scale in np.unique(scales)]

    def _built(self, scale: float) -> Backend:
        if scale not in self._backends:
            started = time.perf_counter()
            waiting.announce("building the model")
            model, rig = self.model, self._rig
            if scale != model.scale:
                model = copy.copy(model)
                model.scale = float(scale)
                rig = wire(model, self.options).rig
            self._backends[scale] = build_backend(model, self.options, rig)
            waiting.announce("")
            self._build_seconds += time.perf_counter() - started
        return self._backends[scale]

    def _run_on(self, run: Callable[[Trials], Batch], trials: Trials) -> Batch:
        """Run trials. To record beyond their ends, run the very same again for longer."""
        batch = run(trials)
        if not self.options.record_after:
            return batch
        trace = {TRACE: batch.traces[TRACE]} if self.options.trace else {}
        limits = batch.steps + round(self.options.record_after / (1000 * DT))
        longer = run(dataclasses.replace(trials, limits=limits, over_above=np.inf))
        return dataclasses.replace(batch, traces=longer.traces | trace)

    def _least_recorded(self, planned: Trials) -> int:
        """A low estimate of the bytes that the recording will take."""
        n_values = sum(len(self.model.signals[unit]) for unit in self.options.record)
        row = 4 * n_values // self.options.record_step + sum(map(len, self._cells.values())) // 8
        return int(np.minimum(planned.limits, _SHORTEST_TRIAL_STEPS).sum()) * row // _PACKED

    def _recording(self, batch: Batch, planned: Trials) -> Recording:
        if not (units := self.options.record):
            return Recording()
        ideal = batch
        if self._rig is not None:
            equations = build_equations(self.model, dataclasses.replace(self.options, trace=False))
            ideal = self._run_on(partial(equations.run, progress=int), planned)
        n_steps = max(each.traces[units[0]].steps.max() for each in (batch, ideal))
        return Recording(
            ((np.arange(n_steps) + 1) * DT - self.model.lead_in).round(6) * 1000,
            {unit: batch.traces[unit] for unit in units},
            {unit: ideal.traces[unit] for unit in units},
            {unit: batch.traces[spikes_of(unit)] for unit in self._cells},
            cells=dict(self._cells),
        )

    def _spelt(self, target: str) -> str:
        name, colon, site = (part.strip() for part in target.partition(":"))
        return unit_named(name, self._units, "") + colon + site.lower()

    def _describe(
        self, trials: pd.DataFrame, repeats: int, seconds: float, devices: set[str]
    ) -> dict[str, Any]:
        options = self.options
        packages = (
            "nengo",
            "numpy",
            "scipy",
            "pandas",
            "numba",
            *BACKENDS[options.backend].packages,
        )
        return {
            "format_version": FORMAT_VERSION,
            "model": self.model.name,
            **description(self.model),
            "parameters": dataclasses.asdict(self.model.params),
            "seed": int(options.seed),
            "network_seed": int(options.network_seed),
            "backend": options.backend,
            "device": ", ".join(sorted(devices)) or "CPU",
            "neurons": float(options.neurons),
            "lesion": {
                self._spelt(target): float(fraction) for target, fraction in options.lesion.items()
            },
            "electrode": {name: self._spelt(target) for name, target in options.electrode.items()},
            "scale_connection": dict(self.model.connection_factors),
            "task": options.task and options.task.to_dict(),
            "trace": bool(options.trace),
            "firing": options.firing,
            "record": list(options.record),
            "record_cells": options.record_cells and int(options.record_cells),
            "record_after": float(options.record_after),
            "record_step": int(options.record_step),
            "n_items": self.model.n_items,
            "repeats": repeats,
            "n_trials": len(trials),
            "n_unanswered": self.model.unanswered(trials),
            "n_neurons": self._rig.network.n_neurons if self._rig else 0,
            "units": self._units,
            "areas": dict(self.model.areas),
            "build_seconds": round(self._build_seconds, 3),
            "simulate_seconds": round(seconds, 3),
            "versions": {"python": platform.python_version(), "nengo_gaze": __version__}
            | {name: _version(name) for name in packages},
        }


def plan_trials(model: Model, rows: pd.DataFrame, keys: Array) -> Trials:
    """What a backend needs in order to run checked rows."""
    limits = np.ceil((model.time_limits(rows) + model.lead_in) / DT).astype(int)
    settings = model.settings(rows, keys)
    if isinstance(settings, Mapping):
        settings = joined_settings(model, settings, len(rows))
    return Trials(settings, limits, keys)


def _run_groups(groups: list[tuple[Backend, Array]], trials: Trials, progress: Progress) -> Batch:
    """Run each backend on the trials in its mask."""
    batch = None
    for backend, chosen in groups:
        try:
            part = backend.run(trials if len(groups) == 1 else trials[chosen], progress)
        except TrialOverflow as fault:  # a backend or a worker counts only its own trials
            trial = (trials.keys == fault.key).all(axis=1).argmax()
            raise TrialOverflow(f"trial {trial}", fault.culprit, fault.key) from None
        for device in sorted(part.devices):
            logging.getLogger(DEVICE_LOG).info("Device: %s", device)
        if len(groups) == 1:
            return part
        batch = batch or part.blank_for(trials)
        batch.fill(chosen, part)
    assert batch is not None
    return batch


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # only the cluster's workers have it
        return None
