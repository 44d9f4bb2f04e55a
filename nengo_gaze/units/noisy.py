"""LIF cells that fire irregularly, with the tuning curves that their noise gives them."""

import functools
from typing import Any

import nengo
import numpy as np

from nengo_gaze.process import DT, Array

NOISE = 8.0
"""The s.d. of a cell's current in each millisecond, in threshold currents."""

MEAN_RATES = {
    -7: 0.2034,
    -6: 1.102,
    -5: 3.678,
    -4: 8.958,
    -3: 17.46,
    -2: 29.75,
    -1: 44.91,
    0: 61.95,
    1: 80.06,
    2: 98.59,
    4: 135.0,
    6: 169.5,
    9: 215.1,
    13: 263.0,
    20: 321.2,
    30: 368.7,
    50: 414.5,
    100: 454.1,
    300: 483.8,
}
"""Hz at each mean current, measured with steps of 1 ms. A test measures them again."""

_SILENT_CURRENT, _ONSET_CURRENT = -9.0, -6.0
"""A cell's intercept is where it fires about once a second."""


@functools.cache
def _curve() -> tuple[Array, Array]:
    """Currents and rates, close enough together for straight lines between them."""
    from scipy.interpolate import PchipInterpolator

    currents = np.geomspace(1, 1 + max(MEAN_RATES) - _SILENT_CURRENT, 2000) + _SILENT_CURRENT - 1
    smooth = PchipInterpolator([_SILENT_CURRENT, *MEAN_RATES], [0, *MEAN_RATES.values()])
    return currents, smooth(currents)


class NoisyLIF(nengo.LIF):
    """Nengo's default LIF cell with white current noise. Its CV2 is 0.8 at 30 Hz, and 0.6 at 90.

    Gains, biases and decoders are solved on its mean rates, so a network keeps its function.
    The noise is uniform, which is quick to draw. The membrane sums about twenty draws, so its noise
    is close to Gaussian.

    Attributes
    ----------
    tau_rc, tau_ref : float
        Nengo's defaults, in seconds, for which the mean rates were measured.

    Examples
    --------
    With no input at all, the noise makes a cell fire, and at uneven intervals.

    >>> import nengo
    >>> import numpy as np
    >>> from nengo_gaze.units import NoisyLIF
    >>> with nengo.Network(seed=0) as model:
    ...     cell = nengo.Ensemble(1, 1, neuron_type=NoisyLIF(), gain=[1], bias=[0])
    ...     probe = nengo.Probe(cell.neurons)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(1)
    >>> intervals = np.diff(np.flatnonzero(sim.data[probe]))
    >>> print(intervals.std() / intervals.mean() > 0.4)
    True
    """

    def __init__(self) -> None:
        super().__init__()

    @staticmethod
    def noise_width(dt: float) -> float:
        """The range of the noise in one step."""
        return float(NOISE * np.sqrt(12 * DT / dt))

    def gain_bias(self, max_rates: Any, intercepts: Any) -> tuple[Array, Array]:
        currents, rates = _curve()
        intercepts = np.atleast_1d(intercepts)
        gain = (np.interp(max_rates, rates, currents) - _ONSET_CURRENT) / (1 - intercepts)
        return gain, _ONSET_CURRENT - gain * intercepts

    def max_rates_intercepts(self, gain: Array, bias: Array) -> tuple[Array, Array]:
        return np.interp(gain + bias, *_curve()), (_ONSET_CURRENT - bias) / gain

    def rates(self, x: Any, gain: Any, bias: Any) -> Array:
        return np.interp(self.current(x, gain, bias), *_curve())

    def make_state(self, n_neurons: int, rng: Any = np.random, dtype: Any = None) -> dict[str, Any]:
        return super().make_state(n_neurons, rng, dtype) | {"rng": rng}

    def step(self, dt: float, J: Array, output: Array, rng: Any, **state: Array) -> None:
        super().step(dt, J + self.noise_width(dt) * (rng.random(J.shape) - 0.5), output, **state)
