"""Nengo's deterministic neuron types that the kernel itself does not hold.

Each routine replaces the currents in the buffer with outputs. State lies in rows, as Nengo
names it and in double precision, so a probe can read it.
"""

from typing import Any

from nengo_gaze.backends.fast.routines.exponential import exp, expm1
from nengo_gaze.backends.fast.runtime.kernel import LARGEST_STATE, NEGLIGIBLE, blame
from nengo_gaze.backends.fast.runtime.neurons import lif_rate
from nengo_gaze.process import Array
from nengo_gaze.steps.simd import (
    absolute,
    double,
    floor,
    fma,
    inlined,
    item,
    load,
    log,
    maximum,
    minimum,
    single,
    store,
    where,
)


def sigmoid(
    op: Any, index: Array, weights: Array, numbers: Array, rows: Array, buffer: Array, _: Array
) -> None:
    """`nengo.Sigmoid`."""
    top_rate = single(item(weights, op[3]))
    for i in range(op[1]):
        store(buffer, i, top_rate / (exp(0.0 - load(buffer, i)) + 1.0))


def tanh(
    op: Any, index: Array, weights: Array, numbers: Array, rows: Array, buffer: Array, _: Array
) -> None:
    """`nengo.Tanh`."""
    top_rate = single(item(weights, op[3]))
    for i in range(op[1]):
        rise = expm1(load(buffer, i) * 2.0)
        store(buffer, i, rise / (rise + 2.0) * top_rate)


def regular_spiking(
    op: Any, index: Array, weights: Array, numbers: Array, rows: Array, buffer: Array, _: Array
) -> None:
    """`nengo.RegularSpiking`; with a lowest rate of 0, `nengo.SpikingRectifiedLinear`."""
    at, dt, lowest = op[2], item(weights, op[3]), item(weights, op[3] + 1)
    for i in range(op[1]):
        row = item(index, at + i)
        voltage = fma(double(maximum(load(buffer, i), lowest)), dt, load(rows, row))
        spikes = floor(voltage)
        store(rows, row, voltage - spikes)
        store(buffer, i, single(spikes))


@inlined
def _adapt(rows: Array, row: int, goal: Any, rate: float) -> Any:
    adaptation = load(rows, row)
    adaptation = fma(goal - adaptation, rate, adaptation)
    size = absolute(adaptation)
    store(rows, row, where(size < NEGLIGIBLE, 0.0, adaptation))
    return size


def adaptive_lif_rate(
    op: Any, index: Array, weights: Array, numbers: Array, rows: Array, buffer: Array, _: Array
) -> None:
    """`nengo.AdaptiveLIFRate`."""
    at, c = op[2], op[3]
    tau_ref, tau_rc, rate, increment = weights[c], weights[c + 1], weights[c + 2], weights[c + 3]
    total = double(0)
    for i in range(op[1]):
        current = load(buffer, i) - single(load(rows, item(index, at + i)))
        store(buffer, i, lif_rate(current, tau_ref, tau_rc))
    for i in range(op[1]):
        total = total + _adapt(rows, item(index, at + i), double(load(buffer, i)) * increment, rate)
    blame(rows, total < LARGEST_STATE, at)


def unpacked_lif(
    op: Any, index: Array, weights: Array, numbers: Array, rows: Array, buffer: Array, _: Array
) -> None:
    """`nengo.LIF`, or `nengo.AdaptiveLIF` if it has a rate of adaptation, from any state."""
    size, at, c = op[1], op[2], op[3]
    dt, tau_ref, tau_rc, lowest = weights[c], weights[c + 1], weights[c + 2], weights[c + 3]
    rate, increment = weights[c + 4], weights[c + 5]
    total = double(0)
    for i in range(size):
        voltage_row, rest_row = item(index, at + i), item(index, at + size + i)
        current = double(load(buffer, i))
        if rate:
            current = current - load(rows, item(index, at + 2 * size + i))
        voltage, rest = load(rows, voltage_row), load(rows, rest_row) - dt
        awake = minimum(maximum(dt - rest, 0.0), dt)
        rise = (voltage - current) * double(expm1(single(awake * (-1 / tau_rc))))
        voltage = voltage + rise
        spiked = voltage > 1.0
        left = maximum(single(current - voltage) / single(current - 1.0), NEGLIGIBLE)
        store(rows, voltage_row, where(spiked, 0.0, maximum(voltage, lowest)))
        store(rows, rest_row, where(spiked, fma(double(log(left)), tau_rc, tau_ref + dt), rest))
        store(buffer, i, where(spiked, single(1), 0.0))
        if rate:
            goal = where(spiked, double(increment), 0.0)
            total = total + _adapt(rows, item(index, at + 2 * size + i), goal, rate)
    blame(rows, total < LARGEST_STATE, at)


def izhikevich(
    op: Any, index: Array, weights: Array, numbers: Array, rows: Array, buffer: Array, _: Array
) -> None:
    """`nengo.Izhikevich`, whose equations count time in milliseconds."""
    size, at, c = op[1], op[2], op[3]
    dt_ms, rate, coupling = weights[c], weights[c + 1], weights[c + 2]
    reset_voltage, reset_recovery = weights[c + 3], weights[c + 4]
    total = double(0)
    for i in range(size):
        voltage_row, recovery_row = item(index, at + i), item(index, at + size + i)
        voltage, recovery = load(rows, voltage_row), load(rows, recovery_row)
        drive = double(maximum(load(buffer, i), -30.0)) + 140.0 - recovery
        voltage = fma(fma(fma(voltage, 0.04, 5.0), voltage, drive), dt_ms, voltage)
        quiet = voltage < 30.0
        voltage = where(quiet, voltage, reset_voltage)
        recovery = fma(voltage * coupling - recovery, rate, recovery)
        total = total + absolute(recovery)
        store(rows, voltage_row, voltage)
        store(rows, recovery_row, where(quiet, recovery, recovery + reset_recovery))
        store(buffer, i, where(quiet, 0.0, single(1)))
    blame(rows, total < LARGEST_STATE, at)
