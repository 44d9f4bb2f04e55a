"""The exit status and the one message for each way in which a command can fail."""

import errno
import signal

from nengo_gaze.errors import InputError, NoRoomError, causes
from nengo_gaze.machine import disk
from nengo_gaze.machine.memory import limit_in_words
from nengo_gaze.machine.signals import Terminated

MACHINE_FAILED = 1
BAD_INPUT = 2
_SIGNALLED = 128

_NO_MEMORY = (
    "can't start new thread",
    "failed to map segment",
    "cannot allocate memory",
    "bad_alloc",
)
"""How threads and compiled libraries say it, in errors of other types."""

_BROKEN = (errno.EIO, errno.ESTALE, errno.EMFILE, errno.ENFILE, errno.EAGAIN)


def explain(error: BaseException) -> tuple[int, str] | None:
    """None for a fault in the program, which deserves its traceback."""
    # Libraries wrap what happens to them in errors of their own.
    for cause in causes(error):
        if explained := _not_the_inputs_fault(cause):
            return explained
    if isinstance(error, ConnectionError):
        return MACHINE_FAILED, f"error: {error} Check that it is still up, and run again."
    if isinstance(error, OSError) and error.errno in _BROKEN:
        return MACHINE_FAILED, f"error: {_said(error)}. Check the disk and 'ulimit -a'."
    if isinstance(error, OSError):
        return BAD_INPUT, f"error: {_said(error)}"
    return (BAD_INPUT, f"error: {error}") if isinstance(error, InputError) else None


def _not_the_inputs_fault(error: BaseException) -> tuple[int, str] | None:
    if isinstance(error, Terminated):
        return _SIGNALLED + error.number, f"stopped by {signal.Signals(error.number).name}"
    if isinstance(error, KeyboardInterrupt):
        return _SIGNALLED + signal.SIGINT, "interrupted"
    if isinstance(error, NoRoomError):
        return MACHINE_FAILED, f"error: {error}"
    if isinstance(error, OSError) and error.errno in disk.FULL:
        return MACHINE_FAILED, f"error: no space to write: {_said(error)}. {disk.remedy(error)}"
    if isinstance(error, MemoryError) or (
        isinstance(error, OSError | RuntimeError | ImportError)
        and any(words in str(error).lower() for words in _NO_MEMORY)
    ):
        return MACHINE_FAILED, (
            f"error: out of memory{limit_in_words()}. "
            "Run fewer trials or neurons at a time, record less, or allow more memory."
        )
    return None


def _said(error: OSError) -> str:
    if not error.strerror:
        return str(error)
    return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
