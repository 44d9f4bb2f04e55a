"""The ``models`` and ``tasks`` commands, whose tables the manual shows too."""

from argparse import Namespace
from collections.abc import Sequence

import nengo

from nengo_gaze.errors import span
from nengo_gaze.models import Model, find_model, model_names
from nengo_gaze.models.task_model import TaskModel
from nengo_gaze.running.interventions.anatomy import Anatomy, neuron_counts
from nengo_gaze.running.interventions.connections import connections as connections_of
from nengo_gaze.tables import Column
from nengo_gaze.tasks.stock import STOCK, SUMMARIES, find_task

_MOST_LABELS = 16
_NO_AREA, _NODE = "none assigned", "a node"

Row = tuple[str, ...]


def models(arguments: Namespace) -> int:
    """List the models, or one model's columns, parameters and units."""
    if arguments.model is None:
        _print_rows("Models", [(name, find_model(name).title) for name in model_names()])
        print("\nFor columns, parameters, units and connections: nengo-gaze models MODEL")
    else:
        _describe(find_model(arguments.model)().with_items(arguments.items))
    return 0


def tasks(arguments: Namespace) -> int:
    """List the stock tasks, or print one as TOML."""
    if arguments.task is None:
        rows = [
            (name, SUMMARIES[name], ", ".join(column.name for column in task.columns))
            for name, task in STOCK.items()
        ]
        _print_rows("Tasks, and the columns that each reads", rows)
        print(
            "\nTo edit one: nengo-gaze tasks TASK > mine.toml, and then run with --task mine.toml"
        )
    else:
        print(find_task(arguments.task).to_toml(), end="")
    return 0


def senses(model: Model) -> list[Row]:
    """What of a user's task it takes."""
    if not isinstance(model, TaskModel):
        return []
    taken = model.senses
    rows = {
        "roles of a light": taken.light,
        "roles of a sound": taken.sound,
        "fields": ["azimuth_deg", "on_ms", "off_ms", *taken.fields],
        "expected places": ["any"] * taken.expectation,
        "most stimuli": [str(taken.most)],
        "columns of its own": [column.name for column in taken.columns],
    }
    return [(name, ", ".join(words) or "none") for name, words in rows.items()]


def connections(model: Model, network: nengo.Network) -> list[Row]:
    """Each one's name, what it reaches, and where it can be scaled."""
    return [
        (name, reaches, "spikes" + " and equations" * (name in model.equation_connections))
        for name, reaches in connections_of(network).items()
    ]


def inputs(model: Model) -> list[Row]:
    """Each one's name, what its absence means, its values and its meaning."""
    return [(c.name, _need(c), _values(c), c.meaning) for c in model.inputs]


def outputs(model: Model) -> list[Row]:
    """Each one's name, values and meaning."""
    return [(c.name, _values(c), c.meaning) for c in model.outputs]


def parameters(model: Model) -> list[Row]:
    """Each one's name, default, source and meaning."""
    return [
        (name, f"{getattr(model.params, name)} {about.unit}".strip(), about.source, about.meaning)
        for name, about in model.params.descriptions().items()
    ]


def presets(model: Model) -> list[Row]:
    """Each one's name, and what it changes."""
    return [
        (name, ", ".join(f"{key}={value}" for key, value in changes.items()) or "the defaults")
        for name, changes in model.presets.items()
    ]


def units(model: Model, network: nengo.Network) -> list[Row]:
    """Each one's name, size, brain area and signal."""
    sizes = {name: f"{count:,} neurons" for name, count in neuron_counts(network).items()}
    return [
        (name, sizes.get(name, _NODE), model.areas.get(name, _NO_AREA), _listed(labels))
        for name, labels in model.signals.items()
    ]


def _describe(model: Model) -> None:
    print(f"{model.name}: {model.title}\n{model.citation}")
    _print_rows("\nInput columns", inputs(model))
    _print_rows("\nOutput columns", outputs(model))
    _print_rows("\nWhat the model can sense in a task, for --task", senses(model))
    _print_rows(
        "\nParameters, their defaults, and whether each default is the paper's or ours",
        parameters(model),
    )
    _print_rows("\nPresets, for --preset", presets(model))
    network = model.network(seed=0)
    anatomy, every = Anatomy(model, network), units(model, network)
    _print_rows(
        f"\nUnits and their brain areas, for --lesion and --record ({network.n_neurons:,} neurons)",
        [row for row in every if row[1] != _NODE],
    )
    sites = {unit: model.sites_of(unit).choices(anatomy.cells(unit)) for unit in anatomy.counts}
    _print_rows(
        "\nSites, for --electrode NAME=UNIT:SITE and --lesion UNIT:SITE=FRACTION",
        [(unit, "  ".join(names)) for unit, names in sites.items() if names],
    )
    _print_rows(
        "\nConnections, for --scale-connection PRE:POST=FACTOR", connections(model, network)
    )
    _print_rows(
        "\nNodes without neurons, for --record",
        [(name, signal) for name, size, _, signal in every if size == _NODE],
    )


def _listed(labels: Sequence[str]) -> str:
    if len(labels) <= _MOST_LABELS:
        return ", ".join(labels)
    return f"{len(labels)} values, from {labels[0]} to {labels[-1]}"


def _need(column: Column) -> str:
    if column.default is None:
        return "required" if column.required else "may be empty"
    return f"default {column.default:g}" if column.kind == "number" else f"default {column.default}"


def _values(column: Column) -> str:
    if column.kind in ("truth", "category"):
        return ", ".join(column.choices or ("true", "false"))
    return span(column.low, column.high).removeprefix("of ").replace("that is finite", "number")


def _print_rows(heading: str, rows: Sequence[Sequence[str]]) -> None:
    if rows:
        print(heading)
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            print("  " + "  ".join(map(str.ljust, row, widths)).rstrip())
