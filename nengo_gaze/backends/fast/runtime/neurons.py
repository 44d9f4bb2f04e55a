"""The neuron types that the kernel itself steps, and the constants that those steps take.

A LIF neuron's whole state is one number, which halves the memory that a step touches.
Below zero it is the voltage minus the threshold. In the refractory period it is
``exp(-time since the spike / tau_rc)``, which gives Nengo's spike times exactly with
one division, and no exponential or logarithm.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import nengo
import numpy as np

from nengo_gaze.process import Array
from nengo_gaze.steps.simd import (
    floor,
    fma,
    inlined,
    item,
    load,
    log,
    maximum,
    minimum,
    negative,
    single,
    store,
    where,
)
from nengo_gaze.units.noisy import NoisyLIF

LIF, ADAPTIVE_LIF, LIF_RATE, RECTIFIED, SPIKING_RECTIFIED, BY_ROUTINE, NOISY_LIF = range(7)
N_CONSTANTS = 7

_LONGEST_STEP = 2.0
"""In membrane time constants. With a longer step, the refractory state loses precision."""


@dataclass(frozen=True)
class Dynamics:
    """A compiled neuron model. Its output is ``scale`` times what the kernel gives.

    The kernel holds currents and voltages minus ``threshold``. A ``routine`` steps the neurons
    in its place, with a random number for each if ``is_random``. Noisy LIF cells draw from
    their ``stream``.
    """

    kind: int
    scale: float
    state: tuple[str, ...] = ()
    constants: tuple[float, ...] = ()
    threshold: float = 0.0
    routine: Any = None
    is_random: bool = False
    stream: int = 0


def compiled_dynamics(neurons: Any, state: Mapping[str, Array], dt: float) -> Dynamics | None:
    """The compiled form of a neuron type that starts from ``state``, if it has one."""
    kind = type(neurons)
    if kind is nengo.RectifiedLinear:
        return Dynamics(RECTIFIED, neurons.amplitude)
    if kind is nengo.SpikingRectifiedLinear:
        return Dynamics(SPIKING_RECTIFIED, neurons.amplitude / dt, ("voltage",), (dt,))
    if kind is nengo.LIFRate:
        return Dynamics(LIF_RATE, neurons.amplitude, (), (neurons.tau_ref, neurons.tau_rc))
    if kind not in (nengo.LIF, nengo.AdaptiveLIF, NoisyLIF):
        return None
    if dt > _LONGEST_STEP * neurons.tau_rc or neurons.tau_ref > 50 * neurons.tau_rc:
        return None
    if state["voltage"].max() >= 1 or state["refractory_time"].any():
        return None
    scale, rate = neurons.amplitude / dt, dt / neurons.tau_rc
    waking = -np.exp(neurons.tau_ref / neurons.tau_rc - rate)
    # Given a literal zero, LLVM would make two instructions of a maximum.
    constants = (np.exp(-rate), 0.0, -np.expm1(-rate), waking, neurons.min_voltage - 1)
    if kind is nengo.LIF:
        return Dynamics(LIF, scale, ("voltage",), constants, 1.0)
    if kind is NoisyLIF:
        return Dynamics(NOISY_LIF, scale, ("voltage",), (*constants, neurons.noise_width(dt)), 1.0)
    adaptation = (dt / neurons.tau_n, neurons.inc_n * scale)
    return Dynamics(ADAPTIVE_LIF, scale, ("voltage", "adaptation"), constants + adaptation, 1.0)


@inlined
def lif_constants(numbers: Array, at: int) -> tuple[Any, ...]:
    """The first five constants as vectors, so that a loop keeps them in registers."""
    return (
        single(item(numbers, at)),
        single(item(numbers, at + 1)),
        single(item(numbers, at + 2)),
        single(item(numbers, at + 3)),
        single(item(numbers, at + 4)),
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
def lif_rate(current: Any, tau_ref: float, tau_rc: float) -> Any:
    """`nengo.LIFRate`'s step."""
    period = fma(log(current / (current - 1.0)), tau_rc, tau_ref)
    return where(current > 1.0, 1.0 / period, 0.0)


@inlined
def step_buffer(
    kind: int, size: int, buffer: Array, states: Array, first: int, numbers: Array, at: int
) -> None:
    """Replace the currents in ``buffer`` with the neurons' outputs."""
    if kind in (LIF, NOISY_LIF):  # the buffer has the noise by now
        constants = lif_constants(numbers, at)
        for i in range(size):
            state, quiet = step_lif(load(states, first + i), load(buffer, i), constants)
            store(states, first + i, state)
            store(buffer, i, where(quiet, 0.0, single(1)))
    elif kind == ADAPTIVE_LIF:
        constants = lif_constants(numbers, at)
        rate, increment = item(numbers, at + 5), single(item(numbers, at + 6))
        for i in range(size):
            adaptation = load(states, first + size + i)
            current = load(buffer, i) - adaptation
            state, quiet = step_lif(load(states, first + i), current, constants)
            adaptation = fma(where(quiet, 0.0, increment) - adaptation, rate, adaptation)
            store(states, first + i, state)
            store(states, first + size + i, where(adaptation < 1e-30, 0.0, adaptation))
            store(buffer, i, where(quiet, 0.0, single(1)))
    elif kind == LIF_RATE:
        tau_ref, tau_rc = item(numbers, at), item(numbers, at + 1)
        for i in range(size):
            store(buffer, i, lif_rate(load(buffer, i), tau_ref, tau_rc))
    elif kind == RECTIFIED:
        for i in range(size):
            store(buffer, i, maximum(load(buffer, i), 0.0))
    elif kind == SPIKING_RECTIFIED:
        dt = item(numbers, at)
        for i in range(size):
            voltage = fma(maximum(load(buffer, i), 0.0), dt, load(states, first + i))
            spikes = floor(voltage)
            store(states, first + i, voltage - spikes)
            store(buffer, i, spikes)
