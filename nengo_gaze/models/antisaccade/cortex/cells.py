"""The pyramidal cell and the interneuron as Nengo neuron types."""

import copy
import math
from collections.abc import Callable
from typing import Any, ClassVar

import nengo
import numpy as np
from nengo.builder import Builder, Signal
from nengo.builder.neurons import build_neurons
from nengo.builder.operator import Copy
from nengo.dists import Choice, Gaussian
from nengo.exceptions import BuildError
from nengo.params import BoolParam, NumberParam

from nengo_gaze.models.antisaccade.cortex import gates
from nengo_gaze.models.antisaccade.cortex.synapses import SYNAPSES
from nengo_gaze.process import Array

_RESTING_CALCIUM = 0.05
_SHARED_STATE = {
    "voltage": Gaussian(-70, 3),
    **{name: Choice([0]) for name in ("ampa", "nmda", "gaba")},
}


def _state(kinetics: Callable[[Array], gates.Kinetics], **more: Any) -> dict[str, Any]:
    return _SHARED_STATE | more | {name: Choice([0]) for name in kinetics(np.zeros(1))}


class _ConductanceCell(nengo.neurons.NeuronType):
    spiking, negative = True, False
    substep = NumberParam("substep", low=0, low_open=True)
    synaptic = BoolParam("synaptic")
    leak, sodium, potassium = (NumberParam(name, low=0) for name in ("leak", "sodium", "potassium"))

    _kinetics: ClassVar[Callable[[Array], gates.Kinetics]]
    _currents: ClassVar[tuple[str, ...]]
    _stepper: ClassVar[str]
    _gate_apart: ClassVar[str]

    def _configure(self, arguments: dict[str, Any]) -> None:
        super().__init__(arguments["initial_state"])
        for name in (*self._currents, "substep", "synaptic"):
            setattr(self, name, arguments[name])

    def __eq__(self, other: object) -> bool:
        # Nengo's optimizer joins the inputs of equal types end to end, which would make
        # one ensemble's synaptic input into currents for the next.
        return self is other if self.synaptic else super().__eq__(other)

    __hash__ = nengo.neurons.NeuronType.__hash__

    def make_state(
        self, n_neurons: int, rng: Any = np.random, dtype: Any = None
    ) -> dict[str, Array]:
        """Gates start at rest, unless ``initial_state`` gives them."""
        state = super().make_state(n_neurons, rng, float)
        voltage, kinetics = state["voltage"], type(self)._kinetics
        resting = {name: steady for name, (steady, _) in kinetics(voltage).items()}
        if "calcium" in state:
            resting["c_m"] = kinetics(voltage + 40 * np.log10(state["calcium"]))["c_m"][0]
        return state | {k: v for k, v in resting.items() if k not in (self.initial_state or {})}

    def rates(self, x: Array, gain: Array, bias: Array) -> Array:
        """Steady firing rates, read off a simulated curve of rate against current."""
        current = self.current(x, gain, bias)
        levels = np.linspace(min(current.min(), 0), max(current.max(), 1), 200)
        state, output = self.make_state(len(levels), np.random.RandomState(0)), np.zeros(200)
        self.step(0.3, levels, output, **state)
        self.step(1.0, levels, output, **state)
        return np.interp(current, levels, output)

    def max_rates_intercepts(self, gain: Array, bias: Array) -> tuple[Array, Array]:
        """Synaptic cells have no tuning curves."""
        if self.synaptic:
            return np.full_like(gain, np.nan), np.full_like(gain, np.nan)
        return super().max_rates_intercepts(gain, bias)

    def step(self, dt: float, J: Array, output: Array, **state: Array) -> None:
        """Take sub-steps to fill ``dt``. Arrays may have a leading axis of trials."""
        from nengo_gaze.models.antisaccade.cortex import stepping  # Numba is slow to import

        inputs, spikes = np.atleast_2d(J, output)
        arrays = tuple(np.atleast_2d(state[name]) for name in self.state)
        currents, shared = np.hsplit(np.array(inputs, dtype=float, order="C"), [spikes.shape[1]])
        if not shared.size:
            shared = np.zeros((len(spikes), SYNAPSES.size))
        conductances, rates, n_substeps = self._constants(dt)
        given = (spikes, *arrays)
        own = [each if each.strides[1] == each.itemsize else each.copy() for each in given]
        stepping.from_python(self._stepper, len(arrays))(
            tuple(own), currents, shared, conductances, rates, stepping.room(), n_substeps, dt
        )
        for original, stepped in zip(given, own, strict=True):
            if stepped is not original:
                original[...] = stepped

    def compiled_step(self, state: dict[str, Array], dt: float) -> Any:
        """What the fast simulator runs in place of `step`, unless a subclass has its own."""
        from nengo_gaze.models.antisaccade.cortex.stepping import CompiledCells

        if type(self).step is not _ConductanceCell.step:
            return None
        first = np.array([state[name] for name in self.state], dtype=float)
        return CompiledCells(self._stepper, first, *self._constants(dt))

    def _constants(self, dt: float) -> tuple[Array, Array, int]:
        """The conductances, the table of the gates' rates, and the number of sub-steps."""
        from nengo_gaze.models.antisaccade.cortex import membrane

        n_substeps = math.ceil(dt / self.substep - 1e-9)
        conductances = np.array([getattr(self, name) for name in self._currents], dtype=np.float32)
        rates = membrane.table(type(self)._kinetics, 1000 * dt / n_substeps, self._gate_apart)
        return conductances, rates, n_substeps


class PyramidalCell(_ConductanceCell):
    """A one-compartment Hodgkin-Huxley cell, after Durstewitz, Seamans and Sejnowski (2000).

    Its input is a current in uA/cm2. ``voltage`` (mV), ``calcium`` (uM) and each gate
    can be probed. It runs on ``nengo.Simulator`` and on `nengo_gaze.Simulator`.

    Parameters
    ----------
    leak, sodium, potassium : float
        Conductances in mS/cm2, as are the next five parameters. ``potassium`` is the delayed
        rectifier.
    persistent_sodium, high_voltage_calcium, slow_potassium : float
        NaP, HVA and Ks.
    fast_calcium_potassium, slow_calcium_potassium : float
        The C and AHP currents.
    substep : float
        Seconds.
    synaptic : bool
        Give the cells AMPA, NMDA and GABA synapses. The ensemble's input is then laid
        out as `SYNAPSES`, and its encoders must be zero.
    initial_state : dict, optional
        As for Nengo's neuron types.

    Attributes
    ----------
    state : dict
        What can be probed on the ensemble's ``neurons``, such as ``voltage`` in mV.

    Examples
    --------
    Halve one conductance, and count the spikes during 0.1 s of steady current.

    >>> import nengo
    >>> import numpy as np
    >>> from nengo_gaze import PyramidalCell
    >>> with nengo.Network(seed=0) as model:
    ...     kind = PyramidalCell(persistent_sodium=0.5)
    ...     cell = nengo.Ensemble(1, 1, neuron_type=kind, gain=[1], bias=[1.5])  # uA/cm2
    ...     spikes, voltage = nengo.Probe(cell.neurons), nengo.Probe(cell.neurons, "voltage")
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.1)
    >>> print(np.count_nonzero(sim.data[spikes]), sim.data[voltage].min() < -50)
    2 True
    """

    elementwise = True
    state = _state(gates.pyramidal, calcium=Choice([_RESTING_CALCIUM]))
    persistent_sodium = NumberParam("persistent_sodium", low=0)
    high_voltage_calcium = NumberParam("high_voltage_calcium", low=0)
    slow_potassium = NumberParam("slow_potassium", low=0)
    fast_calcium_potassium = NumberParam("fast_calcium_potassium", low=0)
    slow_calcium_potassium = NumberParam("slow_calcium_potassium", low=0)

    _kinetics, _stepper, _gate_apart = gates.pyramidal, "step_pyramidal", "c_m"
    _currents = (
        *("leak", "sodium", "potassium", "persistent_sodium", "high_voltage_calcium"),
        *("slow_potassium", "fast_calcium_potassium", "slow_calcium_potassium"),
    )

    def __init__(
        self,
        leak: float = 0.0333,
        sodium: float = 86.0,
        potassium: float = 33.8,
        persistent_sodium: float = 1.0,
        high_voltage_calcium: float = 0.34,
        slow_potassium: float = 0.14,
        fast_calcium_potassium: float = 2.2,
        slow_calcium_potassium: float = 0.05,
        substep: float = 1e-4,
        synaptic: bool = False,
        initial_state: dict[str, Any] | None = None,
    ) -> None:
        self._configure(locals())


class Interneuron(_ConductanceCell):
    """The fast-spiking cell of Wang and Buzsaki (1996).

    Its input is a current in uA/cm2.

    Parameters
    ----------
    leak, sodium, potassium : float
        Conductances in mS/cm2. ``potassium`` is the delayed rectifier.
    substep, synaptic, initial_state
        As for `PyramidalCell`.

    Attributes
    ----------
    state : dict
        What can be probed on the ensemble's ``neurons``, such as ``voltage`` in mV.

    Examples
    --------
    Count a cell's spikes during 0.1 s of steady current.

    >>> import nengo
    >>> import numpy as np
    >>> from nengo_gaze import Interneuron
    >>> with nengo.Network(seed=0) as model:
    ...     kind = Interneuron()
    ...     cell = nengo.Ensemble(1, 1, neuron_type=kind, gain=[1], bias=[1])  # uA/cm2
    ...     spikes, voltage = nengo.Probe(cell.neurons), nengo.Probe(cell.neurons, "voltage")
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.1)
    >>> print(np.count_nonzero(sim.data[spikes]), sim.data[voltage].min() < -50)
    6 True
    """

    elementwise = True
    state = _state(gates.interneuron)

    _kinetics, _stepper, _gate_apart = gates.interneuron, "step_interneuron", "na_m"
    _currents = ("leak", "sodium", "potassium")

    def __init__(
        self,
        leak: float = 0.1,
        sodium: float = 35.0,
        potassium: float = 9.0,
        substep: float = 5e-5,
        synaptic: bool = False,
        initial_state: dict[str, Any] | None = None,
    ) -> None:
        self._configure(locals())


@Builder.register(_ConductanceCell)
def _build(model: Any, cells: _ConductanceCell, neurons: nengo.ensemble.Neurons) -> None:
    """Nengo gives neurons one input, so the synapses' is appended to the currents."""
    inputs, ensemble = model.sig[neurons]["in"], neurons.ensemble
    if cells.synaptic:
        if ensemble.dimensions != SYNAPSES.size:
            raise BuildError(
                f"{ensemble} has synaptic cells, so it needs {SYNAPSES.size} dimensions."
            )
        cells, currents = copy.copy(cells), inputs  # a copy equals no other ensemble's type
        inputs = Signal(shape=inputs.size + SYNAPSES.size, name=f"{neurons}.inputs")
        model.add_op(Copy(currents, inputs[: currents.size]))
        model.add_op(Copy(model.sig[ensemble]["in"], inputs[currents.size :]))
    build_neurons(model, cells, neurons, input_sig=inputs)
