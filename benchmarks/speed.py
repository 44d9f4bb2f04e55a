"""Prints every table of the fast simulator's page: ``python benchmarks/speed.py --help``.

``fast`` runs whole trials. The others would take hours for that, so they run a sample:
``nengo`` the first steps of a trial, and ``dl`` those of one full minibatch.
``plain`` always runs, since each rate of neuron updates is also given as a share of its rate.
"""

import argparse
import dataclasses
import importlib.util
import time

import numpy as np
import other_networks
import other_simulators
import pandas as pd
import routines
import start_up
from model_cases import NAMES, case
from threadpoolctl import threadpool_limits

from nengo_gaze.backends import SPIKING
from nengo_gaze.backends.base import Backend, Trials
from nengo_gaze.backends.threads import thread_count
from nengo_gaze.models import model_names

PARTS = ["models", "networks", "simulators", "start", "pages"]

_NENGO_STEPS, _LEAST_SECONDS = 400, 1.5
_DL_CHUNK, _DL_UPDATES = 25, 100_000_000


def cut(trials: Trials, steps: int) -> Trials:
    """The same trials, stopped early."""
    return dataclasses.replace(trials, limits=np.minimum(trials.limits, steps))


def timed(backend: Backend, trials: Trials) -> tuple[float, float]:
    """Steps a second, and the trials' mean steps. Short runs are repeated, and the best counts."""
    backend.run(cut(trials, 1), int)  # whatever so many trials need is compiled
    seconds: list[float] = []
    while sum(seconds) < _LEAST_SECONDS:
        started = time.perf_counter()
        steps = backend.run(trials, int).steps
        seconds.append(time.perf_counter() - started)
    return steps.sum() / min(seconds), steps.mean()


def measure(name: str, counts: list[int], with_dl: bool) -> dict[str, object]:
    """One network's row. Its updates are those of the last count of trials."""
    rig, make_trials = case(name)
    n_neurons = rig.network.n_neurons
    with threadpool_limits(1, user_api="blas"):
        fast, reference = (SPIKING[each](rig, None) for each in ("fast", "nengo"))
    slow, _ = timed(reference, cut(make_trials(1), _NENGO_STEPS))
    reference.close()
    rates = {count: timed(fast, make_trials(count)) for count in counts}
    row: dict[str, object] = {"network": name, "neurons": n_neurons}
    row |= {f"trials/s at {count}": rate / steps for count, (rate, steps) in rates.items()}
    row |= {f"times nengo at {count}": rates[count][0] / slow for count in counts[:2]}
    if with_dl:
        from nengo_gaze.backends.dl.backend import DLBackend

        chunks = np.clip(_DL_UPDATES // (counts[-1] * (n_neurons + 1) * _DL_CHUNK), 2, 20)
        dl = DLBackend(rig, None, counts[-1])
        rate, _ = timed(dl, cut(make_trials(counts[-1]), chunks * _DL_CHUNK))
        row["times dl"] = rates[counts[-1]][0] / rate
        dl.close()
    return row | {"million updates/s": rates[counts[-1]][0] * n_neurons / 1e6}


def models_table(names: list[str], counts: list[int], with_dl: bool) -> pd.DataFrame:
    """It also prints the limit: what the bare LIF step reaches."""
    limit, cores = routines.bare_lif_rate() / 1e6, thread_count(None)
    print(f"The bare LIF step: {limit:,.0f} million updates/s on one of {cores} cores.\n")
    table = pd.DataFrame(
        measure(each, counts, with_dl) for each in dict.fromkeys(["plain", *names])
    )
    rates = table["million updates/s"]
    return table.assign(
        **{"% of plain": 100 * rates / rates[0], "% of the limit": 100 * rates / (cores * limit)}
    )


def pages_table() -> pd.DataFrame:
    """The share of real time at which each page of the GUI runs."""
    if not all(map(importlib.util.find_spec, ("nengo_gui", "playwright"))):
        return pd.DataFrame()
    import pages

    shares = {name: pages.share_of_real_time(name) for name in model_names()}
    return pd.DataFrame(shares.items(), columns=["page", "share of real time"])


def main() -> None:
    """Measure what the command line asks for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--networks", nargs="+", choices=NAMES, default=NAMES)
    parser.add_argument("--trials", nargs="+", type=int, default=[1, 64, 1024])
    parser.add_argument("--dl", action="store_true", help="also time nengo-dl")
    parser.add_argument("--peers", metavar="PYTHON", help="it has brian2 and ANNarchy")
    given = parser.parse_args()
    tables = {
        "models": lambda: models_table(given.networks, given.trials, given.dl),
        "networks": other_networks.table,
        "simulators": lambda: other_simulators.table(given.peers),
        "start": lambda: pd.DataFrame(start_up.figures().items(), columns=["process", "figure"]),
        "pages": pages_table,
    }
    for part in given.parts:
        if (table := tables[part]()).empty:
            print(f"The {part} are left out. They need --peers, or the extras gui and test.\n")
        else:
            print(table.to_string(index=False, float_format="{:,.2f}".format), "\n", flush=True)


if __name__ == "__main__":
    main()
