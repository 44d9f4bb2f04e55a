"""The chain of LIF cells in Brian 2's C++ standalone mode, run by the Python that has Brian.

It takes the file that ``against_brian.py`` wrote, and a number of threads. It prints the seconds
of the run alone, and the second ensemble's mean value in each trial, as JSON.
"""

import json
import sys
import tempfile

import brian2 as b2
import numpy as np


def main(path: str, threads: int, folder: str) -> None:
    """Brian has no batches, so the trials are copies of the network, side by side in one group."""
    given = dict(np.load(path))
    n_trials, (n_ensembles, size) = len(given["levels"]), given["bias"].shape
    b2.set_device("cpp_standalone", directory=folder)
    b2.prefs.devices.cpp_standalone.openmp_threads = threads if threads > 1 else 0
    b2.prefs.core.default_float_dtype = np.float32
    b2.defaultclock.dt = b2.ms

    # Each trial has a value before each ensemble, and one after the last.
    values = b2.NeuronGroup(
        n_trials * (n_ensembles + 1),
        """dx/dt = (level_x - x) / (5 * ms) : 1
           dy/dt = (level_y - y) / (5 * ms) : 1
           total : 1
           level_x : 1 (constant)
           level_y : 1 (constant)""",
        method="exact",
    )
    values.run_regularly("total += x")
    values.level_x[:n_trials], values.level_y[:n_trials] = given["levels"].T
    cells = b2.NeuronGroup(
        n_ensembles * n_trials * size,
        """dv/dt = (bias + encoder_x * x + encoder_y * y - v) / (20 * ms) : 1 (unless refractory)
           bias : 1 (constant)
           encoder_x : 1 (constant)
           encoder_y : 1 (constant)
           x : 1 (linked)
           y : 1 (linked)""",
        threshold="v > 1",
        reset="v = 0",
        refractory=2 * b2.ms,
        method="exact",
    )
    cells.run_regularly("v = clip(v, 0, inf)")
    owners = np.arange(len(cells)) // size
    cells.x, cells.y = (b2.linked_var(values, name, index=owners) for name in "xy")

    def copies(by_ensemble: np.ndarray) -> np.ndarray:
        return np.repeat(by_ensemble, n_trials, axis=0).ravel()

    cells.bias = copies(given["bias"])
    cells.encoder_x, cells.encoder_y = (copies(given["encoders"][..., d]) for d in range(2))
    decoding = b2.Synapses(
        cells, values, "dx : 1 (constant)\ndy : 1 (constant)", on_pre="x_post += dx\ny_post += dy"
    )
    decoding.connect(i=np.arange(len(cells)), j=owners + n_trials)
    jump = -np.expm1(-1 / 5) * 1000  # of a 5 ms synapse, for a spike that lasts 1 ms
    decoding.dx, decoding.dy = (jump * copies(given["decoders"][:, d]) for d in range(2))

    b2.Network(values, cells, decoding).run(int(given["steps"]) * b2.ms)
    seconds = [b2.device._last_run_time]
    for _ in range(2):
        b2.device.run(with_output=False)
        seconds.append(b2.device._last_run_time)
    means = values.total[-n_trials:] / given["steps"]
    print(json.dumps({"seconds": min(seconds), "means": means.tolist(), "version": b2.__version__}))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], int(sys.argv[2]), scratch)
