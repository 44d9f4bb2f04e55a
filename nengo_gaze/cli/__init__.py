"""The ``nengo-gaze`` command."""

import atexit
import contextlib
import gc
import logging
import os
import pkgutil
import sys
import warnings
from collections.abc import Iterator, Sequence

from nengo_gaze.backends import DEVICE_LOG
from nengo_gaze.cli.arguments import parser
from nengo_gaze.cli.failures import explain
from nengo_gaze.cli.flags import as_flag
from nengo_gaze.errors import InputRemark, options_spelled
from nengo_gaze.machine import signals


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    if argv is None:  # the process is ours, and not a caller's
        _collect_garbage_less_often()
    with signals.raising(), options_spelled(as_flag), warnings.catch_warnings():
        warnings.simplefilter("ignore", InputRemark)  # each command prints its remarks
        try:
            arguments = parser().parse_args(argv)
            with _without_ipython():
                command = pkgutil.resolve_name(arguments.command)
            with _devices_printed():
                status: int = command(arguments)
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


def _collect_garbage_less_often() -> None:
    """A large network is millions of objects, and searching them for garbage takes seconds."""
    gc.set_threshold(200_000, 3, 3)
    atexit.register(gc.freeze)  # which skips the last search, as Python exits


@contextlib.contextmanager
def _without_ipython() -> Iterator[None]:
    """If it can, Nengo imports Jupyter's tools, which take seconds and serve only notebooks."""
    if "IPython" in sys.modules:
        yield
        return
    sys.modules["IPython"] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules["IPython"]


class _OnceEach(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._printed: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (line := record.getMessage()) not in self._printed:
            self._printed.add(line)
            print(line)


@contextlib.contextmanager
def _devices_printed() -> Iterator[None]:
    """Whichever command runs trials on the ``dl`` backend names each device once."""
    logger, handler = logging.getLogger(DEVICE_LOG), _OnceEach()
    logger.setLevel(logging.INFO)
    logger.propagate = False  # TensorFlow gives the root a handler, which would repeat each line
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def _drop_output() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
