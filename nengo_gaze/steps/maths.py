"""Small functions that steps need, and that `math` lacks."""

import math
from typing import Any

from nengo_gaze.process import Array

# Numerators and denominators of algorithm AS 241 (Wichura, 1988), from the highest power down.
# fmt: off
_CENTRE = (
    (2509.0809287301227, 33430.57558358813, 67265.7709270087, 45921.95393154987,
     13731.69376550946, 1971.5909503065513, 133.14166789178438, 3.3871328727963665),
    (5226.495278852854, 28729.085735721943, 39307.89580009271, 21213.794301586597,
     5394.196021424751, 687.1870074920579, 42.31333070160091, 1.0),
)
_TAIL = (
    (0.0007745450142783414, 0.022723844989269184, 0.2417807251774506, 1.2704582524523684,
     3.6478483247632045, 5.769497221460691, 4.630337846156546, 1.4234371107496835),
    (1.0507500716444169e-09, 0.0005475938084995345, 0.015198666563616457, 0.14810397642748008,
     0.6897673349851, 1.6763848301838038, 2.053191626637759, 1.0),
)
_FAR_TAIL = (
    (2.0103343992922881e-07, 2.7115555687434876e-05, 0.0012426609473880784, 0.026532189526576124,
     0.29656057182850487, 1.7848265399172913, 5.463784911164114, 6.657904643501103),
    (2.0442631033899397e-15, 1.421511758316446e-07, 1.8463183175100548e-05, 0.0007868691311456133,
     0.014875361290850615, 0.1369298809227358, 0.599832206555888, 1.0),
)
# fmt: on


def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    """Of degree 7, by Estrin's scheme, whose products do not wait for each other."""
    a, b, c, d, e, f, g, h = coefficients
    square = x * x
    high, low = (a * x + b) * square + (c * x + d), (e * x + f) * square + (g * x + h)
    return high * (square * square) + low


def _ratio(coefficients: tuple[tuple[float, ...], tuple[float, ...]], x: float) -> float:
    return _polynomial(coefficients[0], x) / _polynomial(coefficients[1], x)


def normal_quantile(share: float) -> float:
    """The standard normal number below which ``share`` of them lie, to 14 digits."""
    lead = share - 0.5
    if abs(lead) <= 0.425:
        return lead * _ratio(_CENTRE, 0.180625 - lead * lead)
    depth = math.sqrt(-math.log(min(share, 1 - share)))
    size = _ratio(_TAIL, depth - 1.6) if depth <= 5 else _ratio(_FAR_TAIL, depth - 5)
    return math.copysign(size, lead)


def sigmoid(x: float) -> float:
    """The logistic function."""
    return 1 / (1 + math.exp(min(-x, 700.0)))


def relaxed(value: float, goal: float, time_constants: float) -> float:
    """Where a low-pass filter takes ``value`` on its way to ``goal``, in so much time."""
    return value + (1 - math.exp(-time_constants)) * (goal - value)


def clip(x: Any, low: Any, high: Any) -> Any:
    """The nearest number from ``low`` to ``high``."""
    return min(max(x, low), high)


def total(numbers: Array) -> float:
    """The sum of an array, which compiles faster than NumPy's."""
    result = 0.0
    for i in range(len(numbers)):
        result += numbers[i]
    return result


def largest(numbers: Array) -> int:
    """The position of an array's first largest entry."""
    best = 0
    for i in range(1, len(numbers)):
        if numbers[i] > numbers[best]:
            best = i
    return best
