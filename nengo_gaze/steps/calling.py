"""How machine code calls a step that was compiled apart from it."""

from typing import Any

from numba import types

from nengo_gaze.steps.records import intrinsic

_VECTOR, _MATRIX = types.float64[::1], types.float64[:, ::1]

SIGNATURE = types.none(
    _VECTOR, _VECTOR, _MATRIX, _MATRIX, types.int64, _MATRIX, types.int64, types.float64
)
"""The constants, each trial's time, (channels, trials) inputs, (trials, slots) memory, the slot
at which the state starts, (channels, trials) outputs, the number of trials, and ``dt``."""


def caller(callee: Any) -> Any:
    """An intrinsic that takes an address and a tuple of arguments. What is raised passes on."""
    result, kinds = callee.return_type, callee.args

    def call(_: Any, address: Any, arguments: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            convention = context.call_conv
            given = [
                context.cast(builder, builder.extract_value(values[1], i), arguments[i], kind)
                for i, kind in enumerate(kinds)
            ]
            pointer = convention.get_function_type(result, kinds).as_pointer()
            function = builder.inttoptr(values[0], pointer)
            status, _ = convention.call_function(builder, function, result, kinds, given)
            with builder.if_then(status.is_error, likely=False):
                convention.return_status_propagate(builder, status)
            return context.get_dummy_value()

        return types.none(address, arguments), generate

    return intrinsic(call)


call_step = caller(SIGNATURE)
