"""A digest of all that goes into a function's machine code.

Numba bakes in each global that a function reads and each function that it calls, but its own
cache watches only the file of the outermost one.
"""

import functools
import hashlib
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

_LIBRARIES = {"llvmlite", "nengo", "numba", "numpy", "scipy", *sys.stdlib_module_names} - {
    "__main__"
}
"""Their versions stand for their contents."""

_WRAPPED = ("py_func", "_defn", "__wrapped__")
"""Where Numba's decorators keep the Python function."""


def fingerprint(*values: Any) -> str:
    """Changes with the values, and with all that the functions among them can reach."""
    digest = hashlib.sha256()
    for token in _tokens(values, frozenset(), {}):
        digest.update(token if isinstance(token, bytes) else repr(token).encode())
    return digest.hexdigest()[:24]


def is_library(value: Any) -> bool:
    """Whether a module, function or class belongs to Python or to a library that we build on."""
    module = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return (module or "").partition(".")[0] in _LIBRARIES


@functools.lru_cache(maxsize=4096)
def names_in(code: CodeType) -> frozenset[str]:
    """The globals and attributes that code names, with those of the functions inside it."""
    inner = (names_in(each) for each in code.co_consts if isinstance(each, CodeType))
    return frozenset(code.co_names).union(*inner)


def _tokens(value: Any, names: frozenset[str], seen: dict[Any, Any]) -> Iterator[object]:
    """``names`` are the attributes that the code at hand may read of a module or an object."""
    yield type(value).__name__
    if value is None or isinstance(value, int | float | complex | str | bytes | np.generic):
        yield value
    elif isinstance(value, np.ndarray):
        yield from (value.dtype, value.shape, value.tobytes())
    elif isinstance(value, tuple | list | frozenset):
        yield getattr(value, "_fields", len(value))
        for each in sorted(value, key=repr) if isinstance(value, frozenset) else value:
            yield from _tokens(each, names, seen)
    elif isinstance(value, dict):
        yield from _tokens(list(value.items()), names, seen)
    elif isinstance(value, CodeType):
        yield from (value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames)
        yield from _tokens((value.co_argcount, value.co_consts), names, seen)
    elif (key := (id(value), None if isinstance(value, FunctionType) else names)) in seen:
        yield seen[key][0]
    else:
        seen[key] = len(seen), value  # held, so that nothing else takes its id
        yield from _contents(value, names, seen)


def _contents(value: Any, names: frozenset[str], seen: dict[Any, Any]) -> Iterator[object]:
    if isinstance(value, ModuleType | FunctionType | type) and is_library(value):
        yield getattr(value, "__module__", ""), value.__name__
    elif isinstance(value, FunctionType):
        names = names_in(value.__code__)
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        found = {name: value.__globals__[name] for name in sorted(names & set(value.__globals__))}
        defaults = value.__defaults__, value.__kwdefaults__
        yield from _tokens((value.__code__, defaults, cells, found), names, seen)
    elif isinstance(value, type):
        own = {name: each for name, each in vars(value).items() if name in names}
        yield from _tokens((value.__name__, getattr(value, "_fields", ()), own), names, seen)
    elif callable(value) and (name := next((n for n in _WRAPPED if hasattr(value, n)), None)):
        yield from _tokens((getattr(value, name), getattr(value, "targetoptions", 0)), names, seen)
    elif isinstance(value, ModuleType | SimpleNamespace) or not is_library(type(value)):
        read = {name: getattr(value, name) for name in sorted(names) if hasattr(value, name)}
        yield from _tokens(read, names, seen)
    elif isinstance(value, set):
        yield sorted(map(repr, value))
    else:
        yield getattr(value, "__qualname__", None) or value
