"""The sheet of LIF cells in ANNarchy, run by the Python that has it.

It takes the file that ``other_simulators.py`` wrote, compiles, and waits for a line of input. Then
it prints the seconds of one trial, and the first site's mean value, as JSON.
"""

import json
import sys
import tempfile
import time

import ANNarchy as ann
import numpy as np
import scipy.sparse

SITE = ann.Neuron(
    parameters="level = 0.0",
    equations=f"""
        x = {np.exp(-1 / 5)} * x + {-np.expm1(-1 / 5)} * (level + g_lateral)
        y = 1000.0 * g_own
        total += y
        g_lateral = 0.0
        g_own = 0.0""",
    spike="x > 1000.0",  # never, but only a spiking population takes spikes
)
CELL = ann.Neuron(
    parameters="bias = 0.0",
    equations=f"""
        v += {-np.expm1(-1 / 20)} * (bias + g_drive - v) : min = 0.0
        g_drive = 0.0""",
    spike="v > 1.0",
    reset="v = 0.0",
    refractory=2.0,
)


def main(path: str, folder: str) -> None:
    """As in Nengo, the lateral weights join the sites, and not each of their cells."""
    given = dict(np.load(path))
    n_sites, size = given["bias"].shape
    network = ann.Network(dt=1.0)
    network.config(dtype=ann.float32)
    sites, cells = network.create(n_sites, SITE), network.create(n_sites * size, CELL)
    sites.level, cells.bias = given["feed"] @ given["level"], given["bias"].ravel()

    def connect(pre: object, post: object, target: str, weights: object, *synapse: object) -> None:
        network.connect(pre, post, target, *synapse).from_sparse(scipy.sparse.lil_matrix(weights))

    decoders = scipy.sparse.block_diag(list(given["decoders"])).T
    connect(cells, sites, "own", decoders)
    connect(sites, sites, "lateral", given["lateral"].T, ann.Synapse(psp="w * pre.y"))
    encoders = scipy.sparse.block_diag(list(given["encoders"])).T
    connect(sites, cells, "drive", encoders, ann.Synapse(psp="w * pre.x"))
    network.compile(directory=folder, silent=True)

    print("ready", flush=True)
    input()
    seconds = []
    for _ in range(5):
        started = time.perf_counter()
        network.simulate(float(given["steps"]))
        seconds.append(time.perf_counter() - started)
    mean = float(sites.total[0]) / (len(seconds) * int(given["steps"]))
    name = f"ANNarchy {ann.__release__}"
    print(json.dumps({"seconds": min(seconds), "mean": mean, "name": name}))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], scratch)
