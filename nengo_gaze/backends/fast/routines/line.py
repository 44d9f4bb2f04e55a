"""What a routine is given, and how it reads that in either of the two layouts.

A vector has `LANES` lanes. In a *block*, each lane holds the same neuron or sum in another trial.
A *lone* trial would leave most of them idle, so there each lane holds another neuron, ensemble or
sum. Whatever fills one vector is a *bundle*: one item in a block, and `LANES` items when alone.

A routine counts in bundles and uses the functions here, so one source serves both layouts. Each
item gets the same arithmetic in the same order, and so a trial is the same in any batch.
"""

from typing import Any, NamedTuple

from llvmlite import ir
from numba import types

from nengo_gaze.process import Array
from nengo_gaze.steps.simd import LANES, Vector, bits, everywhere, inlined, intrinsic, repeated

ONE, KEY, OTHER_KEY, STEP, FAULT, SPARE = range(6)
"""Rows at fixed places. ``SPARE`` stands for the results that padding makes. ``FAULT`` is 0 until
something overflows, and then 1 more than the position among all entries of what did so first."""

NEGLIGIBLE = 1e-30
"""A decaying filter is set to zero here, before it reaches the slow subnormal numbers."""

LARGEST_INPUT, LARGEST_STATE = 1e30, 1e300
"""Just short of overflow in single and in double precision. Neurons would turn what lies
beyond, and NaN, into ordinary spikes."""


class Line(NamedTuple):
    """One call of a routine, for a block of trials.

    ``entries`` holds its counts and the places of its rows, and starts at ``position`` among
    those of the whole program. ``weights`` and ``numbers`` are its constants, in double and in
    single precision. The trials have (places, trials) ``rows`` of signals, the ``states`` of
    their neurons, and (trials, slots) ``memory``. ``buffer`` passes vectors to the next routine.
    """

    size: int
    position: int
    arguments: Array
    entries: Array
    weights: Array
    numbers: Array
    rows: Array
    states: Array
    buffer: Array
    memory: Array


class LoneLine(Line):
    """The same for a lone trial. Its type tells the compiler which layout to read."""

    __slots__ = ()


_FIELDS: Any = (
    *(types.int64, types.int64, types.int64[::1]),
    *(types.uint32[::1], types.float64[::1], types.float32[::1]),
    *(types.float64[:, ::1], types.float32[:, ::1], types.float32[:, ::1], types.float64[:, ::1]),
)
BLOCK, LONE = (types.NamedTuple(_FIELDS, kind) for kind in (Line, LoneLine))

_WORD, _LONG = ir.IntType(32), ir.IntType(64)


class _Code:
    """Writes the machine code that reaches into a line's arrays."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        self.context, self.builder, self._line = context, builder, values[0]
        self.is_lone = signature.args[0] == LONE
        self.at = context.cast(builder, values[1], signature.args[1], types.int64)

    def address(self, field: str, offset: Any) -> Any:
        number = Line._fields.index(field)
        value = self.builder.extract_value(self._line, number)
        array = self.context.make_array(_FIELDS[number])(self.context, self.builder, value)
        return self.builder.gep(array.data, [offset], inbounds=True)

    def in_bundle(self, field: str, lane: int = 0) -> Any:
        first = self.builder.mul(self.at, _LONG(LANES if self.is_lone else 1))
        return self.address(field, self.builder.add(first, _LONG(lane)))

    def entry(self, lane: int = 0) -> Any:
        return self.builder.zext(self.builder.load(self.in_bundle("entries", lane)), _LONG)

    def row(self, place: Any) -> Any:
        return self.address("rows", self.builder.mul(place, _LONG(1 if self.is_lone else LANES)))

    def as_vector(self, address: Any) -> Any:
        kind = ir.VectorType(address.type.pointee, LANES)
        return self.builder.bitcast(address, kind.as_pointer())

    def load(self, address: Any, dtype: Any, is_whole: bool) -> Any:
        if is_whole:
            return self.builder.load(self.as_vector(address), align=4)
        scalar = self.builder.load(address)
        return repeated(self.context, self.builder, scalar, dtype, Vector(dtype))


@intrinsic
def is_lone(_: Any, line: Any) -> Any:
    """Whether the lanes hold the items of one trial."""
    return types.boolean(line), lambda *_: ir.IntType(1)(line == LONE)


@intrinsic
def entry(_: Any, line: Any, at: Any) -> Any:
    """A count that all of a bundle shares."""
    return types.int64(line, at), lambda *given: _Code(*given).entry()


def _constants(field: str) -> Any:
    dtype = _FIELDS[Line._fields.index(field)].dtype

    def generate(*given: Any) -> Any:
        code = _Code(*given)
        return code.load(code.in_bundle(field), dtype, code.is_lone)

    return intrinsic(lambda _, line, at: (Vector(dtype)(line, at), generate))


entries, weights, numbers = map(_constants, ("entries", "weights", "numbers"))
"""Each takes a line and a bundle's position, and gives that bundle's constants as a vector."""


@intrinsic
def read(_: Any, line: Any, place: Any) -> Any:
    """The row at a place. A lone trial has it in every lane."""

    def generate(*given: Any) -> Any:
        code = _Code(*given)
        return code.load(code.row(code.at), types.float64, not code.is_lone)

    return Vector(types.float64)(line, place), generate


@intrinsic
def gather(_: Any, line: Any, at: Any) -> Any:
    """The rows that a bundle of entries names."""

    def generate(*given: Any) -> Any:
        code = _Code(*given)
        if not code.is_lone:
            return code.load(code.row(code.entry()), types.float64, True)
        vector = ir.VectorType(ir.DoubleType(), LANES)(None)
        for lane in range(LANES):
            value = code.builder.load(code.row(code.entry(lane)))
            vector = code.builder.insert_element(vector, value, _WORD(lane))
        return vector

    return Vector(types.float64)(line, at), generate


@intrinsic
def own(_: Any, line: Any, at: Any) -> Any:
    """Like `gather`, for rows that this line writes. Those of a bundle lie together."""

    def generate(*given: Any) -> Any:
        code = _Code(*given)
        return code.load(code.row(code.entry()), types.float64, True)

    return Vector(types.float64)(line, at), generate


@intrinsic
def write(_: Any, line: Any, at: Any, vector: Any) -> Any:
    """Replace the rows that a bundle of entries names."""
    assert vector == Vector(types.float64), f"cannot write {vector} to rows"

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        code = _Code(context, builder, signature, values)
        builder.store(values[2], code.as_vector(code.row(code.entry())), align=4)

    return types.void(line, at, vector), generate


@inlined
def blame(line: Line, sound: Any, at: int) -> None:
    """Note a fault at a bundle of entries, in the lanes that are not ``sound`` and have none."""
    if everywhere(sound):
        return
    for lane in range(LANES):
        trial, offset = (0, at * LANES + lane) if is_lone(line) else (lane, at)
        if not (bits(sound) >> lane & 1 or line.rows[FAULT, trial]):
            line.rows[FAULT, trial] = line.position + offset + 1
