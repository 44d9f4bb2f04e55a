"""Nengo's deterministic neuron types, other than the packed LIF cells of `lif`.

Each routine replaces the currents in the buffer with outputs, and has its constants in the
weights. Unless it says otherwise, its state lies in rows, as Nengo names it and in double
precision, so a probe can read it.
"""

from typing import Any

from nengo_gaze.backends.fast.routines.exponential import exp, expm1
from nengo_gaze.backends.fast.routines.line import (
    LARGEST_STATE,
    NEGLIGIBLE,
    Line,
    blame,
    own,
    write,
)
from nengo_gaze.steps.simd import (
    absolute,
    double,
    floor,
    fma,
    inlined,
    load,
    log,
    maximum,
    minimum,
    single,
    store,
    where,
)


def rectified(line: Line) -> None:
    """`nengo.RectifiedLinear`."""
    for i in range(line.size):
        store(line.buffer, i, maximum(load(line.buffer, i), 0.0))


def spiking_rectified(line: Line) -> None:
    """`nengo.SpikingRectifiedLinear`, whose voltages start at the argument among the states."""
    dt, first = single(line.weights[0]), line.arguments[0]
    for i in range(line.size):
        voltage = fma(maximum(load(line.buffer, i), 0.0), dt, load(line.states, first + i))
        spikes = floor(voltage)
        store(line.states, first + i, voltage - spikes)
        store(line.buffer, i, spikes)


@inlined
def _lif_rate(current: Any, tau_ref: float, tau_rc: float) -> Any:
    period = fma(log(current / (current - 1.0)), tau_rc, tau_ref)
    return where(current > 1.0, 1.0 / period, 0.0)


def lif_rate(line: Line) -> None:
    """`nengo.LIFRate`."""
    tau_ref, tau_rc = line.weights[0], line.weights[1]
    for i in range(line.size):
        store(line.buffer, i, _lif_rate(load(line.buffer, i), tau_ref, tau_rc))


def sigmoid(line: Line) -> None:
    """`nengo.Sigmoid`."""
    top_rate = single(line.weights[0])
    for i in range(line.size):
        store(line.buffer, i, top_rate / (exp(0.0 - load(line.buffer, i)) + 1.0))


def tanh(line: Line) -> None:
    """`nengo.Tanh`."""
    top_rate = single(line.weights[0])
    for i in range(line.size):
        rise = expm1(load(line.buffer, i) * 2.0)
        store(line.buffer, i, rise / (rise + 2.0) * top_rate)


def regular_spiking(line: Line) -> None:
    """`nengo.RegularSpiking`; with a lowest rate of 0, `nengo.SpikingRectifiedLinear`."""
    dt, lowest = line.weights[0], line.weights[1]
    for i in range(line.size):
        voltage = fma(double(maximum(load(line.buffer, i), lowest)), dt, own(line, i))
        spikes = floor(voltage)
        write(line, i, voltage - spikes)
        store(line.buffer, i, single(spikes))


@inlined
def _adapt(line: Line, at: int, goal: Any, rate: float) -> Any:
    adaptation = own(line, at)
    adaptation = fma(goal - adaptation, rate, adaptation)
    size = absolute(adaptation)
    write(line, at, where(size < NEGLIGIBLE, 0.0, adaptation))
    return size


def adaptive_lif_rate(line: Line) -> None:
    """`nengo.AdaptiveLIFRate`."""
    buffer, given, total = line.buffer, line.weights, double(0)
    tau_ref, tau_rc, rate, increment = given[0], given[1], given[2], given[3]
    for i in range(line.size):
        store(buffer, i, _lif_rate(load(buffer, i) - single(own(line, i)), tau_ref, tau_rc))
    for i in range(line.size):
        total = total + _adapt(line, i, double(load(buffer, i)) * increment, rate)
    blame(line, total < LARGEST_STATE, 0)


def unpacked_lif(line: Line) -> None:
    """`nengo.LIF`, or `nengo.AdaptiveLIF` if it has a rate of adaptation, from any state."""
    size, given, total = line.size, line.weights, double(0)
    dt, tau_ref, tau_rc, lowest = given[0], given[1], given[2], given[3]
    rate, increment = given[4], given[5]
    for i in range(size):
        current = double(load(line.buffer, i))
        if rate:
            current = current - own(line, 2 * size + i)
        voltage, rest = own(line, i), own(line, size + i) - dt
        awake = minimum(maximum(dt - rest, 0.0), dt)
        rise = (voltage - current) * double(expm1(single(awake * (-1 / tau_rc))))
        voltage = voltage + rise
        spiked = voltage > 1.0
        left = maximum(single(current - voltage) / single(current - 1.0), NEGLIGIBLE)
        write(line, i, where(spiked, 0.0, maximum(voltage, lowest)))
        write(line, size + i, where(spiked, fma(double(log(left)), tau_rc, tau_ref + dt), rest))
        store(line.buffer, i, where(spiked, single(1), 0.0))
        if rate:
            total = total + _adapt(line, 2 * size + i, where(spiked, double(increment), 0.0), rate)
    blame(line, total < LARGEST_STATE, 0)


def izhikevich(line: Line) -> None:
    """`nengo.Izhikevich`, whose equations count time in milliseconds."""
    size, given, total = line.size, line.weights, double(0)
    dt_ms, rate, coupling = given[0], given[1], given[2]
    reset_voltage, reset_recovery = given[3], given[4]
    for i in range(size):
        voltage, recovery = own(line, i), own(line, size + i)
        drive = double(maximum(load(line.buffer, i), -30.0)) + 140.0 - recovery
        voltage = fma(fma(fma(voltage, 0.04, 5.0), voltage, drive), dt_ms, voltage)
        quiet = voltage < 30.0
        voltage = where(quiet, voltage, reset_voltage)
        recovery = fma(voltage * coupling - recovery, rate, recovery)
        total = total + absolute(recovery)
        write(line, i, voltage)
        write(line, size + i, where(quiet, recovery, recovery + reset_recovery))
        store(line.buffer, i, where(quiet, 0.0, single(1)))
    blame(line, total < LARGEST_STATE, 0)
