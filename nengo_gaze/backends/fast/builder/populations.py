"""The lines that step populations of neurons."""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

import numpy as np
from nengo.builder import Signal

from nengo_gaze.backends.fast.builder.assembler import Assembler
from nengo_gaze.backends.fast.builder.instructions import Population
from nengo_gaze.backends.fast.routines import dense, lif, population
from nengo_gaze.backends.fast.routines.line import LARGEST_INPUT, ONE, SPARE
from nengo_gaze.backends.fast.routines.population import GROUP
from nengo_gaze.backends.fast.routines.random_numbers import INCREMENT, MULTIPLIER
from nengo_gaze.process import Array
from nengo_gaze.steps.simd import LANES

_MARGIN = 1e-5
"""A safety margin for `rest_bound`, far above the relative rounding error of single precision."""

_Shape = tuple[int, int, bool, bool]
"""The arguments of `lif.whole_ensembles`."""


class Populations:
    """Adds populations to an assembler. Of their results, only the ``used`` rows are computed.

    Attributes
    ----------
    packed : dict
        For each packed state variable: where each neuron's value lies, and the offset that is
        subtracted from it there.
    in_rows : dict
        The rows of each state variable that is not packed.
    """

    def __init__(self, code: Assembler, used: Container[int]) -> None:
        self._code, self._used = code, used
        self.packed: dict[Signal, tuple[Array, float]] = {}
        self.in_rows: dict[Signal, Sequence[int]] = {}

    def add(self, populations: Iterable[Population]) -> None:
        """Step populations that do not depend on each other."""
        by_shape: dict[_Shape, list[Population]] = defaultdict(list)
        for cells in populations:
            used = {row: each for row, each in cells.decoders.items() if row in self._used}
            cells = replace(cells, decoders=used)
            if shape := self._shape(cells):
                by_shape[shape].append(cells)
            else:
                self._in_passes(cells)
        for shape, alike in by_shape.items():
            if bundles := self._bundles(alike):
                self._code.call(lif.whole_ensembles(*shape), len(bundles), self._code.n_states)
                for bundle in bundles:
                    self._whole(bundle, *shape[:2])

    def _read(self, cells: Population) -> dict[int, int]:
        """The row of each cell whose output is read."""
        return {cell: row for cell, row in enumerate(cells.outputs) if row in self._used}

    def _shape(self, cells: Population) -> _Shape | None:
        counts = len(cells.inputs), len(cells.decoders)
        if cells.dynamics.routine is not lif.lif or cells.currents or max(counts) > GROUP:
            return None
        n_inputs, n_decoders = (max(n, 1) if n <= 2 else GROUP for n in counts)
        return n_inputs, n_decoders, bool(cells.dynamics.noise_width), bool(self._read(cells))

    def _bundles(self, alike: list[Population]) -> list[list[Population]]:
        """Ensembles that share vectors. One that is far larger than the rest is stepped now."""
        if not self._code.is_lone:
            return [[cells] for cells in alike]
        waiting, bundles = sorted(alike, key=lambda cells: -cells.size), []
        while bundle := waiting[:LANES]:
            # Costs are counted in steps of one vector. A bundle costs its largest ensemble's size.
            # Separate passes cost about 2 for each vector of neurons, and 12 for each ensemble.
            if bundle[0].size <= sum(2 * cells.size / LANES + 12 for cells in bundle):
                bundles.append(bundle)
                del waiting[:LANES]
            else:
                self._in_passes(waiting.pop(0))
        return bundles

    def _whole(self, bundle: Sequence[Population], n_inputs: int, n_decoders: int) -> None:
        """Add what `lif.whole_ensembles` reads of one bundle of ensembles."""
        code, size = self._code, bundle[0].size
        reads = code.padded([self._read(cells) for cells in bundle], {})
        read = sorted(set().union(*reads))
        code.blame(f"the input of {cells.name}" for cells in bundle)
        code.count(size, len(read))
        code.add_entries(code.padded([cells.dynamics.stream for cells in bundle], 0))
        inputs = code.padded([cells.inputs for cells in bundle], ())
        decoded = code.padded([list(cells.decoders) for cells in bundle], ())
        code.read(rows[k] if k < len(rows) else ONE for k in range(n_inputs) for rows in inputs)
        code.write([r[k] if k < len(r) else SPARE for k in range(n_decoders) for r in decoded])
        code.count(*read)
        code.write([rows.get(cell, SPARE) for cell in read for rows in reads])

        header = np.zeros((7 + 2 * n_inputs, code.bundle))
        header[:5], header[6] = np.array(bundle[0].dynamics.constants)[:, None], -1
        neurons = np.zeros((size, 1 + n_inputs + n_decoders, code.bundle))
        neurons[:, 0] = -LARGEST_INPUT  # so that a cell which only fills a lane never fires
        first = code.new_states(1 + size) + 1
        for lane, cells in enumerate(bundle):
            own = neurons[: cells.size, :, lane]
            own[:, 0] = cells.bias - cells.dynamics.threshold
            own[:, 1 : 1 + len(cells.inputs)] = cells.encoders
            for k, weights in enumerate(cells.decoders.values(), 1 + n_inputs):
                own[:, k] = weights
            constants, width = cells.dynamics.constants, cells.dynamics.noise_width
            header[:6, lane] = *constants, width
            header[6:, lane] = rest_bound(own[:, 0], own[:, 1 : 1 + n_inputs], constants[4], width)
            places = (first + np.arange(cells.size)) * code.bundle + lane
            self.packed[cells.state[0]] = places, cells.dynamics.threshold
        code.add_numbers(header)
        code.add_numbers(neurons)
        code.need_buffer(size)

    def _in_passes(self, cells: Population) -> None:
        """Encode, step and decode, each with a line of its own."""
        code = self._code
        size = code.n_bundles(cells.size)
        code.need_buffer(2 * size + 2 + dense.PANEL)
        inputs = [*cells.inputs, *[ONE] * (-len(cells.inputs) % GROUP)]
        code.call(population.encode, size, len(inputs), bool(cells.currents))
        code.blame([f"the input of {cells.name}"])
        code.read(row for row in inputs for _ in range(code.bundle))
        code.read(code.padded(cells.currents, ONE))
        spare = size * code.bundle - cells.size
        # A cell that only fills a lane is silent, or at least has no decoders.
        code.add_numbers(np.pad(cells.bias - cells.dynamics.threshold, (0, spare), "minimum"))
        encoders = np.pad(cells.encoders, [(0, spare), (0, len(inputs) - len(cells.inputs))])
        by_pass = encoders.reshape(size, code.bundle, len(inputs) // GROUP, GROUP)
        code.add_numbers(by_pass.transpose(2, 0, 3, 1))
        if cells.dynamics.noise_width:
            self._jitter(cells, size)
        self._step(cells, size)
        if read := self._read(cells):
            bundles = sorted({cell // code.bundle for cell in read})
            code.call(population.give_out, len(bundles))
            code.count(*bundles)
            lanes = range(code.bundle)
            code.write([read.get(at * code.bundle + k, SPARE) for at in bundles for k in lanes])
        if cells.decoders:
            matrix = np.pad(np.array(list(cells.decoders.values())), [(0, 0), (0, spare)])
            self._decode(list(cells.decoders), matrix, size)

    def _jitter(self, cells: Population, size: int) -> None:
        code, leaps = self._code, [(MULTIPLIER, INCREMENT)]
        while len(leaps) < code.bundle:
            factor, offset = leaps[-1]
            leaps.append((factor * MULTIPLIER % 2**32, (offset * MULTIPLIER + INCREMENT) % 2**32))
        code.call(lif.jitter, size)
        code.count(cells.dynamics.stream)
        code.add_entries(leap[k] for k in range(2) for leap in leaps)
        code.count(*leaps[-1])
        code.add_weights([cells.dynamics.noise_width])

    def _step(self, cells: Population, size: int) -> None:
        code, dynamics = self._code, cells.dynamics
        if dynamics.is_random:
            code.call(dynamics.routine, size, cells.position, cells.position + cells.size)
            code.add_entries(range(size * code.bundle))
        else:
            code.call(dynamics.routine, size, code.n_states)
        code.add_weights(dynamics.constants)
        code.blame([f"the state of {cells.name}"])
        for i, (name, signal) in enumerate(zip(dynamics.state, cells.state, strict=True)):
            if dynamics.is_packed:
                places = code.new_states(size) * code.bundle + np.arange(cells.size)
                self.packed[signal] = places, dynamics.threshold * (name == "voltage")
            else:
                self.in_rows[signal] = cells.state_rows[i * cells.size : (i + 1) * cells.size]
                code.write(code.padded(self.in_rows[signal], SPARE))

    def _decode(self, rows: list[int], matrix: Array, size: int) -> None:
        code, is_few = self._code, len(rows) < dense.FEWEST_DECODERS
        if not is_few:
            routine = dense.lone_product if code.is_lone else dense.block_product
            width = dense.PANEL
        elif code.is_lone:
            routine, width = dense.lone_decode, LANES
        else:
            routine, width = population.decode, GROUP
            rows += [SPARE] * (-len(rows) % GROUP)
        code.call(routine, size, code.n_bundles(len(rows)))
        code.write(code.padded(rows, SPARE))
        code.add_numbers(dense.panels(matrix, width))


def rest_bound(bias: Array, encoders: Array, lowest: float, noise_width: float) -> list[float]:
    """A quick test of whether inputs hold every current at or below the ``lowest`` voltage.

    It is an offset, and then the greatest and the least weight of each input. The currents are
    that low if the offset, plus the most that each input gives with either weight, is negative.
    """
    excess = bias - lowest + noise_width / 2 + _MARGIN * (np.abs(bias) + abs(lowest) + noise_width)
    gains = np.abs(encoders).sum(axis=1)
    # Neurons differ mostly in their gain, so each is scaled by that.
    driven = gains > 0
    if (excess[~driven] >= 0).any() or not driven.any():
        return [1.0 if excess.max() >= 0 else -1.0] + [0.0] * 2 * encoders.shape[1]
    weights = encoders[driven] / gains[driven, None]
    ends = np.column_stack([weights.max(axis=0) + _MARGIN, weights.min(axis=0) - _MARGIN])
    offset = float((excess[driven] / gains[driven]).max())
    return [min(max(offset, -LARGEST_INPUT), LARGEST_INPUT), *ends.ravel().tolist()]
