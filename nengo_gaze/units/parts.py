"""Small pieces of wiring that several units share."""

from collections.abc import Iterable
from typing import Any

import nengo
import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze.process import Array, Channels

PRECISE = nengo.solvers.LstsqL2(reg=0.02)
"""Nengo's default regularisation shrinks a value by about 1% at every stage."""

FAST_SYNAPSE = 0.002
"""Seconds. For signals that are on or off, where delay costs more than noise."""


RECTIFYING: dict[str, Any] = {
    "encoders": nengo.dists.Choice([[1]]),
    "intercepts": nengo.dists.Exponential(0.3, 0.0, 0.9),
    "eval_points": nengo.dists.Uniform(0, 1),
}


def positive(name: str, values: ArrayLike) -> Array:
    """``values`` as a 1-D array, refused unless all are finite and above zero."""
    array = np.atleast_1d(np.asarray(values, dtype=float))
    if array.ndim != 1 or array.size == 0 or not np.all(np.isfinite(array) & (array > 0)):
        raise nengo.exceptions.ValidationError(f"Must be above zero (got {array})", attr=name)
    return array


def link(source: Any, target: Any, transform: Any = None) -> None:
    """Connect with no synapse."""
    nengo.Connection(source, target, transform=transform, synapse=None)


def inlets(channels: Channels, whole: nengo.Node) -> list[nengo.Node]:
    """A node for each of ``channels``, fed by its part of ``whole``. Either can take the input."""
    nodes = [nengo.Node(size_in=size, label=name) for name, size in channels.sizes.items()]
    for node in nodes:
        link(whole[channels[node.label]], node)
    return nodes


def label_connections(network: Any) -> None:
    """Name each connection ``PRE:POST``, after the part at each end and the unit that it is in."""
    homes: dict[Any, str] = {}
    for name, unit in getattr(network, "units", {}).items():
        homes |= dict.fromkeys(getattr(unit, "all_objects", ()), name)

    def name_of(end: Any) -> str:
        part = getattr(end, "connection", end)  # a learning rule belongs to its connection
        part = getattr(part, "ensemble", part)
        words = homes.get(part), part.label or type(part).__name__.lower()
        return " ".join(dict.fromkeys(filter(None, words)))

    for each in network.all_connections:
        each.label = each.label or f"{name_of(each.pre_obj)}:{name_of(each.post_obj)}"


def rectifier(n_neurons: int, radius: float = 1.0, **options: Any) -> nengo.Ensemble:
    """An ensemble for values from 0 to ``radius``, silent at zero and below."""
    return nengo.Ensemble(n_neurons, 1, radius=radius, **RECTIFYING, **options)


# Distributions, not arrays: halving an array of alternating encoders would keep just one sign.
class _Alternating(nengo.dists.Distribution):
    def sample(self, n: int, d: int | None = None, rng: Any = None) -> Array:
        return np.resize([1.0, -1.0], (n, 1))


class _Geometric(nengo.dists.Distribution):
    def sample(self, n: int, d: int | None = None, rng: Any = None) -> Array:
        return np.geomspace(1e-3, 0.9, n)


def correct(
    source: Any, target: Any, n_neurons: int, radius: float, **wiring: Any
) -> nengo.Ensemble:
    """Neurons that feed an error back into an integrator, and fall silent as it reaches zero.

    Neurons that kept firing would leave their last spikes' noise in the integrator.
    """
    sizes = np.geomspace(1e-3, 1.5, 300)
    error = nengo.Ensemble(
        n_neurons,
        1,
        radius=radius,
        encoders=_Alternating(),
        intercepts=_Geometric(),
        eval_points=np.concatenate([-sizes, sizes])[:, None],
        label="error",
    )
    nengo.Connection(source, error, synapse=None)
    nengo.Connection(error, target, solver=PRECISE, synapse=None, **wiring)
    return error


def tonic(n_neurons: int, label: str) -> nengo.Ensemble:
    """An ensemble that fires steadily unless it is inhibited. Decode it with `one`."""
    return nengo.Ensemble(
        n_neurons,
        1,
        intercepts=nengo.dists.Uniform(-1, -0.4),
        eval_points=np.zeros((2, 1)),
        label=label,
    )


def one(_: Array) -> float:
    """The function that decodes 1 from an active ensemble, and 0 from a silent one."""
    return 1.0


def inhibit(source: Any, ensembles: Iterable[nengo.Ensemble], strength: float) -> None:
    """Push every neuron down by ``strength`` radii for each unit of a node's output."""
    for ensemble in ensembles:
        weights = np.full((ensemble.n_neurons, 1), -strength)
        nengo.Connection(source, ensemble.neurons, transform=weights, synapse=None)


class Stratified(nengo.dists.Uniform):
    """Uniform, with one sample in each of equal bins, so that tuning curves leave no gaps."""

    def sample(self, n: int, d: int | None = None, rng: Any = np.random) -> Array:
        shares = (np.arange(n) + rng.uniform(size=n)) / n
        return (self.low + shares * (self.high - self.low)).reshape(self._sample_shape(n, d))
