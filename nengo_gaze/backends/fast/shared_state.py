"""Notices a node's function that remembers something, and so would mix up trials."""

import inspect
import warnings
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np
from nengo.utils.functions import function_name

_DEPTH, _LAST_ITEMS = 3, 50


class SharedStateWatch:
    """Warns once if what a function can reach changes. It looks on steps 1, 2, 4, 8 and so on."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._steps = 0
        self._first: object = None
        self._warned = False

    def check(self) -> None:
        """Call before each step."""
        self._steps += 1
        if self._warned or self._steps.bit_count() > 1:
            return
        now = _snapshot(_reachable(self._function), _DEPTH)
        if self._steps == 1:
            self._first = now
        elif now != self._first:
            self._warned = True
            warnings.warn(
                f"The function '{function_name(self._function)}' seems to keep state, which all "
                "trials of a batch share. Write it as a nengo.Process to give each its own.",
                stacklevel=2,
            )


def _reachable(function: Any) -> list[Any]:
    found = [function, getattr(function, "__self__", None), getattr(function, "args", None)]
    if inspect.isfunction(function) or inspect.ismethod(function):
        names = inspect.getclosurevars(function)
        found += [*names.nonlocals.values(), *names.globals.values(), function.__defaults__]
    return found


def _snapshot(value: Any, depth: int) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return hash(value.tobytes())
    if isinstance(value, int | float | str):
        return repr(value)
    if depth < 0 or inspect.ismodule(value) or inspect.isclass(value):
        return None
    if isinstance(value, list | tuple | deque):
        return len(value), [_snapshot(each, depth - 1) for each in list(value)[-_LAST_ITEMS:]]
    parts = value if isinstance(value, dict) else getattr(value, "__dict__", {})
    return _snapshot(list(parts.values()), depth)
