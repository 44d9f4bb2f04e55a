"""`fit`: reads a table, sets a job for each group, and keeps each as it finishes."""

import contextlib
import dataclasses
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from nengo_gaze.backends import DEFAULT_BACKEND
from nengo_gaze.backends.cluster.connection import connect
from nengo_gaze.errors import InputError
from nengo_gaze.fitting import methods
from nengo_gaze.fitting.assessment import Job
from nengo_gaze.fitting.cells import Cells
from nengo_gaze.fitting.emulator import Emulator
from nengo_gaze.fitting.evidence import Target
from nengo_gaze.fitting.gathering import gathered
from nengo_gaze.fitting.groups import Study
from nengo_gaze.fitting.methods import COUNTS, EMULATOR
from nengo_gaze.fitting.population import sample_population
from nengo_gaze.fitting.result import FILES, POPULATION, Fit
from nengo_gaze.fitting.search import free_ranges
from nengo_gaze.fitting.space import Space
from nengo_gaze.fitting.spreading import finishing
from nengo_gaze.fitting.store import Store
from nengo_gaze.fitting.training import train_emulator
from nengo_gaze.machine import disk, signals
from nengo_gaze.machine.files import check_folder, claimed
from nengo_gaze.models import Model, find_model, lineage
from nengo_gaze.models.remarks import warn_of
from nengo_gaze.running.options import PARAMS_FORMAT_VERSION, Options, ParamsLike, read_params
from nengo_gaze.running.simulation import Simulation
from nengo_gaze.tables.opening import TableLike, selection
from nengo_gaze.tables.where import WhereLike
from nengo_gaze.version import __version__

_GROUP_BYTES = 300_000
_LEAST_POOLED = 3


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
    method: str = methods.AUTO,
    vary: Mapping[str, str] | None = None,
    pool: bool = False,
    prior: Mapping[str, Any] | None = None,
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
    method : str
        ``"likelihood"``, ``"emulator"`` or ``"counts"``. ``"auto"`` takes the first that serves.
    vary : mapping, optional
        For a parameter, a column. It then takes a value for each of that column's levels.
    pool : bool
        The groups of ``by`` share a population, whose mean and spread are estimated too.
    prior : mapping, optional
        For a parameter, text such as ``"beta:2,2"``, or a frozen SciPy distribution.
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
    if kind.fit_plan is None and not free:
        raise InputError(f"{kind.name} does not say which parameters move. Name them in --free.")
    given = read_params(params, kind)
    options = Options(backend, seed, network_seed, given, neurons, lesion or {}, (), scheduler)
    simulation, opened = Simulation.for_table(kind, options, table, columns)
    task, options = simulation.model, simulation.options
    assert opened is not None
    names = None if free is None else methods.amounts("--free", free, task)
    vary, prior = _by_parameter("--vary", vary, task), _by_parameter("--prior", prior, task)
    folder = None if out is None else Path(out)
    if folder:
        check_folder(folder, FILES, force)
    study = Study(task, selection(opened, where), columns or {}, by, vary, hold_out)
    if pool and (len(study.groups) < _LEAST_POOLED or POPULATION in study.groups):
        raise InputError(
            f"--pool needs {_LEAST_POOLED} or more groups, such as those of --by subject, and "
            f"none that is named {POPULATION}."
        )

    whole = study.job(None, options, names)
    moving = [*free_ranges(whole.plan, names, given), *vary, *prior]
    method, remark = methods.choose_method(method, whole.plan, study.people, moving)
    jobs = {group: study.job(group, options, names) for group in study.groups}
    if method == COUNTS:
        _refuse_for_counts({"--vary": vary, "--pool": pool, "--prior": prior})
    else:
        n_trials = int(np.median([len(job.fitted) for job in jobs.values()]))

        def space_of(job: Job, n_trials: int) -> Space:
            priors = methods.priors_for(job.plan, names, given, [*vary, *prior], prior, n_trials)
            return Space(priors, study.conditions)

        whole = dataclasses.replace(whole, space=(common := space_of(whole, n_trials)))
        for group, job in jobs.items():
            space = common if pool or method == EMULATOR else space_of(job, len(job.fitted))
            jobs[group] = dataclasses.replace(job, space=space.within(job.fitted.by_condition()))
        jobs |= {POPULATION: whole} if pool else {}

    doubts = [*study.remarks, *lineage.remarks(task, ["equations", *["network"] * options.spiking])]
    warn_of(doubts)
    info = {
        "format_version": PARAMS_FORMAT_VERSION,
        "model": kind.name,
        **lineage.own_class(task),
        "by": study.by,
        "held_out": hold_out,
        "method": method,
        "vary": vary,
        "pool": bool(pool),
        **{name: getattr(options, name) for name in ("backend", "seed", "network_seed", "neurons")},
        "lesion": dict(options.lesion),
        "remarks": [*doubts, remark, *whole.plan.assumptions(moving)],
        "scored": study.fingerprints(),
        "version": __version__,
    }
    shared = whole if pool or method == EMULATOR else None
    if folder is None:
        return _fit_all(Store(None, info, jobs, shared), study, jobs, shared, progress)
    with claimed(folder, FILES, force):
        disk.check_room(folder, more_bytes=_GROUP_BYTES * len(jobs))
        store = Store(folder / "groups", info, jobs, shared)
        if store.foreign and not (store.finished or force):
            raise InputError(
                f"--out {folder} holds the finished groups of a fit with other trials or options. "
                "Choose another folder, or use --force to replace them."
            )
        result = _fit_all(store, study, jobs, shared, progress)
        result.save(folder, force)
        store.tidy(foreign_too=force)
    return result


def _by_parameter(option: str, given: Mapping[str, Any] | None, model: Model) -> dict[str, Any]:
    if not isinstance(given := given or {}, Mapping):
        raise InputError(f"{option[2:]} must be a mapping from parameters, not {given!r}.")
    return dict(zip(methods.amounts(option, list(given), model), given.values(), strict=True))


def _refuse_for_counts(options: Mapping[str, Any]) -> None:
    for option in (option for option, given in options.items() if given):
        raise InputError(
            f"{option} needs a posterior, which a fit to counts does not have. Use --method auto, "
            "or for a model with no noise, fit each group by itself with --by."
        )


def _fit_all(
    store: Store, study: Study, jobs: dict[str, Job], shared: Job | None, progress: bool
) -> Fit:
    scheduler = next(iter(jobs.values())).options.scheduler
    with contextlib.ExitStack() as stack:
        if len(store.finished) < len(jobs) and scheduler:
            stack.enter_context(connect(scheduler))  # once, for all that follows
        if len(store.finished) < len(jobs) and shared:
            jobs = _with_what_is_shared(store, jobs, shared, progress)
        spread = scheduler if study.by else None
        waiting = {
            group: (job.alone() if spread else job).run
            for group, job in jobs.items()
            if group not in store.finished
        }
        bar = tqdm(total=len(jobs), initial=len(store.finished), unit="fit", disable=not progress)
        stack.enter_context(bar)
        for group, outcome in stack.enter_context(contextlib.closing(finishing(waiting, spread))):
            store.keep(group, outcome)
            bar.update()
    return gathered(store.info, jobs, store.finished, study.scored_rows)


def _with_what_is_shared(
    store: Store, jobs: dict[str, Job], whole: Job, progress: bool
) -> dict[str, Job]:
    """The jobs with their emulator, and with their draws from the population."""
    space, people = whole.space, [group for group, job in jobs.items() if job is not whole]
    assert space is not None
    if store.info["method"] == EMULATOR:
        if kept := store.emulator():
            emulator = Emulator(Cells(whole.plan), space.priors, *kept)
        else:
            options = dataclasses.replace(whole.options, progress=progress)
            trials = [jobs[group].fitted for group in people]
            emulator = train_emulator(whole.plan, space, trials, options)
            store.keep_emulator(emulator.weights, emulator.trusted)
        jobs = {group: dataclasses.replace(job, emulator=emulator) for group, job in jobs.items()}
    if not store.info["pool"]:
        return jobs
    targets = {
        group: Target(job.space, job.witness, job.fitted)
        for group, job in jobs.items()
        if group in people and job.space
    }
    found = sample_population(space, targets, whole.options.seed)
    pooled = {g: dataclasses.replace(jobs[g], draws=draws) for g, draws in found.people.items()}
    mean = dataclasses.replace(jobs[POPULATION], draws=found.mean, spreads=found.spreads)
    return pooled | {POPULATION: mean}
