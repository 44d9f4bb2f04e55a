"""Lets a request to end the process unwind it, as Ctrl-C does."""

import contextlib
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from nengo_gaze.errors import causes

_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_RESEND_SECONDS = 0.1


class Terminated(KeyboardInterrupt):
    """SIGTERM or SIGHUP arrived."""

    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.number = number


@contextlib.contextmanager
def raising() -> Iterator[list[int]]:
    """Raise `Terminated` where a signal would end the process outright. Yields those that came."""
    received: list[int] = []

    def stop(number: int, _: object) -> None:
        received.append(number)
        # Queues often signal both the process and its group. The second must not cut the clean-up.
        if not any(isinstance(error, KeyboardInterrupt) for error in causes(sys.exception())):
            raise Terminated(number)

    endings = [n for n in _ENDINGS if signal.getsignal(n) == signal.SIG_DFL]
    with _handled(endings, stop), _never_lost():
        yield received


@contextlib.contextmanager
def orderly() -> Iterator[None]:
    """Clean up the block, and only then let the signal end the caller's program as it would."""
    received: list[int] = []
    try:
        with raising() as received:
            yield
    finally:
        if received:
            signal.raise_signal(received[0])


@contextlib.contextmanager
def postponed() -> Iterator[None]:
    """Hold back Ctrl-C and its like until a short block is over."""
    received: list[int] = []
    numbers = [n for n in (signal.SIGINT, *_ENDINGS) if signal.getsignal(n) is not None]
    try:
        with _handled(numbers, lambda number, _: received.append(number)):
            yield
    finally:
        for number in received:
            signal.raise_signal(number)


@contextlib.contextmanager
def _never_lost() -> Iterator[None]:
    """Send an interrupt again if it lands in a finaliser or in a callback from C.

    Python drops what is raised there, and Numba's compiler is in one much of the time.
    """
    if threading.current_thread() is not threading.main_thread():  # no other is interrupted
        yield
        return
    report, timers = sys.unraisablehook, []
    lost: list[KeyboardInterrupt] = []

    def resend() -> None:
        error = lost.pop()
        number = error.number if isinstance(error, Terminated) else signal.SIGINT
        if hasattr(signal, "pthread_kill"):  # only this wakes a thread that is waiting
            signal.pthread_kill(threading.main_thread().ident or 0, number)
        else:
            signal.raise_signal(number)

    def notice(dropped: Any) -> None:
        if not isinstance(dropped.exc_value, KeyboardInterrupt):
            report(dropped)
        elif not lost:
            # Sent at once, it would land in this function and be dropped again.
            lost.append(dropped.exc_value)
            timers.append(threading.Timer(_RESEND_SECONDS, resend))
            timers[-1].start()

    sys.unraisablehook = notice
    try:
        yield
    finally:
        sys.unraisablehook = report
        for timer in timers:
            timer.cancel()
            timer.join()
        if lost:
            raise lost[0]


@contextlib.contextmanager
def _handled(numbers: Iterable[int], handler: Callable[[int, Any], None]) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():  # no other may set a handler
            for number in numbers:
                stack.callback(signal.signal, number, signal.signal(number, handler))
        yield
