"""Calling other projects' readers, which a damaged file can make fail in any way."""

import contextlib
import importlib
import os
import pickle
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import NoReturn, TypeVar

import psutil

from nengo_gaze.errors import InputError

Read = TypeVar("Read")

_SPARE_BYTES = 2_000_000_000
_SECONDS, _SECONDS_PER_BYTE = 10, 2e-5
_LONGEST_DETAIL = 120


def damaged(name: str, kind: str, detail: object) -> InputError:
    """The error for a file that starts as ``kind`` does, such as ``"a Stata file"``."""
    detail = "".join(filter(str.isprintable, " ".join(str(detail).split())))[:_LONGEST_DETAIL]
    return InputError(
        f"{name} is not {kind} that can be read ({detail}). It may be cut short or damaged. "
        "Save it again, or as CSV in UTF-8."
    )


@contextlib.contextmanager
def damage_reported(name: str, kind: str) -> Iterator[None]:
    """Turn whatever a reader raises into one message."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that are dropped
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise damaged(name, kind, str(error) or type(error).__name__) from None


def optional(package: str, name: str, kind: str) -> ModuleType:
    """A package of the ``formats`` extra."""
    try:
        return importlib.import_module(package)
    except ImportError:
        raise InputError(
            f"{name} is {kind}, and reading it needs {package}. Install it with "
            "pip install 'nengo-gaze[formats]', or save the table as CSV."
        ) from None


def read_apart(read: Callable[[], Read], name: str, kind: str, n_bytes: int) -> Read:
    """Call a reader in a process of its own, with bounded memory and time.

    These readers trust the sizes that a file states, so one wrong byte can crash them or
    take all memory. Forking is only safe enough on Linux; elsewhere they run in this process.
    """
    if sys.platform != "linux":
        with damage_reported(name, kind):
            return read()
    receiver, sender = os.pipe()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of threads, which the child does not use
        child = os.fork()
    if child == 0:
        _answer(read, name, kind, round(_SECONDS + _SECONDS_PER_BYTE * n_bytes), sender)
    os.close(sender)
    try:
        with os.fdopen(receiver, "rb") as pipe:
            answer = pickle.load(pipe)
    except (EOFError, pickle.UnpicklingError):
        answer = damaged(name, kind, "its reader crashed, or ran out of memory or time")
    finally:
        with contextlib.suppress(OSError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
    if isinstance(answer, InputError):
        raise answer
    return answer


def _answer(read: Callable[[], object], name: str, kind: str, seconds: int, pipe: int) -> NoReturn:
    try:
        import faulthandler
        import resource

        faulthandler.disable()
        for output in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), output)
        bounds = {
            resource.RLIMIT_AS: psutil.Process().memory_info().vms + _SPARE_BYTES,
            resource.RLIMIT_CPU: seconds,
            resource.RLIMIT_CORE: 0,
        }
        for which, bound in bounds.items():
            if not 0 <= resource.getrlimit(which)[0] < bound:
                resource.setrlimit(which, (bound, bound))
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(10 * seconds)  # a lock that was held at the fork is never released
        try:
            with damage_reported(name, kind):
                answer = read()
        except InputError as error:
            answer = error
        with os.fdopen(pipe, "wb") as file:
            pickle.dump(answer, file)
    finally:
        os._exit(0)
