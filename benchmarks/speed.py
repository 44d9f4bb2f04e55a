"""Prints the speed of each backend, side by side: ``python benchmarks/speed.py --help``.

``fast`` runs whole trials. The others would take hours for that, so they run a sample:
``nengo`` a few trials, one after another, and ``dl`` the first steps of one full
minibatch. Their rate of steps is turned into trials by the mean length on ``fast``.
``plain`` always runs, since each rate of neuron updates is also given as a share of its rate.
"""

import argparse
import dataclasses
import importlib.util
import time
from collections.abc import Callable, Iterator

import against_brian
import nengo
import numpy as np
import other_networks
import pandas as pd

from nengo_gaze import noise
from nengo_gaze.backends import SPIKING
from nengo_gaze.backends.base import Backend, Rig, Trials
from nengo_gaze.backends.dl.backend import DLBackend
from nengo_gaze.models import find_model, model_names
from nengo_gaze.running.options import Options
from nengo_gaze.running.simulation import plan_trials
from nengo_gaze.running.wiring import wire
from nengo_gaze.tables import Table

Case = tuple[Rig, Callable[[int], Trials]]

VARIANTS: dict[str, tuple[str, dict[str, str]]] = {
    "antisaccade-cortex": ("antisaccade", {"drive": "cortex"}),
}
"""Models whose parameters change their network, beside the defaults."""

COLUMNS = {"colliculus": {"duration_ms": 600}}
"""Changes to a model's design."""

_NENGO_STEPS = 1500
_DL_CHUNK, _DL_UPDATES = 25, 100_000_000


def plain(source: nengo.Node) -> nengo.Ensemble:
    """A chain of ten recurrent ensembles of 200 neurons."""
    for _ in range(10):
        ensemble = nengo.Ensemble(200, 2)
        nengo.Connection(source, ensemble, transform=0.5)
        nengo.Connection(ensemble, ensemble, transform=0.5, synapse=0.05)
        source = ensemble
    return ensemble


def mixed(source: nengo.Node) -> nengo.Node:
    """Nengo's own networks and a 6-D ensemble: another shape, on which nothing was tuned."""
    wide = nengo.Ensemble(400, 6)
    binding = nengo.networks.CircularConvolution(40, 6)
    ganglia, thalamus = nengo.networks.BasalGanglia(6, 30), nengo.networks.Thalamus(6)
    nengo.Connection(source, wide, transform=nengo.dists.Gaussian(0, 0.4))
    nengo.Connection(wide, binding.input_a)
    nengo.Connection(wide, binding.input_b, function=np.square)
    nengo.Connection(binding.output, ganglia.input)
    nengo.Connection(ganglia.output, thalamus.input)
    return thalamus.output


NETWORKS = {"plain": plain, "mixed": mixed}


def network_case(name: str) -> Case:
    """Trials of one second, each with its own constant input."""
    with nengo.Network(seed=0) as network:
        settings, report = nengo.Node([0.0, 0.0]), nengo.Node(size_in=2)
        nengo.Connection(NETWORKS[name](settings)[0], report[1])

    def trials(count: int) -> Trials:
        keys = noise.trial_keys(0, np.arange(count), np.zeros(count, dtype=int))
        return Trials(noise.uniform(keys, 0, 2) - 0.5, np.full(count, 1000), keys)

    return Rig(network, settings, report, {}), trials


def model_case(name: str) -> Case:
    """Trials drawn from the paper's design."""
    name, params = VARIANTS.get(name, (name, {}))
    kind = find_model(name)
    model = kind(kind.defaults.updated(params))
    design = Table(model.design().assign(**COLUMNS.get(name, {})), model.inputs, model.outputs).rows

    def trials(count: int) -> Trials:
        rows = design.sample(count, replace=True, random_state=0).reset_index(drop=True)
        return plan_trials(model, rows, noise.trial_keys(0, np.arange(count), np.zeros(count)))

    return wire(model, Options())[0], trials


def cut(trials: Trials, steps: int) -> Trials:
    """The same trials, stopped early."""
    return dataclasses.replace(trials, limits=np.minimum(trials.limits, steps))


def timed(backend: Backend, trials: Trials) -> tuple[int, float]:
    """The steps of all trials together, and the seconds that they took."""
    started = time.perf_counter()
    steps = backend.run(trials, int).steps.sum()
    return int(steps), time.perf_counter() - started


def start(name: str, rig: Rig, trials: Trials) -> tuple[Backend, float, float]:
    """A backend, with the seconds to build it and to take its first step."""
    started = time.perf_counter()
    backend = DLBackend(rig, None, len(trials)) if name == "dl" else SPIKING[name](rig, None)
    built = time.perf_counter() - started
    return backend, built, timed(backend, cut(trials[:1], 1))[1]


def measure(name: str, backends: list[str], counts: list[int]) -> Iterator[dict[str, object]]:
    """A row for each number of trials and each backend."""
    rig, make_trials = network_case(name) if name in NETWORKS else model_case(name)
    n_neurons = rig.network.n_neurons
    kept = {each: start(each, rig, make_trials(1)) for each in backends if each != "dl"}
    for count in counts:
        trials = make_trials(count)
        steps, seconds = timed(kept["fast"][0], trials)
        length, fast_rate = steps / count, steps / seconds
        for each in backends:
            backend, built, compiled = kept.get(each) or start(each, rig, trials)
            rate = fast_rate
            if each == "nengo":
                rate = np.divide(*timed(backend, trials[: max(1, int(_NENGO_STEPS / length))]))
            elif each == "dl":
                chunks = np.clip(_DL_UPDATES // (count * (n_neurons + 1) * _DL_CHUNK), 2, 20)
                rate = np.divide(*timed(backend, cut(trials, chunks * _DL_CHUNK)))
                backend.close()
            yield {
                "network": name,
                "neurons": n_neurons,
                "trials": count,
                "backend": each,
                "build s": built,
                "compile s": compiled,
                "trials/s": rate / length,
                "million updates/s": rate * n_neurons / 1e6,
                "fast is x": fast_rate / rate,
            }
    for backend, _, _ in kept.values():
        backend.close()


def main() -> None:
    """Measure what the command line asks for."""
    names = [*NETWORKS, *model_names(), *VARIANTS]
    installed = ["nengo", "dl"] if importlib.util.find_spec("nengo_dl") else ["nengo"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", nargs="+", choices=names, default=names)
    parser.add_argument("--against", nargs="*", choices=["nengo", "dl"], default=installed)
    parser.add_argument("--trials", nargs="+", type=int, default=[1, 64, 1024])
    others = list(other_networks.CASES)
    parser.add_argument("--others", nargs="*", choices=others, default=others)
    parser.add_argument("--brian", metavar="PYTHON", help="an interpreter that has brian2")
    arguments = parser.parse_args()
    rate, plain_rates = "million updates/s", None
    for name in dict.fromkeys(["plain", *arguments.networks]):
        table = pd.DataFrame(measure(name, [*arguments.against, "fast"], arguments.trials))
        plain_rates = table[rate] if plain_rates is None else plain_rates
        table["% of plain"] = 100 * table[rate] / plain_rates
        print(table.to_string(index=False, float_format="{:,.2f}".format), end="\n\n", flush=True)
    if arguments.others:
        other_networks.print_table(arguments.others)
    against_brian.print_table(arguments.brian)


if __name__ == "__main__":
    main()
