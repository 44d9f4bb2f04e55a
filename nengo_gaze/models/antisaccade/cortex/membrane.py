"""Compiled sub-steps of the two cell types, in mV, ms, mS/cm2, uA/cm2 and uM.

Gates are staggered half a sub-step from the voltage, which takes a trapezoidal step.
That is of second order (Hines, 1984), and needs no exponential: what a sub-step does
to each gate is looked up in a table by voltage.
"""

import functools
import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from nengo_gaze.models.antisaccade.cortex import gates
from nengo_gaze.process import Array
from nengo_gaze.steps.cache import cached

_LOWEST, _HIGHEST, _PER_MV = -200.0, 100.0, 10.0
_FLOOR = -120.0
"""The voltage is held above this, however hard a cell is inhibited."""

_SODIUM, _POTASSIUM, _CHLORIDE = 55.0, -90.0, -70.0
_SPIKE_LEVEL = -10.0
_AMPA_MS, _NMDA_MS, _GABA_MS = 2.0, 100.0, 10.0

_VOLTAGE, _AMPA, _NMDA, _GABA, _CALCIUM = range(5)
"""Where a cell's states are kept. Its gates follow, in the order of `gates`."""

_CELLS = numba.float64[:, :]
_OPTIONS: Any = {"_nrt": False, "error_model": "numpy", "fastmath": {"contract"}}
_inlined: Any = numba.njit(forceinline=True, **_OPTIONS)


@functools.cache
def table(kinetics: Callable[[Array], gates.Kinetics], substep: float) -> Array:
    """By voltage: each gate's ``a`` and ``b`` in ``a + b * gate``, and then the NMDA relief."""
    v = np.arange(_LOWEST, _HIGHEST + 1, 1 / _PER_MV)
    columns = []
    for steady, time_constant in kinetics(v).values():
        kept = np.exp(-substep / time_constant) + 0 * v
        columns += [steady * (1 - kept), kept]
    return np.column_stack([*columns, gates.magnesium_relief(v)])


@_inlined
def _locate(v: float) -> tuple[Any, float]:
    position = ((min(v, _HIGHEST) if v > _LOWEST else _LOWEST) - _LOWEST) * _PER_MV
    row = np.uint32(position)
    return row, position - row


@_inlined
def _look_up(rates: Array, at: tuple[Any, float], column: int) -> float:
    row, share = at
    below = rates[row, column]
    return below + share * (rates[row + np.uint32(1), column] - below)


@_inlined
def _relax(cell: Array, slot: int, rates: Array, at: tuple[Any, float], gate: int) -> float:
    """Step the gate with this number. The first is kept at ``slot``."""
    old = cell[slot + gate]
    cell[slot + gate] = _look_up(rates, at, 2 * gate) + _look_up(rates, at, 2 * gate + 1) * old
    return cell[slot + gate]


@_inlined
def _charge(cell: Array, total: float, inward: float, inertia: float) -> bool:
    """Step the voltage under the current ``inward - total * v``, and say whether it spiked.

    ``inertia`` is the capacitance divided by the sub-step.
    """
    old = cell[_VOLTAGE]
    cell[_VOLTAGE] = max(old + (inward - total * old) / (inertia + total / 2), _FLOOR)
    return old < _SPIKE_LEVEL <= cell[_VOLTAGE]


@_inlined
def _decay(cell: Array, kept: tuple[float, float, float]) -> None:
    cell[_AMPA] *= kept[0]
    cell[_NMDA] *= kept[1]
    cell[_GABA] *= kept[2]


@_inlined
def _traces_kept(substep: float) -> tuple[float, float, float]:
    return (
        math.exp(-substep / _AMPA_MS),
        math.exp(-substep / _NMDA_MS),
        math.exp(-substep / _GABA_MS),
    )


@_inlined
def _gather(state: tuple[Array, ...], trial: int, cells: Array) -> None:
    for slot in range(len(state)):
        values = state[slot]
        for i in range(len(cells)):
            cells[i, slot] = values[trial, i]


@_inlined
def _scatter(cells: Array, state: tuple[Array, ...], trial: int) -> None:
    for slot in range(len(state)):
        values = state[slot]
        for i in range(len(cells)):
            values[trial, i] = cells[i, slot]


def _compiled(n_states: int) -> Any:
    row, matrix = numba.float64[::1], numba.float64[:, ::1]
    signature = numba.void(
        numba.types.UniTuple(_CELLS, n_states),
        *(_CELLS, _CELLS, _CELLS, row, matrix, matrix, numba.int64, numba.float64),
    )
    return cached(signature, nogil=True, **_OPTIONS)


@_compiled(15)
def step_pyramidal(
    state: tuple[Array, ...],
    spikes: Array,
    current: Array,
    gains: Array,
    conductances: Array,
    rates: Array,
    cells: Array,
    n_substeps: int,
    substep: float,
) -> None:
    """Advance (trials, cells) arrays. ``gains`` scales AMPA, NMDA and GABA on each trial.

    ``cells`` is working space, with a row for each cell and one column more than the states.
    """
    leak, g_na, g_kd, g_nap, g_hva, g_ks, g_c, g_ahp = conductances
    kept, calcium_kept = _traces_kept(substep), math.exp(-substep / 250)
    for k in range(len(spikes)):
        _gather(state, k, cells)
        g_ampa, g_nmda, g_gaba = gains[k, 0], gains[k, 1], gains[k, 2]
        for step in range(n_substeps):
            for i in range(len(cells)):
                cell = cells[i]
                v, calcium = cell[_VOLTAGE], cell[_CALCIUM]
                if step == 0 or v > -40:  # calcium moves fast only in a spike
                    cell[-1] = math.log(calcium)
                at, shifted = _locate(v), _locate(v + 40 / math.log(10) * cell[-1])
                na_m, na_h = _relax(cell, 5, rates, at, 0), _relax(cell, 5, rates, at, 1)
                kd_n = _relax(cell, 5, rates, at, 2)
                nap = _relax(cell, 5, rates, at, 3) * _relax(cell, 5, rates, at, 4)
                hva_m, hva_h = _relax(cell, 5, rates, at, 5), _relax(cell, 5, rates, at, 6)
                ks = _relax(cell, 5, rates, at, 7) * _relax(cell, 5, rates, at, 8)
                c_m = _relax(cell, 5, rates, shifted, 9)

                sodium = g_na * na_m * na_m * na_m * na_h + g_nap * nap
                potassium = g_kd * (kd_n * kd_n) * (kd_n * kd_n) + g_ks * ks + g_c * c_m * c_m
                potassium += g_ahp * calcium / (calcium + 5)
                hva, reversal = g_hva * hva_m * hva_m * hva_h, 12.5 * (math.log(2000) - cell[-1])
                excitation = g_ampa * cell[_AMPA] + g_nmda * cell[_NMDA] * _look_up(rates, at, 20)
                chloride = leak + g_gaba * cell[_GABA]

                total = sodium + potassium + hva + excitation + chloride
                inward = current[k, i] + sodium * _SODIUM + potassium * _POTASSIUM
                inward += hva * reversal + chloride * _CHLORIDE
                if _charge(cell, total, inward, 1.2 / substep):
                    spikes[k, i] += 1
                influx = 0.0002 * substep * hva * (reversal - cell[_VOLTAGE])
                cell[_CALCIUM] = 0.05 + (calcium - 0.05) * calcium_kept + influx
                _decay(cell, kept)
        _scatter(cells, state, k)


@_compiled(7)
def step_interneuron(
    state: tuple[Array, ...],
    spikes: Array,
    current: Array,
    gains: Array,
    conductances: Array,
    rates: Array,
    cells: Array,
    n_substeps: int,
    substep: float,
) -> None:
    """Like `step_pyramidal`."""
    leak, g_na, g_kd = conductances
    kept = _traces_kept(substep)
    for k in range(len(spikes)):
        _gather(state, k, cells)
        g_ampa, g_nmda, g_gaba = gains[k, 0], gains[k, 1], gains[k, 2]
        for step in range(n_substeps):
            for i in range(len(cells)):
                cell = cells[i]
                v = cell[_VOLTAGE]
                # An instantaneous gate needs the voltage half a sub-step ahead.
                at, ahead = _locate(v), _locate(v + (v - cell[-1]) / 2 if step else v)
                cell[-1] = v
                na_m, na_h = _relax(cell, 4, rates, ahead, 0), _relax(cell, 4, rates, at, 1)
                kd_n = _relax(cell, 4, rates, at, 2)

                sodium = g_na * na_m * na_m * na_m * na_h
                potassium = g_kd * (kd_n * kd_n) * (kd_n * kd_n)
                excitation = g_ampa * cell[_AMPA] + g_nmda * cell[_NMDA] * _look_up(rates, at, 6)
                inhibition = g_gaba * cell[_GABA]

                total = sodium + potassium + excitation + inhibition + leak
                inward = current[k, i] + sodium * _SODIUM + potassium * _POTASSIUM
                inward += inhibition * _CHLORIDE - leak * 65
                if _charge(cell, total, inward, 1.0 / substep):
                    spikes[k, i] += 1
                _decay(cell, kept)
        _scatter(cells, state, k)
