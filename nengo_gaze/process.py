"""Nodes that step a batch of trials in NumPy, and names for the parts of their vectors."""

import math
from collections.abc import Callable, Iterator, Sequence
from types import SimpleNamespace
from typing import Any

import nengo
import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
State = dict[str, Array]

DT = 0.001
"""The time step of every trial, in seconds."""


class BatchProcess(nengo.Process):
    """A `nengo.Process` that steps many trials at once.

    A subclass gives `initial_state` and `advance`. ``nengo.Simulator`` runs it as a
    batch of one. Trials must not affect each other, and all that changes must live
    in ``state``, because a backend may restart one trial while the others go on.

    Attributes
    ----------
    watches : sequence of str
        For a world whose display follows the subject: those of its input channels that are given
        the subject's output of the same name, one step late.
    """

    watches: Sequence[str] = ()

    def __init__(self, size_in: int, size_out: int) -> None:
        super().__init__(default_size_in=size_in, default_size_out=size_out)

    def initial_state(self) -> dict[str, ArrayLike]:
        """The state of one trial at its start, as named numbers or arrays."""
        return {}

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        """Take one step, changing the arrays of ``state`` in place.

        Parameters
        ----------
        t : (trials,) array
            Each trial's own time in seconds; ``dt`` on its first step.
        x : (trials, size_in) array
        state : dict
            The entries of `initial_state` as floats, with a leading trial axis.
        dt : float

        Returns
        -------
        (trials, size_out) array
        """
        raise NotImplementedError

    def batch_state(self, n_trials: int) -> State:
        """A fresh state for ``n_trials`` trials."""
        return {
            name: np.repeat(np.asarray(value, dtype=float)[None], n_trials, axis=0)
            for name, value in self.initial_state().items()
        }

    def make_state(self, shape_in: tuple, shape_out: tuple, dt: float, dtype: Any = None) -> State:
        # Nengo's signals have at most two axes, so it holds each entry flat.
        return {name: value.ravel() for name, value in self.batch_state(1).items()}

    def make_step(
        self, shape_in: tuple, shape_out: tuple, dt: float, rng: Any, state: State
    ) -> Callable[..., Array]:
        views = {name: state[name].reshape(one.shape) for name, one in self.batch_state(1).items()}
        no_input = np.zeros(0)

        def step(t: float, x: Array = no_input) -> Array:
            return self.advance(np.array([t]), x[None], views, dt)[0]

        return step

    # Nengo compares processes by their declared parameters, and subclasses declare none.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"


def relax(value: Array, goal: ArrayLike, time_constants: float) -> None:
    """Move ``value`` toward ``goal`` in place, as a low-pass filter does in so much time."""
    value -= np.expm1(-time_constants) * (goal - value)


class Channels:
    """Names for the parts of a vector, so that no code counts positions by hand.

    ``Channels(goal=2, go=1)["goal"]`` is the slice 0:2, which also indexes a node.

    In place of a size, a part may have a shape, `Channels` of its own, or a count and
    `Channels`. A step then sees ``x.places[item, axis]``, ``x.hand.onset`` or
    ``x.targets[i].value``. All other code sees the part as a flat vector.

    Parameters
    ----------
    **parts : int, tuple or Channels
        Each part's size, in order.

    Attributes
    ----------
    size : int
        The size of the whole vector.
    sizes : dict
        The size of each part.

    Examples
    --------
    >>> from nengo_gaze import Channels
    >>> command = Channels(goal=2, go=1)
    >>> command["goal"], command["go"]
    (slice(0, 2, None), 2)
    >>> command.join(1, goal=[10, 5], go=1).tolist()
    [[10.0, 5.0, 1.0]]
    """

    def __init__(self, **parts: "int | Channels | tuple[Any, ...]") -> None:
        self.parts, self.sizes = parts, {name: _size(part) for name, part in parts.items()}
        self._places: dict[str, int | slice] = {}
        self.size = 0
        for name, size in self.sizes.items():
            self._places[name] = self.size if size == 1 else slice(self.size, self.size + size)
            self.size += size

    def __getitem__(self, name: str) -> int | slice:
        return self._places[name]

    def at(self, name: str, entry: int) -> int:
        """The position of one entry of a part."""
        place = self._places[name]
        return (place.start if isinstance(place, slice) else place) + entry

    def __add__(self, other: "Channels") -> "Channels":
        return Channels(**self.parts, **other.parts)

    def leaves(self) -> Iterator[tuple[tuple[str, ...], int]]:
        """Each innermost part's path of names and position. A repeated part is listed once."""
        for name, part in self.parts.items():
            inner, start = part[-1] if isinstance(part, tuple) else part, self.at(name, 0)
            if isinstance(inner, Channels):
                yield from (((name, *path), start + place) for path, place in inner.leaves())
            else:
                yield (name,), start

    def split(self, vectors: Array) -> SimpleNamespace:
        """Views of the last axis by name. A part of size one loses that axis."""
        return SimpleNamespace(**{name: vectors[..., at] for name, at in self._places.items()})

    def join(self, n_trials: int, **parts: ArrayLike) -> Array:
        """A (trials, size) array from named parts. Those not given are zero."""
        vectors = np.zeros((n_trials, self.size))
        for name, part in parts.items():
            vectors[:, self._places[name]] = part
        return vectors


def watched(world: Any, subject: Any) -> Array:
    """A row for each channel that a world watches: its place in the input, and in the response."""
    names = getattr(world, "watches", ())
    pairs = [(world.input_channels[name], subject.output_channels[name]) for name in names]
    return np.array(pairs, dtype=np.int64).reshape(-1, 2)


def _size(part: Any) -> int:
    if isinstance(part, tuple):
        return math.prod(map(_size, part))
    return part.size if isinstance(part, Channels) else part
