"""Vectors for Numba, with a lane for each of several trials or cells.

Numba vectorises plain loops only when it can prove that arrays do not overlap, and
stops at the first branch. These types map straight onto LLVM's vectors, which it
splits to fit whichever registers the processor has. A scalar operand is repeated.
"""

import operator
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba.extending
import numpy as np
from llvmlite import binding, ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable

LANES = 16 if binding.get_host_cpu_features().get("avx512f") else 8
"""As many single-precision numbers as fit in a register. Results do not depend on it."""

_CACHE_LINE = 64

SOURCE = Path(__file__).read_bytes()
"""For the ``also`` of `cached`. Operators are found by type, where it cannot follow."""

OPTIONS: Any = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
"""For code that only other machine code calls. A wrapper for Python is slow to compile."""

intrinsic: Any = numba.extending.intrinsic
inlined: Any = numba.njit(forceinline=True, **OPTIONS)
"""Compiles a function into each caller, where constant arguments prune its branches."""


def aligned(shape: tuple[int, ...], dtype: type) -> Any:
    """Zeros that start on a cache line."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, dtype=np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)


class Vector(types.Type):
    """Numba's type for `LANES` numbers."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"{dtype}x{LANES}")


@register_model(Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Vector) -> None:
        element = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, LANES))


_MASK = Vector(types.boolean)


def repeated(context: Any, builder: Any, value: Any, source: Any, kind: Vector) -> Any:
    """The code that makes a vector of a scalar. A vector stays as it is."""
    if isinstance(source, Vector):
        assert source == kind, f"cannot mix {source} with {kind}"
        return value
    empty = ir.Constant(context.get_value_type(kind), None)
    scalar = context.cast(builder, value, source, kind.dtype)
    first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), LANES)(None))


def _lanewise(emit: Callable[..., Any], *operands: Any, result: Any = None) -> Any:
    """The signature and code of ``emit(builder, *vectors)``."""
    kind = next(each for each in operands if isinstance(each, Vector) and each != _MASK)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vectors = [
            value if source == _MASK else repeated(context, builder, value, source, kind)
            for value, source in zip(values, signature.args, strict=True)
        ]
        return emit(builder, *vectors)

    return (result or kind)(*operands), generate


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *vectors: Any) -> Any:
        kind = vectors[0].type
        signature = ir.FunctionType(kind, [kind] * len(vectors))
        full_name = f"llvm.{name}.v{LANES}{kind.element.intrinsic_name}"
        function = cgutils.get_or_insert_function(builder.module, signature, full_name)
        return builder.call(function, vectors)

    return emit


def _define(symbol: Any, emit: Callable[..., Any], result: Any = None) -> None:
    """Give vectors an operator. Numba's ``overload`` would compile a function for each use."""

    def type_of(a: Any, b: Any) -> Any:
        if isinstance(a, Vector) or isinstance(b, Vector):
            return _lanewise(emit, a, b, result=result)[0].return_type
        return None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _lanewise(emit, *signature.args)[1](context, builder, signature, values)

    type_callable(symbol)(lambda _: type_of)
    for operands in (Vector, Vector), (Vector, types.Number), (types.Number, Vector):
        lower_builtin(symbol, *operands)(generate)


def _add(builder: Any, a: Any, b: Any) -> Any:
    return builder.add(a, b) if isinstance(a.type.element, ir.IntType) else builder.fadd(a, b)


def _multiply(builder: Any, a: Any, b: Any) -> Any:
    return builder.mul(a, b) if isinstance(a.type.element, ir.IntType) else builder.fmul(a, b)


_define(operator.add, _add)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, _multiply)
_define(operator.truediv, ir.IRBuilder.fdiv)
_define(operator.and_, ir.IRBuilder.and_)
_define(operator.or_, ir.IRBuilder.or_)
_define(operator.xor, ir.IRBuilder.xor)
_define(operator.lshift, ir.IRBuilder.shl)
_define(operator.rshift, ir.IRBuilder.lshr)
_define(operator.gt, lambda builder, a, b: builder.fcmp_ordered(">", a, b), _MASK)
_define(operator.lt, lambda builder, a, b: builder.fcmp_ordered("<", a, b), _MASK)


@intrinsic
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    """``a * b + c``."""
    return _lanewise(_llvm("fmuladd"), a, b, c)


@intrinsic
def sqrt(_: Any, a: Any) -> Any:
    """The square root."""
    return _lanewise(_llvm("sqrt"), a)


@intrinsic
def absolute(_: Any, a: Any) -> Any:
    """The magnitude."""
    return _lanewise(_llvm("fabs"), a)


@intrinsic
def floor(_: Any, a: Any) -> Any:
    """The nearest whole number below."""
    return _lanewise(_llvm("floor"), a)


@intrinsic
def negative(_: Any, a: Any) -> Any:
    """The lanes whose sign bit is set, which the processor can select on without comparing."""

    def emit(builder: Any, vector: Any) -> Any:
        bits = builder.bitcast(vector, ir.VectorType(ir.IntType(32), LANES))
        return builder.icmp_signed("<", bits, bits.type(None))

    return _lanewise(emit, a, result=_MASK)


@intrinsic
def where(_: Any, mask: Any, a: Any, b: Any) -> Any:
    """``a`` where a comparison holds, and ``b`` elsewhere."""
    return _lanewise(ir.IRBuilder.select, mask, a, b)


@intrinsic
def everywhere(_: Any, mask: Any) -> Any:
    """Whether a comparison holds in every lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.bitcast(values[0], ir.IntType(LANES))
        return builder.icmp_unsigned("==", bits, bits.type(-1))

    return types.boolean(mask), generate


@intrinsic
def anywhere(_: Any, mask: Any) -> Any:
    """Whether a comparison holds in some lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.bitcast(values[0], ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(mask), generate


@intrinsic
def bits(_: Any, mask: Any) -> Any:
    """A whole number with a bit set for each lane where a comparison holds."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(mask), generate


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """The position of the first bit that is set in a whole number other than 0."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], cgutils.true_bit)

    return types.int64(types.int64), generate


def _converter(dtype: Any, instructions: dict[Any, str]) -> Any:
    """A function to vectors of ``dtype``, from a scalar or by the instruction for its input."""
    kind = Vector(dtype)

    def convert(_: Any, source: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            if not isinstance(source, Vector):
                return repeated(context, builder, values[0], source, kind)
            emit = getattr(builder, instructions[source.dtype])
            return emit(values[0], context.get_value_type(kind))

        return kind(source), generate

    return intrinsic(convert)


single = _converter(types.float32, {types.float64: "fptrunc", types.uint32: "uitofp"})
double = _converter(types.float64, {types.float32: "fpext"})
whole = _converter(types.uint32, {types.float64: "fptoui"})
to_bits = _converter(types.uint32, {types.float32: "bitcast"})
from_bits = _converter(types.float32, {types.uint32: "bitcast"})


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = signature.args[0]
    vector = context.get_value_type(Vector(array.dtype))
    data = context.make_array(array)(context, builder, values[0]).data
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    first = builder.gep(data, [builder.mul(row, row.type(LANES))], inbounds=True)
    return builder.bitcast(first, vector.as_pointer())


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    """A row of a contiguous (rows, LANES) array."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    return Vector(array.dtype)(array, row), generate


@intrinsic
def store(_: Any, array: Any, row: Any, vector: Any) -> Any:
    """Replace a row of a contiguous (rows, LANES) array."""
    assert vector == Vector(array.dtype), f"cannot store {vector} in {array}"

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=4)

    return types.void(array, row, vector), generate


@intrinsic
def item(_: Any, array: Any, position: Any) -> Any:
    """``array[position]``, without Numba's test for a negative position."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        offset = context.cast(builder, values[1], position, types.intp)
        return builder.load(builder.gep(data, [offset], inbounds=True))

    return array.dtype(array, position), generate


@intrinsic
def put(_: Any, array: Any, position: Any, value: Any) -> Any:
    """``array.flat[position] = value``, for a contiguous array."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        data = context.make_array(array)(context, builder, values[0]).data
        offset = context.cast(builder, values[1], position, types.intp)
        number = context.cast(builder, values[2], value, array.dtype)
        builder.store(number, builder.gep(data, [offset], inbounds=True))

    return types.void(array, position, value), generate


@intrinsic
def prefetch(_: Any, array: Any, position: Any) -> Any:
    """Start bringing ``array.flat[position]`` into the cache. It may lie past the end."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        data = context.make_array(array)(context, builder, values[0]).data
        offset, word = context.cast(builder, values[1], position, types.intp), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        place = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        builder.call(function, [place, word(0), word(3), word(1)])  # data to read and keep

    return types.void(array, position), generate


def _choosing(comparison: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(comparison, a, b), a, b)


@intrinsic
def maximum(_: Any, a: Any, b: Any) -> Any:
    """The larger in each lane, or ``b`` if either is NaN."""
    return _lanewise(_choosing(">"), a, b)


@intrinsic
def minimum(_: Any, a: Any, b: Any) -> Any:
    """The smaller in each lane, or ``b`` if either is NaN."""
    return _lanewise(_choosing("<"), a, b)


@inlined
def log(x: Any) -> Any:
    """The natural logarithm of positive single-precision numbers, to about 1e-7."""
    # Scale by a power of two into [sqrt(1/2), sqrt(2)), where the series for atanh is short.
    shifted = to_bits(x) + (0x3F800000 - 0x3F3504F3)
    exponent = single(shifted >> 23) - 127.0
    mantissa = from_bits((shifted & 0x007FFFFF) + 0x3F3504F3)
    z = (mantissa - 1.0) / (mantissa + 1.0)
    square = z * z
    series = fma(square, fma(square, fma(square, 2 / 7, 2 / 5), 2 / 3), 2.0)
    return fma(exponent, 0.6931471805599453, z * series)
