"""Compiled sub-steps of the two cell types, in mV, ms, mS/cm2, uA/cm2 and uM.

Gates are staggered half a sub-step from the voltage, which takes a trapezoidal step.
That is of second order (Hines, 1984), and needs no exponential: what a sub-step does
to each gate is looked up in a table by voltage.

Sub-steps work in single precision on vectors, which have a cell in each lane.
"""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from nengo_gaze.models.antisaccade.cortex import background, gates
from nengo_gaze.models.antisaccade.cortex.lookup import VOLTAGES, locate, look_up, tabulate
from nengo_gaze.models.antisaccade.cortex.synapses import SYNAPSES
from nengo_gaze.process import Array
from nengo_gaze.steps.simd import (
    LANES,
    anywhere,
    fma,
    inlined,
    item,
    load,
    log,
    maximum,
    put,
    single,
    store,
    where,
)

_FLOOR = -120.0
"""The voltage is held above this, however hard a cell is inhibited."""

_SODIUM, _POTASSIUM, _CHLORIDE = 55.0, -90.0, -70.0
_SPIKE_LEVEL = -10.0
_AMPA_MS, _NMDA_MS, _GABA_MS, _CALCIUM_MS = 2.0, 100.0, 10.0, 250.0

_NEGLIGIBLE = 1e-20
"""A decaying trace is set to zero here, before it reaches the slow subnormal numbers."""

_CURRENT, _G_AMPA, _G_NMDA, _G_GABA, _SPREAD, _DRAW, _OTHER_DRAW = range(7)
_PLACE, _OTHER_PLACE, _RELIEF, _EARLIER = range(7, 11)
_SPIKES, _VOLTAGE, _AMPA, _NMDA, _GABA, _CALCIUM = range(11, 17)
_N_ROWS = _CALCIUM + 11
"""The rows of the working space: inputs, what one pass leaves for another, and the results.
The gates follow the other states, in the order of `gates`."""

_PYRAMIDAL_GATES = tuple(range(_CALCIUM + 1, _N_ROWS))
_INTERNEURON_GATES = tuple(range(_GABA + 1, _GABA + 4))
_GLUTAMATE, _INHIBITION, _GAINS, _AFFERENT, _NOISE, _CHANCE = (
    SYNAPSES.at(name, 0) for name in SYNAPSES.sizes
)

_N_CELLS = 80
_N_VECTORS = _N_CELLS // LANES
"""A sub-step makes short passes over this many, so that the processor overlaps their work."""

N_ROOM = _N_ROWS * _N_VECTORS
"""The vectors of working space."""


@functools.cache
def table(kinetics: Callable[[Array], gates.Kinetics], substep: float, apart: str) -> Array:
    """Two gates to a group: what each gains in a sub-step, and the share of itself that it loses.

    The NMDA relief follows them. The gate ``apart`` is read at another voltage, and comes last.
    """
    columns = {}
    for name, (steady, time_constant) in kinetics(VOLTAGES).items():
        lost = -np.expm1(-substep / time_constant) + 0 * VOLTAGES
        columns[name] = [steady * lost, lost]
    last = columns.pop(apart)
    rest = [*(each for pair in columns.values() for each in pair), gates.magnesium_relief(VOLTAGES)]
    return tabulate([*(rest[at : at + 4] for at in range(0, len(rest), 4)), last])


@inlined
def _get(cells: Array, row: int) -> Any:
    return load(cells, row * _N_VECTORS)


@inlined
def _set(cells: Array, row: int, vector: Any) -> None:
    store(cells, row * _N_VECTORS, vector)


@inlined
def _squared(cells: Array, row: int) -> Any:
    return _get(cells, row) * _get(cells, row)


@inlined
def _relax(cells: Array, row: int, gained: Any, lost: Any) -> None:
    old = _get(cells, row)
    _set(cells, row, old + fma(lost * -1.0, old, gained))


@inlined
def _relax_two(cells: Array, row: int, rates: tuple[Any, ...]) -> None:
    _relax(cells, row, rates[0], rates[1])
    _relax(cells, row + 1, rates[2], rates[3])


@inlined
def _synapses(cells: Array, kept: tuple[Any, ...]) -> tuple[Any, Any]:
    """The excitatory and the inhibitory conductance. Their traces then decay."""
    ampa, nmda, gaba = _get(cells, _AMPA), _get(cells, _NMDA), _get(cells, _GABA)
    _set(cells, _AMPA, ampa * kept[0])
    _set(cells, _NMDA, nmda * kept[1])
    _set(cells, _GABA, gaba * kept[2])
    excitation = fma(_get(cells, _G_NMDA) * nmda, _get(cells, _RELIEF), _get(cells, _G_AMPA) * ampa)
    return excitation, _get(cells, _G_GABA) * gaba


@inlined
def _charge(cells: Array, total: Any, inward: Any, inertia: Any) -> Any:
    """Step the voltage under the current ``inward - total * v``, and count the spikes.

    ``inertia`` is the capacitance divided by the sub-step.
    """
    old = _get(cells, _VOLTAGE)
    new = maximum(single(_FLOOR), old + (inward - total * old) / fma(total, 0.5, inertia))
    _set(cells, _VOLTAGE, new)
    spiked = where(new < _SPIKE_LEVEL, 0.0, where(old < _SPIKE_LEVEL, single(1), 0.0))
    _set(cells, _SPIKES, _get(cells, _SPIKES) + spiked)
    return new


@inlined
def _traces_kept(substep: float) -> tuple[Any, ...]:
    """The share of each synaptic trace that stays, and the share of calcium that goes."""
    return (
        np.float32(math.exp(-substep / _AMPA_MS)),
        np.float32(math.exp(-substep / _NMDA_MS)),
        np.float32(math.exp(-substep / _GABA_MS)),
        np.float32(-math.expm1(-substep / _CALCIUM_MS)),
    )


@inlined
def _pyramidal(
    room: Array,
    count: int,
    g: Array,
    rates: Array,
    step: int,
    substep: float,
    kept: tuple[Any, ...],
) -> None:
    leak, g_na, g_kd, g_nap, g_hva, g_ks, g_c, g_ahp = g
    na_m, na_h, kd_n, nap_m, nap_h, hva_m, hva_h, ks_m, ks_h, c_m = _PYRAMIDAL_GATES
    for i in range(count):
        cells = room[i:]
        v = _get(cells, _VOLTAGE)
        if step == 0:
            _set(cells, _EARLIER, log(_get(cells, _CALCIUM)))
        elif anywhere(v > -40.0):  # calcium moves fast only in a spike
            _set(
                cells, _EARLIER, where(v > -40.0, log(_get(cells, _CALCIUM)), _get(cells, _EARLIER))
            )
        _set(cells, _PLACE, locate(v))
        _set(cells, _OTHER_PLACE, locate(fma(_get(cells, _EARLIER), 40 / math.log(10), v)))
    for i in range(count):
        cells = room[i:]
        at = _get(cells, _PLACE)
        _relax_two(cells, na_m, look_up(rates, at, 0))
        _relax_two(cells, kd_n, look_up(rates, at, 1))
        _relax_two(cells, nap_h, look_up(rates, at, 2))
        _relax_two(cells, hva_h, look_up(rates, at, 3))
        gained, lost, relief, _ = look_up(rates, at, 4)
        _relax(cells, ks_h, gained, lost)
        _set(cells, _RELIEF, relief)
        gained, lost, _, _ = look_up(rates, _get(cells, _OTHER_PLACE), 5)
        _relax(cells, c_m, gained, lost)
    for i in range(count):
        cells = room[i:]
        calcium = _get(cells, _CALCIUM)
        sodium = _squared(cells, na_m) * _get(cells, na_m) * (_get(cells, na_h) * g_na)
        sodium = fma(_get(cells, nap_m) * _get(cells, nap_h), g_nap, sodium)
        potassium = _squared(cells, kd_n) * _squared(cells, kd_n) * g_kd
        potassium = fma(_get(cells, ks_m) * _get(cells, ks_h), g_ks, potassium)
        potassium = potassium + fma(_squared(cells, c_m), g_c, calcium * g_ahp / (calcium + 5.0))
        hva = _squared(cells, hva_m) * (_get(cells, hva_h) * g_hva)
        reversal = (math.log(2000) - _get(cells, _EARLIER)) * 12.5
        excitation, inhibition = _synapses(cells, kept)
        chloride = inhibition + leak

        total = (sodium + hva) + (excitation + chloride) + potassium
        inward = fma(hva, reversal, fma(chloride, _CHLORIDE, _get(cells, _CURRENT)))
        inward = fma(potassium, _POTASSIUM, fma(sodium, _SODIUM, inward))
        v = _charge(cells, total, inward, 1.2 / substep)
        influx = hva * (0.0002 * substep) * (reversal - v)
        _set(cells, _CALCIUM, calcium + fma(0.05 - calcium, kept[3], influx))


@inlined
def _interneuron(
    room: Array,
    count: int,
    g: Array,
    rates: Array,
    step: int,
    substep: float,
    kept: tuple[Any, ...],
) -> None:
    leak, g_na, g_kd = g
    na_m, na_h, kd_n = _INTERNEURON_GATES
    for i in range(count):
        cells = room[i:]
        v = _get(cells, _VOLTAGE)
        # An instantaneous gate needs the voltage half a sub-step ahead.
        _set(cells, _OTHER_PLACE, locate(fma(v - _get(cells, _EARLIER), 0.5, v) if step else v))
        _set(cells, _PLACE, locate(v))
        _set(cells, _EARLIER, v)
    for i in range(count):
        cells = room[i:]
        at = _get(cells, _PLACE)
        _relax_two(cells, na_h, look_up(rates, at, 0))
        _set(cells, _RELIEF, look_up(rates, at, 1)[0])
        _set(cells, na_m, look_up(rates, _get(cells, _OTHER_PLACE), 2)[0])
    for i in range(count):
        cells = room[i:]
        sodium = _squared(cells, na_m) * _get(cells, na_m) * (_get(cells, na_h) * g_na)
        potassium = _squared(cells, kd_n) * _squared(cells, kd_n) * g_kd
        excitation, inhibition = _synapses(cells, kept)

        total = (sodium + potassium) + (excitation + inhibition + leak)
        inward = fma(inhibition, _CHLORIDE, _get(cells, _CURRENT) - leak * 65)
        inward = fma(sodium, _SODIUM, fma(potassium, _POTASSIUM, inward))
        _charge(cells, total, inward, 1.0 / substep)


@inlined
def _take_in(
    state: tuple[Array, ...],
    currents: Array,
    shared: Array,
    part: tuple[int, int, int, int],
    dt: float,
    room: Array,
) -> None:
    """Give some of one trial's cells their lanes, with what arrives in this step."""
    trial, first, count, lane = part
    for row in range(1, len(state)):
        values = state[row][trial]
        for i in range(count):
            put(room, (_SPIKES + row) * _N_CELLS + lane + i, item(values, first + i))
    seed = np.uint64(shared[trial, _CHANCE] * 2.0**53)
    mean, weight = shared[trial, _AFFERENT] * dt, shared[trial, _AFFERENT + 1]
    chance_of_none, spread = math.exp(-mean), shared[trial, _NOISE] * math.sqrt(0.001 / dt)
    spikes_in, gaba = shared[trial, _GLUTAMATE] * dt, shared[trial, _INHIBITION] * dt
    gains = shared[trial, _GAINS], shared[trial, _GAINS + 1], shared[trial, _GAINS + 2]
    for i in range(count):
        at, cell = lane + i, first + i
        events = background.poisson(background.uniform(seed, 3 * cell), mean, chance_of_none)
        arriving = events * weight + spikes_in, events * weight + spikes_in, gaba
        for k in range(3):
            trace = item(room, (_AMPA + k) * _N_CELLS + at) + arriving[k]
            put(room, (_AMPA + k) * _N_CELLS + at, 0.0 if abs(trace) < _NEGLIGIBLE else trace)
            put(room, (_G_AMPA + k) * _N_CELLS + at, gains[k])
        put(room, _CURRENT * _N_CELLS + at, currents[trial, cell])
        put(room, _SPREAD * _N_CELLS + at, spread)
        put(room, _DRAW * _N_CELLS + at, background.uniform(seed, 3 * cell + 1))
        put(room, _OTHER_DRAW * _N_CELLS + at, background.uniform(seed, 3 * cell + 2))


@inlined
def _give_out(
    room: Array, part: tuple[int, int, int, int], dt: float, state: tuple[Array, ...]
) -> None:
    trial, first, count, lane = part
    for row in range(len(state)):
        values, gain = state[row][trial], 1.0 if row else 1 / dt
        for i in range(count):
            put(values, first + i, gain * item(room, (_SPIKES + row) * _N_CELLS + lane + i))


@inlined
def _part(trial: int, size: int, start: int, stop: int) -> tuple[int, int, int, int]:
    """Of a run of all trials' cells: one trial, its first cell, their count and their lane."""
    first = max(start, trial * size)
    return trial, first - trial * size, min(stop, (trial + 1) * size) - first, first - start


def _stepper(take_substep: Any) -> Any:
    @inlined
    def step(
        state: Any,
        currents: Array,
        shared: Array,
        conductances: Array,
        rates: Array,
        room: Array,
        n_substeps: int,
        dt: float,
    ) -> None:
        """Advance the output and the states: (trials, cells) arrays whose rows have no gaps.

        ``shared`` has each trial's `SYNAPSES`, and ``room`` is (`N_ROOM`, `LANES`) working space.
        """
        n_trials, size = currents.shape
        substep = 1000 * dt / n_substeps
        kept = _traces_kept(substep)
        for start in range(0, n_trials * size, _N_CELLS):
            stop = min(start + _N_CELLS, n_trials * size)
            trials, count = range(start // size, (stop - 1) // size + 1), -((start - stop) // LANES)
            for trial in trials:
                _take_in(state, currents, shared, _part(trial, size, start, stop), dt, room)
            for lane in range(stop - start, count * LANES):
                for row in range(_N_ROWS):
                    put(room, row * _N_CELLS + lane, 1)  # in a spare lane, ones do no harm
            for i in range(count):
                cells = room[i:]
                noise = background.normal(_get(cells, _DRAW), _get(cells, _OTHER_DRAW))
                _set(cells, _CURRENT, fma(_get(cells, _SPREAD), noise, _get(cells, _CURRENT)))
                _set(cells, _SPIKES, single(0))
            for each in range(n_substeps):
                take_substep(room, count, conductances, rates, each, substep, kept)
            for trial in trials:
                _give_out(room, _part(trial, size, start, stop), dt, state)

    return step


step_pyramidal, step_interneuron = _stepper(_pyramidal), _stepper(_interneuron)
