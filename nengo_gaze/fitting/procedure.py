"""`fit`: reads a table, chooses a method, fits each group, and keeps each as it finishes."""

import contextlib
import functools
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tqdm import tqdm

from nengo_gaze.backends import DEFAULT_BACKEND
from nengo_gaze.backends.cluster.connection import connect
from nengo_gaze.errors import InputError, option
from nengo_gaze.fitting.gathering import gathered
from nengo_gaze.fitting.methods import AUTO, Method, choose_method
from nengo_gaze.fitting.methods.bayesian import thinning
from nengo_gaze.fitting.options import FitOptions
from nengo_gaze.fitting.parallel import as_finished
from nengo_gaze.fitting.reading import read_study
from nengo_gaze.fitting.report.methods_text import versions
from nengo_gaze.fitting.result import FILES, Fit
from nengo_gaze.fitting.store import Store
from nengo_gaze.fitting.study import Group, Study
from nengo_gaze.machine import disk, signals
from nengo_gaze.machine.files import check_folder, claimed
from nengo_gaze.models import Model, find_model, lineage
from nengo_gaze.models.remarks import warn_of
from nengo_gaze.running.options import (
    PARAMS_FORMAT_VERSION,
    REGULAR,
    Options,
    ParamsLike,
    read_params,
)
from nengo_gaze.tables.opening import TableLike
from nengo_gaze.tables.where import WhereLike
from nengo_gaze.tasks import TaskLike, find_task
from nengo_gaze.version import __version__

_GROUP_BYTES, _TRIAL_BYTES = 300_000, 30_000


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
    method: str = AUTO,
    vary: Mapping[str, str] | None = None,
    pool: bool = False,
    prior: Mapping[str, Any] | None = None,
    task: TaskLike | None = None,
    firing: str = REGULAR,
    preset: str | None = None,
) -> Fit:
    """Find the parameters with which a model behaves like the people in a table.

    Parameters
    ----------
    model : str or Model subclass
        As for `simulate`.
    table : DataFrame, path or list
        Trials with the model's inputs, and any of its outputs.
    by : str or sequence of str, optional
        A column, such as ``"subject"``, or several. Each combination of values gets its own fit.
    free : sequence of str, optional
        The parameters to estimate. By default, those that can be estimated from the outputs in the
        table.
    params : mapping or path, optional
        Fixed values for parameters. For a parameter named in ``free``, this is its starting value.
    method : str
        ``"likelihood"``, ``"emulator"`` or ``"counts"``. ``"auto"`` uses the first of these that
        suits the model and the table.
    vary : mapping, optional
        Maps a parameter to a column. The parameter gets a separate value for each level of that
        column.
    pool : bool
        Treat the groups of ``by`` as members of one population, whose mean and spread are estimated
        too.
    prior : mapping, optional
        Maps a parameter to its prior: text such as ``"beta:2,2"``, or a frozen SciPy distribution.
    hold_out : bool
        Fit the even trials and score the odd ones. If false, all trials are used for both.
    backend : str
        The backend that the fitted parameters are meant for. ``"equations"`` skips tuning them for
        the spiking network.
    out : path, optional
        A folder for the result. Groups are kept there as they finish, and are not fitted again.
    force : bool
        Replace an earlier result, or another fit's groups, in ``out``.
    columns, where, seed, network_seed, neurons, lesion, scheduler, progress, task, firing, preset
        As for `simulate`.

    Returns
    -------
    Fit
        The parameters, their intervals, and people's curves beside the model's.

    Raises
    ------
    InputError
        If the table or an argument cannot be used.

    Examples
    --------
    Recover how much of a gaze shift a made-up person makes with the head.

    >>> import pandas as pd
    >>> import nengo_gaze
    >>> design = pd.DataFrame({"target_azimuth_deg": range(-40, 41, 5), "target_elevation_deg": 0})
    >>> person = {"head_share_horizontal": 0.3}
    >>> made = nengo_gaze.simulate("eye-head", design, params=person, backend="equations")
    >>> table = made.trials[[*design, "head_azimuth_deg"]]
    >>> fitted = nengo_gaze.fit("eye-head", table, backend="equations")
    >>> round(fitted.params["head_share_horizontal"], 2)
    0.3
    """
    kind = find_model(model)
    own = read_params(params, kind)
    given = read_params(own, kind, preset)
    options = Options(
        *(backend, seed, network_seed, given, neurons, lesion or {}, (), scheduler),
        task=None if task is None else find_task(task),
        firing=firing,
    )
    asked = FitOptions.parse(
        method=method,
        free=free,
        by=by,
        vary=vary,
        prior=prior,
        pool=pool,
        hold_out=hold_out,
        progress=progress,
        starts=frozenset(given.keys() - own.keys()),
    )
    folder = None if out is None else Path(out)
    if folder:
        check_folder(folder, FILES, force)
    study, remarks, fingerprints = read_study(kind, options, table, columns or {}, where, asked)
    chosen, remark = choose_method(study)
    groups, shared = chosen.groups(study), chosen.shared(study)
    runs = ["equations", *["network"] * options.spiking]
    warn_of(doubts := [*remarks, *lineage.remarks(study.model, runs)])
    info = _describe(study, chosen, groups, [*doubts, remark]) | {"scored": fingerprints}
    if folder is None:
        return _fit_all(study, chosen, groups, Store(None, info, groups, shared))
    with claimed(folder, FILES, force):
        disk.check_room(folder, more_bytes=_GROUP_BYTES * len(groups) + _pointwise_bytes(study))
        store = Store(folder / "groups", info, groups, shared)
        if store.foreign and not (store.finished or force):
            raise InputError(
                f"{option('out', folder)} holds the finished groups of a fit with other trials or "
                f"options. Choose another folder, or use {option('force', True)} to replace them."
            )
        result = _fit_all(study, chosen, groups, store)
        result.save(folder, force)
        if force:
            store.remove_foreign()
    return result


def _pointwise_bytes(study: Study) -> int:
    n_trials = len(study.whole.fitted)
    return _TRIAL_BYTES * n_trials // thinning(n_trials)


def _describe(
    study: Study, method: Method, groups: dict[str, Group], remarks: list[str]
) -> dict[str, Any]:
    """`Fit.info`, with which ``params.json`` starts."""
    options, params = study.options, study.model.params
    free = {n for g in groups.values() for n in (g.space.priors if g.space else study.moving())}
    return {
        "format_version": PARAMS_FORMAT_VERSION,
        "model": study.model.name,
        **lineage.own_class(study.model),
        "by": study.by,
        "held_out": study.asked.hold_out,
        "method": method.name,
        "vary": study.asked.vary,
        "pool": study.asked.pool,
        **{name: getattr(options, name) for name in ("backend", "seed", "network_seed", "neurons")},
        "lesion": dict(options.lesion),
        "firing": options.firing,
        "task": options.task and options.task.to_dict(),
        "remarks": [*remarks, *study.whole.plan.assumptions(study.moving())],
        "version": __version__,
        "versions": versions(),
        "citation": study.model.citation,
        "given": {
            n: value
            for n, value in asdict(params).items()
            if value != getattr(study.model.defaults, n)
        },
        "meanings": {
            name: about.meaning + f", in {about.unit}" * bool(about.unit)
            for name, about in params.descriptions().items()
            if name in free
        },
    }


def _fit_all(study: Study, method: Method, groups: dict[str, Group], store: Store) -> Fit:
    scheduler, n_done = study.options.scheduler, len(store.finished)
    with contextlib.ExitStack() as stack:
        if n_done < len(groups):
            if scheduler:
                stack.enter_context(connect(scheduler))  # once, for all that follows
            groups = method.prepare(study, groups)
        cluster = scheduler if study.by else None
        waiting = {
            name: functools.partial(method.fit, group.on_a_worker() if cluster else group)
            for name, group in groups.items()
            if name not in store.finished
        }
        bar = tqdm(total=len(groups), initial=n_done, unit="fit", disable=not study.asked.progress)
        stack.enter_context(bar)
        for name, outcome in stack.enter_context(contextlib.closing(as_finished(waiting, cluster))):
            store.keep(name, outcome)
            bar.update()
    return gathered(store.info, groups, store.finished, study)
