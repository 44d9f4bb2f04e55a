"""Changes to a finished network: fewer or more neurons, and lesions."""

from collections.abc import Container, Mapping

import nengo
import numpy as np
from nengo.ensemble import Neurons

from nengo_gaze.errors import InputError, check_number, option
from nengo_gaze.process import Array

SILENCING_INPUT = -1e18
"""In radii. No input can lift a neuron out of it, and single precision still holds it."""


def lesion(
    unit: nengo.Network,
    fraction: float = 1.0,
    seed: int = 0,
    cells: Mapping[nengo.Ensemble, Array] | None = None,
) -> None:
    """Silence a random ``fraction`` of the neurons in each of a network's ensembles.

    Decoders are left as they were, as after an acute injury. With one ``seed``, a
    larger lesion includes a smaller one.

    Parameters
    ----------
    unit : nengo.Network
        It is changed in place, before a simulator is made for it.
    fraction : float
        From 0 to 1.
    seed : int
        Decides which neurons are silenced.
    cells : mapping, optional
        A mask for each ensemble, to which the lesion is confined. In place of a mask you can give
        each neuron a number from 0 to 1, which multiplies ``fraction``.

    Returns
    -------
    None

    Examples
    --------
    >>> import nengo, nengo_gaze
    >>> with nengo.Network(seed=0) as network:
    ...     go = nengo_gaze.units.Threshold(0.5)
    ...     _ = nengo.Connection(nengo.Node(1), go.input)
    ...     probe = nengo.Probe(go.output)
    >>> nengo_gaze.lesion(go)
    >>> with nengo.Simulator(network, progress_bar=False) as simulator:
    ...     simulator.run(0.05)
    >>> bool(simulator.data[probe].any())
    False
    """
    check_number("the fraction to lesion", fraction, 0, 1)
    rng = np.random.default_rng(seed)
    ensembles = unit.all_ensembles
    # As the last subnetwork, it leaves the seeds of all existing neurons as they were.
    with unit, nengo.Network(label="lesion"):
        injury = nengo.Node(SILENCING_INPUT, label="injury")
        for ensemble in ensembles:
            dose = cells[ensemble] if cells else np.ones(ensemble.n_neurons)
            hit = dose > 0
            hit[hit] = rng.permutation(hit.sum()) < round(fraction * dose.sum())
            nengo.Connection(injury, ensemble.neurons, transform=1.0 * hit[:, None], synapse=None)


def scale_neurons(
    network: nengo.Network, factor: float, only: Container[nengo.Ensemble] | None = None
) -> None:
    """Multiply the size of every ensemble, or ``only`` of some, keeping a neuron in each.

    Whatever was given neuron by neuron, such as encoders or inhibitory weights, is
    resampled to the new size.
    """
    check_number("the factor for neurons", factor, 1e-3, 1e3)
    sources = {}
    for ensemble in network.all_ensembles:
        old, new = ensemble.n_neurons, max(1, round(ensemble.n_neurons * factor))
        if new != old and (only is None or ensemble in only):
            sources[ensemble] = (old, np.arange(new) * old // new)

    for ensemble, (_, source) in sources.items():
        nengo.Ensemble.n_neurons.data[ensemble] = len(source)  # read-only once it is set
        for name in ("encoders", "intercepts", "max_rates", "gain", "bias"):
            if isinstance(values := getattr(ensemble, name), np.ndarray):
                setattr(ensemble, name, values[source])

    for connection in network.all_connections:
        pre, post = (
            sources.get(end.ensemble) if isinstance(end, Neurons) else None
            for end in (connection.pre_obj, connection.post_obj)
        )
        if pre or post:
            weights = _neuron_weights(connection)
            if post:
                weights = weights[post[1]]
            if pre:
                weights = weights[:, pre[1]] * pre[0] / len(pre[1])
            connection.transform = weights


def _neuron_weights(connection: nengo.Connection) -> np.ndarray:
    weights = getattr(connection.transform, "init", None)
    sliced = any(
        isinstance(getattr(end, "obj", None), Neurons) for end in (connection.pre, connection.post)
    )
    if sliced or not (isinstance(weights, np.ndarray) and weights.ndim == 2):
        raise InputError(
            f"{option('neurons')} cannot resize {connection}: a connection to or from neurons "
            "needs a full weight matrix and no slice."
        )
    return weights
