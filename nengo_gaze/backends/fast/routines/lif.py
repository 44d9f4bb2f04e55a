"""Leaky integrate-and-fire (LIF) cells, which most networks are made of.

A LIF neuron's whole state is one number, which halves the memory that a step touches.
Below zero it is the voltage minus the threshold. In the refractory period it is
``exp(-time since the spike / tau_rc)``, which gives Nengo's spike times exactly with
one division, and no exponential or logarithm.
"""

import functools
from collections.abc import Callable
from typing import Any

from nengo_gaze.backends.fast.routines.line import (
    LARGEST_INPUT,
    NEGLIGIBLE,
    Line,
    blame,
    entries,
    entry,
    gather,
    numbers,
    write,
)
from nengo_gaze.backends.fast.routines.random_numbers import (
    INCREMENT,
    MULTIPLIER,
    centred,
    stream_start,
)
from nengo_gaze.steps.simd import (
    absolute,
    double,
    everywhere,
    fma,
    inlined,
    item,
    load,
    maximum,
    minimum,
    negative,
    single,
    store,
    where,
    whole,
)


@inlined
def step_lif(state: Any, current: Any, constants: tuple[Any, ...]) -> tuple[Any, Any]:
    """`nengo.LIF`'s step. Returns the new state and the lanes that did not spike."""
    decay, no_charge, full_charge, waking, lowest = constants
    # The share of the way to the current that the voltage goes; negative while refractory.
    charge = fma(state, waking, 1.0)
    least = where(negative(charge), state * decay, lowest)
    voltage = where(negative(state), state, -1.0)
    voltage = fma(current - voltage, maximum(minimum(charge, full_charge), no_charge), voltage)
    quiet = negative(voltage)
    return where(quiet, maximum(voltage, least), (current - voltage) / current), quiet


@inlined
def _constants(line: Line) -> tuple[Any, ...]:
    """Those of `step_lif` as vectors, so that a loop keeps them in registers."""
    given = line.weights
    first = single(item(given, 0)), single(item(given, 1)), single(item(given, 2))
    return first + (single(item(given, 3)), single(item(given, 4)))  # noqa: RUF005  (for Numba)


def lif(line: Line) -> None:
    """Replace the currents in the buffer with spikes. The states start at the first argument."""
    constants, first = _constants(line), line.arguments[0]
    for i in range(line.size):
        state, quiet = step_lif(load(line.states, first + i), load(line.buffer, i), constants)
        store(line.states, first + i, state)
        store(line.buffer, i, where(quiet, 0.0, single(1)))


def adaptive_lif(line: Line) -> None:
    """Like `lif`, for `nengo.AdaptiveLIF`."""
    size, states, constants, first = line.size, line.states, _constants(line), line.arguments[0]
    rate, increment = single(item(line.weights, 5)), single(item(line.weights, 6))
    for i in range(size):
        adaptation = load(states, first + size + i)
        current = load(line.buffer, i) - adaptation
        state, quiet = step_lif(load(states, first + i), current, constants)
        adaptation = fma(where(quiet, 0.0, increment) - adaptation, rate, adaptation)
        store(states, first + i, state)
        store(states, first + size + i, where(adaptation < NEGLIGIBLE, 0.0, adaptation))
        store(line.buffer, i, where(quiet, 0.0, single(1)))


def jitter(line: Line) -> None:
    """Add each cell's own noise to the currents in the buffer.

    The entries are the stream, and the multiplier and increment that lead from its start to the
    first bundle's numbers. Two more lead from any bundle's to the next one's.
    """
    seed = stream_start(line, entries(line, 0)) * entries(line, 1) + entries(line, 2)
    multiplier, increment, width = entries(line, 3), entries(line, 4), item(line.weights, 0)
    for i in range(line.size):
        store(line.buffer, i, fma(centred(seed), width, load(line.buffer, i)))
        seed = seed * multiplier + increment


@functools.cache
def whole_ensembles(
    n_inputs: int, n_decoders: int, is_noisy: bool, keeps_spikes: bool
) -> Callable[[Line], None]:
    """A routine that encodes, steps and decodes in one pass. The counts are 1, 2 or 4.

    Each ensemble has these, in this order:

    - entries: its size, how many cells' spikes are read, its stream of noise, the rows of its
      inputs and of its decoded values, and each cell that is read with its row
    - numbers: the constants of `step_lif`, the width of its noise, its `rest_bound`, and each
      neuron's bias, encoders and decoders
    - states: 1 if all of its voltages are known to be at their lowest, and then the neurons'

    Many sites of a map are inhibited so far that they stay at the lowest voltage. A step would
    change nothing in them, and is left out.
    """
    n_header, n_each = 7 + 2 * n_inputs, 1 + n_inputs + n_decoders

    def step(line: Line) -> None:
        states, first = line.states, line.arguments[0]
        at = header = 0
        for _ in range(line.size):
            size, n_read = entry(line, at), entry(line, at + 1)
            x0 = x1 = x2 = x3 = single(gather(line, at + 3))
            if n_inputs > 1:
                x1 = single(gather(line, at + 4))
            if n_inputs > 2:
                x2, x3 = single(gather(line, at + 5)), single(gather(line, at + 6))
            drive, excess = absolute(x0), _most(line, x0, header + 7) + numbers(line, header + 6)
            if n_inputs > 1:
                drive, excess = drive + absolute(x1), excess + _most(line, x1, header + 9)
            if n_inputs > 2:
                drive = drive + absolute(x2) + absolute(x3)
                excess = excess + _most(line, x2, header + 11) + _most(line, x3, header + 13)
            blame(line, drive < LARGEST_INPUT, at)

            y0 = y1 = y2 = y3 = single(0)
            is_held = everywhere(excess < 0.0)
            rests = is_held and everywhere(load(states, first) > 0.0)
            if not rests:
                lowest, width = numbers(line, header + 4), numbers(line, header + 5)
                decay, no_charge = numbers(line, header), numbers(line, header + 1)
                full_charge, waking = numbers(line, header + 2), numbers(line, header + 3)
                constants = decay, no_charge, full_charge, waking, lowest
                seed = whole(0)
                if is_noisy:
                    seed = stream_start(line, entries(line, at + 2))
                for i in range(size):
                    e = header + n_header + i * n_each + 1
                    current = fma(x0, numbers(line, e), numbers(line, e - 1))
                    if n_inputs > 1:
                        current = fma(x1, numbers(line, e + 1), current)
                    if n_inputs > 2:
                        current = fma(x2, numbers(line, e + 2), current)
                        current = fma(x3, numbers(line, e + 3), current)
                    if is_noisy:
                        seed = seed * MULTIPLIER + INCREMENT
                        current = fma(centred(seed), width, current)
                    state, quiet = step_lif(load(states, first + 1 + i), current, constants)
                    store(states, first + 1 + i, state)
                    if keeps_spikes:
                        store(line.buffer, i, where(quiet, 0.0, single(1)))
                    d = e + n_inputs
                    y0 = y0 + where(quiet, 0.0, numbers(line, d))
                    if n_decoders > 1:
                        y1 = y1 + where(quiet, 0.0, numbers(line, d + 1))
                    if n_decoders > 2:
                        y2 = y2 + where(quiet, 0.0, numbers(line, d + 2))
                        y3 = y3 + where(quiet, 0.0, numbers(line, d + 3))
                settled = single(is_held)
                for i in range(size if is_held else 0):
                    settled = where(load(states, first + 1 + i) > lowest, 0.0, settled)
                store(states, first, settled)

            at += 3 + n_inputs
            write(line, at, double(y0))
            if n_decoders > 1:
                write(line, at + 1, double(y1))
            if n_decoders > 2:
                write(line, at + 2, double(y2))
                write(line, at + 3, double(y3))
            at += n_decoders
            if keeps_spikes:
                for i in range(n_read):
                    spike = single(0) if rests else load(line.buffer, entry(line, at + i))
                    write(line, at + n_read + i, double(spike))
            at, header, first = at + 2 * n_read, header + n_header + size * n_each, first + 1 + size

    # Machine code is found by its name.
    form = f"{n_inputs}_{n_decoders}{'_noisy' * is_noisy}{'_kept' * keeps_spikes}"
    step.__name__ = step.__qualname__ = f"whole_ensembles_{form}"
    return step


@inlined
def _most(line: Line, x: Any, at: int) -> Any:
    """The most that an input gives to any neuron, between two weights."""
    return maximum(x * numbers(line, at), x * numbers(line, at + 1))
