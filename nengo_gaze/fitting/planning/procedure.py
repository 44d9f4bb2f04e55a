"""`plan`: checks a design, runs a pilot, and keeps each simulated study as it finishes."""

import contextlib
import dataclasses
import functools
import json
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from nengo_gaze.backends.cluster.connection import connect
from nengo_gaze.errors import InputError, check_count, check_number, option
from nengo_gaze.fitting.methods import AUTO
from nengo_gaze.fitting.methods.bayesian import common_space
from nengo_gaze.fitting.options import FitOptions, names_in
from nengo_gaze.fitting.parallel import as_finished
from nengo_gaze.fitting.planning import pilot
from nengo_gaze.fitting.planning.design import Design
from nengo_gaze.fitting.planning.result import FILES, FORMAT_VERSION, StudyPlan
from nengo_gaze.fitting.planning.store import Store
from nengo_gaze.fitting.planning.studies import Source, Studies
from nengo_gaze.machine import disk, memory, signals
from nengo_gaze.machine.files import check_folder, claimed
from nengo_gaze.models import Model, find_model, lineage
from nengo_gaze.models.remarks import table_remarks, warn_of
from nengo_gaze.running.options import Options, ParamsLike, read_params
from nengo_gaze.running.simulation import Simulation
from nengo_gaze.running.subject import read_table
from nengo_gaze.tables.opening import TableLike, holds_file
from nengo_gaze.tables.where import WhereLike
from nengo_gaze.tasks import TaskLike, find_task
from nengo_gaze.version import __version__

NO_EFFECT = "no-effect"
_STUDY_BYTES = 20_000

_SECONDS_FOR_A_FIT = {False: (0.03, 7e-4), True: (4.0, 8e-3)}
"""Roughly, for each person and for each trial: with the shortcuts, and in full."""


@signals.orderly()
def plan(
    model: str | type[Model],
    table: TableLike | None = None,
    *,
    trials: int | Sequence[int] = (50, 100, 200, 400),
    people: int | Sequence[int] = 1,
    effect: Mapping[str, Sequence[float]] | None = None,
    studies: int = 100,
    between: bool = False,
    spread: Mapping[str, float] | None = None,
    correlation: float = 0.5,
    outputs: Sequence[str] | str | None = None,
    rival: Mapping[str, Any] | str | None = None,
    rival_free: Sequence[str] | str | None = None,
    full: bool = False,
    hours: float = 12,
    free: Sequence[str] | str | None = None,
    prior: Mapping[str, Any] | None = None,
    method: str = AUTO,
    params: ParamsLike | None = None,
    preset: str | None = None,
    task: TaskLike | None = None,
    columns: Mapping[str, str] | None = None,
    where: WhereLike | None = None,
    seed: int = 0,
    scheduler: str | None = None,
    out: str | os.PathLike | None = None,
    force: bool = False,
    progress: bool = False,
) -> StudyPlan:
    """Simulate a study and fit it, many times, to see what its design recovers and detects.

    Parameters
    ----------
    model : str or Model subclass
        As for `simulate`. The studies are simulated with its equations.
    table : DataFrame, path or list, optional
        The trials of the design, which each person gets in shuffled rounds. By default the paper's.
    trials, people : int or sequence of int
        The sizes to try: trials for each person and condition, and people in each condition.
    effect : mapping, optional
        Maps a parameter to its true values in two conditions.
    studies : int
        How often each size is simulated.
    between : bool
        Each person is in only one of the conditions, as patients and controls are.
    spread : mapping, optional
        Maps a parameter to its standard deviation between people. Without it, everyone has the same
        value.
    correlation : float
        For a parameter with both an ``effect`` and a ``spread``: the correlation, across people,
        between its values in the two conditions.
    outputs : sequence of str, optional
        The columns that the study records, and ``"fixations"`` for single looks. By default all.
    rival : mapping or "no-effect", optional
        A second model to `compare` with: one in which these parameters are fixed at the given
        values, or one that lacks the effect.
    rival_free : sequence of str, optional
        The rival's free parameters. By default they are those of the true model, apart from any
        that ``rival`` fixes.
    full : bool
        Draw every posterior with the samplers of `fit`, and not with quicker approximations.
    hours : float
        Refuse a plan that is expected to take longer.
    params : mapping or path, optional
        The true parameters. Those that are not free are fixed at their true values in each fit.
    out : path, optional
        A folder for the result. Studies are kept there as they finish, and are not run again.
    free, prior, method, force
        As for `fit`.
    preset, task, columns, where, seed, scheduler, progress
        As for `simulate`.

    Returns
    -------
    StudyPlan
        Bias, coverage and power at each size, and every study's estimates.

    Raises
    ------
    InputError
        If the table or an argument cannot be used, or the plan would take too long.

    Examples
    --------
    A large effect needs few trials.

    >>> import nengo_gaze
    >>> effect = {"noise": (0.02, 0.04)}
    >>> planned = nengo_gaze.plan("addm", effect=effect, trials=40, studies=3)
    >>> planned.table.dropna()[["trials", "parameter", "true", "power"]]
       trials parameter  true  power
    0      40     noise  0.02    1.0
    """
    kind, folder = find_model(model), None if out is None else Path(out)
    check_count(option("studies"), studies, 1)
    check_number(option("hours"), hours, 0, math.inf)
    if folder:
        if table is not None and any(
            holds_file(table, columns or {}, folder / name) for name in FILES
        ):
            raise InputError(
                f"{option('out', folder)} would overwrite the table. Choose another folder."
            )
        check_folder(folder, FILES, force)
    options = Options(
        *("equations", seed, 0, read_params(params, kind, preset), 1, {}, (), scheduler),
        task=None if task is None else find_task(task),
    )
    simulation, opened = Simulation.for_table(kind, options, table, columns)
    design = Design.parse(simulation.model, trials, people, effect, between, spread, correlation)
    vary = dict.fromkeys(design.effect, "condition")
    asked = FitOptions.parse(method=method, free=free, vary=vary, prior=prior, progress=progress)
    asked.check(simulation.model)
    held = _held_by(rival, rival_free, simulation.model, design)
    checked, informed = read_table(simulation.model, opened, columns, where)
    remarks = [] if table is None else table_remarks(checked, informed)
    warn_of(remarks := [*remarks, *lineage.remarks(informed, ["equations"])])
    # An effect's parameter takes its default prior from about the middle of its two values.
    given = {**options.params, **{name: sum(two) / 2 for name, two in design.effect.items()}}
    options = dataclasses.replace(simulation.options, params=given, scheduler=None)
    informed = informed.narrowed(checked.rows.index.to_numpy())
    informed.params = informed.params.updated(given)
    source = pilot.source_of(informed, checked.rows, options, design, names_in(outputs))

    with contextlib.ExitStack() as stack:
        client = stack.enter_context(connect(scheduler)) if scheduler else None
        workers = max(len(client.nthreads()), 1) if client else 1
        _refuse_too_much(source, studies, full, held is not None, hours, workers)
        pilots = pilot.pilot_studies(source, asked, held, rival == NO_EFFECT, names_in(rival_free))
        info = {
            "format_version": FORMAT_VERSION,
            "model": informed.name,
            **lineage.own_class(informed),
            **dataclasses.asdict(design),
            "outputs": names_in(outputs),
            "rival": rival if held is None or isinstance(rival, str) else held,
            "full": bool(full),
            "seed": int(seed),
            "task": options.task and options.task.to_dict(),
            "parameters": dataclasses.asdict(informed.params),
            "priors": [{n: p.text for n, p in common_space(s).priors.items()} for s in pilots],
            "remarks": [*remarks, pilot.method_of(pilots[0])[1], *_assumptions(design)],
            "version": __version__,
        }
        if folder:
            stack.enter_context(claimed(folder, FILES, force))
            disk.check_room(folder, more_bytes=_STUDY_BYTES * studies)
        store = Store(folder, info, pilots[0], force)
        if waiting := [number for number in range(studies) if number not in store.rows]:
            run = Studies(source, *pilot.analyses_of(pilots, scheduler), full=full)
            _run(run, waiting, studies, store, scheduler, progress)
        rows = [row for number in range(studies) for row in store.rows[number]]
        result = StudyPlan(json.loads(json.dumps(info)), pd.DataFrame(rows))
        if folder:
            result.save(folder, force)
    return result


def _held_by(rival: Any, rival_free: Any, model: Model, design: Design) -> dict[str, Any] | None:
    """The parameters that a rival holds, or None if there is no rival."""
    if rival is None:
        return None if rival_free is None else {}
    if isinstance(rival, Mapping):
        try:
            params = model.params.updated(rival)
        except InputError as error:
            raise InputError(f"{option('rival')}: {error}") from None
        return {name: getattr(params, name) for name in rival}
    if rival != NO_EFFECT or not design.effect:
        raise InputError(
            f"{option('rival')} takes parameters with fixed values, or {NO_EFFECT} together with "
            f"an {option('effect')}, and not {rival!r}."
        )
    return {}


def _refuse_too_much(
    source: Source, studies: int, full: bool, has_rival: bool, hours: float, workers: int
) -> None:
    design = source.design
    fits = sum(design.people) * (1 + 2 * has_rival)
    for_person, for_trial = _SECONDS_FOR_A_FIT[bool(full)]
    seconds = fits * sum(for_person + for_trial * n * len(design.conditions) for n in design.trials)
    seconds += design.n_trials * pilot.seconds_for_a_trial(source)
    if (expected := studies * seconds / 3600 / workers) > hours:
        words = f"{expected / 24:,.0f} days" if expected > 48 else f"{expected:.2g} hours"
        raise InputError(
            f"this plan would take about {words}, and {option('hours', hours)} is the limit. Ask "
            f"for fewer {option('studies')}, {option('trials')} or {option('people')}, spread it "
            f"over a cluster with {option('scheduler')}, or raise the limit."
        )
    n_columns = source.template.rows.shape[1] + source.template.outputs.shape[1]
    memory.check_table(design.n_trials, 4 * n_columns, written=False)


def _assumptions(design: Design) -> list[str]:
    if design.people[-1] == 1 or design.spread:
        return []
    return [
        "All the simulated people have the same parameters, which overstates the power. Say how "
        "much they differ with "
        f"{option('spread', {next(iter(design.effect), 'PARAMETER'): 'SD'})}."
    ]


def _run(
    run: Studies,
    waiting: list[int],
    total: int,
    store: Store,
    scheduler: str | None,
    progress: bool,
) -> None:
    calls = {number: functools.partial(run, number) for number in waiting}
    bar = tqdm(total=total, initial=total - len(calls), unit="study", disable=not progress)
    with bar, contextlib.closing(as_finished(calls, scheduler)) as finished:
        for number, rows in finished:
            store.add(number, rows)
            bar.update()
