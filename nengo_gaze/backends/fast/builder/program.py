"""Packs instructions into the flat arrays that the kernel reads."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from nengo.builder import Signal

from nengo_gaze.backends.fast.builder.instructions import (
    CompiledStep,
    Delay,
    Instruction,
    Noise,
    Population,
    Sum,
    Transfer,
)
from nengo_gaze.backends.fast.routines.base import Routine, routine_address
from nengo_gaze.backends.fast.routines.dense import FEWEST_DECODERS, dense_product
from nengo_gaze.backends.fast.runtime import kernel, neurons
from nengo_gaze.backends.fast.runtime.host import Call, is_batched
from nengo_gaze.backends.fast.runtime.kernel import GROUP, ONE, SPARE
from nengo_gaze.process import Array
from nengo_gaze.steps.compiler import address
from nengo_gaze.steps.simd import LANES, aligned


class Program:
    """One time step, ready to run. Engines share it and never change it.

    Attributes
    ----------
    stages : list
        Arrays of the kernel's code, and the Python calls between them.
    initial_rows, initial_states, initial_ports : array
        What one trial starts from.
    state_places : dict
        Where each compiled neuron's state lies in ``initial_states``, and what is taken off it.
    matrix_slots : dict
        Where each compiled matrix that learns lies in the ports.
    held_places : array
        The rows that a trial is given as it starts.
    steps : tuple
        The compiled steps' addresses, their constants, and ``dt``.
    culprits : dict
        What overflowed, for each value of the kernel's ``FAULT``.
    """

    def __init__(
        self,
        listing: Sequence[Instruction | Call],
        initial: Mapping[int, float],
        dt: float,
        n_slots: int,
        n_recorded: int,
        held: Sequence[int],
    ) -> None:
        self.dt, self.n_recorded = dt, n_recorded
        self.calls = [line for line in listing if isinstance(line, Call)]
        self.state_places: dict[Signal, tuple[slice, float]] = {}
        self._state_rows: dict[Signal, Sequence[int]] = {}
        self.matrix_slots: dict[Signal, slice] = {}
        self.culprits: dict[int, str] = {}
        self.n_neurons = self.buffer_rows = self._n_states = self._n_numbers = 0
        self._used = _rows_read(listing)
        self._places = {row: row for row in range(SPARE + 1)}
        self._index: list[int] = []
        self._weights: list[float] = []
        self._numbers: list[Array] = [np.zeros(0)]

        self._addresses: list[int] = []
        self._constants: list[Array] = [np.zeros(0)]
        self.held_places = np.arange(len(held)) + self._place_together(held)
        self.initial_ports = np.zeros(n_slots)

        self.stages: list[Array | Call] = []
        for in_python, group in itertools.groupby(listing, lambda line: isinstance(line, Call)):
            lines: list[Any] = list(group)
            self.stages += lines if in_python else [self._code(lines)]
        self.index = np.array(self._index, dtype=np.int64)
        self.weights = np.array(self._weights, dtype=float)
        self.numbers = np.concatenate(self._numbers, out=aligned((self._n_numbers,), np.float32))
        self.steps = (
            np.array(self._addresses, dtype=np.int64),
            np.concatenate(self._constants),
            float(dt),
        )
        del self._index, self._weights, self._numbers, self._constants

        self.initial_rows = np.array([initial.get(row, 0.0) for row in self._places])
        self.initial_states = np.zeros(self._n_states, dtype=np.float32)
        for signal, (places, offset) in self.state_places.items():
            self.initial_states[places] = signal.initial_value - offset
        for call in self.calls:
            for signal, slots in call.outputs.items():
                self.initial_ports[slots] = signal.initial_value

    @property
    def is_batched(self) -> bool:
        """Whether nothing runs trial by trial in Python, which threads would only slow down."""
        return all(is_batched(call.op) for call in self.calls)

    @property
    def work(self) -> int:
        """Roughly what a trial's step costs, in updates of a neuron."""
        return self.n_neurons + len(self.numbers) // 16 + len(self.initial_ports)

    def places_of(self, state: Signal) -> Array:
        """Where each neuron's state lies, counting on from the states into the rows.

        It is -1 for neurons that are not compiled.
        """
        if state in self._state_rows:
            return self._n_states + np.array([self._places[r] for r in self._state_rows[state]])
        if state not in self.state_places:
            return np.full(state.size, -1)
        return np.arange(self.state_places[state][0].start, self.state_places[state][0].stop)

    def _code(self, lines: Iterable[Instruction]) -> Array:
        code: list[list[int]] = []
        for line in lines:
            at = len(self._index)
            match line:
                case Sum(forms):
                    if not (code and code[-1][0] == kernel.SUM):
                        code.append([kernel.SUM, 0, at, len(self._weights)])
                    code[-1][1] += len(forms)
                    for row, form in forms.items():
                        self._list([row])
                        self._index.append(len(form))
                        self._list(form)
                        self._weights += form.values()
                case Delay(sources, names):
                    self.culprits.update(enumerate(map(names.__getitem__, sources), at + 1))
                    code.append([kernel.DELAY, len(sources), at])
                    self._list([*sources, *sources.values()])
                case Noise(rows, position):
                    code.append([kernel.NOISE, len(rows), at, position])
                    self._list(rows)
                case Transfer(kind, rows, slot):
                    code.append([kind, len(rows), at, slot])
                    self._list(rows)
                case Population():
                    self.culprits[at + 1] = f"the input of {line.name}"
                    code += self._population(line)
                case Routine():
                    code.append(self._routine(line))
                case CompiledStep():
                    code.append(self._call(line))
        padded = [op + [0] * (kernel.CODE_WIDTH - len(op)) for op in code]
        return np.array(padded, dtype=np.int64)

    def _list(self, rows: Iterable[int]) -> None:
        """Append rows to the index. Only rows that are ever listed get a place in memory."""
        self._index += [self._places.setdefault(row, len(self._places)) for row in rows]

    def _place_together(self, rows: Iterable[int]) -> int:
        """Give new rows adjacent places, and return the first."""
        first = len(self._places)
        self._places.update((row, place) for place, row in enumerate(rows, first))
        return first

    def _call(self, step: CompiledStep) -> list[int]:
        at, n_inputs, n_copied = len(self._index), len(step.inputs), 0
        self._list([step.time, *step.inputs])
        places = self._index[at + 1 :]
        first = places[0] if places else 0
        if places != list(range(first, first + n_inputs)):
            # Negative rows are no one else's.
            first = self._place_together(-len(self._places) - np.arange(n_inputs))
            n_copied = n_inputs
        machine = step.process.compile()
        op = [kernel.CALL, n_inputs, at, first, len(step.outputs), step.slots.start]
        op += [len(self._addresses), sum(map(len, self._constants))]
        self._addresses.append(address(machine.function))
        self._constants.append(machine.constants)
        self.initial_ports[step.slots] = step.process.first_state()
        return [*op, self._place_together(step.outputs), n_copied]

    def _routine(self, call: Routine) -> list[int]:
        self._add_numbers(np.zeros(-self._n_numbers % LANES))
        op = [kernel.ROUTINE, call.size, len(self._index), len(self._weights), self._n_numbers]
        if call.name:
            self.culprits[len(self._index) + 1] = call.name
        if call.matrix:
            signal, first, initial = call.matrix
            self.matrix_slots[signal] = slots = slice(first, first + len(initial))
            self.initial_ports[slots] = initial
        self._list([*call.reads, *call.writes])
        self._weights += call.weights
        self._add_numbers(call.numbers)
        self.buffer_rows = max(self.buffer_rows, call.buffer_rows)
        return [*op, routine_address(call.function), *call.arguments]

    def _add_numbers(self, *arrays: Array) -> None:
        self._numbers += arrays
        self._n_numbers += sum(map(len, arrays))

    def _population(self, cells: Population) -> list[list[int]]:
        size, dynamics = len(cells.bias), cells.dynamics
        decoders = {row: weights for row, weights in cells.decoders.items() if row in self._used}
        outputs = {row: cell for cell, row in enumerate(cells.outputs) if row in self._used}
        product = dense_product(decoders) if len(decoders) >= FEWEST_DECODERS else None
        decoders = {} if product else decoders
        counts = len(cells.inputs), len(decoders)
        fused = dynamics.kind in (neurons.LIF, neurons.NOISY_LIF) and max(counts) <= GROUP
        fused = fused and not (cells.currents or product)
        n_inputs, n_decoders = (
            (max(n, 1) if n <= 2 else GROUP) if fused else -(-n // GROUP) * GROUP for n in counts
        )
        if fused and (outputs or dynamics.kind == neurons.NOISY_LIF):
            n_inputs = n_decoders = max(n_inputs, n_decoders)
        op = [kernel.FUSED_LIF if fused else kernel.POPULATION, size, len(self._index)]
        op += [self._n_numbers, self._n_states, n_inputs, n_decoders, dynamics.kind]
        code = [[*op, bool(outputs if fused else cells.currents), dynamics.stream]]

        self._list([*cells.inputs, *[ONE] * (n_inputs - counts[0]), *cells.currents])
        constants = np.zeros(neurons.N_CONSTANTS)
        constants[: len(dynamics.constants)] = dynamics.constants
        self._add_numbers(constants, cells.bias - dynamics.threshold)
        self._add_numbers(*_grouped(cells.encoders, n_inputs))
        if cells.step:
            code.append(self._routine(cells.step))
        self._place_state(cells)

        if outputs or not fused:
            n_done = n_decoders * fused
            op = [kernel.DECODE, size, len(self._index) + n_done, self._n_numbers]
            code.append([*op, n_decoders - n_done, len(outputs)])
        self._list([*decoders, *[SPARE] * (n_decoders - len(decoders)), *outputs])
        self._index += outputs.values()
        self._add_numbers(*_grouped(np.reshape(list(decoders.values()), (-1, size)).T, n_decoders))
        if product:
            code.append(self._routine(product))
        self.n_neurons += size
        self.buffer_rows = max(self.buffer_rows, size)
        return code

    def _place_state(self, cells: Population) -> None:
        size, dynamics = len(cells.bias), cells.dynamics
        for i, (name, signal) in enumerate(zip(dynamics.state, cells.state, strict=True)):
            if cells.step:
                self._state_rows[signal] = cells.step.writes[i * size : (i + 1) * size]
                continue
            places = slice(self._n_states, self._n_states + size)
            self.state_places[signal] = (places, dynamics.threshold * (name == "voltage"))
            self._n_states += size


def _grouped(weights: Array, width: int) -> list[Array]:
    """A (neurons, columns) matrix, padded to ``width``, as one flat array for each pass."""
    padded = np.pad(weights, [(0, 0), (0, width - weights.shape[1])])
    return [padded[:, start : start + GROUP].ravel() for start in range(0, width, GROUP)]


def _rows_read(listing: Iterable[Instruction | Call]) -> set[int]:
    rows: set[int] = set()
    for line in listing:
        match line:
            case Sum(forms):
                rows.update(*forms.values())
            case Delay(sources):
                rows.update(sources.values())
            case Transfer(kernel.EXPORT | kernel.RECORD, read):
                rows.update(read)
            case Population():
                rows.update(line.inputs, line.currents)
            case CompiledStep():
                rows.update(line.inputs)
            case Routine():
                rows.update(line.reads)
    return rows
