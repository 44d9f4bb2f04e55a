"""Other people's networks on `nengo_gaze.Simulator`, as multiples of `nengo.Simulator`'s speed.

``sheet`` is a map with local weights. Each other has two 2-D ensembles of 500 neurons in a chain,
and differs in its neurons or in the connection between the two.
``python benchmarks/other_networks.py --help``
"""

import argparse
import functools
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import nengo
import numpy as np
import pandas as pd

import nengo_gaze

SIZE, TRIALS = 500, 64
_SIDE, _SITE_SIZE = 18, 50

_SECONDS, _ROUNDS = 0.25, 3
"""Each simulator runs this long, this many times in turn, and its best rate counts."""

Link = Callable[[nengo.Ensemble, nengo.Ensemble], object]


def dense(first: nengo.Ensemble, second: nengo.Ensemble, rule: Any = None) -> None:
    """A matrix of full rank, which cannot be factored."""
    weights = nengo.dists.Gaussian(0, 1e-4)
    nengo.Connection(first.neurons, second.neurons, transform=weights, learning_rule_type=rule)


def all_to_all(first: nengo.Ensemble, second: nengo.Ensemble) -> None:
    """Every neuron reaches every other."""
    for pre in (first, second):
        for post in (first, second):
            dense(pre, post)


def supervised(first: nengo.Ensemble, second: nengo.Ensemble, rule: Any) -> None:
    """Decoders that learn to pass their value on."""
    link = nengo.Connection(first, second, transform=0, learning_rule_type=rule)
    nengo.Connection(second, link.learning_rule)
    nengo.Connection(first, link.learning_rule, transform=-1)


_CELLS = {
    "LIF": nengo.LIF(),
    "LIFRate": nengo.LIFRate(),
    "AdaptiveLIF": nengo.AdaptiveLIF(),
    "AdaptiveLIFRate": nengo.AdaptiveLIFRate(),
    "RectifiedLinear": nengo.RectifiedLinear(),
    "SpikingRectifiedLinear": nengo.SpikingRectifiedLinear(),
    "Sigmoid": nengo.Sigmoid(tau_ref=0.002),
    "Tanh": nengo.Tanh(tau_ref=0.002),
    "Izhikevich": nengo.Izhikevich(),
    "RegularSpiking": nengo.RegularSpiking(nengo.LIFRate()),
    "StochasticSpiking": nengo.StochasticSpiking(nengo.LIFRate()),
    "PoissonSpiking": nengo.PoissonSpiking(nengo.LIFRate()),
}
CASES: dict[str, tuple[Any, Link]] = {
    **{name: (cells, nengo.Connection) for name, cells in _CELLS.items()},
    "dense": (nengo.LIF(), dense),
    "dense-rates": (_CELLS["Sigmoid"], dense),
    "all-to-all": (nengo.LIF(), all_to_all),
    "PES": (nengo.LIF(), functools.partial(supervised, rule=nengo.PES())),
    "Voja": (nengo.LIF(), functools.partial(nengo.Connection, learning_rule_type=nengo.Voja())),
    "BCM": (nengo.LIF(), functools.partial(dense, rule=nengo.BCM(1e-11))),
    "Oja": (nengo.LIF(), functools.partial(dense, rule=nengo.Oja(1e-9))),
    "RLS": (nengo.LIF(), functools.partial(supervised, rule=nengo.RLS())),
}


def chain(name: str) -> tuple[nengo.Network, nengo.Node]:
    """A case's network, and its input."""
    cells, link = CASES[name]
    with nengo.Network(seed=0) as network:
        stimulus = nengo.Node(lambda t: [np.sin(6 * t), 0.5])
        rates = nengo.dists.Uniform(260, 400) if type(cells) is nengo.Sigmoid else nengo.Default
        first, second = (nengo.Ensemble(SIZE, 2, neuron_type=cells, max_rates=rates) for _ in "ab")
        nengo.Connection(stimulus, first)
        link(first, second)
        nengo.Probe(second, synapse=0.01)
    return network, stimulus


def sheet_weights() -> tuple[np.ndarray, np.ndarray]:
    """A slope for each input, and weights that excite near neighbours and inhibit the next."""
    places = np.indices((_SIDE, _SIDE)).reshape(2, -1).T
    squares = np.square(places[:, None] - places).sum(axis=2)
    lateral = (0.2 * np.exp(-squares / 2) - 0.07 * np.exp(-squares / 8)) * (squares <= 9)
    return places / (_SIDE - 1) - 0.5, lateral


def sheet() -> tuple[nengo.Network, nengo.Node]:
    """A square of 324 ensembles, as a user would write it, and its input. No site is silent."""
    feed, lateral = sheet_weights()
    with nengo.Network(seed=0) as network:
        stimulus = nengo.Node(lambda t: [np.sin(6 * t), 0.5])
        sites = nengo.networks.EnsembleArray(_SITE_SIZE, _SIDE**2)
        nengo.Connection(stimulus, sites.input, transform=feed)
        nengo.Connection(sites.output, sites.input, transform=lateral)
        nengo.Probe(sites.output, synapse=0.01)
    return network, stimulus


def best_rates(runs: Iterable[Callable[[int], object]]) -> list[float]:
    """Steps a second for each function that takes a number of steps."""

    def rate(run: Callable[[int], object], steps: int) -> float:
        started = time.perf_counter()
        run(steps)
        return steps / (time.perf_counter() - started)

    sized = [(run, max(32, int(_SECONDS * max(rate(run, 8), rate(run, 32))))) for run in runs]
    return np.max([[rate(*each) for each in sized] for _ in range(_ROUNDS)], axis=0).tolist()


def measure(names: Iterable[str]) -> Iterator[dict[str, object]]:
    """A row for each case. One trial runs as it would in Nengo; many get an input each."""
    for name in names:
        network, stimulus = sheet() if name == "sheet" else chain(name)
        with (
            nengo.Simulator(network, progress_bar=False) as reference,
            nengo_gaze.Simulator(network, progress_bar=False) as one,
            nengo_gaze.Simulator(network, progress_bar=False, minibatch_size=TRIALS) as many,
        ):
            fed = functools.partial(_run_fed, many, stimulus)
            slow, single, batch = best_rates([reference.run_steps, one.run_steps, fed])
        yield {
            "network": name,
            "nengo, us a step": 1e6 / slow,
            "times nengo at 1": single / slow,
            f"at {TRIALS}": TRIALS * batch / slow,
        }


def _run_fed(simulator: nengo_gaze.Simulator, stimulus: nengo.Node, steps: int) -> None:
    levels = np.random.default_rng(0).uniform(-0.7, 0.7, (TRIALS, 1, 2))
    simulator.run_steps(steps, data={stimulus: np.broadcast_to(levels, (TRIALS, steps, 2))})


def table(names: Iterable[str] = ("sheet", *CASES)) -> pd.DataFrame:
    """A row for each of the networks."""
    return pd.DataFrame(measure(names))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", nargs="+", choices=["sheet", *CASES])
    measured = table(parser.parse_args().networks or ["sheet", *CASES])
    print(measured.to_string(index=False, float_format="{:,.1f}".format))
