"""Compiled noise that depends on a trial's key, its step and a position alone."""

import math
from typing import Any

from nengo_gaze.backends.fast.routines.line import KEY, OTHER_KEY, STEP, Line, read
from nengo_gaze.steps.simd import fma, from_bits, inlined, log, single, sqrt, to_bits, whole

_KEY_PARITY = 0x1BD11BDA
_ONE_BITS = 0x3F800000

MULTIPLIER, INCREMENT = 747796405, 1013904223
"""Of the linear congruential step from one quick number to the next."""


@inlined
def counter(line: Line) -> tuple[Any, Any, Any]:
    """The two halves of the trial's key, and its step."""
    return whole(read(line, KEY)), whole(read(line, OTHER_KEY)), whole(read(line, STEP))


@inlined
def _round(x: Any, y: Any, turn: int) -> tuple[Any, Any]:
    x = x + y
    return x, ((y << turn) | (y >> (32 - turn))) ^ x


@inlined
def _four_rounds(x: Any, y: Any, turns: tuple[int, int, int, int]) -> tuple[Any, Any]:
    x, y = _round(x, y, turns[0])
    x, y = _round(x, y, turns[1])
    x, y = _round(x, y, turns[2])
    return _round(x, y, turns[3])


@inlined
def _threefry(start: tuple[Any, Any, Any], y: Any) -> tuple[Any, Any]:
    """Threefry-2x32 with 13 rounds (Salmon, Moraes, Dror and Shaw, 2011)."""
    key, other_key, x = start
    parity = key ^ other_key ^ _KEY_PARITY
    x, y = _four_rounds(x + key, y + other_key, (13, 15, 26, 6))
    x, y = _four_rounds(x + other_key, y + parity + 1, (17, 29, 16, 24))
    x, y = _four_rounds(x + parity, y + key + 2, (13, 15, 26, 6))
    return _round(x + key, y + other_key + 3, 17)


@inlined
def uniform_pair(start: tuple[Any, Any, Any], position: Any) -> tuple[Any, Any]:
    """Two independent vectors that are uniform between 0 and 1, and never either."""
    first, second = _threefry(start, position)
    below = 1 - 2.0**-24
    return from_bits(first >> 9 | _ONE_BITS) - below, from_bits(second >> 9 | _ONE_BITS) - below


@inlined
def normal_pair(start: tuple[Any, Any, Any], position: Any) -> tuple[Any, Any]:
    """Two independent standard normal vectors, by the method of Box and Muller."""
    first, second = _threefry(start, position)
    radius = sqrt(log((single(first) + 0.5) * 2.0**-32) * -2.0)
    # The angle covers half of the circle, and a spare bit chooses which half.
    radius = from_bits(to_bits(radius) ^ (second << 31))
    angle = fma(single(second >> 8), math.pi * 2.0**-24, -math.pi / 2)
    x = angle * angle
    sine = fma(x, fma(x, fma(x, fma(x, 1 / 362880, -1 / 5040), 1 / 120), -1 / 6), 1.0) * angle
    cosine = fma(x, fma(x, fma(x, -1 / 3628800, 1 / 40320), -1 / 720), 1 / 24)
    return radius * sine, radius * fma(x, fma(x, cosine, -0.5), 1.0)


@inlined
def stream_start(line: Line, stream: Any) -> Any:
    """The seed of a stream of quick numbers. Its positions count down from the last."""
    return _threefry(counter(line), stream ^ 0xFFFFFFFF)[0]


@inlined
def centred(seed: Any) -> Any:
    """From the high bits of a quick number, a vector that is uniform within a half of 0."""
    return from_bits(seed >> 9 | _ONE_BITS) - 1.5
