"""The same LIF cells on `nengo_gaze.Simulator` and in Brian 2's C++ standalone mode.

Brian is no dependency, so name a Python that has it: ``python benchmarks/against_brian.py PYTHON``.
"""

import argparse
import json
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nengo
import numpy as np
import pandas as pd
from other_networks import TRIALS, best_rates, chain

import nengo_gaze
from nengo_gaze.backends.threads import thread_count

_STEPS = 1000

LIMITS = """\
Both have the same gains, biases, encoders, decoders and 1 ms step, in single precision. Building
and compiling are left out. Brian's spikes fall on the step's grid and Nengo's between steps, so
the values differ a little: "error" is the RMS of the mean output less the input. Brian has no
batches, so its trials are copies of the network. It is made for any equations, delays and sparse
synapses, and this network of decoded values uses none of them."""


def run_brian(python: str, threads: int, **arrays: Any) -> dict[str, Any]:
    """What ``brian_chain.py`` prints."""
    with tempfile.TemporaryDirectory() as folder:
        np.savez(path := Path(folder) / "chain.npz", **arrays)
        command = [python, Path(__file__).with_name("brian_chain.py"), path, str(threads)]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def measure(python: str, n_trials: int, threads: int) -> Iterator[dict[str, object]]:
    """A row for each simulator."""
    network, stimulus = chain("LIF")
    levels = np.random.default_rng(0).uniform(-0.7, 0.7, (n_trials, 2))
    with network:
        output = nengo.Node(size_in=2)
        links = [network.connections[1], nengo.Connection(network.ensembles[1], output)]
    options = {"minibatch_size": n_trials, "threads": threads, "progress_bar": False}
    with nengo_gaze.Simulator(network, **options) as simulator:

        def run(steps: int) -> None:
            inputs = np.broadcast_to(levels[:, None], (n_trials, steps, 2))
            simulator.run_steps(steps, data={stimulus: inputs})

        (fast_rate,) = best_rates([run])
        simulator.reset()
        run(_STEPS)
    data = simulator.data
    brian = run_brian(
        python,
        threads,
        levels=levels,
        steps=_STEPS,
        bias=[data[each].bias for each in network.ensembles],
        encoders=[data[each].scaled_encoders for each in network.ensembles],
        decoders=[data[link].weights for link in links],
    )
    for name, rate, means in (
        ("nengo_gaze", fast_rate, data[network.probes[0]][..., 0].mean(axis=1)),
        (f"Brian {brian['version']}", _STEPS / brian["seconds"], brian["means"]),
    ):
        yield {
            "simulator": name,
            "trials": n_trials,
            "threads": threads,
            "million updates/s": rate * n_trials * network.n_neurons / 1e6,
            "fast is x": fast_rate / rate,
            "error": np.sqrt(np.mean((means - levels[:, 0]) ** 2)),
        }


def print_table(python: str | None) -> None:
    """Measure and print, or say why not."""
    if python is None:
        print("Brian 2 is left out. For its row, give --brian a Python that has brian2.\n")
        return
    settings = dict.fromkeys([(1, 1), (TRIALS, 1), (TRIALS, thread_count(None))])
    try:
        table = pd.DataFrame([row for each in settings for row in measure(python, *each)])
    except (OSError, subprocess.CalledProcessError) as error:
        cause = (getattr(error, "stderr", "") or str(error)).strip().splitlines()[-1]
        print(f"Brian 2 is left out, since {python} could not run it: {cause}\n")
        return
    print(table.to_string(index=False, float_format="{:,.3f}".format), LIMITS, "", sep="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="an interpreter that has brian2")
    print_table(parser.parse_args().python)
