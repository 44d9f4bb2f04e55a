"""The commands that read trials or simulate them: ``check``, ``run`` and the like."""

import contextlib
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.machine import disk
from nengo_gaze.machine.files import claimed, claimed_new
from nengo_gaze.models import Model, find_model, model_names
from nengo_gaze.report import reproduce as report
from nengo_gaze.report.score import caveats, counts, shown
from nengo_gaze.running import checking, result, training
from nengo_gaze.running.options import Options, read_params
from nengo_gaze.running.simulation import Simulation
from nengo_gaze.tables.opening import holds_file
from nengo_gaze.tables.write import as_text
from nengo_gaze.tasks import find_task

CLAIM_FAILED = 1
_PRINTED_TRIALS, _PRINTED_INPUTS, _PRINTED_OUTPUTS = 12, 9, 6
_SCORED_TRIALS = 50
_FIGURE_BYTES = 100_000


def check(arguments: Namespace) -> int:
    """Print how a table is read, and store the clean table if asked to."""
    kind = find_model(arguments.model)
    checked = checking.check(
        kind,
        arguments.table,
        columns=dict(arguments.column),
        where=arguments.where,
        params=chosen_params(arguments, kind, arguments.preset),
        task=arguments.task,
        out=arguments.out,
        force=arguments.force,
    )
    print(checked)
    if arguments.out:
        print(f"\nClean table: {checking.clean_path(arguments.out)}")
    return 0


def run(arguments: Namespace) -> int:
    """Simulate a table, store the result and print its first trials."""
    kind = find_model(arguments.model)
    files = result.files_in(arguments.out) if arguments.out else result.FILES
    with own_folder(arguments, kind.name, files) as folder:
        spare_table(arguments, folder, *result.table_files(folder).values())
        options, columns = _run_options(arguments, kind), dict(arguments.column)
        simulation, table = Simulation.for_table(kind, options, arguments.table or None, columns)
        with simulation:
            outcome = simulation.run(
                table, arguments.repeats, columns, where=arguments.where, bound_for=folder
            )
        outcome.save(folder, arguments.force)

    info, trials = outcome.info, outcome.trials
    inputs = [
        c.name
        for c in outcome.model.inputs
        if c.name in trials and (c.default is None or trials[c.name].nunique() > 1)
    ]
    outputs = [column.name for column in outcome.model.outputs[:_PRINTED_OUTPUTS]]
    head = as_text(trials[inputs[:_PRINTED_INPUTS] + outputs].head(_PRINTED_TRIALS).round(2))
    print(head.to_string(index=False))
    if len(trials) > len(head):
        print(f"... and {len(trials) - len(head):,} more")
    print(
        f"\nTrials: {info['n_trials']:,} ({info['n_unanswered']:,} with no response). "
        f"Neurons: {info['n_neurons']:,}. Built in {info['build_seconds']:.1f} s and "
        f"simulated in {info['simulate_seconds']:.1f} s on the {info['backend']} backend."
    )
    if len(summary := outcome.summary()):
        print_table(summary)
    for remark in outcome.remarks:
        print(remark)
    print(f"Table:  {folder / 'trials.csv'}\nFigure: {folder / 'summary.png'}")
    tables = result.table_files(folder)
    if len(outcome.saccades):
        print(f"Saccades: {folder / tables['saccades']}")
    if len(outcome.gaze):
        print(f"Gaze: {folder / tables['gaze']}, drawn in gaze-trace.png")
    if outcome.recording:
        print(f"Each recorded unit in the first trial: {folder / 'trial.png'}")
    return 0


def reproduce(arguments: Namespace) -> int:
    """Check the papers' claims, and write the page."""
    kinds = [find_model(name) for name in dict.fromkeys(arguments.models or model_names())]
    with own_folder(arguments, "reproduce", report.FILES) as folder:
        labs = [
            report.Lab(
                kind,
                Options(**shared_options(arguments, kind), firing=arguments.firing),
                arguments.quick,
            )
            for kind in kinds
        ]
        disk.check_room(
            folder,
            more_bytes=_FIGURE_BYTES
            * sum(len(k.experiments) + len(k.cell_experiments) for k in kinds),
        )
        claims = report.reproduce(labs, folder, arguments.force, arguments.seeds)

    missed = claims[~claims["holds"]]
    for claim in missed.itertuples():
        print(
            f"{'known miss' if claim.known_miss else 'FAILS'}: {claim.model}, {claim.figure}: "
            f"{claim.claim} ({claim.kind}; paper: {shown(claim.paper)}; "
            f"measured: {shown(claim.measured)}; passes {claim.passes} of {claim.seeds})"
        )
    print(f"Page: {folder / 'index.html'}")
    print(*counts(claims), caveats(claims), sep="\n")
    return CLAIM_FAILED if (missed["known_miss"] == "").any() else 0


def train(arguments: Namespace) -> int:
    """Train learners, and store their weights, trials and learning curve."""
    kind = find_model(arguments.model)
    with own_folder(arguments, "training", training.training_plan_of(kind).files) as folder:
        spare_table(arguments, folder)
        shared = shared_options(arguments, kind)
        disk.check_room(folder, arguments.trials * (arguments.learners or 1) * len(kind.outputs))
        trained = training.train(
            kind,
            arguments.rule,
            arguments.table or None,
            trials=arguments.trials,
            learners=arguments.learners,
            columns=dict(arguments.column),
            where=arguments.where,
            **shared,
        )
        trained.save(folder, arguments.force)
    last = trained.weights.n_trials
    first = last - min(arguments.trials, _SCORED_TRIALS) + 1
    print(f"Success in trials {first} to {last}: {trained.success(first, last):.1%}")
    for remark in trained.remarks:
        print(remark)
    print(f"Weights: {folder / 'weights.npz'}\nFigure:  {folder / 'learning.png'}")
    return 0


def print_table(measures: pd.DataFrame) -> None:
    """Print measures between empty lines."""
    print(f"\n{measures.to_string(index=False, na_rep='', float_format='{:.4g}'.format)}\n")


def spare_table(arguments: Namespace, folder: Path, *others: str) -> None:
    """Refuse a folder in which a result would replace the user's table."""
    written = [folder / name for name in ("trials.csv", *others)]
    if any(holds_file(arguments.table, dict(arguments.column), path) for path in written):
        raise InputError(
            f"--out {folder} would overwrite your table, or add files that would be read as part "
            "of it. Choose another folder."
        )


@contextlib.contextmanager
def own_folder(arguments: Namespace, name: str, files: Sequence[str]) -> Iterator[Path]:
    """The command's folder, which is its own until the result is stored."""
    with (
        claimed(arguments.out, files, arguments.force)
        if arguments.out
        else claimed_new(Path("results", name), files)
    ) as folder:
        disk.check_room(folder)
        yield folder


def chosen_params(arguments: Namespace, kind: type[Model], preset: str | None) -> dict[str, Any]:
    """A preset's values, then those of a file, then those that were set one by one."""
    try:
        kind.defaults.updated(dict(arguments.set))
    except InputError as error:
        raise InputError(f"--set, for {kind.name}: {error}") from None
    return read_params(arguments.params, kind, preset) | dict(arguments.set)


def shared_options(arguments: Namespace, kind: type[Model]) -> dict[str, Any]:
    """The keywords of every command that simulates."""
    return {
        "backend": arguments.backend,
        "seed": arguments.seed,
        "network_seed": arguments.network_seed,
        "params": chosen_params(arguments, kind, arguments.preset),
        "neurons": arguments.neurons,
        "lesion": dict(arguments.lesion),
        "scheduler": arguments.scheduler,
        "progress": sys.stderr.isatty(),
    }


def _run_options(arguments: Namespace, kind: type[Model]) -> Options:
    if len(dict(arguments.electrode)) < len(arguments.electrode):
        raise InputError(
            "--electrode: two electrodes have the same name. Give each a different name."
        )
    if len(dict(arguments.scale_connection)) < len(arguments.scale_connection):
        raise InputError("--scale-connection: a connection is given twice. Give each once.")
    return Options(
        **shared_options(arguments, kind),
        electrode=dict(arguments.electrode),
        firing=arguments.firing,
        record=tuple(unit.strip() for units in arguments.record for unit in units.split(",")),
        record_cells=arguments.record_cells,
        record_after=arguments.record_after,
        record_step=arguments.record_step,
        task=None if arguments.task is None else find_task(arguments.task),
        trace=arguments.trace,
        scale_connection=dict(arguments.scale_connection),
    )
