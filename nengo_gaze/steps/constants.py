"""The attributes that a step reads from ``self``, as a vector.

Their values are no part of the machine code, so a new parameter compiles nothing.
"""

import hashlib
import inspect
from collections.abc import Iterable
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from nengo_gaze.process import Array
from nengo_gaze.steps.fingerprint import is_library, names_in
from nengo_gaze.steps.layout import Layout, record

_DEEPEST = 6
"""Objects within objects. A property may make new ones without end."""

_KINDS = {"b": "bool", "i": "int", "u": "int", "f": "float"}


def text_code(text: str) -> int:
    """The number that stands for a string."""
    return int.from_bytes(hashlib.sha256(text.encode(errors="replace")).digest()[:6])


def freeze(owner: Any, names: Iterable[str]) -> tuple[Layout, Array]:
    """The named attributes and methods of ``owner``, and all that those methods may read."""
    known = set(names)
    while True:
        before = len(known)
        values: list[Array] = [np.zeros(0)]
        layout = _freeze_object(owner, known, values, ())
        if len(known) == before:
            return layout, np.concatenate(values)


def _freeze_object(owner: Any, names: set[str], values: list[Array], above: tuple) -> Layout:
    parts, methods = {}, []
    for name in sorted(names.intersection(dir(owner))):
        function = inspect.getattr_static(type(owner), name, None)
        if isinstance(function, FunctionType):
            if not is_library(function):
                methods.append((name, function))
                _add_names(function, names, set())
            continue
        try:
            value = getattr(owner, name)
        except Exception:  # a property that only shares its name with what the step reads
            continue
        if part := _freeze_value(value, names, values, (*above, id(owner))):
            parts[name] = part
    return record(parts)._replace(methods=tuple(methods))


def _freeze_value(value: Any, names: set[str], values: list[Array], above: tuple) -> Layout | None:
    if isinstance(value, str):
        values.append(np.array([text_code(value)], dtype=float))
        return Layout(1, (), "text")
    is_named = hasattr(value, "_fields")
    if isinstance(value, int | float | np.generic | np.ndarray | tuple | list) and not is_named:
        try:
            array = np.asarray(value)
        except ValueError:
            return None
        if not (kind := _KINDS.get(array.dtype.kind)):
            return None
        if array.ndim and kind != "float":  # seen in place, so each must fill eight bytes
            values.append(array.astype(np.int64).ravel().view(float))
            return Layout(array.size, array.shape, "int")
        values.append(array.astype(float).ravel())
        return Layout(array.size, array.shape, kind)
    is_object = hasattr(value, "__dict__") or hasattr(value, "__slots__")
    if callable(value) or isinstance(value, ModuleType) or not is_object:
        return None
    if id(value) in above or len(above) > _DEEPEST:
        return None
    return _freeze_object(value, names, values, above)


def _add_names(function: FunctionType, names: set[str], seen: set[FunctionType]) -> None:
    """Add the names in a function, and in those to which it may hand ``self`` or a part."""
    seen.add(function)
    own = names_in(function.__code__)
    names |= own
    found = [function.__globals__.get(name) for name in own]
    found += [cell.cell_contents for cell in function.__closure__ or ()]
    for holder in [each for each in found if isinstance(each, ModuleType | type)]:
        if not is_library(holder):
            found += [getattr(holder, name, None) for name in own]
    for each in found:
        each = getattr(each, "py_func", each)
        if isinstance(each, FunctionType) and each not in seen and not is_library(each):
            _add_names(each, names, seen)
