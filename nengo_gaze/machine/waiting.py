"""Lets a progress bar say what it is waiting for, before any trial has run."""

import contextlib
from collections.abc import Callable, Iterator

_listeners: list[Callable[[str], object]] = []


@contextlib.contextmanager
def shown_by(listener: Callable[[str], object]) -> Iterator[None]:
    """Pass on all that is announced meanwhile, from any thread."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def announce(work: str) -> None:
    """Name slow work as it begins. An empty name says that it is over."""
    for listener in list(_listeners):
        listener(work)
