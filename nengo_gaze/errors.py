"""The errors that a user can mend, and the checks that several modules share."""

import contextlib
import difflib
import functools
import math
import os
from collections.abc import Callable, Iterable, Iterator
from numbers import Integral, Real
from typing import Any


class InputError(ValueError):
    """Something that the user gave cannot be used. The message says what, and how to fix it.

    Examples
    --------
    >>> import nengo_gaze
    >>> try:
    ...     nengo_gaze.simulate("eye-haed")
    ... except nengo_gaze.InputError as error:
    ...     print(str(error).partition(" Choose")[0])
    unknown model 'eye-haed'. Did you mean 'eye-head'?
    """


class NoRoomError(InputError):
    """The machine lacks the memory or the disk space for a run, which was not started."""


class InputRemark(UserWarning):
    """A warning about how a table was read, for example that one of its columns was not used.

    Examples
    --------
    Collect the remarks on a table with a column that looks like one of the model's.

    >>> import warnings
    >>> import pandas as pd
    >>> import nengo_gaze
    >>> table = pd.DataFrame({"left_value": [3], "right_value": 1, "deadlin_ms": 900})
    >>> with warnings.catch_warnings(record=True) as remarks:
    ...     warnings.simplefilter("always", nengo_gaze.InputRemark)
    ...     result = nengo_gaze.simulate("addm", table, backend="equations")
    >>> "deadlin_ms" in str(remarks[0].message)
    True
    """


def _as_keyword(keyword: str, value: object) -> str:
    shown = os.fspath(value) if isinstance(value, os.PathLike) else value
    return keyword if value is ... else f"{keyword}={shown!r}"


_spellings: list[Callable[[str, object], str]] = [_as_keyword]


def option(keyword: str, value: object = ...) -> str:
    """An option for a message, as this user would type it, with its value if one is given.

    In Python ``option("force", True)`` is ``force=True``. The command line spells it as a flag.
    Call it when the message is made, and not as a module is imported.
    """
    return _spellings[-1](keyword, value)


@contextlib.contextmanager
def options_spelled(spelling: Callable[[str, object], str]) -> Iterator[None]:
    """Let another front end say how `option` is written."""
    _spellings.append(spelling)
    try:
        yield
    finally:
        _spellings.pop()


def spelled_as_here(function: Callable[..., Any]) -> Callable[..., Any]:
    """``function`` for a cluster's worker, whose messages then spell options as this process's."""
    return functools.partial(_call_spelled, _spellings[-1], function)


def _call_spelled(spelling: Callable[[str, object], str], function: Callable, *args: Any) -> Any:
    with options_spelled(spelling):
        return function(*args)


def causes(error: BaseException | None) -> Iterator[BaseException]:
    """An error, and those that it was raised in the handling of."""
    while error is not None:
        yield error
        error = error.__context__


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that ``name`` most likely misspells, if any is close."""
    by_lower = {candidate.lower(): candidate for candidate in known}
    matches = difflib.get_close_matches(name.lower(), by_lower, n=1, cutoff=0.5)
    return by_lower[matches[0]] if matches else None


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """An error for a name that is not among ``known``, suggesting the nearest one."""
    known = list(known)
    guess = nearest(str(name), known)
    hint = f" Did you mean {guess!r}?" if guess else ""
    choices = f" Choose from: {', '.join(known)}." if known else " There are none to choose from."
    return InputError(f"unknown {kind} {name!r}.{hint}{choices}")


def check_count(name: str, value: object, low: int, high: float = math.inf) -> None:
    """Refuse anything but a whole number from ``low`` to ``high``."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} must be a whole number {span(low, high)}, not {value!r}.")


def check_number(name: str, value: object, low: float, high: float) -> None:
    """Refuse anything but a finite number from ``low`` to ``high``."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    number = float(value) if is_number and abs(value) < 1e308 else math.nan  # type: ignore[arg-type]
    if not (math.isfinite(number) and low <= number <= high):
        raise InputError(f"{name} must be a number {span(low, high)}, not {value!r}.")


def bytes_in_words(n_bytes: float) -> str:
    """A size in GB or MB."""
    return f"{n_bytes / 1e9:,.1f} GB" if n_bytes >= 1e9 else f"{n_bytes / 1e6:,.0f} MB"


def span(low: float, high: float) -> str:
    """A closed range in words."""
    if math.isinf(high):
        return "that is finite" if math.isinf(low) else f"of {low:.10g} or more"
    return f"from {low:.10g} to {high:.10g}"
