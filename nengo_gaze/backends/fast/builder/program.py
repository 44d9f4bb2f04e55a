"""Packs instructions into the flat arrays that the kernel reads."""

import bisect
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from nengo.builder import Signal

from nengo_gaze.backends.fast.builder.assembler import Assembler
from nengo_gaze.backends.fast.builder.instructions import (
    CompiledStep,
    Delay,
    Instruction,
    Listing,
    Noise,
    Population,
    Sum,
    Transfer,
)
from nengo_gaze.backends.fast.builder.populations import Populations
from nengo_gaze.backends.fast.builder.schedule import levels, rows_read
from nengo_gaze.backends.fast.routines import signals
from nengo_gaze.backends.fast.routines.base import Routine
from nengo_gaze.backends.fast.routines.line import ONE, SPARE
from nengo_gaze.backends.fast.runtime import kernel
from nengo_gaze.backends.fast.runtime.host import Call
from nengo_gaze.process import Array
from nengo_gaze.steps.compiler import address
from nengo_gaze.steps.simd import LANES


class Program:
    """One time step, ready to run for lone trials or for blocks. Engines never change it.

    Attributes
    ----------
    width : int
        The trials in a block.
    stages : list
        Arrays of the kernel's code, and the Python calls between them.
    constants : tuple
        The entries, weights and numbers of all lines.
    routines : dict
        The name of each routine that is called, by its address.
    initial_rows, initial_states, initial_ports : array
        What one trial starts from.
    matrix_slots : dict
        Where each compiled matrix that learns lies in the ports.
    held_places : array
        The rows that a trial is given as it starts.
    """

    def __init__(self, listing: Listing, is_lone: bool) -> None:
        self.listing, self.width = listing, 1 if is_lone else LANES
        self.matrix_slots: dict[Signal, slice] = {}
        self.initial_ports = np.zeros(listing.n_slots)
        self._code = code = Assembler(is_lone)
        compiled = [each for each in listing.instructions if not isinstance(each, Call)]
        populations = Populations(code, {row for each in compiled for row in rows_read(each)})
        self.held_places = code.place(listing.held) + np.arange(len(listing.held))

        self.stages: list[Array | Call] = []
        code.begin(kernel.TICK, 0)
        if isinstance(listing.instructions[0], Call):
            self.stages.append(code.take_code())
        for in_python, group in itertools.groupby(listing.instructions, lambda x: type(x) is Call):
            instructions: list[Any] = list(group)
            for level in () if in_python else levels(instructions):
                self._add_level(level, populations)
            self.stages += instructions if in_python else [code.take_code()]
        self.constants, self.routines = code.constants(), code.routines
        self.buffer_rows, self._culprits = code.n_buffered, sorted(code.culprits.items())

        self.initial_rows = np.zeros(code.n_places + -code.n_places % code.bundle)
        for row in listing.initial.keys() & code.places.keys():
            self.initial_rows[code.places[row]] = listing.initial[row]
        self.initial_states = np.zeros(code.n_states * code.bundle, dtype=np.float32)
        self._state_places: dict[Signal, Array] = {}
        for signal, (places, offset) in populations.packed.items():
            self.initial_states[places] = signal.initial_value - offset
            self._state_places[signal] = places
        for signal, rows in populations.in_rows.items():
            places = np.array([code.places[row] for row in rows])
            self._state_places[signal] = len(self.initial_states) + places
        for call in listing.calls:
            for signal, slots in call.outputs.items():
                self.initial_ports[slots] = signal.initial_value
        del self._code

    @property
    def work(self) -> int:
        """Roughly what a block's step costs, in updates of a vector of neurons."""
        n_constants = sum(map(len, self.constants)) + len(self.initial_ports) * self.width
        return 100 + (len(self.initial_states) + n_constants // 8) * self.width // LANES

    def places_of(self, state: Signal) -> Array:
        """Where each neuron's state lies, counting on from the states into the rows.

        It is -1 for neurons that are not compiled.
        """
        return self._state_places.get(state, np.full(state.size, -1))

    def culprit(self, fault: int) -> str:
        """What overflowed, for a value of the ``FAULT`` row."""
        return self._culprits[bisect.bisect_left(self._culprits, (fault, "")) - 1][1]

    def _add_level(self, level: Sequence[Instruction], populations: Populations) -> None:
        code = self._code
        self._add_sums([each for each in level if isinstance(each, Sum)])
        self._add_noise([each for each in level if isinstance(each, Noise)])
        populations.add(each for each in level if isinstance(each, Population))
        for each in level:
            match each:
                case Delay(sources, names) if sources:
                    delay = Routine(signals.delay, len(sources), [*sources.values()], [*sources])
                    self._add_routine(delay, [names[row] for row in sources])
                case Transfer(kind, rows, slot):
                    code.begin(kind, len(rows), slot)
                    (code.write if kind == kernel.IMPORT else code.read)(rows)
                case Routine():
                    self._add_routine(each, [each.name])
                case CompiledStep():
                    self._add_step(each)

    def _add_sums(self, sums: list[Sum]) -> None:
        if not sums:
            return
        code = self._code
        code.call(signals.add_up, code.n_bundles(len(sums)))
        # Those of a bundle are padded to its longest, with terms that add nothing.
        sums = code.padded(sorted(sums, key=lambda each: -len(each.form)), Sum(SPARE, {}))
        for first in range(0, len(sums), code.bundle):
            bundle = sums[first : first + code.bundle]
            code.count(len(bundle[0].form))
            code.write([each.row for each in bundle])
            code.read(_interleaved([each.form for each in bundle], ONE))
            code.add_weights(_interleaved([each.form.values() for each in bundle], 0.0))

    def _add_noise(self, sources: list[Noise]) -> None:
        if not sources:
            return
        code, rows = self._code, [row for each in sources for row in each.rows]
        positions = [each.position + i for each in sources for i in range(0, len(each.rows), 2)]
        code.call(signals.normal_noise, code.n_bundles(len(positions)))
        code.add_entries(code.padded(positions, 0))
        code.write(code.padded(rows[::2], SPARE) + code.padded(rows[1::2], SPARE))

    def _add_routine(self, call: Routine, names: Sequence[str] = ()) -> None:
        """An overflow is blamed on ``names``, which has one for the call or one for each item."""
        code, size = self._code, call.size
        code.call(
            call.function, code.n_bundles(size) if call.is_elementwise else size, *call.arguments
        )
        code.blame(names)
        if call.is_elementwise:
            for first in range(0, len(call.reads), size):
                code.read(code.padded(call.reads[first : first + size], ONE))
            for first in range(0, len(call.writes), size):
                code.write(code.padded(call.writes[first : first + size], SPARE))
        else:
            code.read(call.reads)
            code.write(call.writes)
        code.add_weights(code.padded(call.weights, 0.0))
        if call.matrix:
            signal, first, initial = call.matrix
            self.matrix_slots[signal] = slots = slice(first, first + len(initial))
            self.initial_ports[slots] = initial

    def _add_step(self, step: CompiledStep) -> None:
        code, n_inputs, first = self._code, len(step.inputs), 0
        if n_inputs:
            self._add_routine(Routine(signals.copy, n_inputs, step.inputs, [SPARE] * n_inputs))
            first = code.n_places - code.n_bundles(n_inputs) * code.bundle
        machine = step.process.compile()
        arguments = first, code.place(step.outputs), len(step.outputs), step.slots.start
        code.begin(kernel.CALL, n_inputs, address(machine.function), arguments)
        code.read([step.time])
        code.share_weights(machine.constants)
        self.initial_ports[step.slots] = step.process.first_state()


def _interleaved(lists: Sequence[Any], filler: Any) -> Any:
    return itertools.chain.from_iterable(itertools.zip_longest(*lists, fillvalue=filler))
