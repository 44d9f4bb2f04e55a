"""The model that a run's options describe, and its table."""

import re
from collections.abc import Mapping

import pandas as pd

from nengo_gaze.errors import InputError, option
from nengo_gaze.models.base import Model
from nengo_gaze.running.interventions import connections, electrodes
from nengo_gaze.running.options import Options
from nengo_gaze.tables.opening import TableLike, selection
from nengo_gaze.tables.table import Table
from nengo_gaze.tables.where import WhereLike
from nengo_gaze.tasks import Task


def make_model(kind: type[Model], options: Options) -> Model:
    """Make a model with the parameters, task, connections and electrodes of the options."""
    model = kind(kind.defaults.updated(options.params)).with_items(options.n_items)
    if options.task:
        model = model.with_task(options.task)
    if options.scale_connection:
        model.connection_factors = _connection_factors(model, options)
    return electrodes.fitted_with(model, options.electrode)


def read_table(
    model: Model,
    table: TableLike | None,
    columns: Mapping[str, str] | None,
    where: WhereLike | None,
) -> tuple[Table, Model]:
    """Read and check a table, or the model's design. Also return the model that read it."""
    if task := model.user_task:
        checked, informed = _read_for_task(model, task, table, columns or {}, where)
    else:
        source = selection(model.design() if table is None else table, where)
        checked, informed = model.read(source, columns or {})
    checked.refuse(model.faults(checked.rows))
    return checked, informed


def _read_for_task(
    model: Model,
    task: Task,
    table: TableLike | None,
    columns: Mapping[str, str],
    where: WhereLike | None,
) -> tuple[Table, Model]:
    if table is None:
        task.require(())
    source = pd.DataFrame({"trial": [1]}) if table is None else table
    try:
        checked, informed = model.read(selection(source, where), columns)
    except InputError as error:
        for owner, field, name in task.uses():
            if re.search(rf"(column|like) {re.escape(name)}[:.]", str(error)):
                raise InputError(f"{owner}, {field}: {error}") from None
        raise
    if table is None:
        checked.kept = checked.kept.drop(columns="trial")
    task.require([str(header) for header in checked.kept])
    return checked, informed


def _connection_factors(model: Model, options: Options) -> dict[str, float]:
    known = connections.connections(model.network(seed=options.network_seed))
    factors = connections.spelled(options.scale_connection, known)
    for name in factors:
        if not options.spiking and name not in model.equation_connections:
            able = ", ".join(model.equation_connections)
            raise InputError(
                f"{option('scale_connection')}: the equations of {model.name} cannot scale {name}. "
                "Use a backend other than equations." + f" They can scale {able}." * bool(able)
            )
    return factors
