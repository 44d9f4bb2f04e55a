"""The first passage of a diffusion whose barriers close in at a steady rate.

With barriers at plus and minus ``b = 1 - rate * t``, measure place as ``x / b`` and time as
``t / b``. The barriers then stand still, and the process is still a diffusion, up to a known
factor on its density. So `passage` serves, with other drifts and longer looks.
"""

import math

import numpy as np

from nengo_gaze.models.addm.passage import NEITHER, passage
from nengo_gaze.process import Array
from nengo_gaze.steps.cache import cached

_LONGEST, _MOST_EXPONENT = 50.0, 600.0
"""After so much variance in the new time, less than 1e-26 is left between the barriers."""

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(12)


@cached(nogil=True, error_model="numpy")
def collapsing_passage(
    drifts: Array, lengths: Array, variance: float, rate: float, end: int, work: Array, floor: float
) -> float:
    """As `passage`, for barriers that each move in by ``rate`` a second."""
    if rate == 0:
        return passage(drifts, lengths, variance, end, work, floor)
    times = np.cumsum(lengths)
    barriers = 1 - rate * times
    last = barriers[-1]
    if variance * times[-1] >= _LONGEST * last:
        return 0.0
    # A change of drift tilts the density, by less the nearer that the barriers have come.
    tilted, stretched = last * drifts, lengths / (barriers * (barriers + rate * lengths))
    for look in range(len(drifts) - 2, -1, -1):
        tilted[look] = tilted[look + 1] + (drifts[look] - drifts[look + 1]) * barriers[look]
    own = np.sum(drifts**2 * lengths) / (2 * variance)
    if end != NEITHER:
        log_factor = rate * last / (2 * variance) - 1.5 * math.log(last) - own
        return _scaled(tilted, stretched, variance, end, work, floor, log_factor)
    # Between the barriers the factor is exp(c y^2), which is an average of tilts exp(s y).
    mass, log_factor = 0.0, 0.5 * math.log(last / (2 * math.pi)) - own
    for node in range(len(_NODES)):
        shifted = tilted + math.sqrt(rate * last * variance) * _NODES[node]
        weighted = log_factor + math.log(_WEIGHTS[node])
        mass += _scaled(shifted, stretched, variance, end, work, floor, weighted)
    return mass


@cached(nogil=True, error_model="numpy")
def _scaled(
    drifts: Array,
    lengths: Array,
    variance: float,
    end: int,
    work: Array,
    floor: float,
    log_factor: float,
) -> float:
    """`passage` times a factor, and without the decay that its own drifts give it."""
    log_factor += np.sum(drifts**2 * lengths) / (2 * variance)
    factor = math.exp(min(log_factor, _MOST_EXPONENT))
    return factor * passage(drifts, lengths, variance, end, work, floor / factor)
