"""`fit`: splits a table into groups and halves, and keeps each group's fit as it finishes."""

import contextlib
import os
from collections.abc import Generator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from nengo_gaze.backends import DEFAULT_BACKEND
from nengo_gaze.backends.cluster.connection import connect
from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.fitting.assessment import Job
from nengo_gaze.fitting.imitation import Behaviour
from nengo_gaze.fitting.result import FILES, Fit
from nengo_gaze.fitting.store import Store
from nengo_gaze.machine import disk, signals
from nengo_gaze.machine.files import check_folder, claimed
from nengo_gaze.models import Model, find_model
from nengo_gaze.process import Array
from nengo_gaze.running.options import PARAMS_FORMAT_VERSION, Options, ParamsLike, read_params
from nengo_gaze.running.simulation import Simulation
from nengo_gaze.tables.cells import parse_cell
from nengo_gaze.tables.opening import TableLike, selection
from nengo_gaze.tables.table import Table
from nengo_gaze.tables.where import Condition, WhereLike
from nengo_gaze.version import __version__

LEAST_TRIALS = 4
POOLED = "all"
_GROUP_BYTES = 50_000


@signals.orderly()
def fit(
    model: str | type[Model],
    table: TableLike,
    *,
    by: Sequence[str] | str | None = None,
    free: Sequence[str] | str | None = None,
    params: ParamsLike | None = None,
    columns: Mapping[str, str] | None = None,
    where: WhereLike | None = None,
    hold_out: bool = True,
    backend: str = DEFAULT_BACKEND,
    seed: int = 0,
    network_seed: int = 0,
    neurons: float = 1.0,
    lesion: Mapping[str, float] | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike | None = None,
    force: bool = False,
    progress: bool = False,
) -> Fit:
    """Find the parameters with which a model behaves like the people in a table.

    Parameters
    ----------
    model : str or Model subclass
    table : DataFrame, path or list
        Trials with the model's inputs, and any of its outputs.
    by : str or sequence of str, optional
        A column, such as ``"subject"``, or several. Each combination of values gets its own fit.
    free : sequence of str, optional
        The parameters that move. By default, those that the table's outputs identify.
    params : mapping or path, optional
        Parameters that are held, or that start here if they are named in ``free``.
    hold_out : bool
        Fit the even trials and score the odd ones. Otherwise all trials serve for both.
    backend : str
        The one that the result is for. ``"equations"`` leaves out the spikes.
    out : path, optional
        A folder for the result. Groups are kept there as they finish, and are not fitted again.
    force : bool
        Replace an earlier result, or another fit's groups, in ``out``.
    columns, where, seed, network_seed, neurons, lesion, scheduler, progress
        As for `simulate`.
    """
    kind = find_model(model)
    if kind.fit_plan is None:
        raise InputError(f"{kind.name} cannot be fitted. Change its parameters with --set.")
    given = read_params(params, kind)
    options = Options(backend, seed, network_seed, given, neurons, lesion or {}, (), scheduler)
    task = Simulation(kind, options).model
    names = _free_names(free, task)
    folder = None if out is None else Path(out)
    if folder:
        check_folder(folder, FILES, force)
    checked, informed = task.read(selection(table, where), columns or {})
    checked.refuse(task.faults(checked.rows))
    checked.refuse_unread()
    people = Behaviour(checked.rows, _observed(checked, kind))

    by_columns = _by_columns(checked.kept, by)
    by = ",".join(by_columns) or None
    jobs = {}
    for group, members in _groups(checked.kept, by_columns).items():
        if (answered := people.outputs.iloc[members].notna().any(axis=1).sum()) < LEAST_TRIALS:
            whose = f"{by} {group}" if by else "the table"
            raise InputError(f"{whose} has {answered} responses, and a fit needs {LEAST_TRIALS}.")
        fitted = scored = members
        if hold_out:
            odd = _is_odd(checked.kept.iloc[members], people[members])
            fitted, scored = members[~odd], members[odd]
        jobs[group] = Job(informed.narrowed(fitted), options, names, people[fitted], people[scored])

    info = {
        "format_version": PARAMS_FORMAT_VERSION,
        "model": kind.name,
        "by": by,
        "held_out": hold_out,
        **{name: getattr(options, name) for name in ("backend", "seed", "network_seed", "neurons")},
        "lesion": dict(options.lesion),
        "remarks": list(informed.remarks),
        "version": __version__,
    }
    if folder is None:
        return _fit_all(Store(None, info, jobs), info, jobs, scheduler, progress)
    with claimed(folder, FILES, force):
        disk.check_room(folder, more_bytes=_GROUP_BYTES * len(jobs))
        store = Store(folder / "groups", info, jobs if by else {})
        if store.foreign and not (store.finished or force):
            raise InputError(
                f"--out {folder} holds the finished groups of a fit with other trials or options. "
                "Choose another folder, or use --force to replace them."
            )
        result = _fit_all(store, info, jobs, scheduler, progress)
        result.save(folder, force)
        if force:
            store.remove_foreign()
    return result


def _fit_all(
    store: Store, info: dict[str, Any], jobs: dict[str, Job], scheduler: str | None, progress: bool
) -> Fit:
    waiting = {group: job for group, job in jobs.items() if group not in store.finished}
    with (
        tqdm(total=len(jobs), initial=len(store.finished), unit="fit", disable=not progress) as bar,
        contextlib.closing(_fitted(waiting, scheduler if info["by"] else None)) as finishing,
    ):
        for group, entry in finishing:
            store.keep(group, entry)
            bar.update()
    return Fit(info, {group: store.finished[group] for group in jobs})


def _free_names(free: Sequence[str] | str | None, model: Model) -> list[str] | None:
    if free is None:
        return None
    names = [name.strip() for name in (free.split(",") if isinstance(free, str) else free)]
    for name in names:
        if name not in model.params.descriptions():
            raise InputError(
                f"--free: {unknown_name('parameter', name, model.params.descriptions())}"
            )
        if not isinstance(getattr(model.params, name), float):
            raise InputError(f"--free: {name} is a choice, not an amount. Give it with --set.")
    return list(dict.fromkeys(names))


def _observed(table: Table, kind: type[Model]) -> pd.DataFrame:
    outputs = pd.DataFrame(index=table.rows.index)
    for column in kind.outputs:
        cells = table.kept.get(f"observed_{column.name}")
        if cells is not None and cells.notna().any():
            outputs[column.name] = [parse_cell(cell, column) for cell in cells]
    assert kind.fit_plan is not None
    if not set(needs := kind.fit_plan.needs) & set(outputs):
        raise InputError(
            f"the table has no {' or '.join(needs)} to fit. "
            f"If yours has another name, use --column {needs[0]}=YOURS."
        )
    return outputs


def _column(trials: pd.DataFrame, name: str) -> pd.Series | None:
    spellings = {str(header).strip().lower(): header for header in trials}
    header = name if name in trials else spellings.get(name.strip().lower())
    return None if header is None else trials[header]


def _by_columns(trials: pd.DataFrame, by: Sequence[str] | str | None) -> list[str]:
    if isinstance(by, str):  # a header may itself hold a comma
        by = [by] if _column(trials, by) is not None else [name.strip() for name in by.split(",")]
    return list(dict.fromkeys(by or ()))


def _groups(trials: pd.DataFrame, by: Sequence[str]) -> dict[str, Array]:
    """The rows of each group, under its labels as a line of CSV would have them."""
    if not by:
        return {POOLED: np.arange(len(trials))}
    parts = []
    for name in by:
        if (labels := _column(trials, name)) is None:
            raise InputError(f"--by: {unknown_name('column', name, map(str, trials))}")
        if empty := int((labels.isna() | (labels.astype(str) == "")).sum()):
            raise InputError(
                f"--by {name}: it is empty in {empty} of the trials. Fill in those, or leave them "
                f"out with {Condition(name, ('',), is_negated=True)}."
            )
        parts.append([_quoted(label) if len(by) > 1 else label for label in labels.astype(str)])
    names = np.array(list(map(",".join, zip(*parts, strict=True))), dtype=object)
    return {name: np.flatnonzero(names == name) for name in dict.fromkeys(names)}


def _quoted(label: str) -> str:
    return '"' + label.replace('"', '""') + '"' if {",", '"'} & set(label) else label


def _is_odd(trials: pd.DataFrame, people: Behaviour) -> Array:
    """By the trials' own numbers, unless they have none or those give unlike halves."""
    if (labels := _column(trials, "trial")) is not None:
        parity = pd.to_numeric(labels, errors="coerce").to_numpy(dtype=float, na_value=np.nan) % 2
        odd = parity == 1
        halves = [people.rows[half].nunique() > 1 for half in (odd, ~odd)]
        varied = all(half.equals(people.rows.nunique() > 1) for half in halves)
        if np.isin(parity, (0, 1)).all() and 0.25 < odd.mean() < 0.75 and varied:
            return odd
    # Counting through the sorted rows gives both halves the same conditions.
    order = people.rows.sort_values(list(people.rows), kind="stable").index
    return np.argsort(order) % 2 == 1


def _fitted(
    jobs: Mapping[str, Job], scheduler: str | None
) -> Generator[tuple[str, dict[str, Any]], None, None]:
    """Each group as it finishes. On a cluster, a worker fits a whole group."""
    if scheduler is None or not jobs:
        yield from ((group, job.run()) for group, job in jobs.items())
        return
    with connect(scheduler) as client:
        from distributed import as_completed

        futures = {client.submit(job.alone().run, pure=False): group for group, job in jobs.items()}
        try:
            for future in as_completed(futures, loop=client.loop):
                yield futures[future], future.result()
        finally:
            client.cancel(list(futures))
