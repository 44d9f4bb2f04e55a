"""The ``fit`` command. It stands apart because its libraries are slow to import."""

import shlex
import sys
from argparse import Namespace
from pathlib import Path

from nengo_gaze import fitting
from nengo_gaze.cli.commands import chosen_params, own_folder, shared_options
from nengo_gaze.fitting.result import POPULATION
from nengo_gaze.models import find_model

_PRINTED_SCORES, _PRINTED_WARNINGS = 24, 12


def fit(arguments: Namespace) -> int:
    """Fit a table, store the result and print its scores."""
    kind = find_model(arguments.model)
    with own_folder(arguments, f"{kind.name}-fit", fitting.result.FILES) as folder:
        # A fit starts from a preset's values, and holds those that the user sets.
        options = shared_options(arguments, kind)
        options["params"] = chosen_params(arguments, kind, None)
        try:
            fitted = fitting.fit(
                kind,
                arguments.table,
                by=arguments.by,
                free=arguments.free,
                columns=dict(arguments.column),
                where=arguments.where,
                hold_out=not arguments.all_trials,
                method=arguments.method,
                vary=dict(arguments.vary),
                pool=arguments.pool,
                prior=dict(arguments.prior),
                task=arguments.task,
                firing=arguments.firing,
                preset=arguments.preset,
                out=folder,
                force=arguments.force,
                **options,
            )
        except KeyboardInterrupt:
            print(_how_to_go_on(folder), file=sys.stderr)
            raise
    for remark in fitted.info["remarks"]:
        print(remark)
    entries = list(fitted.groups.values())
    if priors := entries[-1].get("priors"):
        whose = " of the last group" * any(each["priors"] != priors for each in entries)
        print(f"Priors{whose}: {'; '.join(map('='.join, priors.items()))}.")
    scores = fitted.scores
    if arguments.pool:
        scores = scores.sort_values("group", key=lambda g: g != POPULATION, kind="stable")
    print(
        scores.head(_PRINTED_SCORES).to_string(index=False, na_rep="", float_format="{:.4g}".format)
    )
    if len(scores) > _PRINTED_SCORES:
        print(f"... and {len(scores) - _PRINTED_SCORES:,} more")
    warnings = sorted(
        fitted.warnings, key=lambda w: f" {POPULATION}: " not in w or not arguments.pool
    )
    for warning in warnings[:_PRINTED_WARNINGS]:
        print(f"Warning: {warning}")
    if len(warnings) > _PRINTED_WARNINGS:
        print(f"... and {len(warnings) - _PRINTED_WARNINGS:,} more, which are in the report")
    print(f"\nReport:     {folder / 'report.html'}")
    print(f"Parameters: {folder / 'params.json'}\nScores:     {folder / 'scores.csv'}")
    print(f"Figure:     {folder / 'fit.png'}")
    if fitted.posterior is not None:
        print(f"Posterior:  {folder / 'posterior.nc'}, drawn in posterior.png")
    return 0


def _how_to_go_on(folder: Path) -> str:
    if any(folder.glob("groups/*.npz")):
        return (
            "To continue from the groups that are finished, run again with --out "
            f"{shlex.quote(str(folder))}"
        )
    return (
        "No fit had finished, so run it again from the start. If you use --by, each group is "
        "saved as soon as it is finished."
    )
