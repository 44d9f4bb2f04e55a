"""When a diffusion first meets a barrier, if its drift changes from look to look.

The barriers are at 1 and -1, and it starts at 0. Times are in seconds. Between the barriers its
density is a sine series, which is quick. Where rounding would swamp the series' sum, the method
of images takes over on a grid, whose terms do not cancel.
"""

import math

import numpy as np

from nengo_gaze.process import Array
from nengo_gaze.steps.cache import cached

UPPER, LOWER, NEITHER = 1, -1, 0
"""How a trial ends."""

MOST_MODES = 640
_DECAY = 27.0
"""A mode is left out once it has decayed by this many e-folds more than the first."""

_TOLERANCE, _ROUNDING = 1e-4, 2.0**-53
_MOST_POINTS, _IMAGES, _LONGEST_PIECE = 1200, 3, 1.0


@cached(nogil=True, fastmath={"reassoc", "contract"}, error_model="numpy")
def by_series(
    drifts: Array, lengths: Array, variance: float, end: int, work: Array
) -> tuple[float, float]:
    """The density at ``end`` as the last look ends, or the mass still between the barriers.

    The second number bounds its error, from rounding and from the modes that are left out.
    ``work`` comes from `scratch`.
    """
    # A second series, the envelope, is everywhere at least as large as the error of the first.
    # Diffusion keeps the order of two functions, so it stays so if both take the same steps.
    modes, envelope = work[0], work[1]
    rate, last = variance * math.pi**2 / 8, len(drifts) - 1
    tilt = (drifts.max() - drifts.min()) / variance
    log_scale, size, magnitude = 0.0, 0, 0.0
    for look in range(last + 1):
        decay = rate * lengths[look]
        count = int(min(1 + math.sqrt(1 + (_DECAY + 2 * tilt) / decay), MOST_MODES))
        if look == 0:
            for k in range(count):
                modes[k], envelope[k] = 0.0 if k % 2 else 1.0 - k % 4, 0.0
            largest = 1.0
        else:
            jump = (drifts[look - 1] - drifts[look]) / variance
            largest = magnitude * _shift(size, count, jump, work)
        factor, step = 1.0, math.exp(-decay)
        ratio, squared, magnitude, roundings = step**3, step**2, 0.0, 0.0
        for k in range(count):
            modes[k] *= factor
            envelope[k] *= factor
            magnitude += abs(modes[k]) + abs(envelope[k])
            # Those of the shift's sum, the last sum, an overlap, and the factor. Mode n is
            # nowhere more than n times the first, so its error goes there at that weight.
            roundings += (size + count + 12 + 3 * (k + 1) ** 2) * (k + 1) * factor
            factor, ratio = factor * ratio, ratio * squared
        left_out = factor * (count + 1 + 1 / decay)
        added = largest * (_ROUNDING * roundings + left_out)
        envelope[0] += added
        size, magnitude = count, magnitude + added
        log_scale -= decay + drifts[look] ** 2 / (2 * variance) * lengths[look]

    slope, total, error = drifts[last] / variance, 0.0, 0.0
    log_scale += abs(slope) if end == NEITHER else end * slope
    up, down = math.exp(slope - abs(slope)), math.exp(-slope - abs(slope))
    for k in range(size):
        wave = (k + 1) * math.pi / 2
        if end == NEITHER:
            weight = wave * (down + (-up if k % 2 else up)) / (slope**2 + wave**2)
        else:
            weight = variance / 2 * (-wave if end == UPPER and k % 2 else wave)
        total += weight * modes[k]
        error += weight * envelope[k]
    root = math.exp(log_scale / 2)  # the whole scale may underflow where the products do not
    return root * total * root, root * error * root


@cached(nogil=True, fastmath={"reassoc", "contract"}, error_model="numpy", inline="always")
def _shift(size: int, count: int, jump: float, work: Array) -> float:
    """Multiply both series of ``size`` modes by exp(jump * x), and keep ``count`` of the result.

    Returns the most that one old mode adds to a new one, for each unit of its own size.
    """
    if abs(jump) < 1e-12:
        work[:2, size:count] = 0
        return 1.0
    modes, envelope, new_modes, new_envelope, overlaps = work[0], work[1], work[2], work[3], work[4]
    even, odd = jump * math.sinh(jump), -jump * math.cosh(jump)
    for r in range(size + count + 1):
        overlaps[r] = (odd if r % 2 else even) / (jump**2 + (r * math.pi / 2) ** 2)
    for j in range(count):
        total, error = 0.0, 0.0
        for k in range(size):
            weight = overlaps[abs(j - k)] - overlaps[j + k + 2]
            total += weight * modes[k]
            error += weight * envelope[k]
        new_modes[j], new_envelope[j] = total, error
    for j in range(count):
        modes[j], envelope[j] = new_modes[j], new_envelope[j]
    return 2 * max(abs(overlaps[0]), abs(overlaps[1]))


@cached(nogil=True, fastmath={"reassoc", "contract"}, error_model="numpy")
def by_images(drifts: Array, lengths: Array, variance: float, end: int) -> float:
    """As `by_series`, and a hundred times as slow."""
    finest = min(
        math.sqrt(variance * lengths.min()) / 4,
        variance * lengths.sum() / 4,
        variance / (8 * np.abs(drifts).max() + 1e-300),
    )
    half = int(min(max(1 / finest, 50), _MOST_POINTS / 2))
    mass, last = np.zeros(2 * half + 1), len(drifts) - 1
    mass[half] = 1
    for look in range(last + 1):
        # Over a long time the images would cancel too.
        pieces = math.ceil(variance * lengths[look] / _LONGEST_PIECE)
        length = lengths[look] / pieces
        for _ in range(pieces - (look == last and end != NEITHER)):
            mass = _spread(mass, drifts[look], length, variance)
    if end == NEITHER:
        # Simpson's rule, since the density meets the barriers with a slope.
        return (4 * mass[1::2].sum() + 2 * mass[::2].sum()) / 3
    density, drift, width = 0.0, end * drifts[last], 2 * variance * length
    for i in range(1, 2 * half):
        away = 1 - end * (i / half - 1)
        for image in range(-_IMAGES, _IMAGES + 1):
            far = away + 4 * image
            exponent = ((away - drift * length) ** 2 + far**2 - away**2) / width
            density += mass[i] * far * math.exp(-exponent)
    return max(density, 0.0) / (length * math.sqrt(math.pi * width))


@cached(nogil=True, fastmath={"reassoc", "contract"}, error_model="numpy")
def _spread(mass: Array, drift: float, length: float, variance: float) -> Array:
    """The mass at each point of the grid, after so long without meeting a barrier."""
    n_gaps = len(mass) - 1
    spacing, width = 2 / n_gaps, 2 * variance * length
    direct, mirrored, tilts = np.zeros((3, 2 * n_gaps + 1))
    for r in range(2 * n_gaps + 1):
        moved = (r - n_gaps) * spacing
        log_tilt = (moved**2 - (moved - drift * length) ** 2) / width
        tilts[r] = math.exp(min(log_tilt, 700.0))
        for image in range(-_IMAGES, _IMAGES + 1):
            direct[r] += math.exp(log_tilt - (moved + 4 * image) ** 2 / width)
            mirrored[r] += math.exp(-((r * spacing + 4 * image) ** 2) / width)
    spread = np.zeros(n_gaps + 1)
    for i in range(1, n_gaps):
        if mass[i] > 0:
            straight, tilt, mirror = direct[n_gaps - i :], tilts[n_gaps - i :], mirrored[i:]
            for j in range(n_gaps):
                spread[j] += mass[i] * (straight[j] - tilt[j] * mirror[j])
    spread[0] = 0
    return np.maximum(spread, 0) * (spacing / math.sqrt(math.pi * width))


@cached(nogil=True, error_model="numpy")
def passage(
    drifts: Array, lengths: Array, variance: float, end: int, work: Array, floor: float
) -> float:
    """By the series, unless its error could show in the result plus ``floor``."""
    value, error = by_series(drifts, lengths, variance, end, work)
    if 0 <= error < _TOLERANCE * (max(value - error, 0.0) + floor):  # relative to its lower bound
        return max(value, 0.0)
    return by_images(drifts, lengths, variance, end)


def scratch() -> Array:
    """The ``work`` that `by_series` needs."""
    return np.empty((5, 2 * MOST_MODES + 1))
