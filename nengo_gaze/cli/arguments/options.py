"""The arguments that several commands share, and the readers of their values."""

import argparse
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

from nengo_gaze.backends import BACKENDS, DEFAULT_BACKEND

Commands: TypeAlias = argparse._SubParsersAction


def pair(text: str) -> tuple[str, str]:
    """Read ``NAME=VALUE``."""
    name, equals, value = text.partition("=")
    if not (name.strip() and equals and value.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} must have the form NAME=VALUE")
    return name.strip(), value.strip()


def with_number(form: str) -> Callable[[str], tuple[str, float]]:
    """A reader of ``NAME=NUMBER``, whose error shows ``form``."""

    def parse(text: str) -> tuple[str, float]:
        name, _, number = text.partition("=")
        try:
            return name.strip(), float(number)
        except ValueError:
            raise argparse.ArgumentTypeError(f"{text!r} must have the form {form}") from None

    return parse


def numbers(text: str) -> list[int]:
    """Read whole numbers with commas between them."""
    try:
        return [int(each) for each in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} must be whole numbers, as in 50,100") from None


def effect(text: str) -> tuple[str, list[float]]:
    """Read ``PARAMETER=A,B``."""
    name, _, values = text.partition("=")
    try:
        return name.strip(), [float(each) for each in values.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} must have the form PARAMETER=A,B") from None


def add_command(
    commands: Commands,
    function: str,
    summary: str,
    description: str,
    example: str,
) -> argparse.ArgumentParser:
    """``function`` is ``MODULE:NAME``, and the command has the same name."""
    name = function.partition(":")[2]
    command: argparse.ArgumentParser = commands.add_parser(
        name,
        help=summary,
        description=textwrap.fill(description, 78, break_on_hyphens=False),
        epilog=f"Example:\n\n  nengo-gaze {name} {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,  # so the example stays on one line
        allow_abbrev=False,
    )
    command.set_defaults(command=f"nengo_gaze.cli.{function}")
    return command


def add_repeatable(
    command: argparse.ArgumentParser, flag: str, metavar: str, help: str, **more: Any
) -> None:
    """An option whose values are gathered in a list."""
    help = f"{help} You can give this option more than once."
    command.add_argument(flag, action="append", default=[], metavar=metavar, help=help, **more)


def add_model(command: argparse.ArgumentParser) -> None:
    """The model's name."""
    command.add_argument(
        "model", metavar="MODEL", help="The name of the model. 'nengo-gaze models' lists the names."
    )


def add_run_folder(command: argparse.ArgumentParser) -> None:
    """A stored result."""
    command.add_argument(
        "result", type=Path, metavar="RESULT", help="The folder in which a run saved its results."
    )


def add_table(command: argparse.ArgumentParser, holds: str, default: str = "") -> None:
    """The table is optional if there is a ``default`` to describe."""
    command.add_argument(
        "table",
        nargs="*" if default else "+",
        metavar="TABLE",
        help=f"{holds} Several files or folders are read as one table. {default}".strip(),
    )
    add_selection(command)


def add_selection(command: argparse.ArgumentParser) -> None:
    """Which rows and columns of a table are read."""
    add_repeatable(
        command,
        "--where",
        "COLUMN=A,B",
        "Keep only the rows in which COLUMN is A or B. Write COLUMN!=A to leave out the rows in "
        "which it is A.",
    )
    add_repeatable(
        command,
        "--column",
        "NAME=YOURS",
        "Read your table's column YOURS as the column that nengo-gaze calls NAME, as in rt_ms=RT.",
        type=pair,
    )


def add_task(command: argparse.ArgumentParser) -> None:
    """A task in place of the paper's."""
    command.add_argument(
        "--task",
        metavar="NAME|FILE.toml",
        help="The task to give the model: a stock task, which 'nengo-gaze tasks' lists, or "
        "your own TOML file (default: the model's own task, from its paper).",
    )


def add_parameters(command: argparse.ArgumentParser) -> None:
    """The three ways to change a model's parameters."""
    add = command.add_argument
    add_repeatable(
        command,
        "--set",
        "NAME=VALUE",
        "Set one of the model's parameters. 'nengo-gaze models MODEL' lists them.",
        type=pair,
    )
    add(
        "--preset",
        metavar="NAME",
        help="Start from a named set of parameter values, such as monkey for the colliculus model.",
    )
    add(
        "--params",
        type=Path,
        metavar="FILE",
        help="Read parameter values from a JSON file, such as the params.json of a fit. Values "
        "given with --set override those in the file.",
    )


def add_simulating(command: argparse.ArgumentParser) -> None:
    """What every command that simulates takes."""
    add = command.add_argument
    add(
        "--out",
        type=Path,
        metavar="DIR",
        help="The folder in which to save the results (default: a new folder in results/).",
    )
    add("--force", action="store_true", help="Replace an earlier result in the --out folder.")
    add(
        "--seed",
        type=int,
        default=0,
        metavar="S",
        help="The random seed for the noise in the trials. The same seed gives the same noise "
        "(default: 0).",
    )
    add_parameters(command)
    add(
        "--scheduler",
        metavar="ADDRESS",
        help="Share the work among the workers of the Dask cluster at this address. Give 'local' "
        "to start a cluster on this machine.",
    )


def add_spiking(command: argparse.ArgumentParser) -> None:
    """`add_simulating`, with the options that choose and change the network."""
    add_simulating(command)
    add = command.add_argument
    add(
        "--backend",
        default=DEFAULT_BACKEND,
        help=f"The simulator to use, one of: {', '.join(BACKENDS)}. The equations backend runs "
        "the model without neurons, and the others run its spiking network (default: %(default)s).",
    )
    add(
        "--network-seed",
        type=int,
        default=0,
        metavar="S",
        help="The random seed for building the neurons. Each seed gives a different simulated "
        "individual (default: 0).",
    )
    add(
        "--neurons",
        type=float,
        default=1.0,
        metavar="X",
        help="Multiply the number of neurons in every population by X (default: 1).",
    )
    add_repeatable(
        command,
        "--lesion",
        "UNIT[:SITE]=FRACTION",
        "Silence a fraction, from 0 to 1, of the neurons in a unit (a named group of neurons), or "
        "of those at one site in it. 'nengo-gaze models MODEL' lists the units and sites.",
        type=with_number("UNIT=FRACTION, with a fraction from 0 to 1"),
    )


def add_firing(command: argparse.ArgumentParser) -> None:
    """Regular or lifelike cells."""
    command.add_argument(
        "--firing",
        default="regular",
        help="How the neurons fire: regular, or lifelike for irregular spikes at rates like those "
        "of real cells (default: regular).",
    )


def add_record(command: argparse.ArgumentParser) -> None:
    """What is kept besides each trial's outcome."""
    command.add_argument(
        "--trace", action="store_true", help="Save the direction of gaze at every millisecond."
    )
    add_repeatable(
        command,
        "--record",
        "UNIT",
        "Save a unit's spikes and the value that they represent. Give 'all' to record every unit.",
    )


def add_analysis(command: argparse.ArgumentParser) -> None:
    """How trials are fitted, whether they are real or simulated."""
    add = command.add_argument
    add(
        "--free",
        metavar="A,B",
        help="The parameters to estimate, separated by commas (default: those that can be "
        "estimated from the table's columns).",
    )
    add(
        "--method",
        default="auto",
        help="The fitting method: likelihood (the exact likelihood), emulator (a likelihood "
        "learned from simulations) or counts (a search that matches counts of trials, and gives "
        "no posterior). The default, auto, uses the first of these that suits the model and the "
        "table.",
    )
    add_repeatable(
        command,
        "--prior",
        "PARAMETER=FAMILY:A,B",
        "Set a parameter's prior distribution, as in noise=uniform:0.01,0.05. The choices are "
        "uniform:LOW,HIGH, loguniform:LOW,HIGH, normal:MEAN,SD, lognormal:MEDIAN,SD_OF_LOG and "
        "beta:A,B.",
        type=pair,
    )
