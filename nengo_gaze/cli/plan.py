"""The ``plan`` command."""

import shlex
import sys
from argparse import Namespace

from nengo_gaze import fitting
from nengo_gaze.cli.commands import chosen_params, own_folder, print_table
from nengo_gaze.errors import InputError
from nengo_gaze.fitting.planning.procedure import NO_EFFECT
from nengo_gaze.fitting.planning.result import FILES
from nengo_gaze.fitting.planning.store import KEPT
from nengo_gaze.models import find_model

_AS_GIVEN = "trials people studies between correlation outputs rival_free full hours free method"
_AS_GIVEN += " task where seed scheduler force"


def plan(arguments: Namespace) -> int:
    """Simulate and fit studies, store the result and print it."""
    kind = find_model(arguments.model)
    with own_folder(arguments, f"{kind.name}-plan", FILES) as folder:
        try:
            planned = fitting.plan(
                kind,
                arguments.table or None,
                effect=dict(arguments.effect),
                spread=dict(arguments.spread),
                rival=_rival(arguments.rival),
                prior=dict(arguments.prior),
                params=chosen_params(arguments, kind, arguments.preset),
                columns=dict(arguments.column),
                out=folder,
                progress=sys.stderr.isatty(),
                **{name: getattr(arguments, name) for name in _AS_GIVEN.split()},
            )
        except KeyboardInterrupt:
            if any(folder.glob(f"{KEPT}/*.json")):
                again = f"run again with --out {shlex.quote(str(folder))}"
                print(f"To continue from the studies that are finished, {again}", file=sys.stderr)
            raise
    print(*planned.info["remarks"], sep="\n")
    print(f"Priors: {'; '.join(map('='.join, planned.info['priors'][0].items()))}.")
    table = planned.table
    if arguments.effect:
        print(
            "These rows describe the effect, which is the second value minus the first. The other "
            "estimates are in plan.csv."
        )
        table = table.dropna(subset="power")
    print_table(table.drop(columns=["quantity", "interval_width"]).dropna(axis=1, how="all"))
    print(f"Table:  {folder / 'plan.csv'}\nFigure: {folder / 'plan.png'}")
    return 0


def _rival(given: list[str]) -> dict[str, str] | str | None:
    if given in ([], [NO_EFFECT]):
        return next(iter(given), None)
    if not all("=" in each for each in given):
        raise InputError(f"--rival takes NAME=VALUE, or {NO_EFFECT} by itself.")
    return {name.strip(): value.strip() for name, _, value in (e.partition("=") for e in given)}
