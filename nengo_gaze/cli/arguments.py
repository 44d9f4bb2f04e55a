"""The command line's grammar."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from nengo_gaze.backends import BACKENDS, DEFAULT_BACKEND
from nengo_gaze.errors import InputError
from nengo_gaze.version import __version__


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See '{self.prog} --help'.")


class _CommandParser(_Parser):
    """Lets options stand between the positional arguments."""

    _intermixing = False

    def parse_known_args(self, args=None, namespace=None):  # type: ignore[no-untyped-def]
        if self._intermixing:
            return super().parse_known_args(args, namespace)
        # An option whose number may be left out must not take the next word for its number.
        usual = {
            a.option_strings[0]: a.const
            for a in self._actions
            if a.nargs == "?" and a.option_strings
        }
        args = [
            f"{word}={usual[word]}" if word in usual and after[:1].isalpha() else word
            for word, after in zip(args, [*args[1:], ""], strict=False)
        ]
        self._intermixing = True
        try:
            return self.parse_known_intermixed_args(args, namespace)
        finally:
            self._intermixing = False


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals and value.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} must have the form NAME=VALUE")
    return name.strip(), value.strip()


def _with_number(form: str) -> Callable[[str], tuple[str, float]]:
    def parse(text: str) -> tuple[str, float]:
        name, _, number = text.partition("=")
        try:
            return name.strip(), float(number)
        except ValueError:
            raise argparse.ArgumentTypeError(f"{text!r} must have the form {form}") from None

    return parse


def _numbers(text: str) -> list[int]:
    try:
        return [int(each) for each in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} must be whole numbers, as in 50,100") from None


def _effect(text: str) -> tuple[str, list[float]]:
    name, _, values = text.partition("=")
    try:
        return name.strip(), [float(each) for each in values.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} must have the form PARAMETER=A,B") from None


def _add_simulating(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--out",
        type=Path,
        metavar="DIR",
        help="where results go (default: a new folder in results/)",
    )
    add("--force", action="store_true", help="replace an earlier result in DIR")
    add("--seed", type=int, default=0, metavar="S", help="trial noise (default: 0)")
    _add_parameter_options(command)
    add(
        "--scheduler",
        metavar="ADDRESS",
        help="spread trials over a Dask cluster; 'local' starts one on this machine",
    )


def _add_shared_options(command: argparse.ArgumentParser) -> None:
    _add_simulating(command)
    add = command.add_argument
    add("--backend", default=DEFAULT_BACKEND, help=f"{', '.join(BACKENDS)} (default: %(default)s)")
    add(
        "--network-seed",
        type=int,
        default=0,
        metavar="S",
        help="which neurons are drawn (default: 0)",
    )
    add("--neurons", type=float, default=1.0, metavar="X", help="scale every ensemble's size by X")
    add(
        "--lesion",
        type=_with_number("UNIT=FRACTION, with a fraction from 0 to 1"),
        action="append",
        default=[],
        metavar="UNIT[:SITE]=FRACTION",
        help="silence that share of a unit's neurons, or of those at a site",
    )


def _add_analysis(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--free",
        metavar="A,B",
        help="the parameters that move; default: those the table identifies",
    )
    add("--method", default="auto", help="auto (the default), likelihood, emulator or counts")
    add(
        "--prior",
        type=_pair,
        action="append",
        default=[],
        metavar="PARAMETER=FAMILY:A,B",
        help="uniform, loguniform, normal, lognormal or beta",
    )


def _add_plan(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("model", metavar="MODEL")
    _add_table(command, "the paper's design")
    _add_task(command)
    for name, default, meaning in [
        ("--trials", "50,100,200,400", "trials for each person and condition"),
        ("--people", "1", "people in each condition"),
    ]:
        add(
            name,
            type=_numbers,
            default=default,
            metavar="N,N",
            help=f"{meaning} (default: {default})",
        )
    for name, form, parse, meaning in [
        ("--effect", "PARAMETER=A,B", _effect, "its true values in two conditions"),
        ("--spread", "PARAMETER=SD", _with_number("PARAMETER=SD"), "its s.d. between people"),
        ("--rival", "NAME=VALUE", str, "compare with a model that holds this, or with no-effect"),
    ]:
        add(name, type=parse, action="append", default=[], metavar=form, help=meaning)  # type: ignore[arg-type]
    add("--rival-free", metavar="A,B", help="the rival's free parameters")
    add("--studies", type=int, default=100, metavar="N", help="of each size (default: 100)")
    add("--between", action="store_true", help="each person is in only one condition")
    add(
        "--correlation",
        type=float,
        default=0.5,
        metavar="R",
        help="over people, between the conditions of an effect with a --spread (default: 0.5)",
    )
    add("--outputs", metavar="A,B", help="what is recorded: columns, and fixations (default: all)")
    add("--full", action="store_true", help="sample as fit does, without the quick approximations")
    add("--hours", type=float, default=12, metavar="H", help="refuse a longer plan (default: 12)")
    _add_analysis(command)
    _add_simulating(command)


def _add_firing(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--firing", default="regular", help="regular (the default), or lifelike: irregular cells"
    )


def _add_task(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--task", metavar="NAME|FILE.toml", help="a stock task or your own (default: the paper's)"
    )


def _add_record(command: argparse.ArgumentParser) -> None:
    command.add_argument("--trace", action="store_true", help="keep gaze at every millisecond")
    command.add_argument(
        "--record",
        action="append",
        default=[],
        metavar="UNIT",
        help="keep a unit's value and spikes; 'all' for every unit",
    )


def _add_look(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("pictures", nargs="+", metavar="PICTURE", help="JPEG, PNG, TIFF or WebP files, or folders")
    add("--width-deg", type=float, default=33.3, metavar="DEG", help="on screen (default: 33.3)")
    add("--duration-ms", type=float, default=3000, metavar="MS", help="of viewing (default: 3000)")
    add("--repeats", type=int, default=1, metavar="N", help="paths on each picture (default: 1)")
    add(
        "--front-end",
        default="auto",
        metavar="NAME",
        help="learned, classical, or auto (the default): learned if it can be downloaded",
    )
    add("--priority", type=Path, metavar="FILE|DIR", help="your own map, in place of a front end")
    add(
        "--fixations",
        dest="table",
        action="append",
        default=[],
        metavar="TABLE",
        help="people's fixations to score against: picture, subject, x_px, y_px, duration_ms",
    )
    _add_selection(command)
    _add_shared_options(command)
    _add_firing(command)
    _add_record(command)


def _add_rates(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "source",
        type=Path,
        metavar="RESULT|RECORDING",
        help="the folder of a run; or an NWB file, a Phy or Kilosort folder, or a table of spikes",
    )
    add(
        "cells",
        nargs="?",
        metavar="UNIT[:SITE]",
        help="a run's cells; for a recording, its table of trials or some of its cells",
    )
    add(
        "--align",
        metavar="EVENT",
        help="stimulus (a run's default), start (a recording's), response, or a column of times",
    )
    add("--by", metavar="A,B", help="a curve for each combination of these columns")
    add("--bin", type=int, default=20, metavar="MS", help="default: 20")
    add("--out", type=Path, metavar="DIR", help="default: RESULT/rates, or else results/rates")
    add(
        "--trials", metavar="TABLE", help="a recording's trials: a file, or a table in its NWB file"
    )
    _add_selection(command)
    add("--sample-rate-hz", type=float, metavar="HZ", help="for times that are in samples")
    add("--margin-ms", type=float, metavar="MS", help="also read so long before and after trials")
    add("--beside", type=Path, metavar="RESULT", help="set a run's cells beside the recording's")
    add("--unit", metavar="UNIT[:SITE]", help="the run's cells for --beside")
    add("--model-align", metavar="EVENT", help="the run's event, if it has another name")
    add("--start-ms", type=float, metavar="MS", help="compare from this time after the event")
    add("--end-ms", type=float, metavar="MS", help="compare up to this time")


def _add_electrodes(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--electrode",
        type=_pair,
        action="append",
        default=[],
        metavar="NAME=UNIT[:SITE]",
        help="inject the table's NAME_current, from NAME_onset_ms, for NAME_duration_ms",
    )
    _add_record(command)
    add("--record-cells", type=int, metavar="N", help="keep the spikes of N cells of each unit")
    add("--record-after", type=float, default=0, metavar="MS", help="go on past each trial's end")
    add("--record-step", type=int, default=1, metavar="MS", help="keep values this far apart")


def _add_parameter_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--set",
        type=_pair,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change a parameter",
    )
    add("--preset", metavar="NAME", help="start from a named set of parameters, such as monkey")
    add("--params", type=Path, metavar="FILE", help="read parameters from JSON; --set overrides it")


def _add_table(command: argparse.ArgumentParser, default: str = "") -> None:
    command.add_argument(
        "table",
        nargs="*" if default else "+",
        metavar="TABLE",
        help="files or folders, read as one table" + f" (default: {default})" * bool(default),
    )
    _add_selection(command)


def _add_selection(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=A,B",
        help="keep only those rows; COLUMN!=A leaves them out",
    )
    command.add_argument(
        "--column",
        type=_pair,
        action="append",
        default=[],
        metavar="NAME=YOURS",
        help="map a column of your table",
    )


def parser() -> argparse.ArgumentParser:
    """The parser. Each command leaves the import path of its function in ``command``."""
    root = _Parser(
        prog="nengo-gaze", description="Spiking models of gaze and choice.", allow_abbrev=False
    )
    root.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subparsers = root.add_subparsers(required=True, metavar="COMMAND", parser_class=_CommandParser)

    def add_command(name: str, function: str, summary: str) -> argparse.ArgumentParser:
        command = subparsers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(command=f"nengo_gaze.cli.{function}")
        return command

    models = add_command("models", "describe:models", "list the models, or describe one")
    models.add_argument("model", nargs="?", metavar="MODEL")
    models.add_argument("--items", type=int, default=0, metavar="N", help="its form for N items")

    tasks = add_command("tasks", "describe:tasks", "list the stock tasks, or print one as TOML")
    tasks.add_argument("task", nargs="?", metavar="TASK")

    check = add_command("check", "commands:check", "show how a table is read, without simulating")
    check.add_argument("model", metavar="MODEL")
    _add_table(check)
    _add_task(check)
    check.add_argument("--out", type=Path, metavar="FILE", help="write the clean table, as CSV")
    check.add_argument("--force", action="store_true", help="replace FILE")
    _add_parameter_options(check)

    run = add_command("run", "commands:run", "simulate a table of trials")
    run.add_argument("model", metavar="MODEL")
    _add_table(run, "the paper's design")
    _add_task(run)
    _add_shared_options(run)
    run.add_argument(
        "--repeats", type=int, metavar="N", help="trials per row (default with a table: 1)"
    )
    _add_firing(run)
    _add_electrodes(run)
    run.add_argument(
        "--scale-connection",
        type=_with_number("PRE:POST=FACTOR"),
        action="append",
        default=[],
        metavar="PRE:POST=FACTOR",
        help="scale the connections from one unit to another; 'models MODEL' lists them",
    )

    _add_look(add_command("look", "look:look", "let the colliculus view pictures, and draw where"))

    _add_rates(add_command("rates", "rates:rates", "plot a run's or a lab's spikes and mean rates"))

    movie = add_command("movie", "results:movie", "film one trial: the display, the map and spikes")
    movie.add_argument("result", type=Path, metavar="RESULT", help="the folder of a run")
    movie.add_argument("file", type=Path, metavar="FILE.gif")
    movie.add_argument(
        "--trial", type=int, default=0, metavar="N", help="its row of trials.csv, from 0 (default)"
    )
    movie.add_argument("--force", action="store_true", help="replace the file")

    export = add_command("export", "results:export", "write a recorded result as NWB")
    export.add_argument("result", type=Path, metavar="RESULT", help="the folder of a run")
    export.add_argument("file", type=Path, metavar="FILE.nwb")
    export.add_argument("--force", action="store_true", help="replace the file")
    export.add_argument("--experimenter", action="append", default=[], metavar="'LAST, FIRST'")
    export.add_argument("--institution", default="", metavar="NAME")
    export.add_argument(
        "--gap-ms", type=int, default=0, metavar="MS", help="unobserved time between trials"
    )

    reproduce = add_command(
        "reproduce", "commands:reproduce", "run the papers' experiments and check their claims"
    )
    reproduce.add_argument("models", nargs="*", metavar="MODEL", help="default: all")
    _add_shared_options(reproduce)
    _add_firing(reproduce)
    reproduce.add_argument(
        "--quick", action="store_true", help="fewer trials, with tolerances widened to match"
    )
    reproduce.add_argument(
        "--seeds",
        type=int,
        default=1,
        metavar="N",
        help="repeat on N seeds, counting up from --network-seed and --seed (default: 1)",
    )

    fit = add_command("fit", "fit:fit", "fit parameters to recorded trials")
    fit.add_argument("model", metavar="MODEL")
    _add_table(fit)
    _add_task(fit)
    _add_shared_options(fit)
    _add_firing(fit)
    fit.add_argument("--by", metavar="A,B", help="one fit for each combination of these columns")
    _add_analysis(fit)
    fit.add_argument(
        "--all-trials", action="store_true", help="fit every trial, and hold none out for scoring"
    )
    fit.add_argument(
        "--vary",
        type=_pair,
        action="append",
        default=[],
        metavar="PARAMETER=COLUMN",
        help="give the parameter a value for each level of the column",
    )
    fit.add_argument("--pool", action="store_true", help="the groups of --by share a population")

    _add_plan(add_command("plan", "plan:plan", "simulate a study many times, to see its power"))

    compare = add_command("compare", "results:compare", "rank fits of the same trials")
    compare.add_argument("fits", nargs="+", metavar="FIT", help="the folder of a fit")

    train = add_command("train", "commands:train", "let a model learn its cues or rewards")
    train.add_argument("model", metavar="MODEL")
    _add_table(train, "the paper's lessons")
    _add_shared_options(train)
    train.add_argument("--rule", default="cue", help="cue (the default), reward or both")
    train.add_argument("--trials", type=int, default=300, metavar="N", help="default: 300 each")
    train.add_argument(
        "--learners", type=int, metavar="N", help="default: 8, or those of --set weights=FILE"
    )

    page = add_command("gui", "gui:gui", "open a model in Nengo GUI")
    page.add_argument("model", metavar="MODEL")
    _add_task(page)
    page.add_argument("--picture", type=Path, metavar="FILE", help="view it, freely or in --task")
    page.add_argument("--preset", metavar="NAME", help="a named set of parameters, such as monkey")
    page.add_argument(
        "--items",
        type=int,
        nargs="?",
        const=9,
        metavar="N",
        help="let the agent choose among N items (9 if you leave N out)",
    )
    page.add_argument("--port", type=int, default=0, help="default: any free one")
    page.add_argument("--no-browser", action="store_true", help="only print the address")
    page.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="keep the script and layout here, and offer the editor",
    )
    return root
