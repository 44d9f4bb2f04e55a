"""Which routine steps each of Nengo's neuron types, and with what constants and state."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import nengo
import numpy as np

from nengo_gaze.backends.fast.routines import lif, neuron_steps, random_spikes
from nengo_gaze.process import Array
from nengo_gaze.units.noisy import NoisyLIF

_LONGEST_STEP = 2.0
"""In membrane time constants. With a longer step, a packed refractory state loses precision."""

_CURVES = {nengo.Sigmoid: neuron_steps.sigmoid, nengo.Tanh: neuron_steps.tanh}
_RANDOM = {
    nengo.PoissonSpiking: random_spikes.poisson,
    nengo.StochasticSpiking: random_spikes.stochastic,
}


@dataclass(frozen=True)
class Dynamics:
    """A compiled neuron model. Its output is ``scale`` times what its ``routine`` gives.

    State that ``is_packed`` is in single precision, where no probe can read it, and its currents
    and voltages are held minus ``threshold``. A routine that ``is_random`` draws numbers for each
    neuron. LIF cells with a ``noise_width`` draw from their ``stream``.
    """

    routine: Any
    scale: float
    state: tuple[str, ...] = ()
    constants: tuple[float, ...] = ()
    is_packed: bool = True
    threshold: float = 0.0
    is_random: bool = False
    noise_width: float = 0.0
    stream: int = 0


def packed_dynamics(neurons: Any, state: Mapping[str, Array], dt: float) -> Dynamics | None:
    """The fastest form of a neuron type that starts from ``state``, if it has one."""
    kind = type(neurons)
    if kind is nengo.RectifiedLinear:
        return Dynamics(neuron_steps.rectified, neurons.amplitude)
    if kind is nengo.SpikingRectifiedLinear:
        return Dynamics(neuron_steps.spiking_rectified, neurons.amplitude / dt, ("voltage",), (dt,))
    if kind is nengo.LIFRate:
        times = (neurons.tau_ref, neurons.tau_rc)
        return Dynamics(neuron_steps.lif_rate, neurons.amplitude, (), times)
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
    if kind is nengo.AdaptiveLIF:
        adapting = (*constants, dt / neurons.tau_n, neurons.inc_n * scale)
        return Dynamics(lif.adaptive_lif, scale, ("voltage", "adaptation"), adapting, threshold=1.0)
    width = neurons.noise_width(dt) if kind is NoisyLIF else 0.0
    return Dynamics(lif.lif, scale, ("voltage",), constants, threshold=1.0, noise_width=width)


def readable_dynamics(neurons: Any, dt: float) -> Dynamics | None:
    """A form whose state lies in rows, if the type is one of Nengo's own and not a subclass."""
    kind = type(neurons)

    def by(routine: Any, scale: float, *constants: float) -> Dynamics:
        state = tuple(kind.state)
        return Dynamics(routine, scale, state, constants, False, is_random=kind in _RANDOM)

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
