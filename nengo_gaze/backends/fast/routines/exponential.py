"""The exponential of single-precision vectors, to about 2e-7 of its value."""

import math
from typing import Any

from nengo_gaze.steps.simd import fma, from_bits, inlined, maximum, minimum, to_bits

_LIMIT = 80.0
"""Arguments are clipped to this, which keeps results clear of overflow and of subnormals."""

_ROUNDER = 1.5 * 2**23
"""Adding it leaves the nearest whole number in the last bits."""

_LOG_2_HEAD = 0.693359375
_LOG_2_TAIL = math.log(2) - _LOG_2_HEAD


@inlined
def _parts(x: Any) -> tuple[Any, Any]:
    """A power of two, and the small ``rest`` for which ``exp(x) = power * (1 + rest)``."""
    x = maximum(minimum(x, _LIMIT), -_LIMIT)
    shifted = fma(x, 1 / math.log(2), _ROUNDER)
    n = shifted - _ROUNDER
    r = fma(n, -_LOG_2_TAIL, fma(n, -_LOG_2_HEAD, x))
    series = fma(r, fma(r, fma(r, fma(r, 1 / 720, 1 / 120), 1 / 24), 1 / 6), 0.5)
    return from_bits((to_bits(shifted) << 23) + 0x3F800000), fma(r * r, series, r)


@inlined
def exp(x: Any) -> Any:
    """``e ** x``."""
    power, rest = _parts(x)
    return fma(power, rest, power)


@inlined
def expm1(x: Any) -> Any:
    """``e ** x - 1``, which keeps its precision near zero."""
    power, rest = _parts(x)
    return fma(power, rest, power - 1.0)
