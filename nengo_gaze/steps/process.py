"""A node or a set of equations, written for one trial."""

import weakref
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze.process import Array, BatchProcess, Channels, State
from nengo_gaze.steps import layout
from nengo_gaze.steps.constants import freeze
from nengo_gaze.steps.layout import View


class TrialProcess(BatchProcess):
    """A `nengo.Process` whose `step` is plain Python for one trial. Numba compiles it.

    A step may use numbers, ``if``, loops, `math`, most of NumPy, and any plain function or
    method that does the same. It may read the attributes of ``self`` that are numbers, arrays or
    strings, or objects that hold those, such as parameters and other processes. They are read
    as a simulation is built.

    Parameters
    ----------
    inputs, outputs : Channels or int
        The names of the parts of ``x`` and of ``out``. With a size, each is one array.
    state : mapping, optional
        What a trial remembers, by name: a starting number or array, `Channels` that start at
        zero, or another such mapping. As in `Channels`, a part of size one is a number.

    Attributes
    ----------
    state : dict
        As given: what each trial starts from.

    Examples
    --------
    A node that adds up a speed.

    >>> import nengo
    >>> from nengo_gaze import Channels, TrialProcess
    >>> class Odometer(TrialProcess):
    ...     def step(self, t, x, state, out, dt):
    ...         state.total += dt * x.speed
    ...         out.distance = state.total
    >>> odometer = Odometer(Channels(speed=1), Channels(distance=1), state={"total": 0})
    >>> with nengo.Network() as model:
    ...     node = nengo.Node(odometer)
    ...     _ = nengo.Connection(nengo.Node(30), node, synapse=None)
    ...     probe = nengo.Probe(node)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.1)
    >>> sim.data[probe][-1].round(2)
    array([3.])
    """

    def __init__(
        self, inputs: Channels | int, outputs: Channels | int, state: Mapping[str, Any] = {}
    ) -> None:
        self.input_channels, self.output_channels = inputs, outputs
        self.input_layout, self.output_layout = map(layout.of_channels, (inputs, outputs))
        super().__init__(self.input_layout.size, self.output_layout.size)
        self.state = dict(state)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        """Take one step of one trial, by changing ``state`` and ``out``.

        ``t`` is the trial's own time in seconds, and is ``dt`` on its first step. ``out``
        starts at zero, and keeps what the step before left in it.
        """
        raise NotImplementedError

    def state_as(self, name: str, rename: Callable[[str], str]) -> dict[str, Any]:
        """This state under other names, for a process that holds several parts of one kind.

        That process adds it to its own, and passes the entry ``name`` to this one's `step`.
        """
        names = layout.Renamed({inner: rename(inner) for inner in self.state})
        return {names[inner]: start for inner, start in self.state.items()} | {name: names}

    def initial_state(self) -> dict[str, ArrayLike]:
        values = {name: layout.first_value(start) for name, start in self.state.items()}
        return {**values, self._output_name: np.zeros(self.default_size_out)}

    def first_state(self) -> Array:
        """The ``state`` of a trial's first step, as one vector."""
        values = self.initial_state()
        return layout.first_value({name: values[name] for name in self.state})

    def batch_state(self, n_trials: int) -> State:
        _in_use.pop(self, None)  # a new simulation sees the attributes as they are now
        return super().batch_state(n_trials)

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        if self not in _in_use:
            _in_use[self] = self.compile()
        machine, n_trials = _in_use[self], len(t)
        if x.shape != (n_trials, self.default_size_in):
            raise ValueError(f"{self} takes {self.default_size_in} numbers a trial, not {x.shape}")
        entries = [state[name] for name in self.state]
        flat = [each.reshape(n_trials, -1) for each in entries if each.size]
        memory = np.ascontiguousarray(np.concatenate([np.zeros((n_trials, 0)), *flat], axis=1))
        if memory.shape[1] != machine.state_size:
            raise ValueError(f"this state is not one that {self} made")
        last = state.get(self._output_name, np.zeros((n_trials, self.default_size_out)))
        times, inputs, out = (np.array(each.T, dtype=float, order="C") for each in (t, x, last))
        machine.function(machine.constants, times, inputs, memory, 0, out, n_trials, dt)
        at = 0
        for entry in entries:
            size = entry.size // n_trials
            entry[...], at = memory[:, at : at + size].reshape(entry.shape), at + size
        last[...] = out.T
        return out.T

    def compile(self) -> "Machine":
        """The step as machine code, with the attributes that it reads."""
        from nengo_gaze.steps import calling, compiler  # Numba is slow to import

        own, constants = freeze(self, ["step"])
        itself: Any = View(own, "constant") if compiler.IS_ON else lambda _: self
        inputs, outputs = View(self.input_layout, "read"), View(self.output_layout)
        memory = View(layout.of_state(self.state))

        def advance(
            constants: Array,
            t: Array,
            x: Array,
            state: Array,
            at: int,
            out: Array,
            n: int,
            dt: float,
        ) -> None:
            process = itself(constants)
            for i in range(n):
                process.step(t[i], inputs(x[:, i]), memory(state[i, at:]), outputs(out[:, i]), dt)

        name = f"{type(self).__module__}.{type(self).__name__}"
        function = compiler.compiled(advance, calling.SIGNATURE, name)
        return Machine(function, constants, memory.layout.size)

    @property
    def _output_name(self) -> str:
        return f"output of {type(self).__name__}"


class Steady(TrialProcess):
    """A world that holds a trial's settings from its start to its end."""

    def __init__(self, channels: Channels) -> None:
        super().__init__(channels, channels)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        out.flat = x


class Machine(NamedTuple):
    """A compiled step. `calling.SIGNATURE` gives the arguments of ``function``."""

    function: Any
    constants: Array
    state_size: int


_in_use: "weakref.WeakKeyDictionary[TrialProcess, Machine]" = weakref.WeakKeyDictionary()
"""Kept apart from the processes, which are copied and pickled."""


def runs_compiled(process: object) -> bool:
    """Whether a backend may call a process's step itself. A subclass may have its own `advance`."""
    kind: Any = type(process)
    return (
        isinstance(process, TrialProcess)
        and kind.advance is TrialProcess.advance
        and kind.make_step is TrialProcess.make_step
    )
