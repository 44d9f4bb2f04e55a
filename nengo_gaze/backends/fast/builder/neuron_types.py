"""Which routine steps each of Nengo's neuron types, and with what constants and state."""

from collections.abc import Sequence
from typing import Any

import nengo
import numpy as np
from nengo.builder import Signal

from nengo_gaze.backends.fast.builder.algebra import Algebra
from nengo_gaze.backends.fast.builder.instructions import forms_of
from nengo_gaze.backends.fast.builder.values import Values
from nengo_gaze.backends.fast.routines import neuron_steps, random_spikes
from nengo_gaze.backends.fast.routines.base import Routine
from nengo_gaze.backends.fast.runtime.neurons import BY_ROUTINE, Dynamics

_CURVES = {nengo.Sigmoid: neuron_steps.sigmoid, nengo.Tanh: neuron_steps.tanh}
_RANDOM = {
    nengo.PoissonSpiking: random_spikes.poisson,
    nengo.StochasticSpiking: random_spikes.stochastic,
}


def routine_dynamics(neurons: Any, dt: float) -> Dynamics | None:
    """The routine for a neuron type, if it is one of Nengo's own and not a subclass."""
    kind = type(neurons)

    def by(routine: Any, scale: float, *constants: float) -> Dynamics:
        return Dynamics(
            BY_ROUTINE, scale, tuple(kind.state), constants, 0, routine, kind in _RANDOM
        )

    if kind in _CURVES:
        return by(_CURVES[kind], 1.0, 1 / neurons.tau_ref)
    if kind in _RANDOM:
        return by(_RANDOM[kind], neurons.amplitude / dt, dt)
    if kind in (nengo.RegularSpiking, nengo.SpikingRectifiedLinear):
        lowest = -np.inf if kind is nengo.RegularSpiking else 0.0
        return by(neuron_steps.regular_spiking, neurons.amplitude / dt, dt, lowest)
    if kind is nengo.Izhikevich:
        recovery = (1000 * dt * neurons.tau_recovery, neurons.coupling)
        resets = (neurons.reset_voltage, neurons.reset_recovery)
        return by(neuron_steps.izhikevich, 1 / dt, 1000 * dt, *recovery, *resets)
    if kind not in (nengo.AdaptiveLIFRate, nengo.AdaptiveLIF, nengo.LIF):
        return None
    scale, times = (
        neurons.amplitude / (dt if kind.spiking else 1),
        (neurons.tau_ref, neurons.tau_rc),
    )
    adaptation = (0.0, 0.0) if kind is nengo.LIF else (dt / neurons.tau_n, neurons.inc_n * scale)
    if kind is nengo.AdaptiveLIFRate:
        return by(neuron_steps.adaptive_lif_rate, scale, *times, *adaptation)
    return by(neuron_steps.unpacked_lif, scale, dt, *times, neurons.min_voltage, *adaptation)


def neuron_step(
    algebra: Algebra,
    values: Values,
    name: str,
    dynamics: Dynamics,
    state: Sequence[Signal],
    size: int,
) -> Routine | None:
    """The call that steps a population, with rows for its state, unless the kernel steps it."""
    if dynamics.routine is None:
        return None
    rows: list[int] = []
    for signal in state:
        rows += algebra.new_rows(size)
        algebra.initial.update(zip(rows[-size:], signal.initial_value.tolist(), strict=True))
        values.write(signal, forms_of(rows[-size:]))
    step = Routine(dynamics.routine, size, writes=rows, weights=dynamics.constants)
    if state:
        step.name = f"the state of {name}"
    if dynamics.is_random:
        step.arguments = [algebra.new_noise_positions(2 * size)]
        step.buffer_rows = random_spikes.buffer_rows(size)
    return step
