"""Turns the operators that Nengo's builder made into the instructions of one step."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

import nengo
import numpy as np
from nengo.builder import Model, Operator, Signal
from nengo.builder.neurons import SimNeurons
from nengo.builder.operator import (
    Copy,
    DotInc,
    ElementwiseInc,
    Reset,
    SparseDotInc,
    TimeUpdate,
)
from nengo.builder.probe import SimProbe
from nengo.builder.processes import SimProcess
from nengo.cache import get_default_decoder_cache
from nengo.transforms import SparseMatrix

from nengo_gaze.backends.fast.builder.algebra import Algebra
from nengo_gaze.backends.fast.builder.filters import Filter, is_linear
from nengo_gaze.backends.fast.builder.graph import Graph
from nengo_gaze.backends.fast.builder.instructions import (
    CompiledStep,
    Delay,
    Form,
    Listing,
    Transfer,
    combine,
    forms_of,
)
from nengo_gaze.backends.fast.builder.learning import Learning
from nengo_gaze.backends.fast.builder.neuron_types import (
    Dynamics,
    packed_dynamics,
    readable_dynamics,
)
from nengo_gaze.backends.fast.builder.packing import packed_rows
from nengo_gaze.backends.fast.builder.values import Values
from nengo_gaze.backends.fast.routines.line import ONE, STEP
from nengo_gaze.backends.fast.runtime import kernel
from nengo_gaze.backends.fast.runtime.host import Call
from nengo_gaze.process import Array
from nengo_gaze.steps.process import runs_compiled

Cells = Sequence[tuple[Signal, Array]]
"""Some of the neurons of each of several outputs."""

_NOISES = (nengo.processes.WhiteNoise, nengo.processes.FilteredNoise, nengo.processes.BrownNoise)


def empty_model(network: nengo.Network | None, dt: float) -> Model:
    """A model to build into, as ``nengo.Simulator`` makes it."""
    label = f"{network}, dt={dt:f}"
    return Model(dt=float(dt), label=label, decoder_cache=get_default_decoder_cache())


def lower(
    ops: Sequence[Operator],
    dt: float,
    feedable: Sequence[Signal],
    recorded: Sequence[Signal],
    held: Sequence[Signal] = (),
    spikes: Sequence[Cells] = (),
) -> Listing:
    """The instructions of one step.

    Each ``feedable`` signal can be replaced with values given for each trial, and the
    ``recorded`` ones are written out, side by side, as the step ends. The ``held`` ones keep
    the values that a trial is started with. Each group of ``spikes`` follows the recorded values,
    as bits in numbers of its own.
    """
    return _Lowering(ops, dt, feedable, recorded, held, spikes).listing


class _Lowering:
    """Runs through one step with forms in place of numbers."""

    def __init__(
        self,
        ops: Sequence[Operator],
        dt: float,
        feedable: Sequence[Signal],
        recorded: Sequence[Signal],
        held: Sequence[Signal],
        spikes: Sequence[Cells],
    ) -> None:
        self._dt = dt
        self._graph = graph = Graph(ops, [*feedable, *held])
        self._algebra = algebra = Algebra()
        self._values = values = Values(graph, algebra)
        self._feeds = {signal: number for number, signal in enumerate(feedable)}
        self._recorded = {signal.base for signal in recorded}
        self._recorded |= {signal.base for cells in spikes for signal, _ in cells}
        # In the order of building, which neither probes nor electrodes change.
        self._streams = {op: n for n, op in enumerate(o for o in ops if type(o) is SimNeurons)}
        self._n_slots = 0
        self._filters: dict[Operator, Filter] = {}
        self._learning = Learning(graph, algebra, values, dt, self._new_slots)
        self._rules = {op: self._rule(op) for op in ops}

        held_rows: list[int] = []
        for signal in held:
            held_rows += algebra.new_rows(signal.size)
            values.write(signal, forms_of(held_rows[len(held_rows) - signal.size :]))
        for signal in feedable:
            if not graph.writers[signal]:
                self._write(signal, values.read(signal))
        for op, rule in self._rules.items():
            if rule == self._filter:
                self._prepare_filter(op)
        for compiled, python in graph.waves(lambda op: self._rules[op] is None):
            for op in compiled:
                self._rules[op](op)  # type: ignore[misc]
            self._call(python)

        rows = algebra.compute([form for signal in recorded for form in values.read(signal)])
        for cells in spikes:
            outputs = [form for signal, own in cells for form in values.read(signal, own)]
            rows += packed_rows(algebra, outputs)
        algebra.listing.append(Transfer(kernel.RECORD, rows, 0))
        self._end_step()
        self.listing = Listing(
            algebra.listing, algebra.initial, held_rows, dt, self._n_slots, len(rows)
        )

    def _rule(self, op: Operator) -> Callable[[Any], None] | None:
        """The method that lowers an operator, or None if it runs in Python."""
        graph, kind = self._graph, type(op)
        if op in self._learning.ops:
            return self._learning.lower
        if kind is SimNeurons:
            if self._dynamics(op):
                return self._neurons
            return self._own_neurons if self._own_step(op) else None
        if kind is SimProcess and op.output.ndim == 1:
            if runs_compiled(op.process) and _has_own_sizes(op):
                return self._step
            if _is_gaussian_noise(op.process):
                return self._noise
            return self._filter if is_linear(op.process) and op.input is not None else None
        if kind is SimProbe:
            return _nothing if op.signal.ndim == 1 and op.signal.base.ndim == 1 else None
        if any(map(graph.is_changing_matrix, op.all_signals)):
            return None
        if kind is ElementwiseInc and graph.is_constant(op.A):
            return self._scale
        if kind in (DotInc, SparseDotInc) and graph.is_constant(op.A) and op.A.ndim == 2:
            return self._dot
        return {TimeUpdate: self._time, Reset: self._reset, Copy: self._copy}.get(kind)

    def _write(
        self, signal: Signal, forms: Sequence[Form], part: object = None, add: bool = False
    ) -> None:
        if signal in self._feeds:
            rows = self._algebra.compute_anew(forms)
            self._algebra.listing.append(Transfer(kernel.FEED, rows, self._feeds[signal]))
            forms = forms_of(rows)
        self._values.write(signal, forms, part, add)

    def _time(self, op: TimeUpdate) -> None:
        self._write(op.step, [{STEP: 1.0}])
        self._write(op.time, [{STEP: self._dt}])

    def _reset(self, op: Reset) -> None:
        self._write(op.dst, [{ONE: op.value} if op.value else {}])

    def _copy(self, op: Copy) -> None:
        self._write(op.dst, self._values.read(op.src, op.src_slice), op.dst_slice, op.inc)

    def _scale(self, op: ElementwiseInc) -> None:
        forms = self._values.read(op.X)
        factors, picks = np.broadcast_arrays(op.A.initial_value.ravel(), np.arange(len(forms)))
        scaled = [combine([(a, forms[i])]) for a, i in zip(factors.tolist(), picks, strict=True)]
        self._write(op.Y, scaled, add=True)

    def _dot(self, op: DotInc) -> None:
        matrix = op.A.initial_value
        if isinstance(matrix, SparseMatrix):
            matrix = matrix.allocate()
        matrix = matrix.astype(float)
        self._write(op.Y, self._algebra.multiply(matrix, self._values.read(op.X)), add=True)

    def _dynamics(self, op: SimNeurons) -> Dynamics | None:
        state = self._unread_state(op)
        packed = None if state is None else packed_dynamics(op.neurons, state, self._dt)
        return packed or readable_dynamics(op.neurons, self._dt)

    def _unread_state(self, op: SimNeurons) -> dict[str, Array] | None:
        """The neurons' starting state, or None if a probe or another operator reads it."""
        if any(map(self._is_read, op.state.values())):
            return None
        return {name: signal.initial_value for name, signal in op.state.items()}

    def _neurons(self, op: SimNeurons) -> None:
        dynamics = self._dynamics(op)
        assert dynamics is not None
        dynamics = dataclasses.replace(dynamics, stream=self._streams[op])
        state = [op.state[name] for name in dynamics.state]
        name, currents = op.J.name.removesuffix(".neuron_in"), self._values.read(op.J)
        cells = self._algebra.add_population(name, dynamics, state, currents)
        for signal, first in zip(state, range(0, len(cells.state_rows), cells.size), strict=False):
            self._values.write(signal, forms_of(cells.state_rows[first : first + cells.size]))
        self._write(op.output, forms_of(cells.outputs, dynamics.scale))

    def _own_step(self, op: SimNeurons) -> Any:
        """The neuron type's own compiled step, if it has one and nothing reads its state."""
        if not hasattr(op.neurons, "compiled_step") or (state := self._unread_state(op)) is None:
            return None
        return op.neurons.compiled_step(state, self._dt)

    def _own_neurons(self, op: SimNeurons) -> None:
        given = [{STEP: self._dt}, *self._values.read(op.J)]
        self._write(op.output, self._add_step(self._own_step(op), given, op.output.size))

    def _prepare_filter(self, op: SimProcess) -> None:
        writers = self._graph.writers[op.input]
        transform = None
        if [self._rules[writer] for writer in writers] == [self._reset, self._dot]:
            reset, product = writers
            if reset.value == 0 and product.Y is op.input and not product.A.sparse:
                transform = product.A.initial_value.astype(float)
        self._filters[op] = Filter(self._algebra, op.process, self._dt, op.output, transform)
        if op.mode == "update":
            self._write(op.output, self._filters[op].last_output())

    def _filter(self, op: SimProcess) -> None:
        output = self._filters[op].step(self._values.read(op.input))
        self._write(op.output, output, add=op.mode == "inc")

    def _noise(self, op: SimProcess) -> None:
        process, size = op.process, op.output.size
        scale = self._dt**-0.5 if process.scale else 1.0
        mean, spread = scale * process.dist.mean, scale * process.dist.std
        forms = [combine([(mean, {ONE: 1.0}), (spread, z)]) for z in self._algebra.noise(size)]
        if hasattr(process, "synapse"):
            forms = Filter(self._algebra, process.synapse, self._dt, op.output).step(forms)
        self._write(op.output, forms, add=op.mode == "inc")

    def _step(self, op: SimProcess) -> None:
        read = self._values.read
        given = [*read(op.t), *(read(op.input) if op.input else ())]
        outputs = self._add_step(op.process, given, op.output.size)
        self._write(op.output, outputs, add=op.mode == "inc")

    def _add_step(self, process: Any, given: Sequence[Form], n_outputs: int) -> list[Form]:
        """The outputs of a compiled step, which is given the time and then its inputs."""
        time, *inputs = self._algebra.compute(given)
        outputs = self._algebra.new_rows(n_outputs)
        slots = self._new_slots(len(process.first_state()))
        self._algebra.listing.append(CompiledStep(process, time, inputs, outputs, slots))
        return forms_of(outputs)

    def _call(self, ops: Sequence[Operator]) -> None:
        """Hand over to Python once for several operators that do not depend on each other."""
        graph, algebra = self._graph, self._algebra
        calls = []
        for op in ops:
            call = Call(op, {}, {})
            for signal in op.reads:
                # Nengo's own steps hold their constants and matrices themselves.
                if not (signal.readonly or signal.base.ndim > 1):
                    rows = algebra.compute(self._values.read(signal))
                    call.inputs[signal] = slots = self._new_slots(signal.size)
                    algebra.listing.append(Transfer(kernel.EXPORT, rows, slots.start))
            for signal in op.sets + op.incs + op.updates:
                if not graph.is_changing_matrix(signal) and not _is_process_state(signal, op):
                    call.outputs[signal] = self._new_slots(signal.size)
            calls.append(call)
        algebra.listing.extend(calls)
        for call in calls:
            for signal, slots in call.outputs.items():
                if self._is_read(signal):
                    imported = algebra.new_rows(signal.size)
                    algebra.listing.append(Transfer(kernel.IMPORT, imported, slots.start))
                    self._write(signal, forms_of(imported), add=signal in call.op.incs)

    def _is_read(self, signal: Signal) -> bool:
        return bool(self._graph.readers[signal.base]) or signal.base in self._recorded

    def _new_slots(self, count: int) -> slice:
        self._n_slots += count
        return slice(self._n_slots - count, self._n_slots)

    def _end_step(self) -> None:
        algebra = self._algebra
        self._values.carry_over()
        targets = algebra.next_values
        sources = algebra.compute(list(targets.values()))
        # All state changes at once, so one row of state must not be read for another.
        sources = [
            algebra.compute_anew([{row: 1.0}])[0] if row in targets else row for row in sources
        ]
        algebra.listing.append(Delay(dict(zip(targets, sources, strict=True)), algebra.names))


def _nothing(op: Operator) -> None:
    pass


def _has_own_sizes(op: SimProcess) -> bool:
    """A node may be given other sizes than its process has, and Python then says so."""
    sizes = op.input.size if op.input else 0, op.output.size
    return sizes == (op.process.default_size_in, op.process.default_size_out)


def _is_process_state(signal: Signal, op: Operator) -> bool:
    return isinstance(op, SimProcess) and signal is not op.output


def _is_gaussian_noise(process: nengo.Process) -> bool:
    """A seeded process must give Nengo's own numbers, so only unseeded ones are compiled."""
    return (
        type(process) in _NOISES
        and process.seed is None
        and type(process.dist) is nengo.dists.Gaussian
        and (not hasattr(process, "synapse") or is_linear(process.synapse))
    )
