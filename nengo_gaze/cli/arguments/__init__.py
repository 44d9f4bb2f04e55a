"""The command line's grammar.

The manual shows the help as reStructuredText, so they hold no asterisks, backticks or bars.
"""

import argparse
from typing import NoReturn

from nengo_gaze.cli.arguments import analysing, simulating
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


def parser() -> argparse.ArgumentParser:
    """The parser. Each command leaves the import path of its function in ``command``."""
    root = _Parser(
        prog="nengo-gaze",
        description="Simulate and fit spiking models of gaze and choice.",
        epilog="To see a command's options and an example, run 'nengo-gaze COMMAND --help'.",
        allow_abbrev=False,
    )
    root.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = root.add_subparsers(required=True, metavar="COMMAND", parser_class=_CommandParser)
    for add in (
        simulating.add_models,
        simulating.add_tasks,
        simulating.add_check,
        simulating.add_run,
        simulating.add_look,
        analysing.add_rates,
        analysing.add_movie,
        analysing.add_export,
        simulating.add_reproduce,
        analysing.add_fit,
        analysing.add_plan,
        analysing.add_compare,
        simulating.add_train,
        simulating.add_gui,
    ):
        add(commands)
    return root
