"""Lets a request to end the process unwind it, as Ctrl-C does."""

import contextlib
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from nengo_gaze.errors import causes

_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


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

    with _handled([n for n in _ENDINGS if signal.getsignal(n) == signal.SIG_DFL], stop):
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
def _handled(numbers: Iterable[int], handler: Callable[[int, Any], None]) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():  # no other may set a handler
            for number in numbers:
                stack.callback(signal.signal, number, signal.signal(number, handler))
        yield
