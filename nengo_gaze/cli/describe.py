"""The ``models`` command."""

from argparse import Namespace
from collections.abc import Sequence

from nengo_gaze.errors import span
from nengo_gaze.models import Model, find_model, model_names
from nengo_gaze.running.anatomy import Anatomy
from nengo_gaze.tables import Column

_MOST_LABELS = 16
_NO_AREA = "none assigned"


def models(arguments: Namespace) -> int:
    """List the models, or one model's columns, parameters and units."""
    if arguments.model is None:
        _print_rows("Models", [(name, find_model(name).title) for name in model_names()])
        print("\nFor columns, parameters and units: nengo-gaze models MODEL")
    else:
        _describe(find_model(arguments.model)().with_items(arguments.items))
    return 0


def _describe(model: Model) -> None:
    print(f"{model.name}: {model.title}\n{model.citation}")
    _print_rows(
        "\nInput columns", [(c.name, _need(c), _values(c), c.meaning) for c in model.inputs]
    )
    _print_rows("\nOutput columns", [(c.name, _values(c), c.meaning) for c in model.outputs])
    _print_rows(
        "\nParameters, and whose default it is",
        [
            (
                name,
                f"{getattr(model.params, name)} {about.unit}".strip(),
                about.source,
                about.meaning,
            )
            for name, about in model.params.descriptions().items()
        ],
    )
    network = model.network(seed=0)
    anatomy = Anatomy(model, network)
    counts = anatomy.counts
    _print_rows(
        f"\nUnits and their brain areas, for --lesion and --record ({network.n_neurons:,} neurons)",
        [
            (name, f"{n:,} neurons", model.areas.get(name, _NO_AREA), _listed(model.signals[name]))
            for name, n in counts.items()
        ],
    )
    sites = {unit: model.sites_of(unit).choices(anatomy.cells(unit)) for unit in counts}
    _print_rows(
        "\nSites, for --electrode NAME=UNIT:SITE and --lesion UNIT:SITE=FRACTION",
        [(unit, "  ".join(names)) for unit, names in sites.items() if names],
    )
    _print_rows(
        "\nNodes without neurons, for --record",
        [(name, _listed(labels)) for name, labels in model.signals.items() if name not in counts],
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
        widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
        for row in rows:
            print("  " + "  ".join(map(str.ljust, row, widths)).rstrip())
