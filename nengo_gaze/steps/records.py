"""Teaches Numba a `Layout`: ``x.name`` becomes a load from a fixed place, and nothing more."""

import functools
import operator
from collections.abc import Callable
from typing import Any

import numba.extending
from llvmlite import ir
from numba.core import cgutils, errors, imputils, types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import lower_getattr_generic, models, overload, register_model
from numba.np.arrayobj import populate_array

from nengo_gaze.steps.constants import text_code
from nengo_gaze.steps.fingerprint import fingerprint
from nengo_gaze.steps.layout import Layout, View

intrinsic: Any = numba.extending.intrinsic
Link = Callable[[Any], Any]

VIEW = "a part named view"

_INDEX = ir.IntType(64)
_BYTES = 8


class _Record(types.Type):
    """Numbers that lie a stride apart. ``link`` compiles a method."""

    def __init__(self, view: View, contiguous: bool, link: Link) -> None:
        self.layout, self.access, self.contiguous, self.link = *view, contiguous, link
        names = ", ".join(name for name, _, _ in self.layout.fields)
        super().__init__(f"Record({names:.200}; {fingerprint(view, contiguous)})")

    @property
    def mangling_args(self) -> Any:
        return self.name[-25:-1], ()

    def type_of(self, part: Layout) -> Any:
        """The type in which a step sees a part."""
        if part.shape is None or part.item:
            return _Record(View(part, self.access), self.contiguous, self.link)
        number = {"float": types.float64, "int": types.int64, "bool": types.boolean, "text": _TEXT}
        if not part.shape:
            return number[part.kind]
        order: Any = "C" if self.contiguous else "A"
        return types.Array(number[part.kind], len(part.shape), order, self.access != "write")

    def field(self, name: str) -> tuple[int, Layout]:
        if found := self.layout.field("view" if name == VIEW else name):
            return found
        if self.access == "constant":
            raise errors.TypingError(
                f"there is no attribute {name!r} that is a number, an array, a string, a method "
                "or an object that holds those."
            )
        names = ", ".join(each for each, _, _ in self.layout.fields)
        raise errors.TypingError(f"{name!r} is not among the names here: {names or 'none'}.")


@register_model(_Record)
class _RecordModel(models.StructModel):
    def __init__(self, manager: Any, kind: _Record) -> None:
        members = [("data", types.CPointer(types.float64)), ("stride", types.int64)]
        super().__init__(manager, kind, members)


class _Text(types.Type):
    """A string, which can only be compared with one that is written in the code."""


_TEXT = _Text("text")


@register_model(_Text)
class _TextModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Text) -> None:
        super().__init__(manager, kind, ir.DoubleType())


@intrinsic
def _code_of(_: Any, text: Any) -> Any:
    return types.float64(text), lambda context, builder, signature, values: values[0]


def _compare_text(compare: Any) -> None:
    @overload(compare, prefer_literal=True, jit_options={"forceinline": True})
    def _(a, b):  # type: ignore[no-untyped-def]
        if a == _TEXT and isinstance(b, types.StringLiteral):
            code = text_code(b.literal_value)
            return lambda a, b: compare(_code_of(a), code)
        return None


_compare_text(operator.eq)
_compare_text(operator.ne)


class _Method(types.BoundFunction):
    def __init__(self, this: _Record, name: str) -> None:
        self.this, self._dispatcher = this, this.link(dict(this.layout.methods)[name])
        types.Opaque.__init__(self, f"{this}.{name}")

    @property
    def key(self) -> Any:
        return self.name

    def get_call_type(self, context: Any, args: Any, kws: Any) -> Any:
        function: Any = types.Dispatcher(self._dispatcher)
        return function.get_call_type(context, (self.this, *args), kws).as_method()

    def get_call_signatures(self) -> Any:
        return [], True

    def get_impl_key(self, sig: Any) -> Any:
        return self._dispatcher.get_overload(sig.args)


register_model(_Method)(lambda manager, kind: manager[kind.this])


@infer_getattr
class _Attributes(AttributeTemplate):
    key = _Record

    def generic_resolve(self, kind: _Record, name: str) -> Any:  # type: ignore[override]
        if name in dict(kind.layout.methods):
            return _Method(kind, name)
        return kind.type_of(kind.field(name)[1])


class _Place:
    """Emits the code that reaches into one record."""

    def __init__(self, context: Any, builder: Any, kind: _Record, data: Any, stride: Any) -> None:
        self.context, self.builder, self.kind, self.data = context, builder, kind, data
        self.stride = _INDEX(1) if kind.contiguous else stride

    @classmethod
    def of(cls, context: Any, builder: Any, kind: _Record, value: Any) -> "_Place":
        return cls(context, builder, kind, *cgutils.unpack_tuple(builder, value, 2))

    def address(self, at: Any) -> Any:
        offset = self.builder.mul(_INDEX(at) if isinstance(at, int) else at, self.stride)
        return self.builder.gep(self.data, [offset], inbounds=True)

    def part(self, at: Any, part: Layout) -> Any:
        context, builder, kind = self.context, self.builder, self.kind.type_of(part)
        if isinstance(kind, _Record):
            return cgutils.pack_struct(builder, [self.address(at), self.stride])
        if not isinstance(kind, types.Array):
            number = builder.load(self.address(at))
            if self.kind.access == "constant":  # lets LLVM lift what follows from it out of loops
                number.set_metadata("invariant.load", builder.module.add_metadata([]))
            return number if kind == _TEXT else context.cast(builder, number, types.float64, kind)
        assert part.shape
        steps, array = [_BYTES], context.make_array(kind)(context, builder)
        for length in part.shape[:0:-1]:
            steps.insert(0, steps[0] * length)
        populate_array(
            array,
            data=builder.bitcast(self.address(at), array.data.type),
            shape=[_INDEX(length) for length in part.shape],
            strides=[builder.mul(_INDEX(step), self.stride) for step in steps],
            itemsize=_BYTES,
            meminfo=None,
        )
        return array._getvalue()


@lower_getattr_generic(_Record)
def _get(context: Any, builder: Any, kind: _Record, value: Any, name: str) -> Any:
    return _Place.of(context, builder, kind, value).part(*kind.field(name))


def viewer(view: View, link: Link) -> Any:
    """The compiled counterpart of calling ``view``."""

    def look(_: Any, vector: Any) -> Any:
        kind = _Record(view, vector.layout == "C", link)

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            array = context.make_array(vector)(context, builder, values[0])
            stride = builder.sdiv(builder.extract_value(array.strides, 0), _INDEX(_BYTES))
            return _Place(context, builder, kind, array.data, stride).part(0, view.layout)

        return kind.type_of(view.layout)(vector), generate

    return intrinsic(look)


def _refuse_if(context: Any, builder: Any, wrong: Any, error: type, message: str) -> None:
    with builder.if_then(wrong, likely=False):
        context.call_conv.return_user_exc(builder, error, (message,))


@intrinsic
def _item(_: Any, row: Any, position: Any) -> Any:
    item, (count,) = row.layout.item, row.layout.shape

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        index = context.cast(builder, values[1], position, types.int64)
        outside = builder.icmp_unsigned(">=", index, _INDEX(count))
        _refuse_if(context, builder, outside, IndexError, "index is out of bounds")
        at = builder.mul(index, _INDEX(item.size))
        return _Place.of(context, builder, row, values[0]).part(at, item)

    return row.type_of(item)(row, position), generate


@overload(operator.getitem, jit_options={"forceinline": True})
def _getitem(row, position):  # type: ignore[no-untyped-def]
    if isinstance(row, _Record) and row.layout.item and isinstance(position, types.Integer):
        return lambda row, position: _item(row, position)
    return None


@overload(len, jit_options={"forceinline": True})
def _len(row):  # type: ignore[no-untyped-def]
    if isinstance(row, _Record) and row.layout.item:
        (count,) = row.layout.shape
        return lambda row: count
    return None


@functools.cache
def setter(name: str) -> Any:
    """``record.name = value``, for a number, a tuple, an array or a record of the same size."""

    def assign(_: Any, target: Any, value: Any) -> Any:
        if not isinstance(target, _Record) or target.access != "write":
            raise errors.TypingError(f"{name!r} is set, but only state and output may change.")
        at, part = target.field(name)
        is_tuple = isinstance(value, types.BaseTuple)
        size = value.layout.size if isinstance(value, _Record) else part.size
        if is_tuple:
            size = len(value)
        if size != part.size:
            raise errors.TypingError(f"{name!r} holds {part.size} numbers, and is given {size}.")
        for number in value if is_tuple else [value]:
            is_number = isinstance(number, types.Integer | types.Float | types.Boolean)
            if not (is_number or (number is value and isinstance(value, types.Array | _Record))):
                raise errors.TypingError(f"{name!r} holds numbers, and is given {value}.")

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            place = _Place.of(context, builder, target, values[0])
            if is_tuple:
                for i, number in enumerate(cgutils.unpack_tuple(builder, values[1], size)):
                    number = context.cast(builder, number, value[i], types.float64)
                    builder.store(number, place.address(at + i))
            else:
                read = _reader(context, builder, value, values[1], name, part)
                with cgutils.for_range(builder, _INDEX(size)) as loop:
                    to = place.address(builder.add(_INDEX(at), loop.index))
                    builder.store(read(loop.index), to)
            return imputils.impl_ret_untracked(
                context, builder, types.none, context.get_dummy_value()
            )

        return types.none(target, value), generate

    return intrinsic(assign)


def _reader(context: Any, builder: Any, kind: Any, value: Any, name: str, part: Layout) -> Any:
    """A function that emits the load of one of a value's numbers."""
    if isinstance(kind, _Record):
        source = _Place.of(context, builder, kind, value)
        return lambda i: builder.load(source.address(i))
    if not isinstance(kind, types.Array):
        return lambda i: context.cast(builder, value, kind, types.float64)
    array = context.make_array(kind)(context, builder, value)
    wrong = builder.icmp_signed("!=", array.nitems, _INDEX(part.size))
    _refuse_if(context, builder, wrong, ValueError, f"{name!r} holds {part.size} numbers")
    # By way of a copy, since the array may be the target itself, reversed or shifted.
    copy = cgutils.alloca_once(builder, ir.DoubleType(), size=part.size)
    shape = cgutils.unpack_tuple(builder, array.shape)
    with cgutils.loop_nest(builder, shape, _INDEX) as indices:
        flat = _INDEX(0)
        for length, index in zip(shape, indices, strict=True):
            flat = builder.add(builder.mul(flat, length), index)
        pointer = cgutils.get_item_pointer(context, builder, kind, array, indices)
        number = context.unpack_value(builder, kind.dtype, pointer)
        number = context.cast(builder, number, kind.dtype, types.float64)
        builder.store(number, builder.gep(copy, [flat]))
    return lambda i: builder.load(builder.gep(copy, [i]))
