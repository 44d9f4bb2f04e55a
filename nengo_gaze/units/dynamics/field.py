"""A dynamic neural field (Amari, 1977) in spikes."""

from collections.abc import Mapping, Sequence
from typing import Any

import nengo
import numpy as np
from nengo.exceptions import ValidationError
from numpy.typing import ArrayLike
from scipy.special import expit

from nengo_gaze.units.parts import Stratified, positive

_RADIUS = 9.0
"""In units of the sigmoid's argument, which has saturated long before."""

_LAST_INTERCEPT = 3.5


class NeuralField(nengo.Network):
    """Sites along a line that excite and inhibit each other.

    ::

        time_constant * d potential/dt = -potential + kernel @ output + input + resting
        output = 1 / (1 + exp(-slope * potential))

    Each site is an ensemble. The potential is its synaptic current, so the synapse
    supplies the leak, and no neuron has to represent a strongly inhibited site.

    Parameters
    ----------
    kernel : (sites, sites) array
        The weight from each column's site to each row's. Zeros give a field with no links.
    time_constant : float
        Seconds.
    slope, resting : float
        The sigmoid's steepness, and the potential with no input.
    n_neurons : int
        Neurons for each site.
    silent_below : float
        The output below which a site's neurons stop firing. A wide kernel sums the errors
        of all sites, so set this above the output at rest where that is negligible.
    regions : mapping of name to site numbers, optional
        Groups of sites that become subnetworks, to be probed or lesioned alone.
    inhibition : float
        Global inhibition, which is subtracted from every entry of the kernel. It is computed from
        one sum over the sites, which is far cheaper than putting it in the kernel.
    start_at_rest : bool
        Start the potential at ``resting``, and not at zero.
    tuning_seed : int, optional
        Gives every site the same neurons, drawn from this seed. No site is then favoured
        by its decoding error, and the decoders are solved once.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    input, output : Node
        The field's own synapse filters the input, so connect it with ``synapse=None``.
    drive, potential : Node
        The value that each site's potential is approaching, and the potential itself.
    total : Node
        The sum of the output. It exists only with ``inhibition``.
    regions : dict of Network
        Each has the ``output`` of its sites.

    Examples
    --------
    Five sites excite themselves and inhibit each other, so only the stronger input holds a peak.

    >>> import nengo
    >>> import numpy as np
    >>> from nengo_gaze.units import NeuralField
    >>> kernel = 10 * np.eye(5) - 8
    >>> with nengo.Network(seed=0) as model:
    ...     field = NeuralField(kernel, resting=-4)
    ...     _ = nengo.Connection(nengo.Node([0, 8, 0, 6, 0]), field.input, synapse=None)
    ...     probe = nengo.Probe(field.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.2)
    >>> sim.data[probe][-50:].mean(axis=0) > 0.5
    array([False,  True, False, False, False])
    """

    def __init__(
        self,
        kernel: ArrayLike,
        time_constant: float = 0.01,
        slope: float = 1.0,
        resting: float = 0.0,
        n_neurons: int = 50,
        silent_below: float = 0.002,
        regions: Mapping[str, Sequence[int]] | None = None,
        inhibition: float = 0.0,
        start_at_rest: bool = False,
        tuning_seed: int | None = None,
        **kwargs: Any,
    ) -> None:
        kwargs.setdefault("label", "Neural field")
        super().__init__(**kwargs)
        weights = np.asarray(kernel, dtype=float)
        if weights.ndim != 2 or len(weights) != weights.shape[1]:
            raise ValidationError(f"Must be a square matrix (got shape {weights.shape})", "kernel")
        positive("time_constant", time_constant)
        positive("slope", slope)
        if not 0.001 <= silent_below <= 0.5:
            raise ValidationError(f"Must be from 0.001 to 0.5 (got {silent_below})", "silent_below")
        size = len(weights)
        first_intercept = np.log(silent_below / (1 - silent_below))
        samples = np.linspace(first_intercept / _RADIUS, 1, 300)[:, None]
        tuning = {
            "radius": _RADIUS / slope,
            "encoders": nengo.dists.Choice([[1]]),
            "intercepts": Stratified(first_intercept / _RADIUS, _LAST_INTERCEPT / _RADIUS),
            "eval_points": samples,
            "seed": tuning_seed,
        }
        # A table of targets, since Nengo would call a function for each sample of each site.
        decoding = {
            "eval_points": samples,
            "function": expit(slope * (samples * (_RADIUS / slope))),
            "solver": nengo.solvers.LstsqL2(reg=0.02),
            "seed": tuning_seed,
        }

        with self:
            self.input, self.drive, self.potential, self.output = (
                nengo.Node(size_in=size, label=name)
                for name in ("input", "drive", "potential", "output")
            )
            nengo.Connection(self.input, self.drive, synapse=None)
            if resting:
                rest = nengo.Node([resting] * size, label="rest")
                nengo.Connection(
                    rest, self.potential if start_at_rest else self.drive, synapse=None
                )
            if weights.any():
                nengo.Connection(self.output, self.drive, transform=weights, synapse=None)
            nengo.Connection(self.drive, self.potential, synapse=time_constant)
            if inhibition:
                self.total, ones = nengo.Node(size_in=1, label="total"), np.ones((1, size))
                nengo.Connection(self.output, self.total, transform=ones, synapse=None)
                nengo.Connection(
                    self.total, self.drive, transform=-inhibition * ones.T, synapse=None
                )

            self.regions = {}
            homes = dict.fromkeys(range(size), self)
            for name, members in (regions or {}).items():
                with nengo.Network(label=name) as region:
                    region.output = nengo.Node(size_in=len(members), label="output")
                nengo.Connection(self.output[list(members)], region.output, synapse=None)
                self.regions[name] = region
                homes |= dict.fromkeys(members, region)
            for site, home in homes.items():
                with home:
                    cells = nengo.Ensemble(n_neurons, 1, label=f"site {site}", **tuning)
                nengo.Connection(self.potential[site], cells, synapse=None)
                nengo.Connection(cells, self.output[site], synapse=None, **decoding)
