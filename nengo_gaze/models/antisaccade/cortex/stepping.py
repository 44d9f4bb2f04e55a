"""The two ways to call the cells' sub-steps: from Python, and from within the fast simulator."""

import functools
from dataclasses import dataclass
from typing import Any

import numba
import numpy as np
from numpy.lib.stride_tricks import as_strided

from nengo_gaze.models.antisaccade.cortex import membrane
from nengo_gaze.models.antisaccade.cortex.lookup import VOLTAGES, tabulate
from nengo_gaze.models.antisaccade.cortex.synapses import SYNAPSES
from nengo_gaze.process import Array
from nengo_gaze.steps import calling, simd
from nengo_gaze.steps.cache import cached
from nengo_gaze.steps.process import Machine
from nengo_gaze.steps.simd import LANES

_N_SHARED = SYNAPSES.size
_N_VOLTAGES, _, _GROUP_SIZE = tabulate([[VOLTAGES]]).shape
_ROOM_SHAPE = membrane.N_ROOM, LANES
_ROOM_SLOTS = membrane.N_ROOM * LANES // 2
"""A slot of a trial's memory holds two numbers in single precision."""


def room() -> Array:
    """Working space."""
    return simd.aligned(_ROOM_SHAPE, np.float32)


@functools.cache
def from_python(stepper: str, n_states: int) -> Any:
    """One of `membrane`'s steps, for a tuple of the output and the states."""
    take_step, cells = getattr(membrane, stepper), numba.float64[:, :]
    signature = numba.void(
        *(numba.types.UniTuple(cells, 1 + n_states), cells, cells, numba.float32[::1]),
        *(numba.float32[:, :, ::1], numba.float32[:, ::1], numba.int64, numba.float64),
    )

    def step(
        state: tuple[Array, ...],
        currents: Array,
        shared: Array,
        conductances: Array,
        rates: Array,
        space: Array,
        n_substeps: int,
        dt: float,
    ) -> None:
        take_step(state, currents, shared, conductances, rates, space, n_substeps, dt)

    step.__name__ = step.__qualname__ = f"{stepper}_from_python"
    return cached(signature, also=simd.SOURCE, nogil=True, _nrt=False, error_model="numpy")(step)


@dataclass
class CompiledCells:
    """A population as a compiled step, whose (states, cells) start as ``state``.

    A trial's memory holds working space, the output, the states, and its `SYNAPSES`.
    """

    stepper: str
    state: Array
    conductances: Array
    rates: Array
    n_substeps: int

    def first_state(self) -> Array:
        """A trial's memory as it starts."""
        return np.pad(self.state.ravel(), (_ROOM_SLOTS + self.state.shape[1], _N_SHARED))

    def compile(self) -> Machine:
        """Its constants are four counts, and then the numbers that are in single precision."""
        counts = len(self.state), self.n_substeps, len(self.conductances), self.rates.shape[1]
        singles = np.concatenate([self.rates.ravel(), self.conductances], dtype=np.float32)
        constants = np.concatenate([counts, np.pad(singles, (0, len(singles) % 2)).view(float)])
        return Machine(_from_kernel(self.stepper), constants, len(self.first_state()))


@functools.cache
def _from_kernel(stepper: str) -> Any:
    take_step = getattr(membrane, stepper)

    def step(
        constants: Array, t: Array, x: Array, memory: Array, at: int, out: Array, n: int, dt: float
    ) -> None:
        size, n_rows, n_groups = len(out), 1 + int(constants[0]), int(constants[3])
        singles = constants[4:].view(np.float32)
        n_rates = _N_VOLTAGES * n_groups * _GROUP_SIZE
        rates = singles[:n_rates].reshape((_N_VOLTAGES, n_groups, _GROUP_SIZE))
        conductances = singles[n_rates : n_rates + int(constants[2])]
        space = memory[0, at : at + _ROOM_SLOTS].view(np.float32).reshape(_ROOM_SHAPE)
        own = memory[:, at + _ROOM_SLOTS :]
        state = as_strided(own, (n_rows, n, size), (size * own.strides[1], *own.strides))
        shared = own[:, n_rows * size :]
        for trial in range(n):
            for i in range(size, len(x)):
                shared[trial, i - size] = x[i, trial]
        take_step(state, x[:size, :n].T, shared, conductances, rates, space, int(constants[1]), dt)
        for trial in range(n):
            for i in range(size):
                out[i, trial] = own[trial, i]

    step.__name__ = step.__qualname__ = f"{stepper}_from_kernel"
    options = simd.OPTIONS | {"_nrt": True}  # Numba makes views only with its runtime
    return cached(calling.SIGNATURE, also=simd.SOURCE, **options)(step)
