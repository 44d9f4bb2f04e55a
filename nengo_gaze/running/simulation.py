"""Rows in, rows out: run a table of trials through a model."""

import copy
import dataclasses
import platform
import time
from collections.abc import Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from tqdm import tqdm

from nengo_gaze import noise
from nengo_gaze.backends import BACKENDS, DEFAULT_BACKEND
from nengo_gaze.backends.base import Backend, Batch, Progress, Rig, TrialOverflow, Trials
from nengo_gaze.errors import InputError, check_count
from nengo_gaze.machine import disk, memory, signals
from nengo_gaze.machine.memory import RecordingSize
from nengo_gaze.models import Model, find_model
from nengo_gaze.process import DT, Array
from nengo_gaze.recording import Recording
from nengo_gaze.running.building import build_backend, build_equations
from nengo_gaze.running.options import Options, ParamsLike, read_params, unit_named
from nengo_gaze.running.result import FORMAT_VERSION, Result
from nengo_gaze.running.wiring import spike_probe_name, wire
from nengo_gaze.tables.cells import typed
from nengo_gaze.tables.opening import TableLike, selection
from nengo_gaze.tables.where import WhereLike
from nengo_gaze.version import __version__

MAX_TRIALS = 10_000_000
_OUTPUT_DECIMALS = 6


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
) -> Result:
    """Run each row of a table through a model.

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
        The share of neurons to silence, by unit.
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

    Raises
    ------
    InputError
        Before anything is simulated, if the table or an argument cannot be used, or
        the trials or the recording would not fit in memory.
    """
    kind = find_model(model)
    options = Options(
        backend=backend,
        seed=seed,
        network_seed=network_seed,
        params=read_params(params, kind),
        neurons=neurons,
        lesion=lesion or {},
        record=(record,) if isinstance(record, str) else tuple(record or ()),
        scheduler=scheduler,
        progress=progress,
    )
    with Simulation(kind, options) as simulation:
        return simulation.run(table, repeats, columns, where=where)


class Simulation:
    """A model on a backend. It is built on first use, and then serves any number of tables."""

    def __init__(self, kind: type[Model], options: Options) -> None:
        self.model = kind(kind.defaults.updated(options.params))
        record = [
            unit
            for name in options.record
            for unit in (
                kind.signals if name == "all" else [unit_named(name, kind.signals, "--record")]
            )
        ]
        self.options = dataclasses.replace(options, record=tuple(dict.fromkeys(record)))
        self._rig: Rig | None
        self._rig, self._units = wire(self.model, self.options) if options.spiking else (None, {})
        self._backends: dict[float, Backend] = {}
        self._build_seconds = 0.0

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
            repeats = model.design_repeats if table is None else 1
        check_count("--repeats", repeats, 1)
        source = selection(model.design() if table is None else table, where)
        checked, informed = model.read(source, columns or {})
        checked.refuse(model.faults(checked.rows))
        n_trials = len(checked.rows) * int(repeats)
        if n_trials > MAX_TRIALS:
            raise InputError(
                f"--repeats {repeats} makes {n_trials:,} trials, and a run holds at most "
                f"{MAX_TRIALS:,}. Split the work into runs with different seeds."
            )
        n_columns = checked.kept.shape[1] + len(model.outputs)
        if not self.options.record:  # a recording dwarfs the table
            memory.check_table(n_trials, n_columns, written=bound_for is not None)

        row, repeat = np.divmod(np.arange(n_trials), repeats)
        rows = checked.rows.iloc[row].reset_index(drop=True)
        keys = noise.trial_keys(self.options.seed, row, repeat)
        planned = plan_trials(informed, rows, keys)
        recorded_bytes = 0
        if self.options.record:
            size, n_steps = self._recording_size(), int(planned.limits.max())
            size.check(n_trials, n_steps)
            recorded_bytes = size.stored_bytes(n_trials, n_steps)
        if bound_for is not None:
            disk.check_room(bound_for, n_trials * n_columns, recorded_bytes)

        groups = self._groups(rows)
        started = time.perf_counter()
        with tqdm(
            total=n_trials,
            desc=model.name,
            unit="trial",
            disable=not self.options.progress,
            leave=False,
        ) as bar:
            batch = _run_groups(groups, planned, bar.update)
        simulate_seconds = time.perf_counter() - started

        trials = checked.kept.iloc[row].reset_index(drop=True).assign(repeat=repeat)
        outcomes = model.outcomes(rows, batch.reports)
        for column in model.outputs:
            numbers = np.asarray(outcomes[column.name], dtype=float)
            trials[column.name] = typed(numbers.round(_OUTPUT_DECIMALS), column)
        info = self._describe(trials, int(repeats), simulate_seconds)
        if informed.remarks:
            info["remarks"] = list(informed.remarks)
        return Result(model, trials, info, self._recording(batch, planned))

    def reports(self, model: Model, rows: pd.DataFrame, keys: Array) -> Array:
        """The last report of one trial of each checked row, for a loop that learns or fits.

        ``model`` gives the settings, and may be a copy that holds what was learned so far.
        """
        return _run_groups(self._groups(rows), plan_trials(model, rows, keys), int).reports

    def _groups(self, rows: pd.DataFrame) -> list[tuple[Backend, Array]]:
        """A backend for each scale that the rows need, with a mask of its rows."""
        scales = np.ones(len(rows)) if self._rig is None else self.model.scales(rows)
        return [(self._built(scale), scales == scale) for scale in np.unique(scales)]

    def _built(self, scale: float) -> Backend:
        if scale not in self._backends:
            started = time.perf_counter()
            model, rig = self.model, self._rig
            if scale != model.scale:
                model = copy.copy(model)
                model.scale = float(scale)
                rig, _ = wire(model, self.options)
            self._backends[scale] = build_backend(model, self.options, rig)
            self._build_seconds += time.perf_counter() - started
        return self._backends[scale]

    def _recording_size(self) -> RecordingSize:
        record, state = self.options.record, self.model.equations().batch_state(1)
        values = sum(state[unit].size for unit in record)
        if self._rig is not None:
            values += sum(self._rig.probes[unit].size_in for unit in record)
        neurons = tuple(self._units.get(unit, 0) for unit in record)
        return RecordingSize(values, neurons, on_cluster=self.options.scheduler is not None)

    def _recording(self, batch: Batch, planned: Trials) -> Recording:
        if not self.options.record:
            return Recording()
        ideal = batch
        if self._rig is not None:
            ideal = build_equations(self.model, self.options).run(planned, int)
        n_steps = max(batch.steps.max(), ideal.steps.max())
        recording = Recording(((np.arange(n_steps) + 1) * DT - self.model.lead_in).round(6) * 1000)
        for unit in self.options.record:
            recording.values[unit] = batch.traces[unit][:, :n_steps]
            recording.equations[unit] = ideal.traces[unit][:, :n_steps]
            parts: list[Array] = []
            while (name := spike_probe_name(unit, len(parts))) in batch.traces:
                parts.append(batch.traces.pop(name)[:, :n_steps])
            if parts:
                recording.spikes[unit] = np.concatenate(parts, axis=2)
        return recording

    def _describe(self, trials: pd.DataFrame, repeats: int, seconds: float) -> dict[str, Any]:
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
            "parameters": dataclasses.asdict(self.model.params),
            "seed": int(options.seed),
            "network_seed": int(options.network_seed),
            "backend": options.backend,
            "neurons": float(options.neurons),
            "lesion": {
                unit_named(name, self._units, "--lesion"): float(fraction)
                for name, fraction in options.lesion.items()
            },
            "record": list(options.record),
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
    return Trials(model.settings(rows, keys), limits, keys)


def _run_groups(groups: list[tuple[Backend, Array]], trials: Trials, progress: Progress) -> Batch:
    """Run each backend on the trials in its mask."""
    batch = None
    for backend, chosen in groups:
        try:
            if len(groups) == 1:
                return backend.run(trials, progress)
            part = backend.run(trials[chosen], progress)
        except TrialOverflow as fault:  # a backend or a worker counts only its own trials
            trial = (trials.keys == fault.key).all(axis=1).argmax()
            raise TrialOverflow(f"trial {trial}", fault.culprit, fault.key) from None
        batch = batch or part.blank_for(trials)
        batch.fill(chosen, part)
    assert batch is not None
    return batch


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # only the cluster's workers have it
        return None
