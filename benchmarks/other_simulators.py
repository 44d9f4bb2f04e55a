"""The same LIF cells on `nengo_gaze.Simulator`, in Brian 2 and in ANNarchy, all as machine code.

They are no dependencies, so name a Python that has them:
``python benchmarks/other_simulators.py PYTHON``.
"""

import argparse
import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nengo
import numpy as np
import pandas as pd
from other_networks import TRIALS, best_rates, chain, sheet, sheet_weights

import nengo_gaze
from nengo_gaze.backends.threads import thread_count

_STEPS = 1000

LIMITS = """\
All have the same gains, biases, encoders, decoders and 1 ms step, in single precision. Building
and compiling are left out. The others' spikes fall on the step's grid and Nengo's between steps,
so the values differ a little: "error" is how far one trial's mean output is from the ideal. The
others have no batches. Each core has a process of its own, which runs one trial at a time."""


def chain_case(levels: np.ndarray) -> tuple[Any, ...]:
    """The network, its input, the peer's script, what that is given, and the ideal output."""
    network, stimulus = chain("LIF")
    with network:
        output = nengo.Node(size_in=2)
        links = [network.connections[1], nengo.Connection(network.ensembles[1], output)]
    return network, stimulus, "brian_chain.py", links, {}, levels[:, :1]


def sheet_case(levels: np.ndarray) -> tuple[Any, ...]:
    """Like `chain_case`."""
    (network, stimulus), (feed, lateral) = sheet(), sheet_weights()
    links = [each for each in network.all_connections if isinstance(each.pre, nengo.Ensemble)]
    ideal = np.linalg.solve(np.eye(len(lateral)) - lateral, feed @ levels.T)[:1].T
    return network, stimulus, "annarchy_sheet.py", links, {"feed": feed, "lateral": lateral}, ideal


def run_peer(python: str, script: str, n_processes: int, **arrays: Any) -> list[dict[str, Any]]:
    """What each copy of a script prints. All compile first, and then run at the same time."""
    tools = Path(python).absolute().parent  # ANNarchy's build must find this Python, and not ours
    found = {"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}", "VIRTUAL_ENV": str(tools.parent)}
    options: Any = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    options["env"] = os.environ | found
    with tempfile.TemporaryDirectory() as folder:
        np.savez(path := Path(folder) / "given.npz", steps=_STEPS, **arrays)
        command = [python, Path(__file__).with_name(script), path]
        copies = [subprocess.Popen(command, **options) for _ in range(n_processes)]
        for copy in copies:
            if "ready\n" not in copy.stdout:
                raise subprocess.CalledProcessError(copy.wait(), script)
        for copy in copies:
            print(file=copy.stdin, flush=True)
        return [json.loads(copy.communicate()[0].splitlines()[-1]) for copy in copies]


def measure(python: str, case: Any) -> Iterator[dict[str, object]]:
    """A row for one trial, and for a batch on one core and on all."""
    levels = np.random.default_rng(0).uniform(-0.7, 0.7, (TRIALS, 2))
    network, stimulus, script, links, more, ideal = case(levels)
    peers: dict[int, list[dict[str, Any]]] = {}
    for n_trials, cores in dict.fromkeys([(1, 1), (TRIALS, 1), (TRIALS, thread_count(None))]):
        options = {"minibatch_size": n_trials, "threads": cores, "progress_bar": False}
        with nengo_gaze.Simulator(network, **options) as simulator:

            def run(steps: int, given: np.ndarray = levels[:n_trials, None]) -> None:
                inputs = np.broadcast_to(given, (len(given), steps, 2))
                simulator.run_steps(steps, data={stimulus: inputs})

            (rate,) = best_rates([run])
            simulator.reset()
            run(_STEPS)
        data, ensembles = simulator.data, network.all_ensembles
        if cores not in peers:
            peers[cores] = run_peer(
                python,
                script,
                cores,
                level=levels[0],
                bias=[data[each].bias for each in ensembles],
                encoders=[data[each].scaled_encoders for each in ensembles],
                decoders=[data[link].weights for link in links],
                **more,
            )
        own, other = rate * n_trials, sum(_STEPS / each["seconds"] for each in peers[cores])
        yield {
            "other": peers[cores][0]["name"],
            "trials": n_trials,
            "cores": cores,
            "million updates/s": own * network.n_neurons / 1e6,
            "the other's": other * network.n_neurons / 1e6,
            "times the other": own / other,
            "error": abs(data[network.probes[0]][0, :, 0].mean() - ideal[0, 0]),
            "its error": abs(peers[cores][0]["mean"] - ideal[0, 0]),
        }


def table(python: str | None) -> pd.DataFrame:
    """The rows of each simulator that can be run. It says which cannot."""
    rows: list[dict[str, object]] = []
    for case in (chain_case, sheet_case) if python else ():
        try:
            rows += list(measure(str(python), case))
        except (OSError, subprocess.CalledProcessError) as error:
            print(f"A simulator is left out, since {python} could not run it: {error}\n")
    return pd.DataFrame(rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="an interpreter that has brian2 and ANNarchy")
    measured = table(parser.parse_args().python)
    print(measured.to_string(index=False, float_format="{:,.3f}".format), LIMITS, sep="\n")
