"""Neurons that are recruited one after another, until all fire as fast as they can."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.process import Array
from nengo_gaze.units.parts import positive

_TOP_RATE = 490.0
"""Hz at the ceiling. The refractory period allows 500, so a stronger input adds little."""

_OVERDRIVE = 3.0
"""In ceilings. The output is fitted out to here."""


class _Even(nengo.dists.Distribution):
    def sample(self, n: int, d: int | None = None, rng: Any = None) -> Array:
        return (np.arange(n) + 0.5) / n


class Limiter(nengo.Network):
    """Passes a value up to a ceiling: ``output = min(max(input, 0), ceiling)``.

    The neurons are silent at zero and below, and saturated at the ceiling, so both ends
    have little noise. Their tuning is the same for every seed.

    Parameters
    ----------
    ceiling : float
        The largest output.
    n_neurons : int
        Neurons in all.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input, output : Node

    Examples
    --------
    An input above the ceiling gives the ceiling.

    >>> import nengo
    >>> from nengo_gaze.units import Limiter
    >>> with nengo.Network(seed=0) as model:
    ...     limiter = Limiter(ceiling=1)
    ...     _ = nengo.Connection(nengo.Node(2.5), limiter.input, synapse=None)
    ...     probe = nengo.Probe(limiter.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.1)
    >>> sim.data[probe][-50:].mean(axis=0).round(1)
    array([1.])
    """

    def __init__(self, ceiling: float = 1.0, n_neurons: int = 40, **kwargs: Any) -> None:
        kwargs.setdefault("label", "Limiter")
        super().__init__(**kwargs)
        positive("ceiling", ceiling)
        samples = np.concatenate([np.linspace(0, 1, 400), np.linspace(1, _OVERDRIVE, 200)])[:, None]
        with self:
            self.input = nengo.Node(size_in=1, label="input")
            self.output = nengo.Node(size_in=1, label="output")
            cells = nengo.Ensemble(
                n_neurons,
                1,
                radius=ceiling,
                encoders=nengo.dists.Choice([[1]]),
                intercepts=_Even(),
                max_rates=nengo.dists.Choice([_TOP_RATE]),
                eval_points=samples,
                label="cells",
            )
            nengo.Connection(self.input, cells, synapse=None)
            nengo.Connection(
                cells,
                self.output,
                eval_points=samples,
                function=ceiling * np.minimum(samples, 1),
                solver=nengo.solvers.LstsqL2(reg=0.05),
                synapse=None,
            )
