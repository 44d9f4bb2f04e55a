"""Where named numbers lie in a flat vector."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from nengo_gaze.process import Array, Channels


class Layout(NamedTuple):
    """A number, an array, a row of like records, or a record, whose ``shape`` is None.

    Attributes
    ----------
    size : int
        How many of the vector's entries it takes.
    kind : str
        What an entry stands for: ``"float"``, ``"int"``, ``"bool"`` or ``"text"``.
    fields : tuple
        A record's name, offset and layout for each part. Parts may overlap.
    item : Layout
        Each of a row's records.
    methods : tuple
        Names and functions, for the record that stands for ``self``.
    """

    size: int
    shape: tuple[int, ...] | None
    kind: str = "float"
    fields: tuple[tuple[str, int, "Layout"], ...] = ()
    item: "Layout | None" = None
    methods: tuple[tuple[str, Callable[..., Any]], ...] = ()

    def field(self, name: str) -> tuple[int, "Layout"] | None:
        """A part's offset and layout. ``flat`` is the whole as one array."""
        whole = (0, Layout(self.size, (self.size,))) if name == "flat" else None
        return next(((at, part) for each, at, part in self.fields if each == name), whole)


def record(parts: Mapping[str, Layout]) -> Layout:
    """The parts, one after another."""
    fields, size = [], 0
    for name, part in parts.items():
        fields.append((name, size, part))
        size += part.size
    return Layout(size, None, fields=tuple(fields))


def of_channels(channels: Channels | int) -> Layout:
    """A process's input or output. A bare size makes an array."""
    if not isinstance(channels, Channels):
        return Layout(int(channels), (int(channels),))
    return record({name: _of_part(part) for name, part in channels.parts.items()})


def _of_part(part: Any) -> Layout:
    if isinstance(part, Channels):
        return of_channels(part)
    if isinstance(part, tuple) and isinstance(part[-1], Channels):
        count, item = part[0], of_channels(part[1])
        return Layout(count * item.size, (count,), item=item)
    return _of_shape(part if isinstance(part, tuple) else (part,))


def _of_shape(shape: tuple[int, ...]) -> Layout:
    shape = tuple(map(int, shape))
    return Layout(math.prod(shape), () if shape == (1,) else shape)


class Renamed(dict[str, str]):
    """An entry of a state that holds nothing, and shows its neighbours under other names."""


def of_state(start: Any) -> Layout:
    """A state, or one of its entries."""
    if isinstance(start, Mapping):
        own = record({k: of_state(v) for k, v in start.items() if not isinstance(v, Renamed)})
        places, fields = {name: rest for name, *rest in own.fields}, list(own.fields)
        for name, renamed in start.items():
            if isinstance(renamed, Renamed):
                seen: Any = tuple((inner, *places[outer]) for inner, outer in renamed.items())
                fields.append((name, 0, own._replace(fields=seen)))
        return own._replace(fields=tuple(fields))
    return of_channels(start) if isinstance(start, Channels) else _of_shape(np.shape(start))


def first_value(start: Any) -> Array:
    """An entry of a state as an array. One that has named parts is flat."""
    if isinstance(start, Renamed):
        return np.zeros(0)
    if isinstance(start, Mapping):
        return np.concatenate([[], *(first_value(each).ravel() for each in start.values())])
    return np.zeros(start.size) if isinstance(start, Channels) else np.array(start, dtype=float)


class View(NamedTuple):
    """Called on a vector, in compiled code or out of it, it gives that vector's named parts.

    ``access`` is ``"write"``, ``"read"``, or ``"constant"`` for what no one changes.
    """

    layout: Layout
    access: str = "write"

    def __call__(self, vector: Array) -> Any:
        vector = vector[: self.layout.size]
        vector.flags.writeable &= self.access == "write"
        return _part(self.layout, vector)


def _part(layout: Layout, vector: Array) -> Any:
    if layout.shape is None:
        return _Record(layout, vector)
    if layout.item:
        return [_part(layout.item, each) for each in np.split(vector, layout.shape[0])]
    return vector.reshape(layout.shape)[()]


class _Record:
    """What a step sees under ``NUMBA_DISABLE_JIT``, where a debugger can follow it."""

    def __init__(self, layout: Layout, vector: Array) -> None:
        vars(self).update(_layout=layout, _vector=vector)

    def _find(self, name: str) -> tuple[Layout, Array]:
        if (found := self._layout.field(name)) is None:
            raise AttributeError(name)
        at, part = found
        return part, self._vector[at : at + part.size]

    def __getattr__(self, name: str) -> Any:
        return _part(*self._find(name))

    def __setattr__(self, name: str, value: Any) -> None:
        self._find(name)[1][:] = np.ravel(value._vector if isinstance(value, _Record) else value)

    def __repr__(self) -> str:
        return repr({name: getattr(self, name) for name, _, _ in self._layout.fields})
