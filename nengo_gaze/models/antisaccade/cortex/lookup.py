"""Tables by voltage, read for a vector of cells at once."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import types

from nengo_gaze.process import Array
from nengo_gaze.steps.simd import LANES, inlined, intrinsic, maximum, minimum

_LOWEST, _HIGHEST, _PER_MV = -200.0, 100.0, 10.0
VOLTAGES = np.arange(_LOWEST, _HIGHEST + 1, 1 / _PER_MV)

_WIDTH = 4
_WORD = ir.IntType(32)


def tabulate(groups: list[list[Array]]) -> Array:
    """A table from groups of up to four functions of `VOLTAGES`. Each row also has their slopes."""
    values = np.zeros((len(VOLTAGES), len(groups), _WIDTH))
    for group, columns in enumerate(groups):
        values[:, group, : len(columns)] = np.column_stack(columns)
    return np.concatenate([values[:-1], np.diff(values, axis=0)], axis=2, dtype=np.float32)


@inlined
def locate(v: Any) -> Any:
    """Where voltages lie among a table's rows."""
    return (minimum(maximum(v, _LOWEST), _HIGHEST) - _LOWEST) * _PER_MV


@intrinsic
def look_up(_: Any, table: Any, position: Any, group: Any) -> Any:
    """A group's four functions at what `locate` gave, by linear interpolation.

    Each lane's four are loaded together and then transposed, which is several times
    faster than gathering them one by one.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def shuffle(first: Any, second: Any, picks: Any) -> Any:
            return builder.shuffle_vector(first, second, ir.VectorType(_WORD, len(picks))(picks))

        def by_fours(first: Any, second: Any, picks: tuple[int, ...]) -> Any:
            """Within each four lanes. Picks from 4 on are of ``second``."""
            starts = range(0, LANES, _WIDTH)
            return shuffle(
                first, second, [at + i % 4 + i // 4 * LANES for at in starts for i in picks]
            )

        def joined(parts: list[Any]) -> Any:
            if len(parts) == 1:
                return parts[0]
            first, second = joined(parts[: len(parts) // 2]), joined(parts[len(parts) // 2 :])
            return shuffle(first, second, list(range(2 * first.type.count)))

        array, index = context.make_array(table)(context, builder, values[0]), ir.IntType(64)
        rows = builder.fptosi(values[1], ir.VectorType(_WORD, LANES))
        shares = builder.fsub(values[1], builder.sitofp(rows, values[1].type))
        four, n_groups = (
            ir.VectorType(ir.FloatType(), _WIDTH),
            builder.extract_value(array.shape, 1),
        )
        fours = builder.bitcast(array.data, four.as_pointer())
        wanted = context.cast(builder, values[2], group, types.int64)

        def loaded(lane: int, half: int) -> Any:
            row = builder.zext(builder.extract_element(rows, _WORD(lane)), index)
            start = builder.gep(fours, [builder.mul(row, builder.mul(n_groups, index(2)))])
            at = builder.add(builder.mul(wanted, index(2)), index(half))
            return builder.load(builder.gep(start, [at]), align=4)

        cells = []
        for first in range(_WIDTH):
            lanes = range(first, LANES, _WIDTH)
            below, slope = (joined([loaded(lane, half) for lane in lanes]) for half in range(2))
            rise = builder.fmul(slope, by_fours(shares, shares, (first,) * 4), flags=["contract"])
            cells.append(builder.fadd(below, rise, flags=["contract"]))
        columns = []
        for interleaved in (0, 4, 1, 5), (2, 6, 3, 7):
            pairs = (
                by_fours(cells[0], cells[1], interleaved),
                by_fours(cells[2], cells[3], interleaved),
            )
            columns += [by_fours(*pairs, picks) for picks in ((0, 1, 4, 5), (2, 3, 6, 7))]
        return context.make_tuple(builder, signature.return_type, columns)

    return types.UniTuple(position, _WIDTH)(table, position, group), generate
