"""The ``nengo-gaze`` command."""

import os
import pkgutil
import sys
import warnings
from collections.abc import Sequence

from nengo_gaze.cli.arguments import parser
from nengo_gaze.cli.failures import explain
from nengo_gaze.errors import InputRemark
from nengo_gaze.machine import signals


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    with signals.raising(), warnings.catch_warnings():
        warnings.simplefilter("ignore", InputRemark)  # each command prints its remarks
        try:
            arguments = parser().parse_args(argv)
            status: int = pkgutil.resolve_name(arguments.command)(arguments)
            sys.stdout.flush()
        except BrokenPipeError:  # such as `nengo-gaze models | head -1`
            _drop_output()
            return 0
        except (Exception, KeyboardInterrupt) as error:
            if (failure := explain(error)) is None:
                raise
            status, message = failure
            try:
                sys.stdout.flush()
            except OSError:  # it would fail again at exit, with a traceback
                _drop_output()
            print(f"nengo-gaze: {message}", file=sys.stderr)
    return status


def _drop_output() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
